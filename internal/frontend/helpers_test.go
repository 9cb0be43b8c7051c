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

func (fs files) write(tb testing.TB, root string) string {
	tb.Helper()
	for name, text := range fs {
		path := filepath.Join(root, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
			tb.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(text), 0o755); err != nil {
			tb.Fatal(err)
		}
	}
	return root
}

func needCompiler(tb testing.TB) {
	tb.Helper()
	if _, err := exec.LookPath("cc"); err != nil {
		tb.Skip("no C compiler is installed")
	}
}

func newLoader(tb testing.TB, opts frontend.Options) *frontend.Loader {
	tb.Helper()
	l, err := frontend.New(opts)
	if err != nil {
		tb.Fatal(err)
	}
	return l
}

func fileIn(root, name string, flags ...string) project.File {
	return project.File{Path: filepath.Join(root, name), Dir: root, Flags: flags}
}

// tryLoad loads a file of root, and verifies the unit if there is one.
func tryLoad(tb testing.TB, root, name string, flags ...string) (*ir.Unit, error) {
	tb.Helper()
	u, err := newLoader(tb, frontend.Options{Root: root}).Load(tb.Context(), fileIn(root, name, flags...))
	if err == nil {
		if err := ir.Verify(u); err != nil {
			tb.Fatal(err)
		}
	}
	return u, err
}

// load loads a file that must be read in full.
func load(tb testing.TB, root, name string, flags ...string) *ir.Unit {
	tb.Helper()
	u, err := tryLoad(tb, root, name, flags...)
	if err != nil {
		tb.Fatal(err)
	}
	if len(u.Dropped) > 0 {
		tb.Fatalf("dropped: %+v", u.Dropped)
	}
	return u
}

func loadSource(tb testing.TB, source string, flags ...string) *ir.Unit {
	tb.Helper()
	return load(tb, files{"a.c": source}.write(tb, tb.TempDir()), "a.c", flags...)
}

func function(tb testing.TB, u *ir.Unit, name string) *ir.Func {
	tb.Helper()
	for _, f := range u.Funcs {
		if f.Name == name {
			return f
		}
	}
	tb.Fatalf("no function %s in:\n%s", name, u)
	return nil
}

func symbol(tb testing.TB, u *ir.Unit, name string) ir.Symbol {
	tb.Helper()
	for _, s := range u.Symbols {
		if s.Name == name {
			return s
		}
	}
	tb.Fatalf("no symbol %s in:\n%s", name, u)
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

func wantContains(tb testing.TB, text string, parts ...string) {
	tb.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			tb.Errorf("missing %q in:\n%s", part, text)
		}
	}
}

func asError(tb testing.TB, err error) *frontend.Error {
	tb.Helper()
	fault, ok := errors.AsType[*frontend.Error](err)
	if !ok {
		tb.Fatalf("got %v, want a *frontend.Error", err)
	}
	return fault
}
