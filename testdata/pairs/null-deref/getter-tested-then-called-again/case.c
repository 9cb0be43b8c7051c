/* A getter that fills a cache is tested, and called again at once for the value. */
#include <string.h>

struct track {
	int number;
	const char *title;
};

/* In another library. Succeeds for good once it has succeeded. */
int catalogue_find(struct track *t, const char **title);

static const char *track_title(struct track *t)
{
	const char *title;

	if (t->number == 0)
		return NULL;
	if (catalogue_find(t, &title) == 0)
		return title;
	return NULL;
}

size_t title_width(struct track *t)
{
#ifdef BUG
	if (track_title(t) == NULL)
#else
	if (track_title(t) != NULL)
#endif
		return strlen(track_title(t)); // bug
	return 0;
}
