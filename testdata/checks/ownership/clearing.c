/* A member that is only cleared is lost if something shows that the struct is in use. */
#include <stdlib.h>
#include <string.h>

struct reader { char *schema; int state; };

void reader_load(struct reader *r, const char *text)
{
	free(r->schema);
	r->schema = strdup(text);
}

void reader_step(struct reader *r, int failed)
{
	if (failed && r->schema != NULL) {
		free(r->schema);
		r->schema = NULL;
	}
	r->state++;
	if (r->schema != NULL) {
		r->state = 0;
		r->schema = NULL; // want leak "'r->schema' owns a block"
	}
}

void reader_free(struct reader *r) { free(r->schema), free(r); }

struct panes { int *areas, count; };

void panes_add(struct panes *p)
{
	int *more = realloc(p->areas, (p->count + 1) * sizeof *more);

	if (more != NULL)
		p->areas = more, p->count++;
}

void panes_shrink(struct panes *p) { free(p->areas), p->areas = NULL; }

static void panes_clear(struct panes *p)
{
	p->areas = NULL; // want leak "'p->areas' owns a block"
	p->count = 0;
}

void panes_free(struct panes *p)
{
	panes_clear(p);
	free(p);
}

/* What is left of a struct after its members are released is of no use. */
struct head { char *name; };
struct head *head_take(int i);
void head_put(struct head *);

void head_add(struct head **slot, const char *name)
{
	struct head *h = malloc(sizeof *h);

	if (h != NULL)
		h->name = strdup(name);
	*slot = h;
}

void head_drop(struct head *h) { free(h->name), free(h); }

void heads_drop(int count)
{
	while (count-- > 0) {
		struct head *h = head_take(count);

		free(h->name); // want leak "the members of 'h' are released, but nothing releases the struct itself"
	}
}

void head_forget_name(int i)
{
	struct head *h = head_take(i);

	free(h->name);
	h->name = NULL;
}
