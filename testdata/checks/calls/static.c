/* A static function has no callers but those in sight, so they decide its findings. */
#include <stdlib.h>

static int pick(int which, int *a)
{
	int *p = NULL;
	if (which == 1)
		p = a;
	return *p;
}
int always_one(int *a) { return pick(1, a); }

static int pick_again(int which, int *a)
{
	int *p = NULL;
	if (which == 1)
		p = a;
	return *p; // want null-deref
}
static int pass_on(int which, int *a) { return pick_again(which, a); }
int sometimes_two(int *a, int n) { return pass_on(n > 0 ? 1 : 2, a); }
