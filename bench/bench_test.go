package main

import (
	"context"
	"errors"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/saturnish/saturnish"
	"github.com/saturnish/saturnish/checkers"
	"github.com/saturnish/saturnish/internal/ctest"
)

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want an error with %q", err, want)
	}
}

func TestPeersWarningsAreSortedIntoKinds(t *testing.T) {
	found := kinds{}
	gccAnalyzer.count(`a.c: In function 'f':
a.c:4:9: warning: leak of 'p' [CWE-401] [-Wanalyzer-malloc-leak]
a.c:4:9: warning: leak of 'p' [CWE-401] [-Wanalyzer-malloc-leak]
a.c:2:3: note: (1) allocated here [-Wanalyzer-malloc-leak]
a.c:6:2: warning: dereference of possibly-NULL 'v[0]' [CWE-690] [-Wanalyzer-possible-null-dereference]
a.c:7:2: warning: use of NULL 'q' where non-null expected [CWE-476] [-Wanalyzer-null-argument]
a.c:8:2: warning: unused variable 'double-free' [-Wunused-variable]
`, found)
	clangAnalyzer.count(`a.c:4:9: warning: Potential leak of memory pointed to by 'p' [unix.Malloc]
a.c:5:9: warning: Attempt to release already released memory [unix.Malloc]
a.c:6:9: warning: Use of memory after it is released [unix.Malloc]
a.c:7:9: warning: Value stored to 'leak' is never read [deadcode.DeadStores]
`, found)
	if want := (kinds{"leak": 2, "unchecked-null": 1, "null-deref": 1, "double-free": 1, "use-after-free": 1}); !maps.Equal(found, want) {
		t.Errorf("got %v, want %v", found, want)
	}
}

func TestSaturnishsOutputIsRead(t *testing.T) {
	c, err := readReport(process{stdout: `{"findings": [{"checker": "leak"}, {"checker": "leak"}], "stats": {"functions_incomplete": 3}}`})
	if err != nil || !maps.Equal(c.kinds, kinds{"leak": 2}) || c.stats.FunctionsIncomplete != 3 {
		t.Errorf("got %+v, %v", c, err)
	}
	_, err = readReport(process{stdout: `{"findings": [{"checker": "leak"}], "failures": [{"file": "a.c", "reason": "no header"}]}`})
	wantError(t, err, "a.c: no header")
	_, err = readReport(process{})
	wantError(t, err, "saturnish's report")

	if got, err := phases("files  2\ntime to read           0.25 s\ntime to resolve calls  1.00 s\n"); got != "read 0.25 s, resolve calls 1.00 s" {
		t.Errorf("got %q, %v", got, err)
	}
	_, err = phases("files  2\n")
	wantError(t, err, "no times")
}

func TestJudging(t *testing.T) {
	leak, null := kinds{"leak": 1}, kinds{"unchecked-null": 1}
	got := []verdict{judgePair("leak", leak, nil), judgePair("leak", null, nil), judgePair("leak", leak, null)}
	if !slices.Equal(got, []verdict{{found: true}, {}, {found: true, falseAlarm: true}}) {
		t.Errorf("pairs: %+v", got)
	}
	caught := []bool{
		fix{checker: "leak"}.caught(leak, kinds{"leak": 2}), fix{checker: "null-deref"}.caught(leak, null),
		fix{checker: "leak"}.caught(leak, leak), fix{checker: "leak"}.caught(nil, null),
	}
	if !slices.Equal(caught, []bool{true, true, false, false}) {
		t.Errorf("fixes: %v", caught)
	}
}

