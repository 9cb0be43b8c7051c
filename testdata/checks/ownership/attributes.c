/* A declaration overrides what a body suggests. */
#include <stdlib.h>

struct slot { int used; };
static struct slot pool[4];

__attribute__((ownership_returns(slot))) struct slot *slot_get(int i) { return &pool[i]; }
__attribute__((ownership_takes(slot, 1))) void slot_put(struct slot *s) { s->used = 0; }
int work(void);

int run(int i)
{
	struct slot *s = slot_get(i);

	if (work() < 0)
		return -1; // want leak "'s', allocated by slot_get"
	slot_put(s);
	return 0;
}
