#include <stdlib.h>

struct job { struct job *next; };
struct queue { struct job *last; };
struct job *next_job(void);

/* That a loop has a test does not say that the list may be empty. */
void append(struct queue *q, struct job *jobs)
{
	struct job *last = NULL;

	for (struct job *j = jobs; j; j = j->next)
		last = j;
	last->next = q->last; // weak null-deref "unseen-state"
}

void submit(struct queue *q) { append(q, next_job()); }

int last_of(const int *items, int count)
{
	const int *last = NULL;

	for (int i = 0; i < count; i++)
		last = &items[i];
	return *last; // want null-deref
}

int of_none(const int *items) { return last_of(items, 0); }
