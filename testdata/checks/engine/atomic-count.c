#include <stdlib.h>

struct shared { int count; _Atomic int users; };

static void drop(struct shared *s)
{
	if (__atomic_sub_fetch(&s->count, 1, __ATOMIC_SEQ_CST) == 0)
		free(s);
}

void counted(int extra)
{
	struct shared *s = calloc(1, sizeof *s);
	if (s == NULL)
		return;
	__sync_fetch_and_add(&s->count, 1);
	if (extra) {
		__sync_fetch_and_add(&s->count, 1);
		drop(s);
		return; // want leak
	}
	drop(s);
}

static void leave(struct shared *s)
{
	if (--s->users == 0)
		free(s);
}

/* What another thread may have made of the count is no evidence. */
void used(void)
{
	struct shared *s = calloc(1, sizeof *s);
	if (s == NULL)
		return;
	s->users = 1;
	leave(s);
} // weak leak "aliasing"
