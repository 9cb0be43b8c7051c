package project

import (
	"cmp"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"
)

// A compile database leaves out many files on purpose: tests, examples, other platforms. It also
// leaves out those that were added after it was made, and a gate must not pass over these.

// An Adoption is a new file that the database lacks.
type Adoption struct {
	File string // from the root
	// Like is the listed file whose flags it gets. It is empty if the file is not
	// checked, since the rest of its directory is no part of the build either.
	Like string
}

// Adopt adds the new C files that the database lacks, each with the flags of its nearest
// neighbour, and lists the others in p.Unlisted. It does nothing without a database.
func (p *Project) Adopt(exclude []string, isNew func(file string) bool) (adopted []Adoption) {
	if p.Database == "" {
		return nil
	}
	listed, built := slices.Clone(p.Files), map[string]bool{}
	for _, f := range listed {
		built[filepath.Dir(f.Path)] = true
	}
	var fresh []string
	settled := map[string]bool{} // the directories with an old file that is left out
	for _, file := range p.unlistedFiles(exclude) {
		if isNew(file) {
			fresh = append(fresh, file)
		} else {
			settled[filepath.Dir(file)] = true
			p.noteUnlisted(file, built)
		}
	}
	var parts map[string]bool
	if len(fresh) > 0 {
		parts = includedSources(listed, fresh)
	}
	for _, file := range fresh {
		a := Adoption{File: p.name(file)}
		switch like := Nearest(listed, file); {
		case parts[filepath.Base(file)]:
			p.noteUnlisted(file, built)
			continue
		case p.isOutsideBuild(filepath.Dir(file), built, settled):
			p.noteUnlisted(file, built)
		default:
			a.Like, like.Path = p.name(like.Path), file
			p.Files = append(p.Files, like)
		}
		adopted = append(adopted, a)
	}
	slices.SortFunc(p.Files, func(a, b File) int { return strings.Compare(a.Path, b.Path) })
	p.Unlisted = append([]string{}, slices.Compact(slices.Sorted(slices.Values(p.Unlisted)))...)
	return adopted
}

// NewByTheClock returns the test for the files that were written more than a margin after the database, which is all that there is to go by without a base.
// If that is true of most listed files too, the tree has been copied or checked out since, and the clock says nothing.
func (p *Project) NewByTheClock(margin time.Duration) func(file string) bool {
	database, err := os.Stat(p.Database)
	isNewer := func(name string) bool {
		info, statErr := os.Stat(name)
		return err == nil && statErr == nil && info.ModTime().After(database.ModTime().Add(margin))
	}
	newer := 0
	for _, f := range p.Files {
		if isNewer(f.Path) {
			newer++
		}
	}
	// Adding a file writes its directory too, which editing one need not.
	return func(file string) bool {
		return (newer <= 1 || 2*newer <= len(p.Files)) && isNewer(file) && isNewer(filepath.Dir(file))
	}
}

// WasUnlisted reports whether a file is in an earlier value of p.Unlisted.
func (p *Project) WasUnlisted(file string, unlisted []string) bool {
	name := p.name(file)
	return slices.Contains(unlisted, name) || slices.Contains(unlisted, path.Dir(name)+"/")
}

func (p *Project) name(file string) string {
	rel, _ := Within(p.Root, file)
	return cmp.Or(rel, file)
}

func (p *Project) noteUnlisted(file string, built map[string]bool) {
	if built[filepath.Dir(file)] {
		p.Unlisted = append(p.Unlisted, p.name(file))
	} else {
		p.Unlisted = append(p.Unlisted, path.Dir(p.name(file))+"/")
	}
}

// isOutsideBuild reports whether the nearest directory at or above dir with C files from before has none in the database.
func (p *Project) isOutsideBuild(dir string, built, settled map[string]bool) bool {
	for !built[dir] && !settled[dir] && dir != p.Root {
		dir = filepath.Dir(dir)
	}
	return !built[dir] && settled[dir]
}

// unlistedFiles returns the C files below the root that are neither in the project nor left out by the user, nor in the build's own directory.
func (p *Project) unlistedFiles(exclude []string) []string {
	t, err := walkTree(p.Root)
	if err != nil {
		return nil
	}
	var links Links
	listed := map[string]bool{}
	for _, f := range p.Files {
		resolved, _ := links.Resolve(f.Path)
		listed[resolved] = true
	}
	build := filepath.Dir(p.Database)
	return slices.DeleteFunc(t.sources, func(file string) bool {
		resolved, _ := links.Resolve(file)
		return listed[resolved] || excluded(p.Root, file, exclude) || holdsAll(build, []string{file}) && !holdsAll(build, []string{p.Root})
	})
}

var includedSource = regexp.MustCompile(`(?m)^\s*#\s*include\s*["<](?:[^">\n]*[/\\])?([^">/\\\n]+\.c)[">]`)

// includedSources returns the base names of the C files that others include, and that are no units of their own.
func includedSources(listed []File, others []string) map[string]bool {
	names := map[string]bool{}
	files := slices.Clone(others)
	for _, f := range listed {
		files = append(files, f.Path)
	}
	for _, file := range files {
		text, _ := readText(file, maxScannedSize) // the front end says why one cannot be read
		for _, match := range includedSource.FindAllSubmatch(text, -1) {
			names[string(match[1])] = true
		}
	}
	return names
}

// Nearest returns the file with the fewest directories between it and the given one.
func Nearest(files []File, file string) File {
	distance := func(f File) int {
		rel, _ := filepath.Rel(filepath.Dir(file), f.Path)
		return strings.Count(rel, string(filepath.Separator))
	}
	return slices.MinFunc(files, func(a, b File) int { return distance(a) - distance(b) })
}
