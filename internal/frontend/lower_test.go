package frontend_test

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/saturnish/saturnish/internal/ir"
)

const prelude = `#include <alloca.h>
#include <assert.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>
#define unlikely(x) __builtin_expect(!!(x), 0)
#define CHECK(x) if (!(x)) return 0
#define IS_NULL(x) ((x) == NULL)
#define NEXT(n) ((n)->next)
#define USE_TLS (1 << 2)
struct node { int n; struct node *next; char name[8]; struct { int *inner; }; char tail[1]; };
int g(void *);
`

func lowerBody(t *testing.T, body string, flags ...string) (*ir.Unit, *ir.Func) {
	t.Helper()
	u := loadSource(t, prelude+"void *f(struct node *p, int i) {\n"+body+"\n}", flags...)
	return u, function(t, u, "f")
}

var annotation = regexp.MustCompile(` *; \d+:\d+.*`)

// listing returns the instructions of f on one line.
func listing(u *ir.Unit, f *ir.Func) string {
	_, body, _ := strings.Cut(annotation.ReplaceAllString(u.FuncString(f), ";"), "b0:")
	return strings.TrimSuffix(strings.Join(strings.Fields(body), " "), " return;")
}

func TestInstructions(t *testing.T) {
	for body, want := range map[string]string{
		"p = 0; g(NULL); return (void *)0;":             "%p = null; call @g(null); return null;",
		"return !p ? &p->next : 0;":                     "branch ne %p, null, b1, b2; b1: %3 = null; jump b3; b2: %4 = ptradd %p, 8; %3 = %4; jump b3; b3: return %3;",
		"p->inner[i] = 1;":                              "%3 = load [%p+24]; %4 = sext %i; %5 = mul %4, 4; %6 = ptradd %3, %5; store [%6], 1;",
		"i = (size_t)&((struct node *)0)->next;":        "%i = 8;",
		"i = ((struct node *)0)->name[2];":              "%3 = load [null+18]; %4 = sext %3; %i = %4;",
		"do { i++; } while (0); if (sizeof i > 9) i--;": "%3 = add %i, 1; %i = %3;",
		"while (1) g(p);":                               "jump b1; b1: call @g(%p); jump b1;",
		"{ char *q, c = 1; int a[i]; }":                 "declare %q; %c = 1; %5 = sext %i; %6 = mul %5, 4; declare &a, %6; forget &a; forget %q;",
		"return alloca(1);":                             "%3 = call @alloca(1); return %3;",
		"__builtin_memcpy(p, \"a\", 2);":                `call @memcpy(%p, @"a", 2);`,
		"struct node n = { .next = p };":                "declare &n; zero [&n], 40; store [&n+8], %p;",
		"int v(); struct node n; v(n);":                 "declare &n; call @v(byvalue &n);",
		"asm(\"\" : \"=r\"(i) : \"r\"(p));":             `call @__asm__(%p); %3 = opaque "asm"; %i = %3;`,
		"(void)p->n; (void)sizeof *p->inner++;":         "return;",
	} {
		if got := listing(lowerBody(t, body)); got != want {
			t.Errorf("%s\n got %s\nwant %s", body, got, want)
		}
	}
}

func TestBranchesKnowWhoWroteThem(t *testing.T) {
	for body, want := range map[string]string{
		"if (p==NULL) g(0);":                           "p == NULL",
		"if (! p) g(0);":                               "p",
		"if (unlikely(!p)) g(0);":                      "p",
		"if (unlikely(p)) g(0);":                       "p",
		"if (i&USE_TLS) g(0);":                         "i & USE_TLS",
		"if (NEXT( p )) g(0);":                         "NEXT(p)",
		"if (-i*2 >= (int) sizeof (char*)) g(0);":      "-i * 2 >= (int)sizeof(char *)",
		"CHECK(p\n  ->next != NULL);":                  "p->next != NULL",
		"CHECK(p);":                                    "macro: p",
		"if (IS_NULL(p)) g(0);":                        "macro: IS_NULL(p)",
		"#define T(x) if ((x)->next == NULL)\nT(p);":   "macro: p->next == NULL",
		"assert(p != NULL && \"why\");":                "macro: p != NULL",
		"if (g(\"" + strings.Repeat("é", 99) + "\"));": `g("` + strings.Repeat("é", 37) + "...",
	} {
		_, f := lowerBody(t, body)
		var got []string
		for _, in := range instrs(f, ir.Branch) {
			got = append(got, map[bool]string{true: "macro: "}[in.InMacro]+in.Text)
		}
		if !slices.Equal(got, []string{want}) {
			t.Errorf("%s: got %q, want %q", body, got, want)
		}
	}
}

