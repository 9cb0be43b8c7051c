package checkers_test

import (
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/saturnish/saturnish/internal/report/finding"
)

// repeat joins n copies of a text, in which @ is the copy's number and ^ the next.
func repeat(n int, text string) string {
	var out strings.Builder
	for i := range n {
		out.WriteString(strings.ReplaceAll(strings.ReplaceAll(text, "@", strconv.Itoa(i)), "^", strconv.Itoa(i+1)))
	}
	return out.String()
}

func analyse(t *testing.T, source string) *finding.Report {
	t.Helper()
	path := filepath.Join(t.TempDir(), "large.c")
	if err := os.WriteFile(path, []byte("#include <stdlib.h>\nint g(int);\n"+source), 0o600); err != nil {
		t.Fatal(err)
	}
	_, report := run(t, path)
	return report
}

func TestLargeShapesKeepTheirLeak(t *testing.T) {
	for name, source := range map[string]string{
		"ten nested loops": "int f(int n) { int s = 0; char *p = malloc(1);\n" +
			repeat(10, "for (int i@ = 0; i@ < n; i@++) { s += g(i@);\n") + "if (s == 5) return 1;" + strings.Repeat("}", 10) + "free(p); return s; }",
		"a switch of 20,000 cases": "int f(int x) { char *p = malloc(1); switch (x) {\ncase -1: return 1;\n" +
			repeat(20_000, "case @: g(@); break;\n") + "} free(p); return 0; }",
		"1,000 blocks with one exit": "int f(const int *in) { char *p = 0;\n" +
			repeat(1000, "if (in[@] > @) { if (!(p = malloc(1))) goto out; if (in[@] & 1) g(0); else if (g(1) == @) goto out; free(p); p = 0; }\n") +
			"char *q = malloc(1); if (in[0] == -1) return 1; free(q); out: free(p); return 0; }",
		"a chain of 10,000 calls": "char *f0(int x) { return malloc(x); }\n" +
			repeat(10_000, "char *f^(int x) { return f@(x + 1); }\n") + "void top(void) { f10000(1); }",
	} {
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
