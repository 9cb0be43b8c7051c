package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/saturnish/saturnish/checkers"
	"github.com/saturnish/saturnish/internal/project/textfile"
)

const maxTable = 16 << 20

// A fix is a commit that mended one bug in one file.
type fix struct{ commit, file, checker string }

var commitID = regexp.MustCompile(`^[0-9a-f]{7,64}$`)

// parseFixes reads tab-separated rows under a header. Other columns are for the reader.
func parseFixes(name, text string) ([]fix, error) {
	lines := strings.Split(strings.ReplaceAll(text, "\r\n", "\n"), "\n")
	header := strings.Split(lines[0], "\t")
	commit, file, checker := slices.Index(header, "commit"), slices.Index(header, "file"), slices.Index(header, "checker")
	if min(commit, file, checker) < 0 {
		return nil, fmt.Errorf("%s:1: expected the columns commit, file and checker, separated by tabs", name)
	}
	var fixes []fix
	for i, line := range lines[1:] {
		if line == "" {
			continue
		}
		row, at := strings.Split(line, "\t"), fmt.Sprintf("%s:%d", name, i+2)
		switch {
		case len(row) <= max(commit, file, checker):
			return nil, fmt.Errorf("%s: too few columns", at)
		case !commitID.MatchString(row[commit]):
			return nil, fmt.Errorf("%s: %q is not the hash of a commit", at, row[commit])
		case !filepath.IsLocal(row[file]):
			return nil, fmt.Errorf("%s: %q is not a path inside the checkout", at, row[file])
		case !slices.ContainsFunc(checkers.All(), func(c *checkers.Checker) bool { return c.Name == row[checker] }):
			return nil, fmt.Errorf("%s: unknown checker %q", at, row[checker])
		}
		fixes = append(fixes, fix{row[commit], row[file], row[checker]})
	}
	if len(fixes) == 0 {
		return nil, fmt.Errorf("%s: no fixes", name)
	}
	return fixes, nil
}

// caught reports whether undoing f added a finding of its kind. Tools draw the line
// between the two kinds of NULL differently, so either will do.
func (f fix) caught(fixed, undone kinds) bool {
	accepted := []string{"null-deref", "unchecked-null"}
	if !slices.Contains(accepted, f.checker) {
		accepted = []string{f.checker}
	}
	return slices.ContainsFunc(accepted, func(checker string) bool { return undone[checker] > fixed[checker] })
}

func (b *bench) fixes(ctx context.Context, tools []tool, args []string) error {
	text, err := textfile.Read(args[1], maxTable)
	if err != nil {
		return fmt.Errorf("%s: %w", args[1], err)
	}
	fixes, err := parseFixes(args[1], string(text))
	if err != nil {
		return err
	}
	r, err := b.newReplay(args[0])
	if err != nil {
		return err
	}
	var trials []trial
	for _, f := range fixes {
		trials = append(trials, trial{f.checker, fmt.Sprintf("%.10s %s (%s)", f.commit, f.file, f.checker), func(ctx context.Context, t tool) (verdict, error) {
			found, err := r.catches(ctx, t, cmp.Or(b.repo, args[0]), f)
			return verdict{found: found}, err
		}})
	}
	return b.score(ctx, tools, trials, 1)
}

func (r *replay) catches(ctx context.Context, t tool, repo string, f fix) (bool, error) {
	path := filepath.Join(r.copied.Root, f.file)
	source, err := os.ReadFile(path)
	if err != nil {
		return false, err
	}
	show, err := r.execute(ctx, repo, 0, "git", "show", "--format=", "--no-color", "--no-ext-diff", "--unified=3", f.commit, "--", f.file)
	if err != nil {
		return false, err
	}
	buggy, err := undo(string(source), show.stdout)
	if err != nil {
		return false, err
	}
	fixed, undone, err := r.compare(ctx, t, path, buggy)
	return f.caught(fixed.kinds, undone.kinds), err
}
