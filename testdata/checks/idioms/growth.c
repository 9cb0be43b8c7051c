/* A buffer that grows in a loop is still new memory to the caller, and an error message is the caller's on failure only. */
#define _GNU_SOURCE
#include <stdio.h>
#include <stdlib.h>

int next_char(void);

static char *read_word(void)
{
	size_t size = 8, n = 0;
	char *word = malloc(size);
	for (int c; word && (c = next_char()) > ' '; word[n++] = (char)c)
		if (n + 1 == size && !(word = realloc(word, size *= 2)))
			abort();
	return word;
}

int skips_a_word(void)
{
	char *word = read_word();
	return word != NULL; // want leak "allocated by read_word"
}

static int parse(int n, char **cause)
{
	if (n >= 0)
		return 0;
	if (asprintf(cause, "bad: %d", n) < 0)
		abort();
	return -1;
}

int quietly(int n)
{
	char *cause;
	if (parse(n, &cause) != 0)
		return -1; // want leak "'cause'"
	return 0;
}
