package project

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

var cxxExtensions = []string{".cc", ".cpp", ".cxx", ".c++", ".cp", ".C", ".CPP", ".cppm", ".ixx"}

// A tree is what a walk of a directory without a compile database found.
type tree struct {
	root    string
	sources []string
	cxx     []string
	byName  map[string][]string // what an #include may name, by base name
	ignored map[string]bool     // headers that git ignores: generated, or copies in a build directory
	visited map[string]bool     // real paths
	links   []link
}

// A link is a symbolic link that waits until everything real has been seen, so
// that a file with two names goes by its own.
type link struct {
	path    string
	rules   ignoreRules
	ignored bool
}

// scanTree returns the C files below root, with inferred include directories, and the C++ files.
func scanTree(root string) (files []File, cxx []string, err error) {
	t, err := walkTree(root)
	if err != nil {
		return nil, nil, err
	}
	search := newIncludeSearch(t)
	files = make([]File, len(t.sources))
	for i, path := range t.sources {
		files[i] = File{Path: path, Dir: root, Flags: search.flags(path)}
	}
	return files, t.cxx, nil
}

func walkTree(root string) (*tree, error) {
	if _, err := os.ReadDir(root); err != nil {
		return nil, err
	}
	resolved, err := filepath.EvalSymlinks(root)
	if err != nil {
		return nil, err
	}
	t := &tree{root: root, byName: map[string][]string{}, ignored: map[string]bool{}, visited: map[string]bool{}}
	t.walk(root, resolved, inheritedRules(root), false)
	for ; len(t.links) > 0; t.links = t.links[1:] {
		t.follow(t.links[0], resolved)
	}
	return t, nil
}

func (t *tree) walk(dir, resolved string, rules ignoreRules, ignored bool) {
	t.visited[resolved] = true
	if !ignored {
		rules = rules.enter(dir)
	}
	children, _ := os.ReadDir(dir) // what cannot be listed cannot be built either
	for _, child := range children {
		name := child.Name()
		path := filepath.Join(dir, name)
		switch {
		case strings.HasPrefix(name, "."):
		case child.Type()&fs.ModeSymlink != 0:
			t.links = append(t.links, link{path, rules, ignored})
		case child.IsDir():
			// CMake keeps the programs with which it tests the compiler there.
			if below := filepath.Join(resolved, name); name != "CMakeFiles" && !t.visited[below] {
				t.walk(path, below, rules, ignored || rules.ignore(path, true))
			}
		case child.Type().IsRegular():
			t.add(path, filepath.Join(resolved, name), rules, ignored)
		}
	}
}

func (t *tree) follow(l link, realRoot string) {
	resolved, err := filepath.EvalSymlinks(l.path)
	if err != nil {
		return
	}
	if isFile(resolved) {
		t.add(l.path, resolved, l.rules, l.ignored)
	} else if _, above := Within(resolved, realRoot); !above && !t.visited[resolved] && !l.ignored && !l.rules.ignore(l.path, true) {
		t.walk(l.path, resolved, l.rules, false)
	}
}

func (t *tree) add(path, resolved string, rules ignoreRules, ignored bool) {
	take := func(list *[]string) {
		if !ignored && !t.visited[resolved] && !rules.ignore(path, false) {
			t.visited[resolved] = true
			*list = append(*list, path)
		}
	}
	switch ext := filepath.Ext(path); ext {
	case ".c":
		take(&t.sources)
	case ".h", ".inc", ".inl", ".def":
	default:
		if slices.Contains(cxxExtensions, ext) {
			take(&t.cxx)
		}
		return
	}
	t.byName[filepath.Base(path)] = append(t.byName[filepath.Base(path)], path)
	t.ignored[path] = ignored
}
