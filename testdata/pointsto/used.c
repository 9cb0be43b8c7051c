/* A pointer that has been dereferenced is not NULL. */
#include <stdlib.h>

char *grow(char *s, int n)
{
	char c = s[0];
	char *t = realloc(s, n);
	if (t == NULL)
		return NULL;
	t[0] = c; // points-to s: freed: from the caller: s (exact)
	return t;
}

void sometimes(char *s, int read)
{
	if (read)
		read = s[0] | 1;
	free(s);
	srand(1); // points-to s: NULL if s == NULL | freed: from the caller: s if s != NULL
}

int x;
void on_every_run(int set)
{
	int *p = set ? &x : NULL;
	*p = 1;
	*p = 2; // assert p == &x
}
