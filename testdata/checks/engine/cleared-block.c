#include <stdlib.h>
#include <string.h>

static void *zeroed(size_t size)
{
	void *block = malloc(size);
	if (block == NULL)
		abort();
	return memset(block, 0, size);
}

struct shared { int others; char *name; };

static void drop(struct shared *s)
{
	if (s->others == 0)
		free(s);
}

void alone(void) { drop(zeroed(sizeof(struct shared))); }

size_t unnamed(void)
{
	struct shared *s = zeroed(sizeof *s);
	size_t length = strlen(s->name); // want null-deref
	free(s);
	return length;
}
