/* A recursive insertion only passes its item along and never writes to it. */
#include <stddef.h>

struct job {
	int urgent;
	int cost;
};

struct slot {
	struct slot *next;
	void *item;
};

static void park(struct slot *s, void *item)
{
	if (s == NULL)
		return;
	if (s->item == NULL)
		s->item = item;
	else
		park(s->next, item);
}

int submit(struct slot *slots, struct job *j, int *surcharge, int urgent)
{
	int *extra = NULL;

	j->urgent = urgent;
#ifdef BUG
	if (urgent > 1)
#else
	if (urgent)
#endif
		extra = surcharge;
	park(slots, j);
	return j->urgent ? j->cost + *extra : j->cost; // bug
}
