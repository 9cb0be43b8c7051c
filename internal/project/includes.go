package project

import (
	"bytes"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/saturnish/saturnish/internal/frontend/lexer"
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
	folded  map[string][]string // as byName, by the name in lower case
}

func newIncludeSearch(t *tree) *includeSearch {
	s := &includeSearch{tree: t, lines: map[string][]include{}, shadows: map[string]bool{}, folded: map[string][]string{}}
	for _, name := range slices.Sorted(maps.Keys(t.byName)) {
		s.folded[strings.ToLower(name)] = append(s.folded[strings.ToLower(name)], t.byName[name]...)
	}
	return s
}

func (s *includeSearch) flags(source string) []string {
	var flags []string
	seen := map[string]bool{source: true}
	for queue := []string{source}; len(queue) > 0; queue = queue[1:] {
		for _, inc := range s.includes(queue[0]) {
			header := filepath.Join(filepath.Dir(queue[0]), inc.name)
			if _, beside := s.ignored[header]; !beside || !inc.quoted {
				var dir string
				if header, dir = s.nearest(source, inc); header == "" {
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
			list = append(list, include{filepath.FromSlash(strings.ReplaceAll(string(m[2]), `\`, "/")), m[1][0] == '"'})
		}
	}
	s.lines[path] = list
	return list
}

// nearest returns the header of that name which is closest to source, so that each
// of several programs in a tree gets its own config.h, and the directory to find it from.
// One in another letter case is taken only if there is no other.
func (s *includeSearch) nearest(source string, inc include) (header, dir string) {
	const separator = string(filepath.Separator)
	best, suffix := 0, separator+filepath.Clean(inc.name)
	for _, candidate := range s.folded[strings.ToLower(filepath.Base(inc.name))] {
		cut := len(candidate) - len(suffix)
		if cut < len(s.root) || !strings.EqualFold(candidate[cut:], suffix) || !inc.quoted && s.isAdapter(candidate, inc) {
			continue
		}
		base, exact := candidate[:cut], candidate[cut:] == suffix
		if !exact && slices.Contains(systemHeaders, inc.name) { // <string.h> does not mean the project's String.h
			continue
		}
		rel, _ := filepath.Rel(filepath.Dir(source), base)
		up := strings.Count(rel+separator, ".."+separator)
		distance := 100*up + strings.Count(rel, separator)
		if s.ignored[candidate] {
			distance += 1_000_000
		}
		if !exact {
			distance += 2_000_000
		}
		if header == "" || distance < best {
			header, dir, best = candidate, base, distance
		}
	}
	return header, dir
}

// isAdapter reports whether a header makes that very #include, and so is not what it means:
//
//	adapters/glib.h:  #include <glib.h>
func (s *includeSearch) isAdapter(header string, inc include) bool {
	if !slices.Contains(s.includes(header), inc) {
		return false
	}
	// The line may be an example in a comment.
	text, _ := readText(header, maxScannedSize)
	for l := lexer.Joined(text); l.Next(); {
		if l.Kind == lexer.Word && l.Directive && l.Text == "include" && l.NextInInclude() && l.Text == "<"+filepath.ToSlash(inc.name)+">" {
			return true
		}
	}
	return false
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
