/* A destructor's helper empties a list by moving the head on and freeing the old one. */
#include <stdlib.h>

struct alarm { struct alarm *later; long at; };
struct clock { long now; struct alarm *alarms; };

struct clock *clock_new(void)
{
	return calloc(1, sizeof(struct clock));
}

int clock_set_alarm(struct clock *c, long at)
{
	struct alarm *a = malloc(sizeof *a);

	if (a == NULL)
		return -1;
	a->at = at;
	a->later = c->alarms;
	c->alarms = a;
	return 0;
}

#ifndef BUG
void clock_silence(struct clock *c)
{
	while (c->alarms) {
		struct alarm *a = c->alarms;
		c->alarms = a->later;
		free(a);
	}
}
#endif

void clock_delete(struct clock *c)
{
#ifndef BUG
	clock_silence(c);
#endif
	c->now = 0;
	free(c); // bug
}
