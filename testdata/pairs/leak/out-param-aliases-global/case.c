/* The callee stores through its parameter on success and resets the globals on failure; the argument is one of those globals. */
#include <stdlib.h>

struct job { struct job *next; int id; };

struct job *urgent, *routine;

static void drop(struct job *j)
{
	while (j) {
		struct job *next = j->next;
		free(j);
		j = next;
	}
}

void cancel_everything(void)
{
	drop(urgent);
	urgent = NULL;
	drop(routine);
	routine = NULL;
}

int enqueue(struct job **queue, int id)
{
	struct job *j = malloc(sizeof *j);

	if (j == NULL) {
		cancel_everything();
		return -1;
	}
	j->id = id;
	j->next = *queue;
	*queue = j;
	return 0;
}

int submit_urgent(int id)
{
#ifdef BUG
	struct job *head = urgent;
	return enqueue(&head, id); // bug
#else
	return enqueue(&urgent, id);
#endif
}
