/* Loops are unrolled, then generalised; the code behind them is reached either way. */
#include <stdlib.h>
#include <string.h>

int work(int);

int behind_a_long_loop(int *p, int use)
{
	int sum = 0, *q = use ? p : NULL;
	for (int i = 0; i < 1000; i++)
		for (int j = 0; j < 1000; j++)
			sum += work(j);
	return sum + *q; // want null-deref "'q' is NULL"
}

int set_late(int *p)
{
	int *q = NULL;
	for (int i = 0; i < 100; i++)
		if (i == 50)
			q = p;
	return *q;
}

int set_late_in_memory(int *p, int **slot)
{
	*slot = NULL;
	for (int i = 0; i < 100; i++)
		if (i == 50)
			*slot = p;
	return **slot;
}

void fill_and_drain(void)
{
	char *all[64];
	for (int i = 0; i < 64; i++)
		all[i] = malloc(1);
	for (int i = 63; i >= 0; i--)
		free(all[i]);
}

int a_cursor_does_not_own(const char *text)
{
	char *copy = strdup(text);
	int n = 0;
	if (!copy)
		return 0;
	for (char *c = copy; n < 100; c++)
		n += *c != 0;
	return n; // want leak "'copy'"
}

int made_of_gotos(int n)
{
	char *p = NULL;
	if (n > 10)
		goto middle;
again:
	p = malloc(1); // want leak "'p'.* overwritten"
middle:
	if (work(n--))
		goto again;
	free(p);
	return n;
}
