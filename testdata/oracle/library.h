/*
 * Runs a generated library under the allocator of runtime.h.
 *
 * At most one allocation fails in a run. That keeps a long life cheap to explore,
 * and the first marker is a true NULL, which the library can test as it stands.
 */
#include <stddef.h>
#include <string.h>
#include "runtime.h"

static void *obtain(size_t size, int line)
{
	if (size > offsetof(struct block, made))
		abort();
	return allocate(line, norigins == 0);
}

/* The block always moves. */
static void *move(void *old, size_t size, int line)
{
	void *larger = obtain(size, line);
	if (larger && old) {
		memcpy(larger, use(old, line), size);
		release(old, line);
	}
	return larger;
}

#undef strdup
#define malloc(size) obtain(size, __LINE__)
#define calloc(n, size) obtain((n) * (size), __LINE__)
#define strdup(text) obtain(strlen(text) + 1, __LINE__)
#define realloc(p, size) move(p, size, __LINE__)
#define free(p) ((p) ? release(p, __LINE__) : (void)0)
#define USE(p) ((__typeof__(p))use(p, __LINE__))

/* Once a driver has destroyed all that it made, every block that is left has leaked. */
static int finish(void)
{
	for (struct block *b = blocks; b < blocks + nblocks; b++)
		if (!b->released)
			fault("leak", b->made, b->made);
	return 0;
}

/* Says whether the driver makes its next call. Input 0 makes them all, and the others about half. */
static int wanted(unsigned *dice)
{
	*dice *= 2654435761u;
	return !(*dice >> 31);
}
