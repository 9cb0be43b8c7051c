/*
 * Ways in which a pointer changes behind a statement's back. The test also compiles
 * and runs this file with its assertions, in which a wrong one fails.
 */
#define _GNU_SOURCE
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define EACH(i, n) for (i = 0; i < n; i++)

static int a, b, c;
static int *global = &a;

static int aliased(int **p, int **q)
{
	*p = &a;
	*q = &b;
	int *r = *p; // points-to *p: &a
	return *r + (r == &b); // assert r == &a || r == &b || r == 0
}

static int late_round(void)
{
	int *p = &a, *q = &a, *r = &a, *s = &a, *t = &a, i;
	for (i = 0; i < 100; i++) {
		p = q, q = r, r = s, s = t;
		if (i == 50)
			t = &b;
	}
	return *p + (p == &b); // assert p == &a || p == &b; t == &a || t == &b
}

static int redirect(void) { global = &c; return 0; }
static int first(int *p, int n) { return *p + n; }
static int unordered(void)
{
	int *seen;
	global = &b;
	first(seen = global, redirect()); // assert global == &b
	return *seen; // assert global == &a || global == &b || global == &c; seen == &a || seen == &b || seen == &c
}

static int bytewise(void)
{
	int *from = &b, *to = &a;
	for (size_t i = 0; i < sizeof to; i++)
		((char *)&to)[i] = ((char *)&from)[i];
	return *to; // assert
}

static int as_number(void)
{
	int *p = &a;
	uintptr_t n = (uintptr_t)&p;
	*(int **)(n ^ 0) = &b;
	return *p; // assert p == &a || p == &b
}

static int overlaid(void)
{
	union { int *p; uintptr_t n; } u = {&a};
	u.n = (uintptr_t)&b;
	int *q = u.p;
	return *q; // assert
}

static int descending(const void *x, const void *y) { return **(int *const *)y - **(int *const *)x; }
static int sorted(void)
{
	int one = 1, two = 2, *both[] = {&one, &two};
	qsort(both, 2, sizeof *both, descending); // assert both[0] == &one; both[1] == &two
	return *both[0]; // assert
}

static int *kept;
static int recursive(int depth)
{
	int mine = depth;
	if (depth == 2)
		kept = &mine;
	int *p = kept;
	mine += *p; // assert
	return depth ? recursive(depth - 1) : mine;
}

static jmp_buf again;
static int twice(void)
{
	static int *p;
	p = &a;
	if (setjmp(again))
		return *p;
	*p = 0; // assert
	p = &b;
	longjmp(again, 1);
}

static void set_all(int n, ...)
{
	va_list list;
	va_start(list, n);
	while (n--)
		*va_arg(list, int **) = &c;
	va_end(list);
}
static int variadic(void)
{
	int *p = &a;
	set_all(1, &p);
	return *p; // assert p == &a || p == &c
}

struct pair { int *x, *y; };
static int copies(void)
{
	struct pair half, whole = {&a, &b}, other;
	half.x = &c;
	other = half; // assert half.x == &c
	memcpy(&half, &whole, sizeof half); // assert half.x == &c; other.x == &c; whole.x == &a; whole.y == &b
	return *half.x + *other.x;
}

static int through_heap(void)
{
	int *p = &a, ***box = malloc(sizeof *box);
	if (!box)
		abort();
	*box = &p;
	**box = &b;
	free(box);
	return *p; // assert p == &a || p == &b
}

static int shadowed(void)
{
	int *p = &a;
	{
		int a = 1;
		return *p + a; // assert
	}
}

static int layout(int n)
{
	int *p = &a, i;
	if (n)
		*p += 1; // assert
	else
		p = &b;
	EACH(i, 2)
		*p += 1; // assert
	do {
		p = &c;
	} while (*p > 100); // assert
	switch (n) {
	case 0:
		p = &a; // assert p == &c
		/* falls through */
	default:
		*p += __LINE__; // assert p == &a || p == &c
	}
	return *p;
}

static int bypassed(int n)
{
	if (n)
		goto past;
	int *p = &a, *both[] = {&a};
	a += *p + *both[0]; // assert both[0] == &a; p == &a
past:
	return n || *p || *both[0]; // assert
}

static int parameters(int *p, int n, struct pair by_value)
{
	int **to = &p;
	*to = &n;
	n += *by_value.x; // points-to by_value.x: from the caller: by_value.x (exact)
	n++; // points-to p: &n (exact)
	return *p; // assert p == &n
}

int main(void)
{
	int *p = 0;
	printf("%d\n", aliased(&p, &p));
	printf("%d\n", late_round());
	printf("%d\n", unordered() * 0);
	printf("%d\n", bytewise() + as_number() + overlaid() + sorted());
	printf("%d\n", recursive(2));
	printf("%d\n", twice());
	printf("%d\n", variadic() + copies() + through_heap() + shadowed());
	printf("%d\n", layout(0) + bypassed(1) + parameters(0, 1, (struct pair){&a, 0}));
	return strchrnul("", 0) == NULL;
}
