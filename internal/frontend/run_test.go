package frontend_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// The programs in testdata/run state what C computes, with IS(expression, value). Each is
// run as IR, and natively to show that the statements are true.
func TestProgramsMeanWhatTheyDoInC(t *testing.T) {
	root, err := filepath.Abs("testdata/run")
	if err != nil {
		t.Fatal(err)
	}
	programs, _ := filepath.Glob(filepath.Join(root, "*.c"))
	if len(programs) == 0 {
		t.Fatal("no programs")
	}
	for _, path := range programs {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			u := load(t, root, filepath.Base(path))
			m := newMachine(u, 1e6)
			m.run(function(t, u, "main"), nil)
			source, _ := os.ReadFile(path)
			if want := strings.Count(string(source), "IS("); len(m.checks) < want {
				t.Errorf("%d checks ran, of %d", len(m.checks), want)
			}
			for _, c := range m.checks {
				if c.got != c.want {
					t.Errorf("line %d: got %d, want %d", c.line, c.got, c.want)
				}
			}

			needCompiler(t)
			binary := filepath.Join(t.TempDir(), "native")
			if out, err := exec.CommandContext(t.Context(), "cc", "-w", "-DNATIVE", "-o", binary, path).CombinedOutput(); err != nil {
				t.Fatalf("the compiler does not take the program: %s", out)
			}
			if out, err := exec.CommandContext(t.Context(), binary).CombinedOutput(); err != nil || len(out) > 0 {
				t.Errorf("natively: %v\n%s", err, out)
			}
		})
	}
}
