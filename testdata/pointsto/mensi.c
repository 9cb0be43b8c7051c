/* The examples of Mensi's talk. */
#include <stdio.h>
#include <stdlib.h>

typedef struct list { int *val; struct list *next; } list;

/* The slide stores through z before z is set, which ends the run: here that store comes later. */
void issue(int x)
{
	int **z, *v, *w, y = 0, t = 0;
	w = &t; // points-to z: uninitialised (exact)
	z = &v;
	*z = &y;
	if (x > 0)
		z = &w;
	else
		*z = &x;
	y = 0; // points-to z: &w if x > 0 | &v if x <= 0
	t = 0; // points-to v: &y if x > 0 | &x if x <= 0
} // points-to w: &t (exact)

static list *itself(list *l) { return l; }

/* The forms of assignment. */
void forms(int k)
{
	int i, tab[4], *p, *q = &i;
	list s, *to = &s;
	p = q;
	to->val = &i; // points-to p: &i (exact)
	p = &tab[k]; // points-to s.val: &i (exact)
	itself(to)->val = &tab[1]; // points-to p: &tab[*]
} // points-to s.val: &tab[1] (exact)

/* The slides allocate the size of a pointer for a node, and take malloc never to fail. */
list *first(void)
{
	int *pi;
	list *l = NULL, *nl;
	if (!(pi = malloc(sizeof(int))))
		abort();
	if (!(nl = malloc(sizeof(list)))) // points-to pi: heap at line 40 (exact)
		abort();
	nl->val = pi; // points-to nl: heap at line 42 (exact)
	return l; // points-to nl->val: heap at line 40 (exact)
}

int count(list *p)
{
	list *q = p;
	int i = 0; // points-to q: from the caller: p (exact)
	while (p != NULL) {
		i++; // points-to q: from the caller: p (exact)
		p = p->next; // points-to p: from the caller: p in round 1 | from the caller: p->next in round 2 | from the caller: p->next->next in round 3 | unknown from round 4 on
	}
	return i + !q;
}

/* The slides' list holds the address of tab after the return. */
int number(list *p)
{
	list *q = p;
	int i = 0, j, tab[20];
	for (j = 0; j < 20; j++)
		tab[j] = j;
	while (p != NULL) {
		p->val = &tab[i];
		p = p->next; // points-to p->val: &tab[0] in round 1 | &tab[1] in round 2 | &tab[2] in round 3 | &tab[*] from round 4 on
		i++;
	}
	return i + !q; // points-to q: from the caller: p (exact)
}

/* Inside the second test the slides mark the first node's facts as may, although they always hold there. */
list *fourth(void)
{
	int *pi;
	list *l = NULL, *nl;
	if (!feof(stdin)) {
		if (!(pi = malloc(sizeof(int))))
			abort();
		if (!(nl = malloc(sizeof(list))))
			abort();
		nl->val = pi;
		nl->next = l;
		l = nl;
		if (!feof(stdin)) {
			if (!(pi = malloc(sizeof(int)))) // points-to l: heap at line 82 (exact)
				abort();
			if (!(nl = malloc(sizeof(list)))) // points-to l->val: heap at line 80 (exact)
				abort();
			nl->val = pi;
			nl->next = l; // points-to nl->val: heap at line 88 (exact)
			l = nl; // points-to nl->next: heap at line 82 (exact)
		}
	}
	return l;
}
