/* The examples that motivate the memory model in chapter 2 of Dillig's thesis. */
#include <stdlib.h>

struct state { int num, data; struct state *next; };

/* A copy of a pointer is the same cell. */
void null_error(int *a, int *b)
{
	a = NULL;
	b = a;
	*b = 6; // want null-deref "'b' is NULL"
}

/* A local can name the block in a field. */
void potential_leak(struct state *a)
{
	a->next = malloc(sizeof(struct state));
	struct state *temp = a->next;
	free(temp);
	a->next = NULL;
}

void actual_leak(struct state *a)
{
	a->next = malloc(sizeof(struct state));
	a->next = NULL; // want leak "'a->next'.* is overwritten"
}

/* The path that allocates and does not free is infeasible. */
void foo(int *a, int *b, int flag)
{
	if (flag)
		a = b = malloc(sizeof(int));
	if (flag)
		free(b);
}

void foo_with_another_flag(int *a, int *b, int flag, int other)
{
	if (flag)
		a = b = malloc(sizeof(int));
	if (other)
		free(b);
} // want leak "when !other"
