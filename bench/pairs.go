package main

import (
	"context"
	"fmt"
	"io/fs"
	"maps"
	"path/filepath"
	"slices"
	"strings"
)

func (b *bench) pairs(ctx context.Context, tools []tool, args []string) error {
	root := args[0]
	programs, err := groupSources(root, func(path string) string {
		if parts := strings.Split(path, "/"); len(parts) == 3 {
			return parts[0] + "/" + parts[1]
		}
		return ""
	})
	if err != nil {
		return err
	}
	if len(programs) == 0 {
		return fmt.Errorf("%s: no pairs; expected CHECKER/NAME/*.c", root)
	}
	var trials []trial
	for _, name := range slices.Sorted(maps.Keys(programs)) {
		checker, _, _ := strings.Cut(name, "/")
		trials = append(trials, trial{checker, name, func(ctx context.Context, t tool) (verdict, error) {
			buggy, err := b.analyse(ctx, t, programs[name], nil, []string{"-DBUG"})
			if err != nil {
				return verdict{}, err
			}
			clean, err := b.analyse(ctx, t, programs[name], nil, nil)
			return judgePair(checker, buggy, clean), err
		}})
	}
	return b.score(ctx, tools, trials, b.jobs)
}

// judgePair allows no finding of any kind in the clean variant.
func judgePair(checker string, buggy, clean kinds) verdict {
	return verdict{found: buggy[checker] > 0, falseAlarm: len(clean) > 0}
}

// groupSources sorts the C files below root into programs. It asks for the program
// of each by its path from root, and leaves it out if the answer is empty.
func groupSources(root string, programOf func(path string) string) (map[string][]string, error) {
	programs := map[string][]string{}
	err := filepath.WalkDir(root+string(filepath.Separator), func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".c" {
			return err
		}
		rel, err := filepath.Rel(root, path)
		if name := programOf(filepath.ToSlash(rel)); name != "" {
			programs[name] = append(programs[name], path)
		}
		return err
	})
	return programs, err
}
