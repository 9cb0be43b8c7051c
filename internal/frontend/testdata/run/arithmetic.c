#include "check.h"

enum small { A, B = 5, C };
enum negative { M = -1 };
enum large { L = 0x100000000 };
#define KIND(x) _Generic((x), int: 1, unsigned: 2, long: 3, unsigned long: 4, signed char: 5, char: 6, char *: 7, const char *: 8, default: 0)
#define IS_CONSTANT(x) (sizeof(int) == sizeof(*(8 ? ((void *)((long)(x) * 0l)) : (int *)8)))

int main(void)
{
	int i = -7, zero = 0;
	unsigned u = 3;
	unsigned char byte = 200;
	signed char small = -2;
	_Bool flag = 256;
	long array[4], *p = array + 3;

	IS(i / 2, -3); IS(i % 2, -1); IS(i >> 1, -4); IS(i / u, 1431655763);
	IS(-7 / 2, -3); IS(-7 % 2, -1); IS(-7 >> 1, -4); IS(-7 / 3u, 1431655763);
	IS(i < u, 0); IS(i < (long long)u, 1); IS(-1 < 0u, 0); IS(small >= byte, 0);
	IS(byte + byte, 400); IS(byte << 4, 3200); IS(~byte, -201); IS(-u, 4294967293);
	IS(byte += 100, 44); IS(small *= 100, 56); IS(flag, 1); IS(flag += 2, 1); IS(--flag, 0);
	IS(i++, -7); IS(++i, -5); IS((i = 2, i + 1), 3); IS(1LL << i, 4);
	IS(p - array, 3); IS(array - p, -3); IS(--p - array, 2); IS(p > array, 1);
	IS(zero && 1 / zero, 0); IS(!zero || 1 / zero, 1); IS(zero ?: 9, 9); IS(i ?: 9, 2);
	IS(zero ? 1u : -1, 4294967295); IS(!!i + !i, 1); IS((i > 1) != 0, 1);
	IS('\xff', (char)255); IS('ab', 0x6162); IS(L'\u00e9', 233); IS('\e', 27); IS('\101', 65);
	IS(0b101, 5); IS(017, 15);
	IS(C, 6); IS((enum small)-1 > 0, 1); IS((enum negative)-1 > 0, 0); IS(sizeof(enum large), 8);
	IS(KIND(byte + 1), 1); IS(KIND(0x80000000), 2); IS(KIND('a'), 1); IS(KIND(small), 5);
	IS(KIND("s"), 7); IS(KIND(i ? (const char *)0 : "s"), 8); IS(KIND(u + 1), 2);
	IS(IS_CONSTANT(3 + 4), 1); IS(IS_CONSTANT(i), 0);
	IS((int)(2.5 * 4), 10); IS((int)-1.5f, -1); IS(0x1p4 == 16, 1); IS((int)1e3L, 1000);
	IS(__builtin_types_compatible_p(const int, int), 1); IS(__builtin_types_compatible_p(int *, const int *), 0);
	IS(__builtin_types_compatible_p(typeof(array), typeof(&array[0])), 0);
	IS(__builtin_choose_expr(1, 2, (void)0), 2); IS(__builtin_constant_p(i), 0); IS(__builtin_constant_p(4 * 4), 1);
	IS(__builtin_clzll(256), 55); IS(__builtin_bswap16(0x1234), 0x3412); IS(__builtin_ffs(8), 4);
	IS(__builtin_expect(i, 0), 2);
	IS((__builtin_mul_overflow(i, 21, &i), i), 42);
	IS(__atomic_fetch_add(&i, 1, 5), 42); IS(__sync_sub_and_fetch(&i, 3), 40); IS(__atomic_exchange_n(&i, 1, 5), 40);
	IS(__atomic_compare_exchange_n(&i, &zero, 8, 0, 5, 5), 0); IS(zero, 1);
	IS(__sync_bool_compare_and_swap(&i, 1, 6), 1); IS((__atomic_load(&i, &zero, 5), zero), 6);
	__auto_type wide = 1LL;
	IS(sizeof wide, 8);
	return 0;
}
