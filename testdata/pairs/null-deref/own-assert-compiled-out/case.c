/* The program's own assertion macro is switched off, as in a release build, but still states the invariant. */
#include <stddef.h>

#ifdef CHECKED_BUILD
#include <stdlib.h>
#define MY_ASSERT(c) do { if (!(c)) abort(); } while (0)
#else
#define MY_ASSERT(c) do { (void)sizeof(!(c)); } while (0)
#endif

enum shape { DOT, CIRCLE, RING };

struct figure {
	enum shape shape;
	int round; /* set for CIRCLE and RING, and only for them */
	int radii[2];
};

int figure_extent(struct figure *f)
{
	int *radii = NULL;

	if (f->round)
		radii = f->radii;
	switch (f->shape) {
	case CIRCLE:
		MY_ASSERT(radii != NULL);
		return 2 * radii[0];
	case RING:
		MY_ASSERT(radii != NULL);
		return 2 * radii[1];
	default:
#ifdef BUG
		return radii[0]; // bug
#else
		return 1;
#endif
	}
}
