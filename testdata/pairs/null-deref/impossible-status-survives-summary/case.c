/* A long constructor sets *out whenever it returns 0 or more; all its failures are negative. */
#include <stdlib.h>

struct shelf {
	int *bins[14];
	int width;
	int stocked;
};

int is_listed(int item);
int order(int item);

static int restock(void)
{
	int rc = 0;

	if (is_listed(1)) {
		if ((rc = order(1)) < 0)
			return rc;
		if (is_listed(-1))
			return -2;
	}
	if (is_listed(2)) {
		if ((rc = order(2)) < 0)
			return rc;
		if (is_listed(-2))
			return -3;
	}
	if (is_listed(3)) {
		if ((rc = order(3)) < 0)
			return rc;
		if (is_listed(-3))
			return -4;
	}
	if (is_listed(4)) {
		if ((rc = order(4)) < 0)
			return rc;
		if (is_listed(-4))
			return -5;
	}
	if (is_listed(5)) {
		if ((rc = order(5)) < 0)
			return rc;
		if (is_listed(-5))
			return -6;
	}
	if (is_listed(6)) {
		if ((rc = order(6)) < 0)
			return rc;
		if (is_listed(-6))
			return -7;
	}
	if (is_listed(7)) {
		if ((rc = order(7)) < 0)
			return rc;
		if (is_listed(-7))
			return -8;
	}
	if (is_listed(8)) {
		if ((rc = order(8)) < 0)
			return rc;
		if (is_listed(-8))
			return -9;
	}
	return rc;
}

int shelf_open(struct shelf **out, const char *supplier, const int *width)
{
	struct shelf *s;
	int rc = -1;

	if (out == NULL || (width != NULL && (*width < 1 || *width > 9)))
		return -1;
	if ((s = calloc(1, sizeof *s)) == NULL)
		return -1;
	s->width = width != NULL ? *width : 3;
	if ((s->bins[0] = malloc(4 * s->width)) == NULL)
		goto undo;
	if ((s->bins[1] = malloc(4 * s->width)) == NULL)
		goto undo;
	if ((s->bins[2] = malloc(4 * s->width)) == NULL)
		goto undo;
	if ((s->bins[3] = malloc(4 * s->width)) == NULL)
		goto undo;
	if ((s->bins[4] = malloc(4 * s->width)) == NULL)
		goto undo;
	if ((s->bins[5] = malloc(4 * s->width)) == NULL)
		goto undo;
	if ((s->bins[6] = malloc(4 * s->width)) == NULL)
		goto undo;
	if ((s->bins[7] = malloc(4 * s->width)) == NULL)
		goto undo;
	if ((s->bins[8] = malloc(4 * s->width)) == NULL)
		goto undo;
	if ((s->bins[9] = malloc(4 * s->width)) == NULL)
		goto undo;
	if ((s->bins[10] = malloc(4 * s->width)) == NULL)
		goto undo;
	if ((s->bins[11] = malloc(4 * s->width)) == NULL)
		goto undo;
	if ((s->bins[12] = malloc(4 * s->width)) == NULL)
		goto undo;
	if ((s->bins[13] = malloc(4 * s->width)) == NULL)
		goto undo;
	if (supplier != NULL && (rc = restock()) < 0)
		goto undo;
	*out = s;
	return 0;
undo:
	for (int i = 0; i < 14; i++)
		free(s->bins[i]);
	free(s);
	return rc;
}

int shelf_new(struct shelf **out, const int *width)
{
	return shelf_open(out, NULL, width);
}

static void mark(struct shelf *s)
{
	s->stocked = 1;
}

struct shelf *stocked_shelf(const int *width)
{
	struct shelf *s = NULL;

#ifdef BUG
	if (shelf_new(&s, width) < -1)
#else
	if (shelf_new(&s, width) < 0)
#endif
		return NULL;
	mark(s); // bug
	return s;
}
