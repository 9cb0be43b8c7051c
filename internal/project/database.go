package project

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

const (
	databaseName    = "compile_commands.json"
	maxDatabaseSize = 1 << 30 // that of a whole kernel with every driver is a tenth of this
)

// An entry is one command of a compile database.
type entry struct {
	Directory string   `json:"directory"`
	File      string   `json:"file"`
	Command   string   `json:"command"`
	Arguments []string `json:"arguments"`
	Output    string   `json:"output"`
}

// findDatabase returns the database that the user named, or else the one in root
// or in a build directory of it, or "".
func findDatabase(root, named string) (string, error) {
	if named != "" {
		path, err := filepath.Abs(named)
		if err != nil {
			return "", err
		}
		if isDir(path) {
			path = filepath.Join(path, databaseName)
		}
		if !isFile(path) {
			return "", fmt.Errorf("no compile database at %s", named)
		}
		return path, nil
	}
	if path := filepath.Join(root, databaseName); isFile(path) {
		return path, nil
	}
	children, _ := os.ReadDir(root) // an unreadable root is reported by the walk
	for _, child := range children {
		if path := filepath.Join(root, child.Name(), databaseName); strings.HasPrefix(child.Name(), "build") && isFile(path) {
			return path, nil
		}
	}
	return "", nil
}

// readDatabase returns the entries of a database, with absolute paths.
func readDatabase(path string) ([]entry, error) {
	text, err := readText(path, maxDatabaseSize)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	var entries []entry
	if err := json.Unmarshal(text, &entries); err != nil {
		if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			line := 1 + bytes.Count(text[:syntax.Offset], []byte("\n"))
			return nil, fmt.Errorf("%s:%d: not valid JSON: %w", path, line, err)
		}
		return nil, fmt.Errorf(`%s: not a compile database: expected a list of objects with "directory", "file", and "command" or "arguments"`, path)
	}
	for i := range entries {
		e := &entries[i]
		if e.File == "" {
			return nil, fmt.Errorf(`%s: entry %d has no "file"`, path, i+1)
		}
		e.Directory = absolute(filepath.Dir(path), e.Directory)
		e.File = absolute(e.Directory, e.File)
	}
	return entries, nil
}

// loadDatabase adds the files of p.Database. Of several entries for a file, the first counts.
func (p *Project) loadDatabase() error {
	entries, err := readDatabase(p.Database)
	if err != nil {
		return err
	}
	move := relocation(p.Root, entries)
	seen := map[string]bool{}
	for _, e := range entries {
		path := move(e.File)
		if seen[path] {
			continue
		}
		c, err := e.compilation(move)
		switch {
		case err != nil:
			return fmt.Errorf("%s: the command for %s: %w", p.Database, e.File, err)
		case c == nil:
		case !c.readsAsC(path):
			p.notC = append(p.notC, path)
		default:
			f := File{Path: path, Dir: move(c.dir), Listed: true, Compiler: c.compiler}
			f.Flags, f.Ignored = siftFlags(c.args, func(name string) string { return move(absolute(c.dir, name)) })
			f.Ignored = append(f.Ignored, c.foreignFlags(e.File)...)
			moveForcedIncludes(f.Flags, move)
			p.addListed(f, seen, move)
		}
	}
	p.notC = slices.DeleteFunc(p.notC, func(path string) bool { return seen[path] })
	return nil
}

// addListed adds a file of the database or, if it is a unity file, its parts.
func (p *Project) addListed(f File, seen map[string]bool, move func(string) string) {
	if seen[f.Path] {
		return
	}
	seen[f.Path] = true
	if !isFile(f.Path) {
		p.Stale++
		return
	}
	parts, ok := unityParts(p.Root, f, move)
	if !ok {
		p.Files = append(p.Files, f)
	}
	for _, part := range parts {
		p.addListed(part, seen, move)
	}
}

func moveForcedIncludes(flags []string, move func(string) string) {
	for i, flag := range flags {
		for _, option := range []string{"-include", "-imacros"} {
			if path, ok := strings.CutPrefix(flag, option); ok && filepath.IsAbs(path) {
				flags[i] = option + move(path)
			}
		}
	}
}

// relocation maps the paths of a database that was written for another checkout
// to this one. The old root is the directory below which most of the entries'
// files have a twin below root.
func relocation(root string, entries []entry) func(string) string {
	const sample = 200 // entries that vote
	stay := func(path string) string { return path }
	for _, e := range entries {
		if _, ok := Within(root, e.File); ok && isFile(e.File) {
			return stay
		}
	}
	votes := map[string]int{}
	old := ""
	for i := 0; i < len(entries); i += 1 + len(entries)/sample {
		file := entries[i].File
		for below, dir := file, filepath.Dir(file); dir != below; below, dir = dir, filepath.Dir(dir) {
			if rel, _ := Within(dir, file); isFile(filepath.Join(root, rel)) {
				if votes[dir]++; votes[dir] > votes[old] || votes[dir] == votes[old] && len(dir) < len(old) {
					old = dir
				}
			}
		}
	}
	if old == "" {
		return stay
	}
	return func(path string) string {
		if rel, ok := Within(old, path); ok {
			return filepath.Join(root, rel)
		}
		return path
	}
}

// DatabaseHint says in one line how to get a compile database for the build
// system in root, or returns "" if it sees none.
func DatabaseHint(root string) string {
	for _, system := range []struct{ marker, command string }{
		{"Kbuild", "make compile_commands.json"},
		{"CMakeLists.txt", "cmake -B build -DCMAKE_EXPORT_COMPILE_COMMANDS=ON"},
		{"meson.build", "meson setup build"},
		{"configure", "./configure && bear -- make"},
		{"configure.ac", "autoreconf -i && ./configure && bear -- make"},
		{"build.ninja", "ninja -t compdb > compile_commands.json"},
		{"GNUmakefile", "bear -- make"},
		{"Makefile", "bear -- make"},
		{"makefile", "bear -- make"},
	} {
		if isFile(filepath.Join(root, system.marker)) {
			return system.command
		}
	}
	return ""
}
