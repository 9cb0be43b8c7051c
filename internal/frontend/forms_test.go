package frontend_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/saturnish/saturnish/internal/frontend"
	"github.com/saturnish/saturnish/internal/frontend/toolchain"
	"github.com/saturnish/saturnish/internal/ir"
)

var oneLineFunction = regexp.MustCompile(`(?m)^[^#\n].*[);] (\{|<%) .*(\}|%>)$`)

func TestForms(t *testing.T) {
	needCompiler(t)
	root, _ := filepath.Abs("testdata/forms")
	for name, flags := range map[string][]string{"gnu.c": nil, "c23.c": {"-std=c2x"}, "intrinsics.c": nil} {
		t.Run(name, func(t *testing.T) {
			if name == "intrinsics.c" && runtime.GOARCH != "amd64" {
				t.Skip("the header is for x86")
			}
			u := load(t, root, name, flags...)
			source, _ := os.ReadFile(filepath.Join(root, name))
			for _, match := range oneLineFunction.FindAllIndex(source, -1) {
				line := int32(1 + strings.Count(string(source[:match[0]]), "\n"))
				if !slices.ContainsFunc(u.Funcs, func(f *ir.Func) bool { return f.Pos.File == 0 && f.Pos.Line == line }) {
					t.Errorf("the function on line %d is missing", line)
				}
			}
		})
	}
}

func TestKeywordsFollowTheDialect(t *testing.T) {
	needCompiler(t)
	u := loadSource(t, "int f(int asm, int typeof, int inline, int restrict, int bool) { return asm + typeof + inline + restrict + bool; }", "-std=c89")
	if n := len(function(t, u, "f").Params); n != 5 {
		t.Errorf("got %d parameters", n)
	}
}

func TestUnreadableFunctionCostsOnlyItself(t *testing.T) {
	for body, reason := range map[string]string{
		"return 1 +;":                `line 4: syntax error at ";"`,
		"return (1;":                 `line 4: syntax error at ";"`,
		"return @;":                  `line 4: syntax error at "@"`,
		"return missing;":            "line 4: missing is not declared",
		"widget w; return 0;":        "line 4: unknown type name widget",
		"return p->absent;":          "line 4: there is no member absent",
		"goto nowhere;":              "line 4: label nowhere is not defined",
		"return sizeof(struct bad);": `a.h:1: syntax error at "+"`,
	} {
		root := files{
			"a.h": "struct bad { int + x; };\n",
			"a.c": "#include \"a.h\"\nstruct s { int n; };\nint before(void) { return 1; }\nint broken(struct s *p) { " + body +
				" }\nint after(void) { return broken(0); }\n",
		}.write(t, t.TempDir())
		u, err := tryLoad(t, root, "a.c")
		if err != nil {
			t.Fatalf("%s: %v", body, err)
		}
		if len(u.Funcs) != 2 || len(u.Dropped) != 1 || u.Dropped[0].Name != "broken" || u.Dropped[0].Reason != reason || symbol(t, u, "broken").Defined {
			t.Errorf("%s: want only broken dropped, for %q; got:\n%s", body, reason, u)
		}
	}
}

func TestUnreadableFile(t *testing.T) {
	for source, reason := range map[string]string{
		"#include \"a.h\"\n}":             "deep.h not found (included at a.h:2); without it, line 2: this } closes nothing",
		"#embed <no/such.bin>\n":          "line 1: no/such.bin not found",
		"\n#error wrong \x1b[31mplatform": "line 2: #error wrong \uFFFD[31mplatform",
		"#if 1\n":                         "line 1: #if without #endif",
		"int x; /* open":                  "line 1: a comment is not closed",
		"int f(void) {\n":                 "line 1: what starts here with { is not closed",
		"int f(void) {}\n}":               "line 2: this } closes nothing",
		"This is not C.":                  "line 1: this declaration does not end",
		"class A : public B {};":          `line 1: unknown type name class`,
		"\xff\xfe\x00\x00i\x00\x00\x00":   "it is saved as UTF-32; save it as UTF-8",
		"\x7fELF\x00\x00\x00\x00\x00":     "it is not text, or is UTF-16 without a byte-order mark",
	} {
		root := files{"a.c": source, "a.h": "\n#include \"deep.h\"\n"}.write(t, t.TempDir())
		if _, err := tryLoad(t, root, "a.c"); err == nil || err.Error() != reason {
			t.Errorf("%q: got %v, want %q", source, err, reason)
		}
	}
}

func TestHintNamesTheBuildSystem(t *testing.T) {
	needCompiler(t)
	root := files{"a.c": "#include \"config.h\"\n", "meson.build": ""}.write(t, t.TempDir())
	wantContains(t, newLoader(t, frontend.Options{Root: root}).MissingHint(fileIn(root, "a.c")), "-I", "-p", "meson setup build")
}

