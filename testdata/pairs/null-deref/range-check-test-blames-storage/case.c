/* The test is for the accessor's out-of-range NULL. It says nothing about the array behind it. */
#include <stddef.h>

struct stop {
	int minutes;
};

struct route {
	struct stop *stops;
	size_t count;
};

#define STOP_AT(r, i) ((i) < (r)->count ? &(r)->stops[i] : NULL)

int route_minutes(const struct route *r)
{
	int total = 0;

#ifdef BUG
	for (size_t i = 0; i <= r->count; i++) {
		const struct stop *s = STOP_AT(r, i);

#else
	for (size_t i = 0; i < r->count; i++) {
		const struct stop *s = STOP_AT(r, i);

		if (s == NULL)
			continue;
#endif
		total += s->minutes; // bug
	}
	return total;
}
