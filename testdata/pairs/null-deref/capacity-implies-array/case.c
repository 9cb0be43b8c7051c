/* An array is NULL only while its capacity is zero, and then it is grown before it is used. */
#include <stdlib.h>

struct route { double *xs, *ys; int points, room; };

int route_extend(struct route *r, double x, double y)
{
	if (r->xs == NULL && r->ys != NULL)
		return -1;
#ifdef BUG
	if (r->points > r->room) {
#else
	if (r->points >= r->room) {
#endif
		int room = r->room + 8;
		double *xs, *ys;
		if ((xs = realloc(r->xs, room * sizeof *xs)) == NULL)
			return -1;
		r->xs = xs;
		if ((ys = realloc(r->ys, room * sizeof *ys)) == NULL)
			return -1;
		r->ys = ys;
		r->room = room;
	}
	r->xs[r->points] = x; // bug
	r->ys[r->points++] = y;
	return 0;
}

struct route *route_new(void)
{
	return calloc(1, sizeof(struct route));
}

void route_delete(struct route *r)
{
	free(r->xs);
	free(r->ys);
	free(r);
}
