/* A walk of a tree climbs only as often as it has descended, because each child's up pointer is its parent. */
#include <stddef.h>

struct dir { struct dir *up, *first, *sibling; long bytes; };
struct level { struct level *outer; long bytes; };

long dir_total(const struct dir *root, struct level *levels)
{
	const struct dir *d = root->first;
	struct level *open = NULL;
	long total = 0;

	if (d == NULL)
		return 0;
	for (;;) {
		total += d->bytes;
		if (d->first != NULL) {
			levels->outer = open;
			open = levels++;
			d = d->first;
			continue;
		}
		while (d->sibling == NULL) {
			d = d->up;
#ifndef BUG
			if (d == root)
				return total;
#endif
			open->bytes = total; // bug
			open = open->outer;
		}
		d = d->sibling;
	}
}
