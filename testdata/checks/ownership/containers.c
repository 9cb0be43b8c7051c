/* A container's elements are owned by the struct that embeds it, or not. */
#include <stdlib.h>
#include <string.h>

struct vector { void **items; size_t count; };

static int vector_add(struct vector *v, void *item)
{
	void **items = realloc(v->items, (v->count + 1) * sizeof *items);

	if (items == NULL)
		return -1;
	v->items = items;
	v->items[v->count++] = item;
	return 0;
}

static void vector_end(struct vector *v) { free(v->items); }

struct shelf { struct vector titles, favourites; };

struct shelf *shelf_new(void) { return calloc(1, sizeof(struct shelf)); }
int shelf_like(struct shelf *s, size_t i) { return vector_add(&s->favourites, s->titles.items[i]); }

int shelf_add(struct shelf *s, const char *title)
{
	char *copy = strdup(title);

	if (copy != NULL && vector_add(&s->titles, copy) == 0)
		return 0;
	free(copy);
	return -1;
}

void shelf_free(struct shelf *s)
{
	vector_end(&s->favourites);
	vector_end(&s->titles); // want leak "'s->titles.items\\[\\]' owns a block"
	free(s);
}
