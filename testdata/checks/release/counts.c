/* A release that hangs on an unknown count is no evidence; one that the path implies is. */
#include <stdlib.h>

struct object { int refs, size; };

static void put(struct object *o)
{
	if (--o->refs == 0)
		free(o);
}

int still_referenced(struct object *o)
{
	put(o);
	return o->size;
}

int last_reference(void)
{
	struct object *o = calloc(1, sizeof *o);
	if (!o)
		return 0;
	o->refs = 1;
	put(o);
	return o->size; // want use-after-free "'o', released by put\\(\\) at line 24"
}

static int consume_if_empty(struct object *o)
{
	if (o->size > 0)
		return 0;
	free(o);
	return -1;
}

void freed_on_error(struct object *o)
{
	if (consume_if_empty(o) < 0)
		free(o); // want double-free "released by consume_if_empty"
}

void freed_once(struct object *o)
{
	if (consume_if_empty(o) == 0)
		free(o);
}
