/* A growing buffer that holds a placeholder while it has no block. */
#include <stdlib.h>
#include <string.h>

struct text { char *ptr; size_t room; };
char nothing[1], no_memory[1];
extern int (*inspect)(char *);

static int text_grow(struct text *t, size_t room)
{
	char *more = realloc(t->room ? t->ptr : NULL, room);

	if (more == NULL) {
		if (t->room)
			free(t->ptr);
		t->ptr = no_memory, t->room = 0;
		return -1;
	}
	t->ptr = more, t->room = room;
	inspect(more);
	return 0;
}

static int text_init(struct text *t, size_t room)
{
	t->ptr = nothing, t->room = 0;
	if (room > t->room && text_grow(t, room) < 0)
		return -1;
	return 0;
}

static void text_dispose(struct text *t)
{
	if (t->room > 0)
		free(t->ptr);
	text_init(t, 0);
}

static char *text_detach(struct text *t)
{
	char *ptr = t->ptr;

	if (t->room == 0)
		return NULL;
	text_init(t, 0);
	return ptr;
}

int greet(int n)
{
	struct text t = {nothing, 0};

	text_grow(&t, n);
	if (no_memory == t.ptr)
		return -1;
	text_dispose(&t);
	return 0;
}

char *spell(int n)
{
	struct text t = {nothing, 0};

	if (text_grow(&t, n) < 0)
		return NULL;
	return text_detach(&t);
}

int mumble(int n)
{
	struct text t = {nothing, 0};

	if (text_grow(&t, n) < 0)
		return -1;
	return 0; // want leak "'t.ptr'"
}

/* A destructor that empties the buffer has dealt with it. */
struct page { struct text body; };

int page_fill(struct page *p) { return text_grow(&p->body, 64); }
void page_free(struct page *p) { text_dispose(&p->body), free(p); }

/* The one user of a member releases it before it calls the destructor. */
struct pack { int id; struct text index; };
struct indexer { struct pack *pack; };

int indexer_add(struct indexer *i) { return text_grow(&i->pack->index, 8); }
void pack_free(struct pack *p) { free(p); }
void pack_close(struct pack *p) { pack_free(p); }
void indexer_end(struct indexer *i) { text_dispose(&i->pack->index), pack_free(i->pack); }

/* A size that overflows is no way to lose a block, but the failure next to it is. */
int pad(size_t n, char **out)
{
	char *room = malloc(8);

	if (__builtin_add_overflow(n, 8, &n))
		return -1; // weak leak "wraparound"
	if ((*out = malloc(n)) == NULL)
		return -1; // want leak "'room'"
	free(room);
	return 0;
}

/* Whatever a call's result means, a buffer that is never emptied is lost. */
int more(void);

static void text_add(struct text *t) { text_grow(t, 80); }

static int text_read(struct text *t)
{
	text_add(t);
	return more();
}

int skip_line(void)
{
	struct text line = {nothing, 0};
	int found = text_read(&line);

	text_dispose(&line);
	return found;
}

int count_lines(void)
{
	struct text line = {nothing, 0};
	int count = 0;

	if (text_read(&line))
		count++;
	return count; // want leak "'line.ptr'"
}
