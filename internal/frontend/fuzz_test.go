package frontend_test

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/saturnish/saturnish/internal/frontend"
	"github.com/saturnish/saturnish/internal/ir"
)

// FuzzLoad gives any text to the preprocessor, the trimming and the lowering. The result
// must be a refusal or a valid unit.
func FuzzLoad(f *testing.F) {
	seeds, _ := filepath.Glob("testdata/*/*.c")
	if len(seeds) == 0 {
		f.Fatal("no seeds")
	}
	for _, path := range seeds {
		source, err := os.ReadFile(path)
		if err != nil {
			f.Fatal(err)
		}
		for line := range strings.Lines(string(source)) {
			if len(line) > 60 && line[0] != '\t' {
				f.Add(line)
			}
		}
	}
	f.Add("#define C(a, ...) a##__VA_ARGS__ #a\n#if defined C && 1 ? 2 : 3\nchar *C(x, 1)[0];\n#endif\n_Pragma(\"pack(1)\")")
	f.Add("struct s { int a : 2; union { char b[2]; long c; }; } v[] = { 1, \"a\", [3].c = 4 }; int f(struct s *p) { return p->a++ ? v->c : ({ *p->b; }); }")
	f.Setenv("PATH", "")
	root := f.TempDir()
	f.Fuzz(func(t *testing.T, source string) {
		if strings.Contains(source, `"/`) || strings.Contains(source, "</") || strings.Contains(source, "../") {
			t.Skip("it may name a file outside the test's directory")
		}
		files{"a.c": source}.write(t, root)
		u, err := newLoader(t, frontend.Options{Root: root}).Load(t.Context(), fileIn(root, "a.c"))
		if err != nil {
			if strings.HasPrefix(asError(t, err).Reason, "internal error") {
				t.Fatal(err)
			}
			return
		}
		if err := ir.Verify(u); err != nil {
			t.Fatal(err)
		}
		if decoded, err := ir.Decode(ir.Encode(u)); err != nil || !reflect.DeepEqual(decoded, u) {
			t.Fatalf("the unit does not survive encoding: %v", err)
		}
	})
}

func BenchmarkLoad(b *testing.B) {
	root, _ := filepath.Abs("testdata/forms")
	l := newLoader(b, frontend.Options{Root: root})
	b.ReportAllocs()
	for b.Loop() {
		if _, err := l.Load(b.Context(), fileIn(root, "gnu.c")); err != nil {
			b.Fatal(err)
		}
	}
}
