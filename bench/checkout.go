package main

import (
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/saturnish/saturnish/internal/project"
)

// copyCheckout copies a project, so that an interrupted run cannot leave a bug in
// the user's own tree. The copy gets a compile database that leads into it.
func copyCheckout(from, to string) (*project.Project, error) {
	from, err := filepath.EvalSymlinks(from)
	if err != nil {
		return nil, err
	}
	p, err := project.Find(project.Options{Paths: []string{from}})
	if err != nil {
		return nil, err
	}
	if err := copyTree(from, to); err != nil {
		return nil, err
	}
	moved := func(word string) string {
		const slash = string(filepath.Separator)
		return strings.TrimSuffix(strings.Replace(word+slash, from+slash, to+slash, 1), slash)
	}
	type entry struct {
		Directory string   `json:"directory"`
		File      string   `json:"file"`
		Arguments []string `json:"arguments"`
	}
	var database []entry
	for _, f := range p.Files {
		e := entry{moved(f.Dir), moved(f.Path), []string{"cc"}}
		for _, flag := range f.Flags {
			e.Arguments = append(e.Arguments, moved(flag))
		}
		e.Arguments = append(e.Arguments, e.File)
		database = append(database, e)
	}
	data, err := json.Marshal(database)
	if err != nil {
		return nil, err
	}
	if err := os.WriteFile(filepath.Join(to, "compile_commands.json"), data, 0o600); err != nil {
		return nil, err
	}
	return project.Find(project.Options{Paths: []string{to}})
}

// copyTree copies what a link to a file leads to, so that no edit of the copy reaches the original.
func copyTree(from, to string) error {
	return filepath.WalkDir(from, func(path string, entry fs.DirEntry, err error) error {
		target := filepath.Join(to, strings.TrimPrefix(path, from))
		switch {
		case err != nil:
			return err
		case entry.IsDir() && entry.Name() == ".git":
			return filepath.SkipDir
		case entry.IsDir():
			return os.Mkdir(target, 0o700)
		}
		info, err := os.Stat(path)
		if errors.Is(err, fs.ErrNotExist) || err == nil && !info.Mode().IsRegular() {
			return nil
		}
		data, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		return os.WriteFile(target, data, 0o600)
	})
}
