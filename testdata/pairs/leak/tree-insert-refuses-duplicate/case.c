/* The seats of a plan all differ, so their copies cannot be refused, and nobody looks at the result. */
#include <stdlib.h>

struct seat {
	struct seat *side[2];
	int number;
};

static int seat_insert(struct seat **at, struct seat *s)
{
	while (*at != NULL) {
		if ((*at)->number == s->number)
			return 0;
		at = &(*at)->side[(*at)->number < s->number];
	}
	*at = s;
	return 1;
}

/* The tree is empty, and no number comes twice. */
int plan_fill(struct seat **tree, const int *numbers, int count)
{
	for (int i = 0; i < count; i++) {
		struct seat *s = calloc(1, sizeof *s);

		if (s == NULL)
			return -1;
		s->number = numbers[i];
#ifdef BUG
		if (s->number == 13)
			continue; // bug
#endif
		seat_insert(tree, s);
	}
	return 0;
}
