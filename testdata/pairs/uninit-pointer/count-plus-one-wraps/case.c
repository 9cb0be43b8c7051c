/* The first row is unset only if "floors + 1" overflows. */
#include <stdlib.h>

struct row {
	int spaces;
	int *tally;
};

struct garage {
	struct row *rows;
	int floors;
};

static int make_rows(struct garage *g, int n)
{
	g->rows = malloc(sizeof *g->rows * n);
	if (g->rows == NULL)
		return -1;
#ifdef BUG
	for (int i = 1; i < n; i++) {
#else
	for (int i = 0; i < n; i++) {
#endif
		g->rows[i].spaces = 0;
		g->rows[i].tally = &g->rows[i].spaces;
	}
	return 0;
}

static void park(struct row *r)
{
	++*r->tally;
}

int garage_open(struct garage *g)
{
	if (make_rows(g, g->floors >= 2 ? g->floors + 1 : 2) < 0)
		return -1;
	park(g->rows); // bug
	return 0;
}
