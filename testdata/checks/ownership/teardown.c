/* A teardown may have several phases, and several places that do the same. */
#include <stdlib.h>
#include <string.h>

struct client { int refs; char *name, *cwd, *term; };

struct client *client_new(const char *name)
{
	struct client *c = calloc(1, sizeof *c);

	if (c != NULL) {
		c->name = strdup(name);
		c->cwd = strdup("/");
		c->term = strdup("dumb");
	}
	return c;
}

void client_lost(struct client *c)
{
	free(c->cwd);
	free(c->term);
}

void client_free(struct client *c)
{
	free(c->name);
	free(c);
}

/* Its one caller has done the rest. */
struct row { char *key, *value; };

void row_fill(struct row *r) { r->key = strdup("k"), r->value = strdup("v"); }
static void row_drop(struct row *r) { free(r->key), free(r); }
void row_delete(struct row *r) { free(r->value), row_drop(r); }

/* Members that are released together everywhere else. */
struct alias { char *from, *to; };
struct aliases { struct alias items[8]; int count; };

void alias_fill(struct alias *a) { a->from = strdup("a"), a->to = strdup("b"); }
void alias_clear(struct alias *a) { free(a->from), free(a->to); }

void aliases_pop(struct aliases *s)
{
	struct alias last = s->items[--s->count];

	free(last.from);
	free(last.to);
}

void aliases_clear(struct aliases *s)
{
	while (s->count > 0) {
		struct alias last = s->items[--s->count];

		free(last.from); // want leak "'last.to' owns a block, and is not released with the other members"
	}
}
