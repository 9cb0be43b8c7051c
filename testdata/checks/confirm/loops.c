#include <stdlib.h>

int more(void);

/* The fifth round is beyond the unrolling, until the loop is opened. */
int fifth_round(int n)
{
	char *p = malloc(8);
	for (int i = 0; i < n; i++)
		if (i == 4)
			return -1; // want leak
	free(p);
	return 0;
}

/* This one is too far for that. */
int far_round(int n)
{
	char *p = malloc(8);
	for (int i = 0; i < n; i++)
		if (i == 400)
			return -1; // weak leak "long-loop"
	free(p);
	return 0;
}

/* Only the round that stands for all later ones could take the branch, and there are but twelve. */
int no_such_round(void)
{
	char *p = malloc(8);
	int odd = 0;
	for (int i = 0; i < 12; i++) {
		if (odd > 1)
			return -1;
		odd = !odd;
	}
	free(p);
	return 0;
}
