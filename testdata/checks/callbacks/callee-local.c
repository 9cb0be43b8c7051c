/* A block that a callee loses from a variable of its own is no finding of a caller that inlines it. */
#include <stdlib.h>

static int make(char **out) { return (*out = malloc(8)) ? 0 : -1; }
static int accept(const char *text) { return text[0]; }

int visit(int (*test)(const char *))
{
	char *text;

	if (make(&text) < 0)
		return -1;
	text[0] = (char)rand();
	if (test(text))
		return 1; // want leak "text"
	free(text);
	return 0;
}

int visit_all(void) { return visit(accept); }
