package gate

import (
	"iter"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/saturnish/saturnish/internal/project"
	"github.com/saturnish/saturnish/internal/project/config"
	"github.com/saturnish/saturnish/internal/project/textfile"
	"github.com/saturnish/saturnish/internal/report/finding"
)

// maxSourceSize is above that of any file that the front end accepts.
const maxSourceSize = 256 << 20

// A Check is the result of an analysis, with the code that it is about.
type Check struct {
	Report  *finding.Report
	Files   []string // the C files and their headers, named as findings name them
	Sources finding.Sources
	// Unlisted is the project's list of that name.
	Unlisted []string
}

// NewCheck joins the report on a project to the project's files. The project lies
// in the working tree at top.
//
// Excluded headers are analysed with the files that include them, so their
// findings are dropped here.
func NewCheck(p *project.Project, top string, report *finding.Report, exclude []string) Check {
	sources := settle(p, top, report, exclude)
	files := slices.DeleteFunc(withHeaders(p, sources), func(file string) bool { return config.Excludes(exclude, file) })
	return Check{report, files, sources, p.Unlisted}
}

// settle is [NewCheck] without the list of files, for which all of them would be read.
func settle(p *project.Project, top string, report *finding.Report, exclude []string) finding.Sources {
	makePortable(report, p.Root, top)
	excluded := func(file string) bool { return config.Excludes(exclude, file) }
	report.Findings = slices.DeleteFunc(report.Findings, func(f finding.Finding) bool { return excluded(f.File) })
	report.Incomplete = slices.DeleteFunc(report.Incomplete, func(in finding.Incomplete) bool { return excluded(in.File) })
	return sourcesOf(p.Root)
}

// makePortable names the files that are above the root, but in the working tree,
// as every checkout would: "../include/list.h".
func makePortable(report *finding.Report, root, top string) {
	rename := func(file *string) {
		if _, inside := project.Within(top, *file); inside {
			rel, _ := filepath.Rel(root, *file)
			*file = filepath.ToSlash(rel)
		}
	}
	renameIn := func(trace []finding.Step) {
		for i := range trace {
			rename(&trace[i].File)
		}
	}
	for i := range report.Findings {
		f := &report.Findings[i]
		rename(&f.File)
		renameIn(f.Trace)
		for _, way := range f.Ways {
			renameIn(way.Trace)
		}
		for _, functions := range [][]finding.Function{f.RestsOn, f.Callees} {
			for i := range functions {
				rename(&functions[i].File)
			}
		}
	}
	for i := range report.Failures {
		rename(&report.Failures[i].File)
	}
	for i := range report.PartlyRead {
		rename(&report.PartlyRead[i].File)
	}
	for i := range report.Incomplete {
		rename(&report.Incomplete[i].File)
	}
}

// sourcesOf reads files when they are first asked for. A #line directive or a
// symbolic link can make a finding name any file of the machine, and reports get
// published, so outside the root it reads only C.
func sourcesOf(root string) finding.Sources {
	realRoot, _ := filepath.EvalSymlinks(root)
	var links project.Links
	texts := map[string]string{}
	return func(file string) string {
		text, ok := texts[file]
		if ok {
			return text
		}
		name := filepath.FromSlash(file)
		if !filepath.IsAbs(name) {
			name = filepath.Join(root, name)
		}
		if name, err := links.Resolve(name); err == nil {
			rel, inside := project.Within(realRoot, name)
			hidden := strings.Contains("/"+rel, "/.") // .git/config holds tokens
			if ext := filepath.Ext(name); inside && !hidden || ext == ".c" || ext == ".h" {
				data, _ := textfile.Read(name, maxSourceSize)
				text = decode(data)
			}
		}
		texts[file] = text
		return text
	}
}

// decode returns nothing for what is not text; the front end reports that.
func decode(data []byte) string {
	text, _ := textfile.Decode(data)
	return string(text)
}

// withHeaders lists the project's files and the headers below its root that their
// #include lines name.
func withHeaders(p *project.Project, sources finding.Sources) []string {
	var files []string
	exists := map[string]bool{}
	for _, f := range p.Files {
		var dirs []string
		for _, flag := range f.Flags {
			if option, dir := cutPathFlag(flag); option != "" {
				dirs = append(dirs, dir)
			}
		}
		for queue := []string{f.Path}; len(queue) > 0; queue = queue[1:] {
			rel, inside := project.Within(p.Root, queue[0])
			if !inside {
				continue
			}
			files = append(files, rel)
			for name := range includedNames(sources(rel)) {
				for _, dir := range slices.Concat([]string{filepath.Dir(queue[0])}, dirs) {
					header := filepath.Join(dir, name)
					found, known := exists[header]
					if !known {
						_, err := os.Stat(header)
						found, exists[header] = err == nil, err == nil
						if found {
							queue = append(queue, header)
						}
					}
					if found {
						break
					}
				}
			}
		}
	}
	return files
}

var fileOptions = slices.Concat(project.PathOptions, []string{"-include", "-imacros"})

// cutPathFlag splits a compiler flag that names a directory or a file. The option
// is empty for any other flag.
func cutPathFlag(flag string) (option, path string) {
	for _, option := range fileOptions {
		if path, ok := strings.CutPrefix(flag, option); ok {
			return option, path
		}
	}
	return "", ""
}

// includedNames yields the first thing in quotes or angle brackets on each
// preprocessor line, which covers a header named by a macro too.
func includedNames(src string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for line := range strings.Lines(src) {
			if line = strings.TrimLeft(line, " \t"); !strings.HasPrefix(line, "#") {
				continue
			}
			rest := line[strings.IndexAny(line, `"<`)+1:]
			if end := strings.IndexAny(rest, `">`); end > 0 && len(rest) < len(line) && !yield(rest[:end]) {
				return
			}
		}
	}
}
