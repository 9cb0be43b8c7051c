#include <stdarg.h>
#include <stdlib.h>

static int fetch(int what, ...)
{
	va_list ap;
	va_start(ap, what);
	int *size = va_arg(ap, int *);
	char **out = va_arg(ap, char **);
	va_end(ap);
	*size = 8;
	return (*out = malloc(8)) ? 0 : -1;
}

int tidy(void)
{
	int size;
	char *text;
	if (fetch(1, &size, &text) < 0)
		return -1;
	free(text);
	return size;
}

int careless(void)
{
	int size;
	char *text;
	if (fetch(1, &size, &text) < 0)
		return -1;
	return size; // want leak "'text', allocated by fetch"
}
