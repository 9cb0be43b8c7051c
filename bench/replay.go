package main

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"

	"github.com/saturnish/saturnish/internal/project"
)

// A replay puts bugs into a copy of a checkout, one at a time.
type replay struct {
	*bench
	copied   *project.Project
	unedited map[view]check
}

// A view is what one tool looks at: for a peer one file, and for saturnish all.
type view struct{ tool, file string }

func (b *bench) newReplay(checkout string) (*replay, error) {
	copied, err := copyCheckout(checkout, filepath.Join(b.scratch, "checkout"))
	return &replay{b, copied, map[view]check{}}, err
}

// compare returns what a tool finds before and after a file gets another text. It puts the old text back, whatever happens.
func (r *replay) compare(ctx context.Context, t tool, path, text string) (before, after check, err error) {
	source, err := os.ReadFile(path)
	if err != nil {
		return check{}, check{}, err
	}
	v := view{tool: t.name}
	if t.peer != nil {
		v.file = path
	}
	before, known := r.unedited[v]
	if !known {
		if before, err = r.look(ctx, t, path); err != nil {
			return check{}, check{}, err
		}
		r.unedited[v] = before
	}
	if err = os.WriteFile(path, []byte(text), 0o600); err == nil {
		after, err = r.look(ctx, t, path)
	}
	return before, after, errors.Join(err, os.WriteFile(path, source, 0o600))
}

func (r *replay) look(ctx context.Context, t tool, path string) (check, error) {
	if t.peer == nil {
		return r.check(ctx, t, r.copied.Root)
	}
	i := slices.IndexFunc(r.copied.Files, func(f project.File) bool { return f.Path == path })
	if i < 0 {
		return check{}, errors.New("the project does not compile this file")
	}
	p, err := r.compile(ctx, t.program, t.peer.flags, r.copied.Files[i])
	if err != nil {
		return check{}, err
	}
	c := check{process: p, kinds: kinds{}}
	t.peer.count(p.stderr, c.kinds)
	return c, nil
}
