/* The examples of Dillig's thesis. */
#include <stdlib.h>

struct state { int num, data; struct state *next; };

void null_error(int *a, int *b)
{
	a = NULL;
	b = a;
	*b = 6; // points-to b: NULL (exact)
}

void potential_leak(struct state *a)
{
	a->next = malloc(sizeof(struct state));
	struct state *temp = a->next;
	if (temp == NULL)
		return;
	free(temp); // alias temp a->next: must
}
// summary potential_leak: needs non-null a; writes a->next = NULL if temp == NULL; writes a->next = freed: heap at line 15 if temp != NULL

void foo(int *a, int *b, int flag)
{
	if (flag)
		a = b = malloc(sizeof(int));
	if (flag) // points-to b: NULL if flag && malloc() fails | heap at line 26 if flag && malloc() succeeds | from the caller: b if !flag
		free(b);
}
// summary foo: does nothing that its callers can see

/* The text speaks of a point 4, which the listing does not have. */
int memory(int *a, struct state *s)
{
	s->num = *a; // points-to a: from the caller: a (exact)
	*a = 6; // points-to s: from the caller: s (exact)
	int b = s->data;
	return b;
}
// summary memory: returns s->data; needs non-null a; needs non-null s; reads *a; reads s->data; writes *a = 6; writes s->num = *a

/* At its third point the thesis has flag where !flag is meant. */
void memory2(int *a, struct state *s, int flag)
{
	if (flag)
		s->num = *a;
	if (!flag)
		*a = 6;
	else
		*a = 3;
}
// summary memory2: needs non-null a; needs non-null s if flag; reads *a; writes *a = 3 if flag; writes *a = 6 if !flag; writes s->num = *a if flag

/* The variant that the memory graph is drawn for. */
void memory3(int *a, struct state *s, int flag)
{
	if (flag)
		s->num = *a;
	if (!flag)
		*a = 6;
	else
		a = NULL;
} // points-to a: NULL if flag | from the caller: a if !flag

/* Merging: the guards of one cell are joined, also through a field. */
void merged(int a, int b, int *p1, int *p2)
{
	int *p = a ? (b ? p1 : p1) : p2;
	*p = 0; // points-to p: from the caller: p1 if a | from the caller: p2 if !a
}

void through_field(int g1, int g3)
{
	int p3, p4;
	struct { int *field; } p1 = {g3 ? &p3 : &p4}, p2 = {&p3}, *v = g1 ? &p1 : &p2;
	*v->field = 0; // points-to v->field: &p3 if g3 || !g1 | &p4 if !g3 && g1
}
