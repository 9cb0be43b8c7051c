/* The examples of the lecture on pointer analysis. */
#include <stdio.h>
#include <stdlib.h>

struct two { int *p, *q; };

/* A block is dropped for NULL, so only one path can use it. */
void dropped(int i)
{
	char *p = malloc(10);
	if (!p)
		return;
	if (i)
		p = 0;
	*p = 0; // points-to p: NULL if i | heap at line 10 if !i
	free(p);
}

/* Whether a + b is known hangs on where p points. */
int never(void)
{
	int a = 1, b = 1, other, *p = &other, *keep[] = {&a, &b};
	*p = 2; // alias *p a: no
	return *keep[0] + *keep[1];
}

/* The slide folds the sum to 3 for a p that must point to a or to b. */
int either(int flag)
{
	int a = 1, b = 1, *p = flag ? &a : &b;
	*p = 2; // alias *p a: may if flag
	return a + b;
}
// summary never: returns 2
// summary either: returns 3

/* Sources of aliases: a call, the address operator, the heap, and array arithmetic. */
static int sum(int *p, int *q)
{
	*p = 1; // alias p q: may if p == q
	*q = 2;
	return *p + *q;
}

int twice(void)
{
	int a = 1;
	return sum(&a, &a);
}
// summary twice: returns 4

void sources(int x, int y)
{
	int v, a[100];
	int *p = &v, *block = malloc(12), *r = a + x, *s = a + y;
	*p = 0; // alias *p v: must
	*r = 0; // points-to r: &a[*]
	*s = 0; // alias r s: may
	free(block); // points-to block: NULL if malloc() fails | heap at line 55 if malloc() succeeds
}

/* Both can point to c, and still they are never aliases. */
void not_at_once(int flag, int d)
{
	int a = 0, b = 0, c = 0;
	int *p = &a, *q = &b;
	if (flag)
		p = &c;
	else
		q = &c;
	*p = *q + d; // alias p q: no
}
// var_points_to not_at_once:p: stack:not_at_once:a stack:not_at_once:c
// var_points_to not_at_once:q: stack:not_at_once:b stack:not_at_once:c

/*
 * The exact effect is a = d or c = b; the slide's "b = c" has the sides exchanged. Later
 * slides give p the targets b and d after *p = *q, which changes what p points to, not p.
 */
void flow(int t)
{
	int a = 0, b = 0, c = 0, d = 0;
	int *p = &a;
	int *q = &b; // points-to p: &a (exact)
	if (t > 0) // points-to q: &b (exact)
		p = &c;
	else
		q = &d;
	*p = *q; // points-to p: &c if t > 0 | &a if t <= 0
	a = 0; // points-to q: &b if t > 0 | &d if t <= 0
}
// var_points_to flow:p: stack:flow:a stack:flow:c
// var_points_to flow:q: stack:flow:b stack:flow:d

/* One abstract variable stands for all the runs of a function. The slide's loop is not quite C. */
static int add(int a, int b) { return a + b; }
int total(void)
{
	int x, y, t, m = 0;
	if (scanf("%d", &t) != 1)
		return 0;
	while (t-- && scanf("%d %d", &x, &y) == 2)
		m += add(x, y);
	return m;
}
// summary add: returns a + b

/* Contexts: the Java example in C, and the calls among three colours. */
static void *same(void *r) { return r; }
void contexts(void)
{
	void *p1 = malloc(1);
	void *q1 = malloc(2);
	void *p2 = same(p1);
	void *q2 = same(q1);
	free(p2); // alias p2 q2: no
	free(q2);
}
// var_points_to contexts:p2: heap:contexts:malloc@112:13 heap:contexts:malloc@113:13 null
// context 1 var_points_to contexts:p2: heap:contexts:malloc@112:13 null
// context 1 var_points_to contexts:q2: heap:contexts:malloc@113:13 null

static void red(int x) { (void)x; }
static void green(void);
void yellow(void) { red(1); red(2); green(); }
static void green(void) { green(); yellow(); }
// callgraph_edge yellow: lecture.c:green lecture.c:red
// callgraph_edge lecture.c:green: lecture.c:green yellow

/* Fields. The slide declares a and b as references, where it means plain ints. */
void fields(void)
{
	int a, b;
	struct two pt;
	pt.p = &a;
	pt.q = &b;
}
// ptr_points_to stack:fields:pt.p: stack:fields:a
// ptr_points_to stack:fields:pt.q: stack:fields:b
// steensgaard ptr_points_to stack:fields:pt: stack:fields:a stack:fields:b

/* Arithmetic can reach either field. The slide assigns to pt + offset without a dereference. */
void offsets(int offset)
{
	int a;
	struct two pt = {0};
	*((int **)&pt + offset) = &a;
	int *p = pt.p, *q = pt.q;
	*p = *q;
}
// var_points_to offsets:p: null stack:offsets:a
// var_points_to offsets:q: null stack:offsets:a

/* Flow and path sensitivity, on numbers. */
int overwritten(void) { int x = 4; x = 5; return x; }
int magnitude(int x) { int y; if (x >= 0) y = x; else y = -x; return y; }
// summary overwritten: returns 5
// summary magnitude: returns x if x >= 0; returns 0 - x if x < 0

/* A statement with several loads is a chain of the four basic ones. */
void chain(void)
{
	int v, *slot, **middle = &slot, ***p = &middle;
	struct two pair = {0, &v}, *to = &pair, **q = &to;
	**p = (*q)->q;
	*slot = 0; // points-to slot: &v (exact)
}
// ptr_points_to stack:chain:slot: stack:chain:v

/* The worked run of Andersen's rules. */
void worked(void)
{
	void *x, *y, *z, **p, **q, *a = malloc(1), *b = malloc(2);
	p = &x;
	q = p;
	p = &y;
	q = &z;
	*p = a;
	*q = b;
}
// var_points_to worked:p: stack:worked:x stack:worked:y
// var_points_to worked:q: stack:worked:x stack:worked:y stack:worked:z
// ptr_points_to stack:worked:x: heap:worked:malloc@173:34 heap:worked:malloc@173:50 null
// ptr_points_to stack:worked:y: heap:worked:malloc@173:34 heap:worked:malloc@173:50 null
// ptr_points_to stack:worked:z: heap:worked:malloc@173:50 null
// steensgaard var_points_to worked:p: stack:worked:x stack:worked:y stack:worked:z
