package project

import (
	"bytes"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

const maxScannedSize = 64 << 20

var includeLine = regexp.MustCompile(`^[ \t]*#[ \t]*include[ \t]*([<"])([^">\n]+)[">]`)

// systemHeaders are names that portability layers like to reuse. A directory that
// holds one must not come before the system's.
var systemHeaders = strings.Fields(`assert.h ctype.h dirent.h dlfcn.h endian.h err.h errno.h fcntl.h features.h
	float.h getopt.h glob.h inttypes.h limits.h locale.h malloc.h math.h memory.h netdb.h poll.h pthread.h regex.h
	sched.h semaphore.h setjmp.h signal.h stdarg.h stdatomic.h stdbool.h stddef.h stdint.h stdio.h stdlib.h
	string.h strings.h syslog.h termios.h threads.h time.h unistd.h wchar.h sys arpa netinet`)

type include struct {
	name   string
	quoted bool
}

// An includeSearch infers include directories: those that make a file's #include
// lines, and the lines of the headers they name, resolve within the tree.
type includeSearch struct {
	*tree
	lines   map[string][]include
	shadows map[string]bool
}

func newIncludeSearch(t *tree) *includeSearch {
	return &includeSearch{tree: t, lines: map[string][]include{}, shadows: map[string]bool{}}
}

func (s *includeSearch) flags(source string) []string {
	var flags []string
	seen := map[string]bool{source: true}
	for queue := []string{source}; len(queue) > 0; queue = queue[1:] {
		for _, inc := range s.includes(queue[0]) {
			header := filepath.Join(filepath.Dir(queue[0]), inc.name)
			if _, beside := s.ignored[header]; !beside || !inc.quoted {
				var dir string
				if header, dir = s.nearest(source, inc.name); header == "" {
					continue
				}
				if flag := s.option(dir, inc) + dir; !slices.Contains(flags, flag) {
					flags = append(flags, flag)
				}
			}
			if !seen[header] {
				seen[header] = true
				queue = append(queue, header)
			}
		}
	}
	return flags
}

func (s *includeSearch) includes(path string) []include {
	list, ok := s.lines[path]
	if ok {
		return list
	}
	text, _ := readText(path, maxScannedSize) // the front end reports what cannot be read
	for line := range bytes.Lines(text) {
		if bytes.IndexByte(line, '#') < 0 {
			continue
		}
		if m := includeLine.FindSubmatch(line); m != nil {
			list = append(list, include{filepath.FromSlash(string(m[2])), m[1][0] == '"'})
		}
	}
	s.lines[path] = list
	return list
}

// nearest returns the header of that name which is closest to source, so that each
// of several programs in a tree gets its own config.h, and the directory to find it from.
func (s *includeSearch) nearest(source, name string) (header, dir string) {
	const separator = string(filepath.Separator)
	best := 0
	for _, candidate := range s.byName[filepath.Base(name)] {
		base, ok := strings.CutSuffix(candidate, separator+filepath.Clean(name))
		if !ok || len(base) < len(s.root) {
			continue
		}
		rel, _ := filepath.Rel(filepath.Dir(source), base)
		up := strings.Count(rel+separator, ".."+separator)
		distance := 100*up + strings.Count(rel, separator)
		if s.ignored[candidate] {
			distance += 1_000_000
		}
		if header == "" || distance < best {
			header, dir, best = candidate, base, distance
		}
	}
	return header, dir
}

// option chooses how early dir is searched. A project's own header must win over an
// installed copy, but its stand-in for a system header must lose.
func (s *includeSearch) option(dir string, inc include) string {
	if inc.quoted {
		return "-iquote"
	}
	shadows, ok := s.shadows[dir]
	if !ok {
		shadows = slices.ContainsFunc(systemHeaders, func(name string) bool {
			return isFile(filepath.Join(dir, name)) || isDir(filepath.Join(dir, name))
		})
		s.shadows[dir] = shadows
	}
	if shadows {
		return "-idirafter"
	}
	return "-I"
}
