package git

import (
	"bufio"
	"context"
	"crypto/sha1"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/saturnish/saturnish/internal/project/textfile"
)

// Kind is what a path of a commit is.
type Kind uint8

// The kinds of entry.
const (
	File Kind = iota
	Link
	Submodule
)

// An Entry is one path of a commit.
type Entry struct {
	Path   string // from the top, with "/"
	Kind   Kind
	Object string // the blob, or a submodule's commit
}

// holds reports whether data is the entry's blob.
func (e Entry) holds(data []byte) bool {
	h := sha256.New()
	if len(e.Object) == 2*sha1.Size {
		h = sha1.New()
	}
	fmt.Fprintf(h, "blob %d\x00", len(data))
	h.Write(data)
	return hex.EncodeToString(h.Sum(nil)) == e.Object
}

// Tree lists a commit.
func (r *Repo) Tree(ctx context.Context, commit string) ([]Entry, error) {
	lines, err := r.list(ctx, "ls-tree", "-r", "-z", "--full-tree", commit)
	if err != nil {
		return nil, err
	}
	kinds := map[string]Kind{"120000": Link, "160000": Submodule}
	entries := make([]Entry, len(lines))
	for i, line := range lines {
		head, path, _ := strings.Cut(line, "\t")
		fields := strings.Fields(head) // mode, type, object
		if len(fields) != 3 {
			return nil, fmt.Errorf("git ls-tree in %s: unexpected line %q", r.Top, line)
		}
		entries[i] = Entry{path, kinds[fields[0]], fields[2]}
	}
	return entries, nil
}

// Submodules lists the paths of the submodules that the index has now.
func (r *Repo) Submodules(ctx context.Context) ([]string, error) {
	lines, err := r.list(ctx, "ls-files", "-z", "--stage")
	var paths []string
	for _, line := range lines {
		if _, path, _ := strings.Cut(line, "\t"); strings.HasPrefix(line, "160000 ") {
			paths = append(paths, path)
		}
	}
	return paths, err
}

// Untracked lists the files of the working tree that git does not track: those
// that it ignores, or the others. A repository among them is one path, ending in "/".
func (r *Repo) Untracked(ctx context.Context, ignored bool) ([]string, error) {
	args := []string{"ls-files", "-z", "--others", "--exclude-standard"}
	if ignored {
		args = append(args, "--ignored")
	}
	return r.list(ctx, args...)
}

// Blobs reads file contents through one git process.
type Blobs struct {
	repo     *Repo
	cmd      *exec.Cmd
	requests io.WriteCloser
	replies  *bufio.Reader
}

// Blobs starts a reader, which the caller must close.
func (r *Repo) Blobs(ctx context.Context) (*Blobs, error) {
	cmd := r.command(ctx, "cat-file", "--batch")
	requests, err := cmd.StdinPipe()
	if err != nil {
		return nil, err
	}
	replies, err := cmd.StdoutPipe()
	if err != nil {
		return nil, err
	}
	if err := cmd.Start(); err != nil {
		return nil, fmt.Errorf("running git: %w", err)
	}
	return &Blobs{r, cmd, requests, bufio.NewReader(replies)}, nil
}

// Read returns the contents of an entry, or nothing if they exceed limit bytes.
func (b *Blobs) Read(e Entry, limit int) ([]byte, error) {
	// Most files are unchanged, and to hash one costs far less than to have git unpack it.
	if data, err := textfile.Read(filepath.Join(b.repo.Top, filepath.FromSlash(e.Path)), int64(limit)); err == nil && e.holds(data) {
		return data, nil
	}
	fmt.Fprintln(b.requests, e.Object) // a failure shows as a missing reply
	reply, _ := b.replies.ReadString('\n')
	size, err := strconv.Atoi(strings.TrimSpace(strings.TrimPrefix(reply, e.Object+" blob ")))
	if err != nil {
		return nil, fmt.Errorf("the old contents of %s are not in this clone; if it is a partial one, run: git -C %s fetch --refetch --no-filter",
			e.Path, Quote(b.repo.Top))
	}
	if size > limit {
		_, err := b.replies.Discard(size + 1)
		return nil, err
	}
	data := make([]byte, size+1) // with the newline that ends the reply
	if _, err := io.ReadFull(b.replies, data); err != nil {
		return nil, fmt.Errorf("reading the old contents of %s from git: %w", e.Path, err)
	}
	return data[:size], nil
}

// Close ends the git process. Read has already reported whatever went wrong with it.
func (b *Blobs) Close() {
	_ = b.cmd.Process.Kill()
	_ = b.cmd.Wait()
}

// SparsePatterns returns the text of the patterns that choose a sparse checkout's files, or "" for a full one.
func (r *Repo) SparsePatterns(ctx context.Context) (string, error) {
	if on, _ := r.output(ctx, "config", "--bool", "core.sparseCheckout"); on != "true" {
		return "", nil
	}
	name, err := r.output(ctx, "rev-parse", "--git-path", "info/sparse-checkout")
	if err != nil {
		return "", err
	}
	if !filepath.IsAbs(name) {
		name = filepath.Join(r.Top, name)
	}
	const maxSize = 16 << 20
	text, err := textfile.Read(name, maxSize)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return "", fmt.Errorf("%s: %w", name, err)
	}
	return string(text), nil
}
