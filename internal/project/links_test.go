package project

import (
	"errors"
	"os"
	"path/filepath"
	"testing"
)

func TestLinksResolveAsEvalSymlinksDoes(t *testing.T) {
	root := t.TempDir()
	in := func(name string) string { return root + filepath.FromSlash("/"+name) }
	if err := errors.Join(os.MkdirAll(in("real/deep"), 0o700), os.WriteFile(in("real/a.c"), nil, 0o600), os.WriteFile(in("real/b.c"), nil, 0o600)); err != nil {
		t.Fatal(err)
	}
	for link, target := range map[string]string{"dir": "real", "deep": "real/deep", "real/link.c": "a.c", "real/broken.c": "none.c"} {
		if err := os.Symlink(target, in(link)); err != nil {
			t.Skip(err)
		}
	}
	var links Links
	for _, name := range []string{"real/a.c", "dir/a.c", "dir/b.c", "dir/link.c", "dir/broken.c", "dir/none.c", "deep/../a.c", "dir", "dir/deep"} {
		want, wantErr := filepath.EvalSymlinks(in(name))
		if got, err := links.Resolve(in(name)); got != want || (err == nil) != (wantErr == nil) {
			t.Errorf("%s is %q, %v; want %q, %v", name, got, err, want, wantErr)
		}
	}
}
