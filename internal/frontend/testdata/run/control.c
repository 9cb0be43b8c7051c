#include <stdarg.h>
#include "check.h"

struct pair { int a, b; };
typedef int number;
static int trace;

static void note(int *digit) { trace = trace * 10 + *digit; }
#define NOTED(name, digit) int name __attribute__((cleanup(note))) = digit

static int cleanups(int how)
{
	trace = 0;
	NOTED(outer, 1);
	for (NOTED(loop, 2);; how = 0) {
		NOTED(inner, 3);
		if (how == 0)
			break;
		if (how == 1)
			continue;
		if (how == 2)
			goto out;
		return trace;
	}
	trace *= 10;
out:
	return trace;
}

static int classify(unsigned char c)
{
	int n = 0;
	switch (c) {
	case 1 ... 3: n++;
	default: n += 10; break;
	case 200: do { n += 100; case 201: n++; } while (0);
	}
	return n;
}

static int interpret(const char *code)
{
	static void *ops[] = { &&stop, &&add, &&twice };
	int n = 0;
	goto *ops[*code++];
add:	n++; goto *ops[*code++];
twice:	n *= 2; goto *ops[*code++];
stop:	return n;
}

static int sum(int count, ...)
{
	va_list ap;
	va_start(ap, count);
	int total = va_arg(ap, struct pair).b;
	while (count--)
		total += va_arg(ap, int);
	va_end(ap);
	return total;
}

static int digit(va_list *ap) { return va_arg(*ap, int); }
static int two_digits(va_list ap) { int tens = va_arg(ap, int); return 10 * tens + *va_arg(ap, int *); }

static int digits(int unused, ...)
{
	va_list ap, copy;
	va_start(ap, unused);
	int n = digit(&ap);
	va_copy(copy, ap);
	n = 10 * n + va_arg(ap, int);
	n = 100 * n + two_digits(copy);
	n = 10 * n + *va_arg(ap, int *);
	va_end(copy);
	va_end(ap);
	return n;
}

static struct pair swap(struct pair p) { int t = p.a; p.a = p.b; p.b = t; return p; }
static old_style(c, p) char c; int *p; { return c + *p; }
static int (*chooser(void))(unsigned char) { return classify; }
static void set(int *p) { *p = 5; }

#define FIRST_EVEN(from) ({ __label__ found; int i_ = from; for (;; i_++) if (i_ % 2 == 0) goto found; found: i_; })

int main(void)
{
	IS(cleanups(0), 320); IS(trace, 3201); IS(cleanups(1), 3320); IS(cleanups(2), 32); IS(cleanups(3), 0); IS(trace, 321);
	IS(classify(2), 11); IS(classify(9), 10); IS(classify(200), 101); IS((**chooser())(201), 1);
	IS(interpret("\1\2\2\1"), 5);
	struct pair p = { 1, 2 }, q = swap(p);
	IS(sum(2, p, (char)3, 4), 9); IS(digits(0, 7, 8, &p.b), 78822);
	IS(p.a * 10 + q.a, 12); IS(swap(swap(p)).b, 2); IS((p.a ? q : p).a, 2); IS(({ struct pair t = q; t; }).b, 1);
	IS(old_style(257, &p.b), 3); IS(later(), 8);
	IS(FIRST_EVEN(3) + FIRST_EVEN(7), 12);

	int early = 1, before = early, rounds = 0, *kept = 0;
	set(&early);
	IS(before + early, 6);
again:;
	int passed;
	if (rounds++ == 0) {
		kept = &passed;
		goto again;
	}
	*kept = 3;
	IS(passed, 3);
	if (0) {
hidden:		IS(rounds, 2);
		return 0;
	}
	{ number number = 4; IS(number * number, 16); }
	goto hidden;
}

int later(void) { return 8; }
