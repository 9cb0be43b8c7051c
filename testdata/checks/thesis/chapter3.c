/*
 * The examples of chapters 3 and 4. Each claim about a guarded cell set is a test
 * whose failing arm dereferences NULL, so the claim holds if nothing is reported.
 */
#include <stddef.h>

#define CLAIM(c) do { if (!(c)) *(volatile int *)NULL = 0; } while (0)

struct state { int num, data; };

/* 3.2.1: cells are immutable, so s->num keeps what *a held at entry. */
void memory(int *a, struct state *s)
{
	int old = *a, data = s->data;
	s->num = *a;
	*a = 6;
	int b = s->data;
	CLAIM(s->num == old && *a == 6 && b == data);
	CLAIM(s->num == 6); // want null-deref
}

/* 3.2.2. At point 3 the thesis has flag where !flag is meant. */
void memory2(int *a, struct state *s, int flag)
{
	int old = *a, num = s->num;
	if (flag)
		s->num = *a;
	CLAIM(s->num == (flag ? old : num));
	if (!flag)
		*a = 6;
	else
		*a = 3;
	CLAIM(*a == (flag ? 3 : 6));
	CLAIM(*a == 6); // want null-deref
}

/* 3.3.2: a is its cell under !flag, and NULL under flag. */
void memory3(int *a, struct state *s, int flag)
{
	if (flag)
		s->num = *a;
	if (!flag)
		*a = 6;
	else
		a = NULL;
	if (!flag)
		*a = 7;
	*a = 8; // want null-deref "'a' is NULL.* when flag"
}

/* 3.3.4: the field of a choice of structs is the merge of their fields. */
void field_of_a_choice(int g1, int g3)
{
	int p3, p4;
	struct { int *field; } p1 = { g3 ? &p3 : &p4 }, p2 = { &p3 };
	int *v = g1 ? p1.field : p2.field;
	CLAIM((v == &p4) == (g1 && !g3));
}

/* 4.1 and 4.2: side effects on parameters and globals are replayed in the caller, with their guards. */
int *current;

static void select_cell(int **out, int *cell, int c)
{
	if (c)
		*out = cell;
	else
		current = NULL;
}

void use_summary(int c)
{
	int x, *p = NULL;
	current = &x;
	select_cell(&p, &x, c);
	CLAIM(c ? p == &x && current == &x : p == NULL && current == NULL);
	*p = 1; // want null-deref "'p' is NULL"
	current = NULL;
}
