/* An assertion that the release build drops still states an invariant. */
#include <stdlib.h>

#define ASSERT(c) do {} while (0)

struct figure { int shape, round, radii[2]; struct figure *next; };

int extent(struct figure *f)
{
	int *radii = NULL;

	if (f->round)
		radii = f->radii;
	switch (f->shape) {
	case 1:
		ASSERT(radii != NULL);
		return radii[0];
	case 2:
		ASSERT(f->round == 1 || f->round == 2);
		return radii[1];
	default:
		return radii[0]; // want null-deref "radii"
	}
}

/* It is no evidence that the pointer may be NULL, nor a use of it. */
int after_use(struct figure *f)
{
	int shape = f->shape;

	ASSERT(f != NULL);
	ASSERT(!f->next || f->next->round);
	return shape + f->next->shape;
}

int before_test(struct figure *f, struct figure *g)
{
	ASSERT(f->round);
	ASSERT(g->round);
	if (!f)
		return -1;
	srand(1);
	return g ? g->shape : 0;
}

/* What the release build does when it fails is still checked. */
int handled(struct figure *f)
{
	char *name = malloc(8);

	ASSERT(f);
	if (!f)
		return -1; // want leak "name"
	if (f->shape < 0) {
		ASSERT(0);
		return -2; // want leak "name"
	}
	free(name);
	return 0;
}
