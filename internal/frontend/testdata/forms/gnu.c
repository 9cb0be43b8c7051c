/* Forms that gcc takes by default. Each function must be read. */
#include <complex.h>
#include <math.h>
#include <stdatomic.h>
#include <stdarg.h>
#include <stddef.h>
#include <tgmath.h>

typedef int v4 __attribute__((vector_size(16)));
typedef struct node node;
struct node { node *node; int n;; enum kind { LEAF, BRANCH } kind : 2; enum kind : 3; _Static_assert(1, "in a struct"); };
typedef union { int *i; long *l; } either __attribute__((transparent_union));
typedef void handler(int);
handler on_signal, *handlers[2];
extern int renamed(int) __asm__("other_name");
__thread int per_thread;
register long stack_pointer __asm__("rsp");
int takes(either);
;
__asm__(".text");
_Static_assert(sizeof(int) > 1, "at file scope");

implicit_int() { register i = 1; return i + undeclared(2); }
*implicit_pointer(a, b, c) double b; node *c; { return &c->n + a; }
old_struct(p) struct node *p; { return p->n; }
void (*returns_pointer(s, h))() int s; void (*h)(); { return h; }
int (parenthesized)(int (x)) { return (x); }
struct result { int a; } defines_type(void) { return (struct result){ 1 }; }
[[gnu::noinline, deprecated("why")]] int bracketed([[maybe_unused]] int x) { switch (x) { case 1: x++; [[fallthrough]]; default: } return x; }
int labels(int x) { if (x) goto end; x++; first: int y = x; end: __attribute__((unused)) last: }
int label_like_type(void) { goto node; node: return 0; }
v4 vectors(v4 a, v4 *b) { v4 c = { 1, 2, 3, 4 }; c[1] = a[0]; *b += (a > c) * 2; return __builtin_shuffle(a, c) + (v4){ 0 }; }
double complex complex_numbers(double complex z) { __real__ z = 1; return z * I + __imag__ z + CMPLX(1, 2) + cabs(z); }
long double floats(long double x, float y) { return isnan(x) || isinf(y) ? HUGE_VAL : x / y + 1.0L + fpclassify(y) + NAN; }
double generic_math(float x) { return sqrt(x) + pow(x, 2); }
unsigned long wide(unsigned long a, unsigned long b) { unsigned __int128 p = (unsigned __int128)a * b; switch (p) { case 1: p++; } return p >> 64; }
int atomics(atomic_int *n, _Atomic(node *) *head, atomic_flag *f) { node *old = atomic_load(head); atomic_store(n, 1); ++*n; atomic_flag_clear(f); return atomic_compare_exchange_weak(head, &old, NULL) + atomic_flag_test_and_set(f); }
int assembly(int *p, int x) { __asm__ volatile("" : [out] "=r"(x), "+m"(*p) : "r"(p) : "memory"); asm goto("" :::: out); asm inline(""); return x; out: return 0; }
int arrays(int n, int a[static 2], int b[const n][n], int c[restrict]) { typedef int row[n]; row *r = b; return r[1][1] + sizeof *b + *a + 1[c]; }
int unspecified(int, int[*]);
int transparent(int *p) { return takes(p) + takes((either)p); }
int enum_in_generic(enum kind k) { return _Generic(k, enum kind: 1, default: 0); }
int digraphs(void) <% int a<:1:> = <% 0 %>; return a<:0:>; %>
int names(void) { int caf\u00e9 = 1, été = 2, a$b = 3, defined = 4; return caf\u00e9 + été + a$b + defined + sizeof __func__; }
void void_forms(void *p, int x) { *p; p++; x ? (void)0 : void_forms(p, 0); return void_forms(p + 1, 0); }
int varargs(va_list *ap) { va_list copy; va_copy(copy, *ap); return va_arg(copy, struct result *)->a + *va_arg(*ap, typeof(int[2]) *)[0]; }
int inferred(int *p) { const __auto_type q = p; __extension__ __typeof__(*q) x = *q; return x; }
void forever(void) { for (;;); }
void cycle(void) { a: goto b; b: goto a; }
int local_types(void) { struct node { char c; struct node *next; } n = { 0, &n }; enum { LEAF = 9 }; extern int per_call(void); return n.next->c + LEAF + per_call(); }
int defined_in_sizeof(void) { return sizeof(struct inner { int a; }) + offsetof(struct inner, a); }
int name_in_parentheses(int (*(callback))(void)) { return callback(); }
