package git

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

func TestBlobsAreThoseOfTheCommit(t *testing.T) {
	if _, err := exec.LookPath("git"); err != nil {
		t.Skip("needs git")
	}
	for _, format := range []string{"sha1", "sha256"} {
		t.Run(format, func(t *testing.T) {
			repo := &Repo{t.TempDir()}
			must := func(err error) {
				t.Helper()
				if err != nil {
					t.Fatal(err)
				}
			}
			git := func(args ...string) string {
				t.Helper()
				out, err := repo.output(t.Context(), args...)
				must(err)
				return out
			}
			if err := exec.CommandContext(t.Context(), "git", "init", "--object-format="+format, repo.Top).Run(); err != nil {
				t.Skip("this git lacks the format")
			}
			for _, name := range []string{"same", "edited", "deleted"} {
				must(os.WriteFile(filepath.Join(repo.Top, name), []byte(name), 0o600))
			}
			git("add", ".")
			entries, err := repo.Tree(t.Context(), git("write-tree"))
			must(err)
			must(os.WriteFile(filepath.Join(repo.Top, "edited"), []byte("EDITED"), 0o600))
			must(os.Remove(filepath.Join(repo.Top, "deleted")))

			blobs, err := repo.Blobs(t.Context())
			must(err)
			defer blobs.Close()
			for _, e := range entries {
				if data, err := blobs.Read(e, 100); err != nil || string(data) != e.Path || !e.holds(data) {
					t.Errorf("%s is %q, %v", e.Path, data, err)
				}
				if data, err := blobs.Read(e, 2); err != nil || data != nil {
					t.Errorf("past the limit, %s is %q, %v", e.Path, data, err)
				}
			}
		})
	}
}
