package main

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/saturnish/saturnish/internal/project"
)

var leakCheckers = []string{"leak", "resource-leak"}

func (b *bench) planted(ctx context.Context, tools []tool, args []string) error {
	r, err := b.newReplay(args[0])
	if err != nil {
		return err
	}
	var trials []trial
	seen := map[string]bool{} // a file may be compiled more than once
	for _, f := range r.copied.Files {
		if seen[f.Path] {
			continue
		}
		seen[f.Path] = true
		more, err := r.deletions(ctx, f)
		if err != nil {
			return err
		}
		trials = append(trials, more...)
	}
	if len(trials) == 0 {
		return errors.New(`no function with "free" in its name is called outside main`)
	}
	rand.New(rand.NewPCG(b.seed, 0)).Shuffle(len(trials), func(i, j int) { trials[i], trials[j] = trials[j], trials[i] })
	return b.score(ctx, tools, trials[:min(b.count, len(trials))], 1)
}

// deletions returns a trial for each release in a file.
func (r *replay) deletions(ctx context.Context, f project.File) ([]trial, error) {
	name, err := filepath.Rel(r.copied.Root, f.Path)
	if err != nil || !filepath.IsLocal(name) { // a file outside the checkout was not copied, so must not be edited
		return nil, err
	}
	data, err := os.ReadFile(f.Path)
	if err != nil {
		return nil, err
	}
	p, err := r.execute(ctx, f.Dir, 0, r.gcc, slices.Concat(f.Flags, []string{"-E", "-w", f.Path})...)
	if err != nil {
		return nil, err
	}
	source := string(data)
	var trials []trial
	for _, c := range findReleases(source, keptLines(p.stdout)) {
		title := fmt.Sprintf("%s:%d %s: %s (%s)", name, c.line, c.function, source[c.start:c.end], c.holder)
		trials = append(trials, trial{c.holder, title, func(ctx context.Context, t tool) (verdict, error) {
			before, after, err := r.compare(ctx, t, f.Path, source[:c.start]+source[c.end:])
			return verdict{found: leaksMore(before, after)}, err
		}})
	}
	return trials, nil
}

var lineMarker = regexp.MustCompile(`^# (\d+) (".*")`)

// keptLines reads the preprocessor's output, and returns the lines of its main file that gave any.
func keptLines(output string) map[int]bool {
	kept := map[int]bool{}
	var mainFile, file string
	number := 0
	for line := range strings.Lines(output) {
		if marker := lineMarker.FindStringSubmatch(line); marker != nil {
			number, _ = strconv.Atoi(marker[1]) // the pattern admits only digits
			if file = marker[2]; mainFile == "" {
				mainFile = file
			}
			continue
		}
		if file == mainFile && strings.TrimSpace(line) != "" {
			kept[number] = true
		}
		number++
	}
	return kept
}

// leaksMore reports whether an edit added a leak. saturnish's are counted by function, so that one that goes cannot hide one that comes.
func leaksMore(before, after check) bool {
	gain := map[[2]string]int{}
	add := func(c check, n int) {
		for _, f := range c.findings {
			if slices.Contains(leakCheckers, f.Checker) {
				gain[[2]string{f.File, f.Function}] += n
			}
		}
	}
	add(before, -1)
	add(after, 1)
	for _, n := range gain {
		if n > 0 {
			return true
		}
	}
	return slices.ContainsFunc(leakCheckers, func(checker string) bool { return after.kinds[checker] > before.kinds[checker] })
}
