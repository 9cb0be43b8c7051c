/* Wrappers that let NULL through only for a size of 0 never fail. */
#include <stdlib.h>

void *obtain(size_t size)
{
	void *p = malloc(size);
	if (!p && size)
		abort();
	return p;
}

void *resize(void *old, size_t count, size_t size)
{
	void *p = realloc(old, count * size);
	if (p == NULL && count > 0 && size > 0)
		abort();
	return p;
}

void *insist_if(size_t size, long insist)
{
	void *p = malloc(size);
	if (!p && insist)
		abort();
	return p;
}

char *fresh(size_t n)
{
	char *p = obtain(n);
	*p = 0;
	return p;
}

char *grown(char *old, size_t n)
{
	char *p = resize(old, n, 4);
	*p = 0;
	return p;
}

char *optional(size_t n)
{
	char *p = insist_if(n, 0);
	*p = 0; // want unchecked-null
	return p;
}

void dropped(size_t n)
{
	obtain(n); // want leak
}
