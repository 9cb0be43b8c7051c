/* An accessor gives NULL only for a state that the way the object is built rules out. */
#include <stdlib.h>

struct scope {
	int indent;
};

struct printer {
	struct scope scopes[8];
	int depth; /* at least 1 from printer_new() on */
};

static struct scope *innermost(struct printer *p)
{
	return p->depth > 0 ? &p->scopes[p->depth - 1] : NULL;
}

struct printer *printer_new(void)
{
	struct printer *p = calloc(1, sizeof *p);

	if (p != NULL)
		p->depth = 1;
	return p;
}

int printer_margin(struct printer *p, int flush)
{
#ifdef BUG
	if (flush)
		p->depth = 0;
#else
	if (flush)
		p->depth = 1;
#endif
	return innermost(p)->indent; // bug
}
