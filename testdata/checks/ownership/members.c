/* Members that own their blocks, beside those that only look as if they did. */
#include <stdlib.h>
#include <string.h>

struct line { char *text; };

int line_resize(struct line *l, size_t n)
{
	l->text = realloc(l->text, n + 1); // want leak "'l->text' is overwritten with NULL if its reallocation fails"
	return l->text ? 0 : -1;
}

struct note { char *title, *body, *scratch, *cursor; void *user; };

struct note *note_new(void) { return calloc(1, sizeof(struct note)); }
void note_tag(struct note *n, void *user) { n->user = user; }
void note_tag_with_text(struct note *n) { note_tag(n, strdup("tag")); }

void note_retitle(struct note *n, const char *title)
{
	n->title = strdup(title); // want leak "'n->title' owns a block, which is lost as it is overwritten"
}

void note_write(struct note *n, const char *body)
{
	free(n->body);
	n->cursor = n->body = strdup(body);
}

/* The scratch space is only there for the length of this call. */
int note_spell(struct note *n, int (*check)(const char *))
{
	if ((n->scratch = malloc(64)) == NULL)
		return -1;
	if (check("") > 0)
		return 1;
	free(n->scratch);
	return 0;
}

int note_wipe(struct note *n)
{
	int length = n->title ? (int)strlen(n->title) : 0;

	free(n->body);
	memset(n, 0, sizeof *n); // want leak "'n->title' owns a block, which is lost as memset"
	return length;
}

void note_free(struct note *n)
{
	free(n->title);
	free(n->body);
	free(n);
}

static char *greeting;

void greeting_set(const char *text)
{
	if (greeting != NULL && strcmp(greeting, text) == 0)
		return;
	greeting = strdup(text); // want leak "'greeting' owns a block"
}

void greeting_end(void)
{
	free(greeting);
	greeting = NULL;
}
