package frontend_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/saturnish/saturnish/internal/frontend/cpp"
	"github.com/saturnish/saturnish/internal/ir"
)

// lines formats n lines, each given its number and the next.
func lines(n int, format string) string {
	var b strings.Builder
	for i := range n {
		fmt.Fprintf(&b, format+"\n", i, i+1)
	}
	return b.String()
}

func inFunction(body string) string { return "int f(int x) { " + body + " }\n" }

func TestLimitsRefuseClearly(t *testing.T) {
	r := strings.Repeat
	for name, c := range map[string]struct{ source, reason string }{
		"macro bomb":       {lines(64, "#define M%d M%d M%[2]d") + "M0", "expanding this macro takes more than the limit"},
		"empty macro bomb": {lines(64, "#define M%d M%d M%[2]d") + "#define M64\nM0", "expanding this macro takes more than the limit"},
		"argument bomb":    {"#define D(x) x x\n" + r("D(", 64) + "1" + r(")", 64), "expanding this macro takes more than the limit"},
		"paste bomb":       {"#define P(x) x##x\n#define D(x) P(x)\n" + r("D(", 64) + "a" + r(")", 64), "MB of text"},
		"nested arguments": {"#define I(x) x\n" + r("I(", 1500) + "1" + r(")", 1500), "macro arguments nest deeper"},
		"includes itself":  {"#include \"a.c\"\n#include \"a.c\"\n", "#include nests deeper than the limit of 200"},
		"nested #if":       {"#if " + r("(", 2000) + "1" + r(")", 2000) + "\n#endif", "#if nests deeper"},
		"parentheses":      {inFunction("return " + r("(", 300_000) + "x" + r(")", 300_000) + ";"), "brackets nest deeper than the limit of 1000"},
		"braces":           {inFunction(r("{", 2000) + r("}", 2000)), "brackets nest deeper"},
		"operators":        {inFunction("return " + r("!", 60_000) + "x;"), "chain longer"},
		"casts":            {inFunction("return " + r("(int)", 60_000) + "x;"), "chain longer"},
		"else":             {inFunction(r("if (x) {} else ", 60_000) + ";"), "chain longer"},
		"do":               {inFunction(r("do ", 60_000) + ";" + r("while (x);", 60_000)), "chain longer"},
		"errors that nest": {inFunction("return " + r("(),", 100_000) + "x;"), "syntax error"},
		"pointers":         {"int " + r("*", 5000) + "p;", "a type has more than the limit"},
		"doubling types":   {"typedef int t0;" + lines(64, "typedef void t%[2]d(t%[1]d *, t%[1]d *);") + "t64 *v;", "a type has more than the limit"},
		"doubling members": {"struct s0 {};" + lines(64, "struct s%[2]d { struct s%[1]d; struct s%[1]d; };") + "struct s64 v;", "members"},
		"include bomb":     {"#if __INCLUDE_LEVEL__ < 99\n#include \"a.c\"\n#include \"a.c\"\n#endif\n", "#include is used more than"},
		"function size":    {inFunction(r("x++;", 400_000)), "longer than the limit of 1048576 tokens"},
		"array size":       {inFunction("char a[1LL << 40][1LL << 40];"), "too large"},
		"struct in itself": {"struct s { struct s s; } v;", "incomplete type"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			u, err := tryLoad(t, files{"a.c": c.source}.write(t, t.TempDir()), "a.c", "-fms-extensions")
			if err != nil {
				wantContains(t, asError(t, err).Reason, c.reason)
			} else {
				wantContains(t, u.String(), "dropped f", c.reason)
			}
		})
	}
}

func TestFileSizeLimit(t *testing.T) {
	root := files{"a.c": ""}.write(t, t.TempDir())
	if err := os.Truncate(filepath.Join(root, "a.c"), cpp.MaxFileSize+1); err != nil {
		t.Fatal(err)
	}
	_, err := tryLoad(t, root, "a.c")
	wantContains(t, asError(t, err).Reason, "larger than the limit of 64 MB")
}

func TestLargeButLegitimateCode(t *testing.T) {
	t.Run("switch", func(t *testing.T) {
		u := loadSource(t, inFunction("switch (x) {"+lines(20_000, "case %d: return %d;")+"}"))
		if n := len(instrs(u.Funcs[0], ir.Switch)[0].Cases); n != 20_000 {
			t.Errorf("%d cases", n)
		}
	})
	t.Run("labels in a row", func(t *testing.T) {
		u := loadSource(t, inFunction("switch (x) {"+lines(20_000, "case %d: /* %d */")+"x++; }"))
		if n := len(u.Funcs[0].Blocks); n != 3 {
			t.Errorf("%d blocks", n)
		}
	})
	t.Run("call chain", func(t *testing.T) {
		root := files{
			"a.h": lines(10_001, "static int f%d(void); /* %d */") + lines(10_000, "static int f%d(void) { return f%d(); }"),
			"a.c": "#include \"a.h\"\nint main(void) { return f0(); }",
		}.write(t, t.TempDir())
		if n := len(load(t, root, "a.c").Funcs); n != 10_001 {
			t.Errorf("%d functions", n)
		}
	})
	t.Run("long function", func(t *testing.T) {
		u := loadSource(t, inFunction(strings.Repeat("x = -x;", 30_000)))
		if n := len(instrs(u.Funcs[0], ir.Sub)); n != 30_000 {
			t.Errorf("%d negations", n)
		}
	})
	t.Run("else if", func(t *testing.T) {
		u := loadSource(t, inFunction(lines(5000, "if (x == %d) return %d; else")+"return 0;"))
		if n := len(instrs(u.Funcs[0], ir.Branch)); n != 5000 {
			t.Errorf("%d branches", n)
		}
	})
}
