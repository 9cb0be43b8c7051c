package outfile

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantOnly(t *testing.T, file, text string) {
	t.Helper()
	if got, err := os.ReadFile(file); err != nil || string(got) != text {
		t.Errorf("%s holds %q (%v); want %q", file, got, err, text)
	}
	if all, err := os.ReadDir(filepath.Dir(file)); err != nil || len(all) != 1 {
		t.Errorf("beside it are %v (%v)", all, err)
	}
}

func TestReplacesAndKeepsTheMode(t *testing.T) {
	name := filepath.Join(t.TempDir(), "report")
	must(t, os.WriteFile(name, []byte("a longer old text"), 0o600))
	must(t, Write(name, t.TempDir(), []byte("new")))
	wantOnly(t, name, "new")
	if info, err := os.Stat(name); err != nil || info.Mode().Perm() != 0o600 {
		t.Errorf("mode %v (%v)", info.Mode(), err)
	}
}

func TestLinksAreNotFollowedOut(t *testing.T) {
	tree, victim := t.TempDir(), filepath.Join(t.TempDir(), "victim")
	must(t, os.WriteFile(victim, []byte("precious"), 0o600))

	must(t, os.Symlink(victim, filepath.Join(tree, "report")))
	must(t, Write(filepath.Join(tree, "report"), tree, []byte("new")))
	wantOnly(t, filepath.Join(tree, "report"), "new")

	must(t, os.Symlink(filepath.Dir(victim), filepath.Join(tree, "out")))
	if err := Write(filepath.Join(tree, "out", "victim"), tree, []byte("new")); err == nil || !strings.Contains(err.Error(), "symbolic link") {
		t.Errorf("through a linked directory: %v", err)
	}
	wantOnly(t, victim, "precious")

	if !Escapes(filepath.Join(tree, "out", "cache"), tree) || Escapes(filepath.Join(tree, "new", "cache"), tree) {
		t.Error("Escapes does not tell a link from a directory yet to be made")
	}
}

func TestErrorsNameTheFile(t *testing.T) {
	tree := t.TempDir()
	for _, name := range []string{filepath.Join(tree, "missing", "report"), tree} {
		for _, err := range []error{Check(name, tree), Write(name, tree, nil)} {
			if err == nil || !strings.HasPrefix(err.Error(), "cannot write "+name+": ") {
				t.Errorf("%s: error %v", name, err)
			}
		}
	}
}
