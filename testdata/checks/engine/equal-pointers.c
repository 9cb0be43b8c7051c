#include <stdlib.h>

struct node { int *item; int key; };

/* Where the two are equal, a store through one is seen through the other. */
int cleared(struct node *a, struct node *b)
{
	if (a != b)
		return 0;
	a->item = NULL;
	return *b->item; // want null-deref
}

int set(struct node *a, struct node *b, int *item)
{
	a->item = NULL;
	if (a != b)
		return 0;
	b->item = item;
	return *a->item;
}

void freed_twice(struct node *a, struct node *b)
{
	free(a);
	if (a == b)
		free(b); // want double-free
}
