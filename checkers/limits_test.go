package checkers_test

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/saturnish/saturnish/checkers"
	"github.com/saturnish/saturnish/internal/driver"
	"github.com/saturnish/saturnish/internal/project"
	"github.com/saturnish/saturnish/internal/report/finding"
	"github.com/saturnish/saturnish/summaries"
)

// repeat joins n copies of a text, in which @ is the copy's number and ^ the next.
func repeat(n int, text string) string {
	var out strings.Builder
	for i := range n {
		out.WriteString(strings.ReplaceAll(strings.ReplaceAll(text, "@", strconv.Itoa(i)), "^", strconv.Itoa(i+1)))
	}
	return out.String()
}

func writeSource(tb testing.TB, source string) string {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), "large.c")
	if err := os.WriteFile(path, []byte("#include <stdlib.h>\nint g(int);\n"+source), 0o600); err != nil {
		tb.Fatal(err)
	}
	return path
}

func analyse(t *testing.T, source string) *finding.Report {
	t.Helper()
	_, report := run(t, writeSource(t, source))
	return report
}

// largeShapes are programs that are costly in one way each, and have one leak.
func largeShapes() map[string]string {
	return map[string]string{
		"ten nested loops": "int f(int n) { int s = 0; char *p = malloc(1);\n" +
			repeat(10, "for (int i@ = 0; i@ < n; i@++) { s += g(i@);\n") + "if (s == 5) return 1;" + strings.Repeat("}", 10) + "free(p); return s; }",
		"a switch of 20,000 cases": "int f(int x) { char *p = malloc(1); switch (x) {\ncase -1: return 1;\n" +
			repeat(20_000, "case @: g(@); break;\n") + "} free(p); return 0; }",
		"1,000 blocks with one exit": "int f(const int *in) { char *p = 0;\n" +
			repeat(1000, "if (in[@] > @) { if (!(p = malloc(1))) goto out; if (in[@] & 1) g(0); else if (g(1) == @) goto out; free(p); p = 0; }\n") +
			"char *q = malloc(1); if (in[0] == -1) return 1; free(q); out: free(p); return 0; }",
		"5,000 exits that free one block": "int f(void) { char *p = malloc(1);\n" +
			repeat(5000, "if (g(@) < 0) { free(p); return @; }\n") + "return 0; }",
		"2,000 exits with a block each": "int f(void) {\n" +
			repeat(2000, "char *p@ = malloc(1); if (g(@) < 0) { free(p@); return @; } free(p@);\n") + "char *q = malloc(1); return !q; }",
		"500 stores at a variable index": "int f(int n) { int sum[8] = {0}; char *p = malloc(1);\n" +
			repeat(500, "if (g(n) > n) sum[n & 7] += n++;\n") + "if (n) return 1; free(p); return sum[0]; }",
		"60 checked appends to one buffer": "struct tape { char *cells; size_t end, room; };\n" +
			"static int put(struct tape *t, size_t n) { if (t->end > t->room || n > 4096 - t->end) return -1;\n" +
			"if (t->end + n > t->room) { char *c = realloc(t->cells, t->end + n + 127); if (!c) return -2; t->cells = c; t->room = t->end + n + 127; }\n" +
			"t->cells[t->end] = 1; t->end += n; return 0; }\n" +
			"int f(struct tape *t) { int e; char *p = malloc(1);\n" + repeat(60, "if ((e = put(t, ^))) goto out;\n") + "if (g(0)) return 1; out: free(p); return e; }",
		"a struct of 2,000 members": "struct s {" + repeat(2001, "char *m@;") + "};\n" +
			"struct s *make(void) { struct s *s = malloc(sizeof *s); if (!s) return 0;\n" + repeat(2001, "s->m@ = malloc(1);\n") + "return s; }\n" +
			"void drop(struct s *s) {\n" + repeat(2000, "free(s->m@);\n") + "free(s); }",
		"an interpreter with 300 operations on 20 cursors": "char *next(int); int f(void) { char *p = malloc(1);" + repeat(20, "char *c@ = 0;") + "for (;;) switch (g(0)) {\n" +
			repeat(300, "case @: if (g(@)) c0 = next(@); if (g(^)) break;\n") + "case -1:" + repeat(19, "c^ = c@;") + "break; case -2: return 1; default: free(p); return !c19; } }",
		"a matcher that grows its stack, and jumps back to 250 places": "struct m { char *stack; };\n" +
			"int f(struct m *m, const unsigned char *pc, int r) {\n" +
			"grow: if (g(r)) { char *s = malloc(r); if (!s) return -1; free(m->stack); m->stack = s; }\nnext: switch (*pc++) {\n" +
			repeat(250, "case @: if (g(@) > r) goto back; r = @; goto grow; l@: if (g(r) == @) return r; if (*pc == @) goto back; goto next;\n") +
			"} back: switch (r = g(r)) {" + repeat(250, "case @: goto l@;\n") + "} return 0; }\n" +
			"void lose(void) { malloc(1); }",
		"a chain of 10,000 calls": "char *f0(int x) { return malloc(x); }\n" +
			repeat(10_000, "char *f^(int x) { return f@(x + 1); }\n") + "void top(void) { f10000(1); }",
		// Each call is inlined for the sake of its callback, and brings 80 choices along.
		"300 calls that would be inlined": "static int mix(int x) {\n" + repeat(40, "x = g(x) ? x + @ : g(^);\n") + "return x; }\n" +
			"static int each(int (*visit)(int), int x) {\n" + repeat(25, "x = visit(x);\n") + "return x; }\n" +
			"int f(int x) { char *p = malloc(1);\n" + repeat(300, "x = each(mix, x);\n") + "if (g(0)) return 1; free(p); return x; }",
	}
}

