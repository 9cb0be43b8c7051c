#include <stdlib.h>

void complain(void);

static void make(int **out)
{
	int *p = malloc(sizeof *p);
	if (p != NULL)
		*out = p;
}

int tested_in_vain(void)
{
	int *p = malloc(sizeof *p);
	if (p == NULL)
		complain();
	*p = 1; // want unchecked-null
	free(p);
	return 0;
}

int left_null(void)
{
	int *p = NULL;
	make(&p);
	*p = 1; // want unchecked-null "still NULL if an allocation fails"
	free(p);
	return 0;
}
