#include <stddef.h>

static int value;
static int *current, *private;
int **where = &current;

void point_elsewhere(int **at) { where = at; }

/* The store may well set 'current', whose address is taken. It cannot set 'private'. */
int through_a_pointer(void)
{
	current = NULL;
	*where = &value;
	return *current; // weak null-deref "aliasing"
}

int out_of_reach(void)
{
	private = NULL;
	*where = &value;
	return *private; // want null-deref
}
