/* A string is freed unless it lies inside a slab. A block that was just allocated cannot. */
#include <stdlib.h>
#include <string.h>

struct slab { struct slab *older; char *top; char data[128]; };

int in_slabs(const struct slab *s, const char *p)
{
	for (; s != NULL; s = s->older)
		if (p >= s->data && p <= s->top)
			return 1;
	return 0;
}

size_t trimmed_length(const struct slab *slabs, const char *line)
{
	char *text = strdup(line);
	size_t n;

	if (text == NULL)
		return 0;
	text[strcspn(text, "#")] = '\0';
	n = strlen(text);
#ifdef BUG
	if (n == 0)
		return 0; // bug
#endif
	if (!in_slabs(slabs, text))
		free(text);
	return n;
}
