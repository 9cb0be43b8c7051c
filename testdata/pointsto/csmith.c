/* The examples of the notes on pointer analysis in csmith. */
#include <stdlib.h>

void branches(int flag)
{
	int *p, *half, a = 0, b = 0;
	if (flag)
		half = p = &a;
	else
		p = &b;
	*p = 0; // points-to p: &a if flag | &b if !flag
} // points-to half: &a if flag | uninitialised if !flag

/* What the notes leave to be decided is the caller's. */
void undecided(int *p1)
{
	int *p2 = p1;
	*p2 = 0; // points-to p2: from the caller: p1 (exact)
}

/* The notes write "int* p3, p4", which makes only the first a pointer; likewise below. */
static int target, *p3, *p4 = &target;
static int *f1(int *p1) { return p1; }
static void f2(int *p2) { p3 = p2; }
void nested(void)
{
	f2(f1(p4));
} // alias p3 p4: must

/* Either call may come first, so p is asserted with both its targets. */
static int i, *order;
static int sets(void) { order = &i; return 0; }
static int reads(void)
{
	return order != 0; // assert order == &i || order == 0
}
int unordered(void)
{
	order = 0;
	int v = sets() + reads();
	return v + (order = 0, sets()) + !order; // assert order == &i || order == 0
}

void block(void)
{
	int *p, a;
	{
		int b, *q;
		p = &a; // points-to q: uninitialised (exact)
		p = &b; // points-to p: &a (exact)
		q = p; // points-to p: &b (exact)
		*q = 0; // points-to q: &b (exact)
	}
	a = 0; // points-to p: dangling: &b (exact)
}

/* The notes keep a as a target after its block has ended. */
void branch(int flag)
{
	int *p, b = 0;
	if (flag) {
		int a = 0;
		p = &a;
	} else {
		p = &b;
	}
	b = 1; // points-to p: dangling: &a if flag | &b if !flag
}

/* Each round has its own j, so the notes' q == &j at the head of the body compares a dangling pointer. */
void loop(void)
{
	int *p, i;
	int *q = &i;
	for (i = 0; i < 7; i++) { // assert q == &i
		int j;
		p = q; // points-to q: &i in round 1 | dangling: &j from round 2 on
		q = &j; // assert
		j = 0; // assert q == &j
	}
	i = 0; // points-to p: dangling: &j (exact)
}

/* A later statement of the loop makes an earlier one dereference NULL. */
void later(int n)
{
	int *p, *q, a;
	q = &a;
	for (int i = 0; i < n; i++) {
		p = q; // assert q == &a || q == 0
		*p = 3; // points-to p: &a in round 1 | NULL from round 2 on
		q = 0;
	}
}

/* The facts of all calls are joined, and a caller's r has no part in them. A global starts as NULL, not uninitialised. */
static int a, *p, *q;
static void f(void)
{
	p = q; // assert p == &a || p == 0; q == &a || q == 0
}
static void g(void)
{
	int *r = 0;
	f();
	(void)r;
}
void calls(void)
{
	q = 0;
	f();
	q = &a; // points-to p: NULL (exact)
	f();
	g(); // points-to p: &a (exact)
}

/* A callee's stores are seen anew at each call. */
static int b, *shared;
static int callee(void) { shared = &a; return 0; }
void again(void)
{
	shared = &b;
	a = callee(); // points-to shared: &b (exact)
} // points-to shared: &a (exact)
