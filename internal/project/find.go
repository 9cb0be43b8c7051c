package project

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bmatcuk/doublestar/v4"
)

// Find returns the project that opts describes. It has at least one file.
func Find(opts Options) (*Project, error) {
	for _, glob := range opts.Exclude {
		if !doublestar.ValidatePattern(glob) {
			return nil, fmt.Errorf("exclude pattern %q is not a valid glob", glob)
		}
	}
	cwd, err := os.Getwd()
	if err != nil {
		return nil, err
	}
	root, files, err := locate(cwd, opts.Paths)
	if err != nil {
		return nil, err
	}
	p := &Project{Root: root}
	if p.Database, err = findDatabase(root, opts.Database); err != nil {
		return nil, err
	}
	if p.Database != "" {
		if err := p.loadDatabase(); err != nil {
			return nil, err
		}
	}
	switch {
	case files != nil:
		p.keepNamed(files)
	case p.Database != "":
		p.keepBelowRoot()
	default:
		if p.Files, p.notC, err = scanTree(root); err != nil {
			return nil, err
		}
	}
	p.countSkipped(opts.Exclude)
	found := len(p.Files)
	p.Files = slices.DeleteFunc(p.Files, func(f File) bool { return excluded(root, f.Path, opts.Exclude) })
	if len(p.Files) == 0 {
		return nil, p.whyEmpty(found)
	}
	slices.SortFunc(p.Files, func(a, b File) int { return strings.Compare(a.Path, b.Path) })
	p.Files = slices.CompactFunc(p.Files, func(a, b File) bool { return a.Path == b.Path })
	return p, p.addFlags(cwd, opts.Flags)
}

// Root returns the root that Find would choose for paths.
func Root(paths []string) (string, error) {
	cwd, err := os.Getwd()
	if err != nil {
		return "", err
	}
	root, _, err := locate(cwd, paths)
	return root, err
}

// locate returns the root for the user's paths, and the files among them.
func locate(cwd string, paths []string) (root string, files []string, err error) {
	for _, name := range paths {
		full := absolute(cwd, name)
		info, err := os.Stat(full)
		switch {
		case errors.Is(err, fs.ErrNotExist):
			return "", nil, fmt.Errorf("%s: no such file or directory", name)
		case err != nil:
			return "", nil, err
		case info.IsDir() && len(paths) == 1:
			return full, nil, nil
		case info.IsDir():
			return "", nil, fmt.Errorf("%s is a directory: give one directory, or only files", name)
		case !slices.Contains([]string{".c", ".h", ".i"}, filepath.Ext(full)):
			return "", nil, fmt.Errorf("%s is not a C file", name)
		}
		files = append(files, full)
	}
	if holdsAll(cwd, files) {
		return cwd, files, nil
	}
	root = filepath.Dir(files[0])
	for !holdsAll(root, files) && root != filepath.Dir(root) {
		root = filepath.Dir(root)
	}
	return root, files, nil
}

func holdsAll(dir string, files []string) bool {
	return !slices.ContainsFunc(files, func(file string) bool {
		_, ok := Within(dir, file)
		return !ok
	})
}

// keepNamed makes the project the files that the user named, each with the
// database's flags if it has any.
func (p *Project) keepNamed(paths []string) {
	listed := map[string]File{}
	for _, f := range p.Files {
		listed[f.Path] = f
	}
	p.Files, p.notC, p.Stale = nil, nil, 0
	for _, name := range paths {
		f, ok := listed[name]
		if !ok {
			// The root may be a home directory, so look in the usual places and walk nothing.
			f = File{Path: name, Dir: p.Root}
			for _, dir := range []string{absolute(name, "../include"), absolute(name, "../../include"), absolute(p.Root, "include")} {
				if _, ok := Within(p.Root, dir); ok && isDir(dir) && !slices.Contains(f.Flags, "-idirafter"+dir) {
					f.Flags = append(f.Flags, "-idirafter"+dir)
				}
			}
		}
		p.Files = append(p.Files, f)
	}
}

// keepBelowRoot narrows a database to the directory that the user named, unless
// that is a build directory with no source of its own.
func (p *Project) keepBelowRoot() {
	below := slices.DeleteFunc(slices.Clone(p.Files), func(f File) bool { return !holdsAll(p.Root, []string{f.Path}) })
	if len(below) > 0 || filepath.Dir(p.Database) != p.Root {
		p.Files = below
	}
}

// countSkipped leaves out the excluded files, of which the user needs no telling.
func (p *Project) countSkipped(globs []string) {
	slices.Sort(p.notC)
	for _, name := range slices.Compact(p.notC) {
		if !excluded(p.Root, name, globs) {
			p.Skipped++
		}
	}
}

// addFlags gives every file the user's flags. Their paths start at the working
// directory or, failing that, at the root.
func (p *Project) addFlags(cwd string, words []string) error {
	resolve := func(name string) string {
		if _, err := os.Stat(absolute(cwd, name)); err == nil {
			return absolute(cwd, name)
		}
		return absolute(p.Root, name)
	}
	words, err := expandResponses(words, resolve)
	if err != nil {
		return err
	}
	flags, ignored := siftFlags(words, resolve)
	for i, flag := range flags {
		if name, ok := strings.CutPrefix(flag, "-include"); ok && isFile(resolve(name)) {
			flags[i] = "-include" + resolve(name)
		}
	}
	for i := range p.Files {
		f := &p.Files[i]
		f.Ignored = slices.Concat(f.Ignored, ignored)
		if f.Listed {
			f.Flags = slices.Concat(f.Flags, flags)
		} else {
			f.Flags = slices.Concat(flags, f.Flags) // what the user says comes before what was inferred
		}
		f.forgetIdleOptimisation()
	}
	return nil
}

// excluded reports whether a glob matches the file or a directory above it. A glob
// without a slash matches at any depth.
func excluded(root, file string, globs []string) bool {
	rel, ok := Within(root, file)
	if !ok {
		return false
	}
	for _, glob := range globs {
		glob = strings.TrimSuffix(glob, "/")
		if !strings.Contains(glob, "/") {
			glob = "**/" + glob
		}
		glob = strings.TrimPrefix(strings.TrimPrefix(glob, "./"), "/")
		for name := rel; name != "."; name = path.Dir(name) {
			if doublestar.MatchUnvalidated(glob, name) {
				return true
			}
		}
	}
	return false
}

func (p *Project) whyEmpty(found int) error {
	switch {
	case found > 0:
		return fmt.Errorf("no C files to check in %s: all %d are excluded", p.Root, found)
	case p.Database != "":
		return fmt.Errorf("no C files of %s in %s (%d entries are not C, %d name files that are gone)",
			p.Root, p.Database, p.Skipped, p.Stale)
	case p.Skipped > 0:
		return fmt.Errorf("no C files in %s, only C++", p.Root)
	}
	return fmt.Errorf("no C files in %s", p.Root)
}

func isFile(name string) bool {
	info, err := os.Stat(name)
	return err == nil && info.Mode().IsRegular()
}

func isDir(name string) bool {
	info, err := os.Stat(name)
	return err == nil && info.IsDir()
}
