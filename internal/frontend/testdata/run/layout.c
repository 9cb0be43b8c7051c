#include <stddef.h>
#include "check.h"

struct mixed { char c; int low : 3; unsigned high : 20; short s; };
struct straddle { int a : 30, b : 4; int : 0; char c; };
struct __attribute__((packed)) packed { char c; int i; unsigned a : 5, b : 13; };
struct member { char c; int i __attribute__((packed)), j __attribute__((aligned(2 * sizeof(long long)))); };
struct aligned { char c; } __attribute__((aligned(32)));
struct standard { char c; _Alignas(short) char d; _Alignas(8) char e; };
#pragma pack(push, 2)
struct pragma { char c; int i; };
#pragma pack(pop)
struct after { char c; int i; };
struct anonymous { int a; union { struct { short b, c; }; int d; }; char tail[]; };
struct empty {};
typedef int word __attribute__((mode(HI)));
typedef float vector __attribute__((vector_size(16)));
enum __attribute__((packed)) tiny { T = 200 };

int main(void)
{
	IS(sizeof(struct mixed), 8); IS(offsetof(struct mixed, s), 4);
	IS(sizeof(struct straddle), 12); IS(offsetof(struct straddle, c), 8);
	IS(sizeof(struct packed), 8); IS(offsetof(struct packed, i), 1);
	IS(offsetof(struct member, i), 1); IS(offsetof(struct member, j), 16);
	IS(sizeof(struct aligned), 32); IS(_Alignof(struct aligned), 32);
	IS(offsetof(struct standard, d), 2); IS(offsetof(struct standard, e), 8);
	IS(sizeof(struct pragma), 6); IS(sizeof(struct after), 8);
	IS(offsetof(struct anonymous, c), 6); IS(offsetof(struct anonymous, tail[3]), 11);
	IS((size_t)&((struct anonymous *)0)->d, 4); IS((size_t)&((struct anonymous *)0)->a, 0);
	IS(sizeof(struct empty), 0); IS(sizeof(word), 2); IS(sizeof(vector), 16); IS(sizeof(enum tiny), 1);
	IS(sizeof(int (*[3])[2]) / sizeof(void *), 3); IS(sizeof "ab" "c", 4); IS(sizeof u"\U0001F600", 6);

	struct mixed m = { 'x', -1, 7, 9 };
	IS(m.low, -1); IS(m.low = 5, -3); IS(m.high - 8 < 0, 1); IS(m.high++, 7); IS(m.high, 8);
	IS(m.c, 'x'); IS(m.s, 9);
	static struct packed p = { 1, 2, 31, 4097 };
	p.a = 0;
	IS(p.b, 4097); IS(p.i, 2);

	int n = 3, grid[n][n + 1];
	n = 100;
	grid[2][1] = 7;
	IS(sizeof grid / sizeof(int), 12); IS(((int *)grid)[9], 7);
	return 0;
}
