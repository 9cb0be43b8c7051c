/* A constructor keeps its const string in the new object, which it may then show to a hook. Either way the string is kept. */
#include <stdlib.h>
#include <string.h>

struct tag { const char *title; int uses; };

static void (*tag_created)(struct tag *);

void tag_watch(void (*hook)(struct tag *))
{
	tag_created = hook;
}

static struct tag *tag_adopt(const char *title, int uses)
{
	struct tag *t = uses < 0 ? NULL : malloc(sizeof *t);

	if (t == NULL)
		return NULL;
	t->title = title;
	t->uses = uses;
	if (tag_created)
		tag_created(t);
	return t;
}

struct tag *tag_new(const char *title, int uses)
{
	char *own = strdup(title);
	struct tag *t;

	if (own == NULL)
		return NULL;
	t = tag_adopt(own, uses);
#ifndef BUG
	if (t == NULL)
		free(own);
#endif
	return t; // bug
}

void tag_delete(struct tag *t)
{
	if (t)
		free((char *)t->title);
	free(t);
}