func TestACaseThatCannotRunCountsAgainstTheToolAndFailsTheRun(t *testing.T) {
	answer := func(name string, v verdict, err error) trial {
		return trial{"leak", name, func(context.Context, tool) (verdict, error) { return v, err }}
	}
	var out strings.Builder
	err := (&bench{out: &out, verbose: true}).score(t.Context(), []tool{{name: "gcc"}}, []trial{
		answer("a", verdict{found: true}, nil), answer("b", verdict{}, nil),
		answer("c", verdict{found: true, falseAlarm: true}, nil), answer("d", verdict{found: true}, errors.New("crashed")),
	}, 2)
	wantError(t, err, "1 of 4 cases could not be run")
	const want = "missed: b false alarm: c failed: d: crashed gcc cases right found false alarms failed leak 4 1 (25.0%) 2 1 1 all 4 1 (25.0%) 2 1 1"
	if got := strings.Join(strings.Fields(out.String()), " "); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestJulietsFilesAreGroupedIntoCases(t *testing.T) {
	for file, want := range map[string]string{
		"s01/CWE401_Leak__char_malloc_01.c": "CWE401_Leak__char_malloc_01",
		"CWE401_Leak__int64_t_54e.c":        "CWE401_Leak__int64_t_54",
		"CWE415_Free__char_45.c":            "CWE415_Free__char_45",
		"CWE401_Leak__char_68a.c":           "",
		"CWE775_Handle__w32Create_01.c":     "",
		"CWE121_Overflow__char_01.c":        "",
		"main.c":                            "",
	} {
		if got := julietCase(file); got != want {
			t.Errorf("%s: got %q, want %q", file, got, want)
		}
	}
}

func TestTableOfFixes(t *testing.T) {
	const header = "file\tnote\tchecker\tcommit\r\n"
	got, err := parseFixes("t.tsv", header+"src/a.c\tany words\tleak\tabc1234\r\n\r\n")
	if err != nil || !slices.Equal(got, []fix{{"abc1234", "src/a.c", "leak"}}) {
		t.Errorf("got %v, %v", got, err)
	}
	for text, want := range map[string]string{
		"":                                 "t.tsv:1: expected the columns",
		header:                             "t.tsv: no fixes",
		header + "a.c\t\tleak":             "t.tsv:2: too few columns",
		header + "a.c\t\tleak\t--all":      `t.tsv:2: "--all" is not the hash`,
		header + "../a.c\t\tleak\tabc1234": `t.tsv:2: "../a.c" is not a path inside`,
		header + "\na.c\t\tleek\tabc1234":  `t.tsv:3: unknown checker "leek"`,
	} {
		_, err := parseFixes("t.tsv", text)
		wantError(t, err, want)
	}
}

func TestUndo(t *testing.T) {
	const diff = `--- a/a.c
+++ b/a.c
@@ -1 +1 @@
-/* $Id: a.c,v 1.1 $ */
+/* $Id: a.c,v 1.2 $ */
@@ -5,2 +5,3 @@ f()
 use(p);
+free(p);
 return;
@@ -8 +9 @@
-old
+new
\ No newline at end of file
`
	const stamp, fixed = "/* $Id: a.c,v 1.9 $ */\n", "use(p);\nfree(p);\nreturn;\n"
	got, err := undo(stamp+fixed+"moved\n"+fixed+"\nnew", diff)
	if want := stamp + fixed + "moved\nuse(p);\nreturn;\n\nold"; err != nil || got != want {
		t.Errorf("got %q, %v, want %q", got, err, want)
	}
	_, err = undo(stamp+fixed+"newer", diff)
	wantError(t, err, "at line 9 has changed")
	_, err = undo(fixed, "")
	wantError(t, err, "does not change this file")
}

func TestACopyOfACheckoutLeadsIntoItself(t *testing.T) {
	from, err := filepath.EvalSymlinks(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	ctest.Files{
		"src/a.c": "int a;", "include/a.h": "", ".git/HEAD": "",
		"compile_commands.json": `[{"directory": "` + filepath.ToSlash(from) + `", "file": "src/a.c", "arguments": ["cc", "-I", "` + filepath.ToSlash(from) + `/include", "src/a.c"]}]`,
	}.Write(t, from)
	to := filepath.Join(t.TempDir(), "copy")
	p, err := copyCheckout(from, to)
	if err != nil {
		t.Fatal(err)
	}
	if f := p.Files[0]; f.Path != filepath.Join(to, "src/a.c") || f.Dir != to || !strings.Contains(strings.Join(f.Flags, " "), filepath.Join(to, "include")) {
		t.Errorf("got %+v", f)
	}
	if _, err := os.Stat(filepath.Join(to, ".git")); err == nil {
		t.Error("the history was copied")
	}
}

func TestGeneratedProgramsHaveTheirOneLeak(t *testing.T) {
	ctest.HideCompiler(t)
	for _, texts := range [][]string{wideProgram(functionsPerFile + 5), longProgram(3)} {
		files := ctest.Files{}
		for i, text := range texts {
			files[strings.Repeat("a", i+1)+".c"] = text
		}
		r, err := saturnish.Check(t.Context(), files.Write(t, t.TempDir()), checkers.All()...)
		if err != nil || len(r.Findings) != 1 || r.Findings[0].Checker != "leak" || len(r.Incomplete) > 0 {
			t.Errorf("got %v, %v", r, err)
		}
	}
}

func TestBadCommandLines(t *testing.T) {
	for want, args := range map[string][]string{
		"usage:":                     {"pairs"},
		"must be at least 1":         {"juliet", "-every", "0", "."},
		`unknown tool "lint"`:        {"pairs", "-tools", "lint", "."},
		"name the program with -gcc": {"pairs", "-tools", "gcc", "-gcc", filepath.Join(t.TempDir(), "absent"), "."},
	} {
		wantError(t, run(t.Context(), io.Discard, args), want)
	}
}