func TestLargeShapesKeepTheirLeak(t *testing.T) {
	for name, source := range largeShapes() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := analyse(t, source)
			shown := slices.DeleteFunc(r.Findings, func(f finding.Finding) bool { return strings.HasPrefix(f.Doubt, "cap:") })
			if len(shown) != 1 || shown[0].Checker != "leak" || len(r.Incomplete) > 0 {
				t.Errorf("%d findings, incomplete: %v", len(shown), r.Incomplete)
			}
		})
	}
}

func BenchmarkLargeShapes(b *testing.B) {
	library, err := summaries.NewLibrary(nil, nil)
	if err != nil {
		b.Fatal(err)
	}
	shapes := largeShapes()
	for _, name := range slices.Sorted(maps.Keys(shapes)) {
		b.Run(name, func(b *testing.B) {
			p, err := project.Find(project.Options{Paths: []string{writeSource(b, shapes[name])}})
			for b.ReportAllocs(); err == nil && b.Loop(); {
				_, err = driver.Check(b.Context(), p, driver.Options{Checkers: checkers.All(), Library: library, Unroll: 3, Jobs: 1})
			}
			if err != nil {
				b.Fatal(err)
			}
		})
	}
}

func TestASpentBudgetCostsOneFunction(t *testing.T) {
	t.Parallel()
	r := analyse(t, "static int mix(int x) {\n"+repeat(40, "x = g(x) | (x + @);\n")+"return x; }\n"+
		"int huge(int x) {\n"+repeat(5000, "x = mix(x);\n")+"return x; }\n"+
		"void small(void) { malloc(1); }")
	if len(r.Incomplete) != 1 || r.Incomplete[0].Function != "huge" || !strings.Contains(r.Incomplete[0].Reason, "too large") {
		t.Errorf("incomplete: %v", r.Incomplete)
	}
	if len(r.Findings) != 1 || r.Findings[0].Function != "small" {
		t.Errorf("findings: %v", r.Findings)
	}
}
