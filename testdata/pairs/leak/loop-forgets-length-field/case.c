/* A vector has a block only once its count is above zero; a loop of any length only raises the count. */
#include <stdlib.h>

struct samples { int *values; size_t count, room; };

static int samples_add(struct samples *s, int v)
{
	if (s->count >= s->room) {
		size_t room = s->room + 16;
		int *grown = realloc(s->values, room * sizeof *grown);
		if (grown == NULL) {
			free(s->values);
			return -1;
		}
		s->values = grown;
		s->room = room;
	}
	s->values[s->count++] = v;
	return 0;
}

int *positives(const int *in, size_t n)
{
	struct samples s = { NULL, 0, 0 };

	for (size_t i = 0; i < n; i++)
		if (in[i] > 0 && samples_add(&s, in[i]) != 0)
			return NULL;
#ifdef BUG
	if (s.count < 2)
#else
	if (s.count == 0)
#endif
		return NULL; // bug
	return s.values;
}
