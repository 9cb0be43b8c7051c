/* How full a stack is hangs on a cursor with more cases than a first run keeps apart. */
#include <stdlib.h>

struct stack { char **start, **top; };
int more(void);

int fill(void)
{
	struct stack s;

	if (!(s.top = s.start = malloc(99 * sizeof *s.start))) return -1;
	*s.top++ = malloc(1);
	if (more()) *s.top++ = NULL;
	if (more()) *s.top++ = NULL;
	if (more()) *s.top++ = NULL;
	if (more()) *s.top++ = NULL;
	if (more()) *s.top++ = NULL;
	if (more()) *s.top++ = NULL;
	if (more()) *s.top++ = NULL;
	if (more()) *s.top++ = NULL;
	if (more()) *s.top++ = NULL;
	if (more()) *s.top++ = NULL;
	if (more()) *s.top++ = NULL;
	if (more()) *s.top++ = NULL;
	if (more()) *s.top++ = NULL;
	if (more()) *s.top++ = NULL;
	if (s.top != s.start) free(s.start[0]);
	free(s.start); // weak leak
	return 0;
}
