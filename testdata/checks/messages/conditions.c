#include <stdlib.h>

int step(int);

int reassigned(void)
{
	char *p = malloc(4);
	if (!p)
		return -1;
	int r = step(1);
	if (r != 0) {
		free(p);
		return r;
	}
	r = step(2);
	if (r == -30)
		return r; // want leak "when r == -30$"
	free(p);
	return 0;
}

int narrowed(int n)
{
	char *p = malloc(4);
	if (n > 2 && n < 9)
		return n; // want leak "when n > 2 && n < 9$"
	free(p);
	return 0;
}
