#include <stdlib.h>

struct timer { int due; };
struct loop { struct timer **timers; int count; };

void watch(struct loop *l, struct timer *t) { l->timers[l->count++] = t; }
void unwatch(struct loop *l, struct timer *t) { if (l->timers[l->count - 1] == t) l->count--; }
void turn(struct loop *l);

/* These release their timers, but only once the loop has let go of them. */
void wait_once(struct loop *l)
{
	struct timer *t = calloc(1, sizeof *t);
	watch(l, t);
	turn(l);
	unwatch(l, t);
	free(t);
}

void wait_twice(struct loop *l)
{
	struct timer *t = calloc(1, sizeof *t);
	watch(l, t);
	turn(l);
	turn(l);
	unwatch(l, t);
	free(t);
}

/* So this one stays with the loop. */
void tick_for_ever(struct loop *l)
{
	struct timer *t = calloc(1, sizeof *t);
	watch(l, t);
}