func TestAccesses(t *testing.T) {
	for body, want := range map[string]ir.Access{
		"p->next->n = 1;":              {Base: "p->next", Field: "node.n"},
		"((struct node *)p + 1)->n++;": {Base: "p", Field: "node.n"},
		"p->name[i] = 1;":              {Base: "p", Field: "node.name", Extent: 8},
		"p->tail[i] = 1;":              {Base: "p", Field: "node.tail"},
		"p->inner = 0;":                {Base: "p", Field: "node.inner", Pointer: true},
		"*(volatile int *)p++ = 1;":    {Base: "p", Volatile: true},
		"int a[2][3]; a[i][i] = 1;":    {Extent: 24},
	} {
		_, f := lowerBody(t, body)
		if stores := instrs(f, ir.Store); len(stores) != 1 || *stores[0].Access != want {
			t.Errorf("%s: got %+v, want %+v", body, stores[0].Access, want)
		}
	}
}

func TestArguments(t *testing.T) {
	_, f := lowerBody(t, "int v(); v((void *)p, p->name, &p->n, (char)i, p->tail, NULL);")
	var got []string
	for _, arg := range instrs(f, ir.Call)[0].Call.Args {
		got = append(got, fmt.Sprint(arg.Text, " ", arg.Pointer, " ", arg.Extent))
	}
	want := []string{"p true 0", "p->name true 8", "&p->n true 4", "(char)i false 0", "p->tail true 0", "NULL true 0"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestAssertIsAssumedUnderNDEBUGWhereThatIsSafe(t *testing.T) {
	for body, branches := range map[string]int{
		"assert(p && p->next);":       2,
		"assert(g(p));":               0,
		"assert(i++);":                0,
		"assert(p->only_in_debug);":   0,
		"assert((only_in_debug *)p);": 0,
		"assert(only_in_debug);":      0,
	} {
		u, f := lowerBody(t, body, "-DNDEBUG")
		if len(instrs(f, ir.Branch)) != branches || len(instrs(f, ir.Call))+len(instrs(f, ir.Move)) > 0 {
			t.Errorf("%s: want %d branches and no effect in\n%s", body, branches, u)
		}
	}
}

func TestCompiledOutAssertionsAreAssumed(t *testing.T) {
	const macros = `
#define DEBUGASSERT(x) do {} while (0)
#define Assert(x, why)
#define my_assert(...) ((void)0)
#define SIZED_ASSERT(x) ((void)sizeof(!(x)))
#define DEAD_ASSERT(x) ((void)(0 && (x)))
#define LOGGED_ASSERT(x) ((x) || g(0))
#define CONTEXT_ASSERT(context, x) {}
#define ASSERT_NULL(x)
#define ASSERT_FALSE(x)
#define ASSERT_NOT_NULL(x) DEBUGASSERT((x) != NULL)
`
	for body, want := range map[string]int{
		"DEBUGASSERT(p);":                         1,
		"Assert(p, \"why\");":                     1,
		"my_assert(i > 0, \"%d\", i);":            1,
		"SIZED_ASSERT(p != NULL);":                1,
		"DEAD_ASSERT(!IS_NULL(p));":               1,
		"CONTEXT_ASSERT(p, i < 4);":               1,
		"ASSERT_NOT_NULL(p);":                     1,
		"DEBUGASSERT(i == 1 || i == 2);":          1,
		"DEBUGASSERT(p->n == 0 || p->next);":      2, // and that p is not NULL
		"DEBUGASSERT(p && g(p) && i && \"why\");": 2,
		"DEBUGASSERT(debug_only > 0 && i);":       1,
		"DEBUGASSERT((debug_t *)p && i);":         1,
		"assert(g(p) && i);":                      1,
		"DEBUGASSERT(p); if (i) return 0;":        1,
		"if (i) DEBUGASSERT(p); else g(0);":       1,

		"LOGGED_ASSERT(p);":                      0,
		"CONTEXT_ASSERT(p, i);":                  0,
		"ASSERT_NULL(p);":                        0,
		"ASSERT_FALSE(i < 0);":                   0,
		"DEBUGASSERT(0);":                        0,
		"DEBUGASSERT(i && !\"why\");":            0,
		"DEBUGASSERT(i++);":                      0,
		"DEBUGASSERT(undeclared(p));":            0,
		"DEBUGASSERT(&i != NULL);":               0,
		"DEBUGASSERT(!p || p->n);":               0,
		"DEBUGASSERT(({ goto out; 1; }));":       0,
		"DEBUGASSERT(NEXT(p, too, many));":       0,
		"DEBUGASSERT(not C [ at all);":           0,
		"DEBUGASSERT(); DEBUGASSERT(&&);":        0,
		"DEBUGASSERT(p); if (!p) return 0;":      0,
		"DEBUGASSERT(p->n); if (!p) return 0;":   0,
		"DEBUGASSERT(i < p->n); if (i >= p->n);": 0,
		"if (i) DEBUGASSERT(p);":                 0, // it would change the fingerprints of what follows
	} {
		u, f := lowerBody(t, macros+body+"\nreturn NEXT(p);", "-DNDEBUG")
		assumed := slices.DeleteFunc(instrs(f, ir.Branch), func(in ir.Instr) bool { return in.Text != "" || !in.InMacro })
		if len(assumed) != want || len(f.Locals) > 0 || len(instrs(f, ir.Call)) != strings.Count(body, "LOGGED")+strings.Count(body, "else") {
			t.Errorf("%s: want %d assumptions and no effect in\n%s", body, want, u)
		}
	}
}

func TestLibraryCallsAreNotHidden(t *testing.T) {
	u, f := lowerBody(t, "strcpy(p->name, \"a\"); return memset(p, atoi(p->name), i);", "-O2", "-D_FORTIFY_SOURCE=2")
	wantContains(t, listing(u, f), "call @strcpy(", "call @atoi(", "call @memset(")
	if len(u.Funcs) != 1 {
		t.Errorf("bodies from headers were lowered:\n%s", u)
	}
}

func TestOnlyWhatIsReachedComesFromHeaders(t *testing.T) {
	root := files{
		"sys/s.h": `extern inline __attribute__((gnu_inline)) int wrapper(void) { return 1; }
			static inline int helper(void) { return 2; } int renamed(void) __asm__("other");`,
		"a.h": `static int used(void); static int unused(void) { return used(); } static int used(void) { return 1; }
			static int dead(void) { return 1; } int external(void) { return 1; } inline int copy(void) { return 1; }
			static int table[] = { 1 }; int unmentioned(this is not C);`,
		"a.c": "#include <s.h>\n#include \"a.h\"\nint f(void) { return used() + wrapper() + helper() + copy() + renamed() + (0 && dead()); }",
	}.write(t, t.TempDir())
	u := load(t, root, "a.c", "-isystemsys")
	var got []string
	for _, s := range u.Symbols {
		got = append(got, fmt.Sprint(s.Name, " ", s.Defined, " ", s.Static, " ", s.InSystem))
	}
	want := []string{
		"external true false false", "f true false false", "used true true false", "wrapper false false true",
		"helper true true true", "copy true true false", "renamed false false true",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q\nwant %q", got, want)
	}
}

func TestAttributes(t *testing.T) {
	u := loadSource(t, `struct big { int a[9]; };
		void release(int, void *);
		__attribute__((malloc, malloc(release, 2), returns_nonnull)) void *make(void);
		void plain(void), stop(void) __attribute__((__noreturn__)), also_plain(void (*)(void) __attribute__((noreturn)));
		_Noreturn void halt(void);
		int all(char *, int, char *) __attribute__((nonnull, pure));
		struct big shifted(char *, char *) __attribute__((nonnull(1 + 1)));
		[[gnu::format(printf, 1, 2)]] void say(const char *, ...);
		void hear(const char *, ...) __attribute__((format(scanf, 1, 2)));
		void *get(void) __attribute__((ownership_returns(pool)));
		void put(void *, void *) __attribute__((ownership_takes(pool, 1), ownership_holds(pool, 2)));
		void *used[] = { release, make, plain, stop, also_plain, halt, all, shifted, say, hear, get, put };`)
	for name, want := range map[string]ir.Attrs{
		"make": {Allocates: "release", ReturnsNonNull: true}, "release": {Releases: "release", Released: 2},
		"plain": {}, "stop": {NoReturn: true}, "also_plain": {}, "halt": {NoReturn: true},
		"all": {NonNull: 5, Pure: true}, "shifted": {NonNull: 4}, "say": {Format: true}, "hear": {},
		"get": {Allocates: "pool"}, "put": {Releases: "pool", Released: 1, Held: 2},
	} {
		if got := symbol(t, u, name).Attrs; got != want {
			t.Errorf("%s: got %+v, want %+v", name, got, want)
		}
	}
}

func TestLongTablesKeepOnlyAddresses(t *testing.T) {
	u := loadSource(t, "int x; struct { long n; int *p; } mixed[] = {"+strings.Repeat("{1},", 300)+"{2, &x}};\n"+
		"const char bytes[] = {"+strings.Repeat("0x1,", 5000)+"};\nint huge[1 << 24] = { [0 ... (1 << 24) - 1] = 1 };")
	wantContains(t, u.String(), "@mixed, 4816 bytes, +4808: @x, ...", "@bytes, 5000 bytes, ...", "@huge, 67108864 bytes")
	if !symbol(t, u, "huge").InitPartial {
		t.Error("huge claims to be zero")
	}
}
