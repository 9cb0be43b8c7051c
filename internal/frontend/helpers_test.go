package frontend_test

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/saturnish/saturnish/internal/frontend"
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/project"
)

// files maps relative paths to contents.
type files map[string]string

func (fs files) write(t testing.TB, root string) string {
	t.Helper()
	for name, text := range fs {
		path := filepath.Join(root, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(text), 0o755); err != nil {
			t.Fatal(err)
		}
	}
	return root
}

func needCompiler(t testing.TB) {
	t.Helper()
	if _, err := exec.LookPath("cc"); err != nil {
		t.Skip("no C compiler is installed")
	}
}

func newLoader(t testing.TB, opts frontend.Options) *frontend.Loader {
	t.Helper()
	l, err := frontend.New(opts)
	if err != nil {
		t.Fatal(err)
	}
	return l
}

func fileIn(root, name string, flags ...string) project.File {
	return project.File{Path: filepath.Join(root, name), Dir: root, Flags: flags}
}

// tryLoad loads a file of root, and verifies the unit if there is one.
func tryLoad(t testing.TB, root, name string, flags ...string) (*ir.Unit, error) {
	t.Helper()
	u, err := newLoader(t, frontend.Options{Root: root}).Load(t.Context(), fileIn(root, name, flags...))
	if err == nil {
		if err := ir.Verify(u); err != nil {
			t.Fatal(err)
		}
	}
	return u, err
}

// load loads a file that must be read in full.
func load(t testing.TB, root, name string, flags ...string) *ir.Unit {
	t.Helper()
	u, err := tryLoad(t, root, name, flags...)
	if err != nil {
		t.Fatal(err)
	}
	if len(u.Dropped) > 0 {
		t.Fatalf("dropped: %+v", u.Dropped)
	}
	return u
}

func loadSource(t testing.TB, source string, flags ...string) *ir.Unit {
	t.Helper()
	return load(t, files{"a.c": source}.write(t, t.TempDir()), "a.c", flags...)
}

func function(t testing.TB, u *ir.Unit, name string) *ir.Func {
	t.Helper()
	for _, f := range u.Funcs {
		if f.Name == name {
			return f
		}
	}
	t.Fatalf("no function %s in:\n%s", name, u)
	return nil
}

func symbol(t testing.TB, u *ir.Unit, name string) ir.Symbol {
	t.Helper()
	for _, s := range u.Symbols {
		if s.Name == name {
			return s
		}
	}
	t.Fatalf("no symbol %s in:\n%s", name, u)
	return ir.Symbol{}
}

// instrs returns the instructions of f that have an op.
func instrs(f *ir.Func, op ir.Op) []ir.Instr {
	var list []ir.Instr
	for _, b := range f.Blocks {
		for _, in := range b.Instrs {
			if in.Op == op {
				list = append(list, in)
			}
		}
	}
	return list
}

func wantContains(t testing.TB, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("missing %q in:\n%s", part, text)
		}
	}
}

func asError(t testing.TB, err error) *frontend.Error {
	t.Helper()
	fault, ok := errors.AsType[*frontend.Error](err)
	if !ok {
		t.Fatalf("got %v, want a *frontend.Error", err)
	}
	return fault
}
