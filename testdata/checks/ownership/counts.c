/* References that are taken and not dropped, or used after the last drop, with plain and atomic counts. */
#include <stdatomic.h>
#include <stdlib.h>

struct file { atomic_int refs; int size; };
struct table { struct file *open; };
int flush(int size);

static void file_get(struct file *f) { atomic_fetch_add(&f->refs, 1); }

void file_put(struct file *f)
{
	if (atomic_fetch_sub(&f->refs, 1) == 1)
		free(f);
}

struct file *file_new(void)
{
	struct file *f = calloc(1, sizeof *f);

	if (f != NULL)
		atomic_init(&f->refs, 1);
	return f;
}

int file_sync(struct file *f)
{
	file_get(f);
	if (flush(f->size) < 0)
		return -1; // want leak "a reference to 'f' is neither dropped nor handed on"
	file_put(f);
	return 0;
}

struct file *table_file(struct table *t)
{
	file_get(t->open);
	return t->open;
}

int table_size(struct table *t)
{
	return table_file(t)->size; // want leak "allocated by table_file"
}

/* The table has a reference of its own, so the file outlives the drop. */
int table_size_later(struct table *t)
{
	struct file *f = table_file(t);

	file_put(f);
	return f->size;
}

int empty_size(void)
{
	struct file *f = file_new();

	if (f == NULL)
		return -1;
	file_put(f);
	return f->size; // want use-after-free "'f'"
}

/* A count that starts at 0 gives the creator no reference. */
struct token { int refs; };
struct purse { struct token *token; };

void token_drop(struct token *t) { if (--t->refs == 0) free(t); }
static void purse_put(struct purse *p, struct token *t) { t->refs++, p->token = t; }

void purse_fill(struct purse *p)
{
	struct token *t = calloc(1, sizeof *t);

	if (t != NULL)
		purse_put(p, t);
}
