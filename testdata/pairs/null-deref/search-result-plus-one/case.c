/* A search that is known to succeed is stepped past; the result is later tested for NULL for another branch's sake. */
#include <string.h>

static size_t count_dots(const char *s)
{
	size_t n = 0;

	for (; *s; s++)
		n += *s == '.';
	return n;
}

int last_label_initial(const char *name, int wanted)
{
	const char *label = NULL;

	if (wanted) {
		size_t dots = count_dots(name);
		label = name;
		while (dots--)
			label = strchr(label, '.') + 1;
	}
#ifdef BUG
	if (*label) // bug
#else
	if (label && *label)
#endif
		return *label;
	return 0;
}