func TestMissingHeadersAreNamedOnce(t *testing.T) {
	root := files{"a.c": "#include <no/such.h>\n#include \"a.h\"\n#include <no/such.h>\n", "a.h": "\n#include \"deep.h\"\n"}.write(t, t.TempDir())
	if got, want := load(t, root, "a.c").Missing, "no/such.h not found, deep.h not found (included at a.h:2)"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestTrigraphsFlag(t *testing.T) {
	function(t, loadSource(t, "int f(void) ??< return 0; ??>", "-trigraphs"), "f")
}

func TestSameResultHoweverSaved(t *testing.T) {
	const source = "/* é */\n#define GET(p) \\\n\t(*(p))\nint f(int *p)\n{\n\t/* é */ return GET(p) + \"é\"[0];\n}\n"
	wide := func(mark string, high int) string {
		data := []byte(mark)
		for _, unit := range utf16.Encode([]rune(source)) {
			pair := [2]byte{}
			pair[high], pair[1-high] = byte(unit>>8), byte(unit)
			data = append(data, pair[:]...)
		}
		return string(data)
	}
	want := loadSource(t, source).String()
	wantContains(t, want, "6:17 macro `GET(p)`")
	for name, saved := range map[string]string{
		"mark":             "\xef\xbb\xbf" + source,
		"CRLF":             strings.ReplaceAll(source, "\n", "\r\n"),
		"CR":               strings.ReplaceAll(source, "\n", "\r"),
		"Latin-1":          strings.ReplaceAll(source, "é", "\xe9"),
		"UTF-16LE":         wide("\xff\xfe", 1),
		"UTF-16BE":         wide("\xfe\xff", 0),
		"UTF-16, no mark":  wide("", 1),
		"no final newline": strings.TrimSuffix(source, "\n"),
	} {
		if got := loadSource(t, saved).String(); got != want {
			t.Errorf("%s: got\n%swant\n%s", name, got, want)
		}
	}
}

func TestUnusualPaths(t *testing.T) {
	const name = "-dossier été/-o main.c"
	root := files{name: "#include \"en tête.h\"\nint f(void) { return g(); }", "-dossier été/en tête.h": "static int g(void) { return 1; }"}.write(t, t.TempDir())
	if u := load(t, root, name); !slices.Equal(u.Files, []string{name, "-dossier été/en tête.h"}) {
		t.Errorf("files are %q", u.Files)
	}
}

func TestLineDirectiveMovesOnlyIntoTheProject(t *testing.T) {
	root := files{"grammar.y": "", "a.c": `#line 500
int renumbered(void) { return __LINE__; }
#line 40 "grammar.y"
int generated(void) { return 0; }
#line 7 "gone.y"
int orphan(void) { return 0; }
`}.write(t, t.TempDir())
	u := load(t, root, "a.c")
	for name, want := range map[string]struct {
		file string
		line int32
	}{"renumbered": {"a.c", 2}, "generated": {"grammar.y", 40}, "orphan": {"a.c", 6}} {
		if pos := function(t, u, name).Pos; u.Files[pos.File] != want.file || pos.Line != want.line {
			t.Errorf("%s is at %s:%d, want %v", name, u.Files[pos.File], pos.Line, want)
		}
	}
	wantContains(t, u.String(), "return 500")
}

func TestTargetDecidesSizes(t *testing.T) {
	if needCompiler(t); runtime.GOARCH != "amd64" {
		t.Skip("-m32 is for x86")
	}
	const source = "struct s { char c; long long n; void *p; long double x; }; enum e { A };" +
		"int facts[] = { sizeof(long), sizeof(struct s), (char)-1, sizeof(enum e), sizeof L'a' };" +
		"int f(struct s *p, long long i) { return p[i].c; }"
	u := loadSource(t, source, "-m32", "-funsigned-char", "-fshort-enums", "-fshort-wchar", "-march=no-such-machine")
	if u.PtrBits != 32 {
		t.Errorf("pointers have %d bits", u.PtrBits)
	}
	wantContains(t, u.String(), "+0: 4, +4: 28, +8: 255, +12: 1, +16: 2")
}

func TestWithoutACompiler(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	var source strings.Builder
	err := fs.WalkDir(toolchain.Headers(), "include", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			source.WriteString("#include <" + strings.TrimPrefix(path, "include/") + ">\n")
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	source.WriteString(`char *f(FILE *in, atomic_int *n) {
		char *line = malloc(PATH_MAX);
		assert(in != NULL);
		if (!fgets(line, INT16_MAX, in) || errno == EINTR || sqrt(atomic_load(n)) > M_PI) exit(EXIT_FAILURE);
		return line;
	}`)
	u := loadSource(t, source.String())
	if s := symbol(t, u, "exit"); !s.InSystem || !s.Attrs.NoReturn {
		t.Errorf("exit is %+v", s)
	}
	wantContains(t, u.String(), "call @malloc(4096)", "unreachable")

	root := t.TempDir()
	wantContains(t, newLoader(t, frontend.Options{Root: root}).MissingHint(fileIn(root, "a.c")), "no C compiler was found")
}
