/* Where a body does not say who owns its result, the callers do. */
#include <stdlib.h>

struct page { int number; };
struct page *pager_fetch(int number);
void pager_unpin(struct page *page);
int weigh(int number);

int first(void) { struct page *p = pager_fetch(1); int n = p->number; pager_unpin(p); return n; }
int second(void) { struct page *p = pager_fetch(2); int n = p->number; pager_unpin(p); return n; }
int third(void) { struct page *p = pager_fetch(3); int n = p->number; pager_unpin(p); return n; }

int heavy(void)
{
	struct page *p = pager_fetch(4);

	if (weigh(p->number) < 0)
		return -1; // want leak "'p', allocated by pager_fetch"
	pager_unpin(p);
	return 0;
}

/* Only one caller of this one does anything of the kind. */
struct page *pager_peek(int number);
void pager_touch(struct page *page);
void warm(void) { pager_touch(pager_peek(1)); }
int peek_one(void) { return pager_peek(1)->number; }
int peek_two(void) { return pager_peek(2)->number; }

/* A callee that shows its argument to a hook does not keep it, since a caller releases it afterwards. */
extern int (*on_show)(struct page *);
static int show(struct page *p) { return on_show(p); }

int show_once(void)
{
	struct page *p = calloc(1, sizeof *p);
	int shown = p ? show(p) : -1;

	free(p);
	return shown;
}

int show_twice(void)
{
	struct page *p = calloc(1, sizeof *p);

	if (p == NULL)
		return -1;
	if (show(p) != 0)
		return -2; // want leak "'p', allocated by calloc"
	show(p);
	free(p);
	return 0;
}

/* What a mere search finds stays in its table, however many callers go on to destroy it. */
static struct page *table[8];

void table_fill(int i) { table[i] = calloc(1, sizeof(struct page)); }
static struct page *table_find(int i) { return table[i & 7]; }
static void table_destroy(struct page *p) { table[p->number] = NULL, free(p); }
void drop_first(void) { table_destroy(table_find(1)); }
void drop_second(void) { table_destroy(table_find(2)); }
void drop_third(void) { table_destroy(table_find(3)); }
int number_of(int i) { return table_find(i)->number; }
