package link_test

import (
	"testing"

	"github.com/saturnish/saturnish/internal/ctest"
	"github.com/saturnish/saturnish/internal/link"
)

func named(p *link.Program, name string) []*link.Symbol {
	var found []*link.Symbol
	for _, s := range p.Symbols {
		if s.Name() == name {
			found = append(found, s)
		}
	}
	return found
}

func TestACallReachesTheNearestDefinition(t *testing.T) {
	const (
		caller = "int f(void); int caller(void) { return f(); }\n"
		one    = "int f(void) { return 1; }\n"
		two    = "int f(void) { return 2; }\n"
		weak   = "__attribute__((weak)) "
	)
	for name, c := range map[string]struct {
		files ctest.Files
		want  string // empty if the callee is to stay unknown
	}{
		"the only one":           {ctest.Files{"a/use.c": caller, "b/f.c": one}, "b/f.c"},
		"in the same file":       {ctest.Files{"a.c": one, "use.c": caller + two}, "use.c"},
		"in the same folder":     {ctest.Files{"a/f.c": one, "b/f.c": two, "b/use.c": caller}, "b/f.c"},
		"beside, not below":      {ctest.Files{"a/b/f.c": one, "a/f.c": two, "a/use.c": caller}, "a/f.c"},
		"above, not elsewhere":   {ctest.Files{"a/f.c": one, "b/use.c": caller, "f.c": two}, "f.c"},
		"nearer than a tie":      {ctest.Files{"a/f.c": one, "b/f.c": two, "c/f.c": one, "c/use.c": caller}, "c/f.c"},
		"strong before weak":     {ctest.Files{"far/f.c": one, "use.c": caller + weak + two}, "far/f.c"},
		"equally near and alike": {ctest.Files{"a/f.c": one, "b/f.c": one, "use.c": caller}, "a/f.c"},
		"equally near, unlike":   {ctest.Files{"a/f.c": one, "b/f.c": two, "c/f.c": one, "use.c": caller}, ""},
		"not the amalgamation":   {ctest.Files{"all.c": "#define N 2\n#include \"f.c\"\n", "f.c": "#ifndef N\n#define N 1\n#endif\nint f(void) { return N; }\n", "use.c": caller}, "f.c"},
		"static elsewhere":       {ctest.Files{"f.c": "static " + one + "int g(void) { return f(); }", "use.c": caller}, ""},
	} {
		t.Run(name, func(t *testing.T) {
			got := ""
			if callee := c.files.Link(t).Lookup("caller").Calls[0]; callee.HasBody() {
				got = callee.Unit.Path
			}
			if got != c.want {
				t.Errorf("the call reaches %q, want %q", got, c.want)
			}
		})
	}
}

func TestAHeadersFunctionIsSharedIfItMeansTheSame(t *testing.T) {
	const user = `#include "h.h"
int USER(int n) { return plain(n) + nested(n) + looks_up(n) + recursive(n) + by_macro() + above_macro() + counts(); }`
	p := ctest.Files{
		"h.h": `static const int table[2] = {1, 2};
static int counter;
static inline int plain(int n) { return n + 1; }
static inline int nested(int n) { return plain(n); }
static inline int looks_up(int n) { return table[n]; }
static inline int recursive(int n) { return n ? recursive(n - 1) : 0; }
static inline int by_macro(void) { return SIZE; }
static inline int above_macro(void) { return by_macro(); }
static inline int counts(void) { return counter++; }`,
		"a.c": "#define USER a\n#define SIZE 1\n" + user,
		"b.c": "#define USER b\n#define SIZE 2\n" + user,
	}.Link(t)
	copies := map[string]int{}
	for _, f := range p.Funcs {
		copies[f.Name()]++
	}
	for name, want := range map[string]int{"plain": 1, "nested": 1, "looks_up": 1, "recursive": 1, "by_macro": 2, "above_macro": 2, "counts": 2} {
		if copies[name] != want {
			t.Errorf("%s is listed %d times, want %d", name, copies[name], want)
		}
	}
}

func TestConstant(t *testing.T) {
	p := ctest.Files{
		"a.c": `int only_read = 1, indexed[4], written, written_elsewhere, passed, in_initialiser, element_written[4], twice = 1;
static int own;
const int fixed = 1;
volatile int port;
extern int outside;
struct pair { int a, b; } copied_from, copied_to, member_written;
int *holder = &in_initialiser;
void take(const int *);
int f(int i) {
	written = element_written[i] = member_written.b = 1;
	copied_to = copied_from;
	take(&passed);
	take(&fixed);
	return only_read + indexed[i] + own + port + outside + twice + written_elsewhere;
}
struct pair rows[4];
int chosen[4], walked[4];
void g(int i) {
	rows[i].b = 1;
	*(i ? &chosen[i] : &i) = 1;
	for (int *p = walked + i; i--; p++)
		*p = 1;
}`,
		"b.c": "extern int written_elsewhere; int twice = 2; void h(void) { written_elsewhere++; }",
	}.Link(t)
	for name, want := range map[string]bool{
		"only_read": true, "indexed": true, "own": true, "fixed": true, "copied_from": true,
		"written": false, "written_elsewhere": false, "element_written": false, "member_written": false, "copied_to": false,
		"passed": false, "in_initialiser": false, "port": false, "outside": false, "twice": false,
		"rows": false, "chosen": false, "walked": false,
	} {
		if found := named(p, name); len(found) != 1 {
			t.Errorf("%d symbols are named %s", len(found), name)
		} else if found[0].Constant != want {
			t.Errorf("%s: Constant = %v", name, !want)
		}
	}
}

func TestPromisesOfAllDeclarationsAreJoined(t *testing.T) {
	p := ctest.Files{
		"a.c": "void die(char *) __attribute__((noreturn)); void a(char *s) { die(s); }",
		"b.c": "void die(char *) __attribute__((nonnull(1))); void b(char *s) { die(s); }",
	}.Link(t)
	if attrs := p.Lookup("die").Attrs; !attrs.NoReturn || attrs.NonNull == 0 {
		t.Errorf("attributes: %+v", attrs)
	}
}
