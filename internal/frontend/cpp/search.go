package cpp

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// A Dir is one directory of an include path.
type Dir struct {
	Path   string
	System bool
}

// A Search is an include path, with the answers it has given.
type Search struct {
	lib     *Library
	dirs    []Dir
	angled  int // where the search for <name> starts
	results memo[Lookup, Found]
}

// A Lookup is one question to the file system. The lookups of a run and the contents
// of what they found decide its output, so they are what a cache must check.
type Lookup struct {
	Name   string
	Beside string // a directory that is tried first, or ""
	Start  int    // the first of the search's directories to try; negative for none
	Loose  bool   // as on Windows: a backslash separates, and letter case is no matter
}

// Found is the answer to a Lookup.
type Found struct {
	Path string // empty if there is no such file
	dir  int    // the index of its directory, or -1
}

// Search returns the include path that has quoted before angled for "name", and
// angled alone for <name>.
func (l *Library) Search(quoted, angled []Dir) *Search {
	return l.searches.get(fmt.Sprintf("%#v%#v", quoted, angled), func(string) *Search {
		return &Search{lib: l, dirs: slices.Concat(quoted, angled), angled: len(quoted)}
	})
}

// Find answers a lookup.
func (s *Search) Find(q Lookup) Found {
	return s.results.get(q, func(q Lookup) Found {
		found := s.find(q)
		if found.Path != "" && s.lib.Redirect != nil {
			found.Path = s.lib.Redirect(found.Path)
		}
		return found
	})
}

func (s *Search) find(q Lookup) Found {
	try := s.try
	if q.Loose {
		try = s.tryLoosely
	}
	if filepath.IsAbs(q.Name) {
		return Found{s.try("", q.Name), -1}
	}
	if q.Beside != "" {
		if path := try(q.Beside, q.Name); path != "" {
			return Found{path, -1}
		}
	}
	for i := q.Start; i >= 0 && i < len(s.dirs); i++ {
		if path := try(s.dirs[i].Path, q.Name); path != "" {
			return Found{path, i}
		}
	}
	return Found{dir: -1}
}

// tryLoosely follows name part by part, each in the letter case that its directory has.
func (s *Search) tryLoosely(dir, name string) string {
	path := dir
	for part := range strings.SplitSeq(strings.ReplaceAll(name, `\`, "/"), "/") {
		if entries := s.lib.list(path); !slices.Contains(entries, part) {
			if i := slices.IndexFunc(entries, func(entry string) bool { return strings.EqualFold(entry, part) }); i >= 0 {
				part = entries[i]
			}
		}
		path = filepath.Join(path, part)
	}
	return s.try("", path)
}

func (s *Search) try(dir, name string) string {
	path := filepath.Join(dir, name)
	if dir != "" && strings.Contains(name, "..") {
		// Behind a symbolic link, ".." is not where the cleaned path says.
		raw := dir + string(filepath.Separator) + name
		if target, err := os.Stat(raw); err == nil {
			if cleaned, err := os.Stat(path); err != nil || !os.SameFile(target, cleaned) {
				path, _ = filepath.EvalSymlinks(raw)
			}
		}
	}
	if dir != "" && strings.HasSuffix(name, "/") {
		path += "/"
	}
	if !s.lib.exists(path) {
		return ""
	}
	return path
}
