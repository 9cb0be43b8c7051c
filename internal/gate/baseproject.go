package gate

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/saturnish/saturnish/internal/project"
)

// A projectMapper makes the project of a base tree from the project of the working tree.
type projectMapper struct {
	*baseTree
	now    *project.Project
	prefix string // the project's root, from the top
}

func (r projectMapper) projectAtBase(ctx context.Context, exclude []string) (*project.Project, error) {
	p := r.now
	if !slices.ContainsFunc(p.Files, r.hasHistory) {
		return nil, fmt.Errorf("git ignores every file to be checked in %s, so there is nothing to compare them with", p.Root)
	}

	deleted := r.deleted()
	var wanted []string
	for _, rel := range deleted {
		wanted = append(wanted, path.Base(rel))
	}
	for _, f := range p.Files {
		wanted = append(wanted, filepath.Base(f.Path))
		for _, flag := range f.Flags {
			// A forced include, or a header named by a macro: -DCONFIG="small.cfg".
			_, file := cutPathFlag(flag)
			_, value, _ := strings.Cut(flag, "=")
			wanted = append(wanted, filepath.Base(cmp.Or(file, strings.Trim(value, `"<>`))))
		}
	}
	if err := r.fill(ctx, wanted); err != nil {
		return nil, err
	}

	old := &project.Project{Root: r.dir(p.Root), Redirect: r.redirect}
	var newFiles []project.File
	for _, f := range p.Files {
		rel, _ := r.fromTop(f.Path)
		moved := r.file(f)
		if _, err := os.Stat(moved.Path); err == nil && r.files[rel].origin != added {
			old.Files = append(old.Files, moved)
		} else {
			newFiles = append(newFiles, moved)
		}
	}
	if len(deleted) > 0 {
		r.addDeleted(old, deleted, newFiles, exclude)
	}
	slices.SortFunc(old.Files, func(a, b project.File) int { return strings.Compare(a.Path, b.Path) })
	return old, nil
}

func (r projectMapper) hasHistory(f project.File) bool {
	rel, ok := r.fromTop(f.Path)
	return ok && r.files[rel].origin != generated
}

// deleted lists the C files and headers that have been deleted or renamed.
func (r projectMapper) deleted() []string {
	var deleted []string
	for _, rel := range slices.Sorted(maps.Keys(r.files)) {
		if ext := path.Ext(rel); ext == ".c" || ext == ".h" {
			if _, err := os.Lstat(filepath.Join(r.top, filepath.FromSlash(rel))); err != nil {
				deleted = append(deleted, rel)
			}
		}
	}
	return deleted
}

// addDeleted adds what today's project cannot know of: the C files that are gone,
// and the directories from which headers have moved.
func (r projectMapper) addDeleted(old *project.Project, deleted []string, newFiles []project.File, exclude []string) {
	// The base tree has no compile database, so this infers include directories.
	inferred := map[string][]string{}
	if bare, err := project.Find(project.Options{Paths: []string{old.Root}, Exclude: exclude}); err == nil {
		for _, f := range bare.Files {
			inferred[f.Path] = f.Flags
		}
	}
	candidates := slices.Concat(newFiles, old.Files)
	var headerDirs []string
	for _, rel := range deleted {
		file := r.path(rel)
		if path.Ext(rel) == ".h" {
			if dir := "-idirafter" + filepath.Dir(file); !slices.Contains(headerDirs, dir) {
				headerDirs = append(headerDirs, dir)
			}
			continue
		}
		_, belongs := inferred[file]
		// One from outside the root counts if it has moved in.
		movedIn := slices.ContainsFunc(newFiles, func(f project.File) bool { return filepath.Base(f.Path) == path.Base(rel) })
		if _, inside := project.Within(old.Root, file); belongs || movedIn && !inside {
			f := closestFile(candidates, len(newFiles), file)
			f.Path = file
			old.Files = append(old.Files, f)
		}
	}
	for i := range old.Files {
		f := &old.Files[i]
		// Other files keep their flags, so that their cache entries stay valid.
		if _, wasDeleted := slices.BinarySearch(deleted, r.baseRel(f.Path)); !wasDeleted && len(headerDirs) == 0 {
			continue
		}
		f.Flags = slices.Clone(f.Flags)
		for _, flag := range inferred[f.Path] {
			_, dir := cutPathFlag(flag)
			f.Flags = append(f.Flags, "-idirafter"+dir)
		}
		f.Flags = append(f.Flags, headerDirs...)
	}
}

// closestFile returns the file whose flags a vanished one most likely had. It prefers
// the first n, which are new and may be that very file under another name; then
// one of the same name; then a near one.
func closestFile(files []project.File, n int, file string) project.File {
	if n > 0 {
		files = files[:n]
	}
	if i := slices.IndexFunc(files, func(f project.File) bool { return filepath.Base(f.Path) == filepath.Base(file) }); i >= 0 {
		return files[i]
	}
	return project.Nearest(files, file)
}

func (r projectMapper) baseRel(file string) string {
	rel, _ := project.Within(r.root.Name(), file)
	return rel
}

// fromTop returns an absolute path as git would name it, if it is in the working tree.
func (r projectMapper) fromTop(name string) (string, bool) {
	if rel, ok := project.Within(r.now.Root, name); ok {
		return path.Join(r.prefix, rel), true
	}
	if rel, ok := project.Within(r.top, name); ok {
		return rel, true
	}
	resolved, _ := filepath.EvalSymlinks(name)
	return project.Within(r.top, resolved)
}

// moved returns the base tree's counterpart of a path. What is relative, or outside
// the working tree, stays as it is.
func (r projectMapper) moved(name string) string {
	if rel, ok := r.fromTop(name); ok && filepath.IsAbs(name) {
		return r.path(rel)
	}
	return name
}

// redirect keeps a header that is reached by an absolute path, as from a generated one, from being read as it is today.
func (r projectMapper) redirect(header string) string {
	if _, inCopy := project.Within(r.root.Name(), header); !inCopy {
		if _, err := os.Stat(r.moved(header)); err == nil {
			return r.moved(header)
		}
	}
	return header
}

// dir is like moved, and makes the directory, since "dir/../x.h" needs even an empty one.
func (r projectMapper) dir(name string) string {
	moved := r.moved(name)
	if moved != name {
		_ = r.root.MkdirAll(r.baseRel(moved), 0o700) // if it is missed, that is reported
	}
	return moved
}

func (r projectMapper) file(f project.File) project.File {
	f.Path, f.Dir, f.Flags = r.moved(f.Path), r.dir(f.Dir), slices.Clone(f.Flags)
	for i, flag := range f.Flags {
		if option, name := cutPathFlag(flag); slices.Contains(project.PathOptions, option) {
			f.Flags[i] = option + r.dir(name)
		} else if option != "" {
			f.Flags[i] = option + r.moved(name)
		}
	}
	return f
}
