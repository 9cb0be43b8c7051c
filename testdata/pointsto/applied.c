/* A summary says what callers apply, which may be less than the function does. */
#include <stdlib.h>

struct node { struct node *next; char *name; };
int ask(void) __attribute__((const));

/* Callers cannot name what is freed, so they only stop following it. */
void deep(struct node *p) { free(p->next->next->next->next->next->name); }
// summary deep: keeps the pointers in *p->next->next->next->next, where they cannot be followed; needs non-null p; needs non-null p->next; needs non-null p->next->next; reads p->next; reads p->next->next; reads p->next->next->next; reads p->next->next->next->next

void any(char **names) { free(names[ask()]); }
// summary any: keeps the pointers in *names, where they cannot be followed; needs non-null names

/* They cannot see the function's inner choices either, but they can see its result. */
int consume(char *p)
{
	if (ask() < 0)
		return -1;
	free(p);
	return 0;
}
// summary consume: returns -1 on some paths; returns 0 on some paths; frees p if it returns 0

enum mode { KEEP, DROP };
void by_mode(char *p, enum mode mode) { if (mode == DROP) free(p); }
// summary by_mode: frees p if mode == DROP
