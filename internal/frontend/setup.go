package frontend

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/saturnish/saturnish/internal/frontend/cpp"
	"github.com/saturnish/saturnish/internal/frontend/ctype"
	"github.com/saturnish/saturnish/internal/frontend/lower"
	"github.com/saturnish/saturnish/internal/frontend/syntax"
	"github.com/saturnish/saturnish/internal/frontend/toolchain"
	"github.com/saturnish/saturnish/internal/project"
)

// A setup is what a file's flags come to.
type setup struct {
	file    project.File
	dialect *toolchain.Dialect
	config  cpp.Config
}

// unfortify keeps C libraries from wrapping their functions, which would hide the calls.
// For the same reason no -O flag is heeded.
const unfortify = "#undef _FORTIFY_SOURCE\n#define _FORTIFY_SOURCE 0\n"

func (l *Loader) setup(ctx context.Context, file project.File) (*setup, error) {
	dialect, err := l.compiler.Dialect(ctx, file.Flags)
	if err != nil {
		return nil, err
	}
	s := &setup{file: file, dialect: dialect}
	s.config = cpp.Config{Root: l.root, Dir: file.Dir, Operators: dialect.Operators, Ask: dialect.Ask, C23: s.language().C23}
	var definitions strings.Builder
	dirs := map[string][]string{}
	for _, flag := range file.Flags {
		if option, dir := pathOption(flag); option != "" {
			dirs[option] = append(dirs[option], dir)
		} else if definition, ok := strings.CutPrefix(flag, "-D"); ok {
			name, value, hasValue := strings.Cut(definition, "=")
			if !hasValue {
				value = "1"
			}
			fmt.Fprintf(&definitions, "#define %s %s\n\n", name, value) // the blank line ends a final backslash
		} else if name, ok := strings.CutPrefix(flag, "-U"); ok {
			fmt.Fprintf(&definitions, "#undef %s\n", name)
		} else if name, ok := strings.CutPrefix(flag, "-include"); ok {
			s.config.Includes = append(s.config.Includes, name)
		} else if name, ok := strings.CutPrefix(flag, "-imacros"); ok {
			s.config.Macros = append(s.config.Macros, name)
		}
	}
	s.resolveDirs(dirs)
	s.config.Preludes = []string{dialect.Predefined, definitions.String() + unfortify + s.packing()}
	s.config.Search = l.search(dirs, dialect.IncludeDirs)
	return s, nil
}

// resolveDirs makes directories absolute. As in gcc, "=" is an ordinary character if
// neither the flags nor the compiler have a sysroot.
func (s *setup) resolveDirs(dirs map[string][]string) {
	sysroot := s.dialect.Sysroot
	if roots := dirs["--sysroot="]; len(roots) > 0 {
		sysroot = roots[len(roots)-1]
	}
	for _, list := range dirs {
		for i, dir := range list {
			if rest, ok := project.InSysroot(dir); ok && sysroot != "" {
				dir = sysroot + rest
			}
			list[i] = resolve(s.file.Dir, dir)
		}
	}
}

// packing returns the pragma that does the work of -fpack-struct.
func (s *setup) packing() string {
	if s.lastOf("pack-struct") {
		return "#pragma pack(1)\n"
	}
	for _, flag := range slices.Backward(s.file.Flags) {
		if align, ok := strings.CutPrefix(flag, "-fpack-struct="); ok {
			return "#pragma pack(" + align + ")\n"
		}
	}
	return ""
}

func pathOption(flag string) (option, dir string) {
	for _, option := range project.PathOptions {
		if dir, ok := strings.CutPrefix(flag, option); ok {
			return option, dir
		}
	}
	return "", ""
}

func resolve(dir, path string) string {
	if filepath.IsAbs(path) {
		return filepath.Clean(path)
	}
	return filepath.Join(dir, path)
}

// search orders the include directories, given by option, as gcc does: each comes once,
// and one that is also a system directory keeps its later place.
func (l *Loader) search(dirs map[string][]string, standard []string) *cpp.Search {
	system := slices.Clone(dirs["-isystem"])
	for _, dir := range standard {
		// The compiler is not told of a sysroot, since it would look for its own parts there.
		if roots := dirs["--sysroot="]; len(roots) > 0 && (strings.HasPrefix(dir, "/usr/include") || dir == "/usr/local/include") {
			dir = filepath.Join(roots[len(roots)-1], dir)
		}
		system = append(system, dir)
	}
	add := func(list []cpp.Dir, dir string, isSystem bool) []cpp.Dir {
		if slices.ContainsFunc(list, func(d cpp.Dir) bool { return d.Path == dir }) || !isSystem && slices.Contains(system, dir) {
			return list
		}
		return append(list, cpp.Dir{Path: dir, System: isSystem})
	}
	var quoted, angled []cpp.Dir
	for _, dir := range dirs["-iquote"] {
		quoted = add(quoted, dir, false)
	}
	for _, dir := range dirs["-I"] {
		angled = add(angled, dir, false)
	}
	for _, dir := range system {
		angled = add(angled, dir, true)
	}
	for _, dir := range dirs["-idirafter"] {
		_, inProject := project.Within(l.root, dir)
		angled = add(angled, dir, !inProject)
	}
	return l.library.Search(quoted, angled)
}

func (s *setup) language() syntax.Dialect {
	version := s.dialect.Int("__STDC_VERSION__", 0)
	return syntax.Dialect{C99: version >= 199901, C23: version >= 202000, GNU: s.dialect.Macros["__STRICT_ANSI__"] == ""}
}

// lastOf reports whether -fname is given, and not undone by a later -fno-name.
func (s *setup) lastOf(name string) bool {
	for _, flag := range slices.Backward(s.file.Flags) {
		if flag == "-f"+name || flag == "-fno-"+name {
			return flag == "-f"+name
		}
	}
	return false
}

func (l *Loader) lowerOptions(s *setup) lower.Options {
	target := ctype.NewTarget(s.dialect.Macros)
	target.ShortEnums = target.ShortEnums || s.lastOf("short-enums")
	return lower.Options{
		Target: target, C23: s.config.C23, Name: l.name,
		GNUInline: s.dialect.Macros["__GNUC_GNU_INLINE__"] != "", MSExtensions: s.lastOf("ms-extensions"),
	}
}
