#include <stdio.h>
#include <stdlib.h>

/* Here the file decides, and may well be empty. */
static size_t read_some(FILE *f, char **text)
{
	*text = malloc(64);
	return *text ? fread(*text, 1, 64, f) : 0;
}

int show(FILE *f)
{
	char *text;

	if (read_some(f, &text) == 0)
		return -1; // want leak
	free(text);
	return 0;
}
