package gate

import (
	"context"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/saturnish/saturnish/internal/gate/git"
	"github.com/saturnish/saturnish/internal/project"
	"github.com/saturnish/saturnish/internal/project/textfile"
)

// A baseTree is a private copy of a working tree as it would be at another commit:
// that commit's files, with today's untracked ones, among which are the headers
// that a build generates. It holds only what the preprocessor could ask for.
type baseTree struct {
	top     string   // of the working tree
	root    *os.Root // of the copy; no path or link of a commit leads a write out of it
	scratch *scratchDir
	files   map[string]baseFile
	blobs   []*git.Blobs
	dirs    map[string]bool // those of the copy that hold a file
}

// A baseFile is a file that the base tree could hold, under its path from the top.
type baseFile struct {
	origin fileOrigin
	link   bool
	read   func() ([]byte, error) // the contents, or a link's target
}

type fileOrigin uint8

const (
	committed fileOrigin = iota
	generated            // untracked, and ignored or made by a build: taken to have been there all along
	added                // untracked and not ignored: new work
)

func newBaseTree(top string) (*baseTree, error) {
	scratch, err := newScratchDir()
	if err != nil {
		return nil, err
	}
	root, err := os.OpenRoot(scratch.tree())
	if err != nil {
		scratch.remove()
		return nil, err
	}
	return &baseTree{top: top, scratch: scratch, root: root, files: map[string]baseFile{}, dirs: map[string]bool{}}, nil
}

func (s *baseTree) remove() {
	for _, b := range s.blobs {
		b.Close()
	}
	s.root.Close()
	s.scratch.remove()
}

// path returns where the base tree has a path from the top.
func (s *baseTree) path(rel string) string {
	return filepath.Join(s.root.Name(), filepath.FromSlash(rel))
}

// list finds the files of a repository that, at the commit, stood at prefix.
func (s *baseTree) list(ctx context.Context, repo *git.Repo, commit, prefix string) error {
	entries, err := repo.Tree(ctx, commit)
	if err != nil {
		return err
	}
	sparse, err := repo.SparsePatterns(ctx)
	if err != nil {
		return err
	}
	if sparse != "" { // what the checkout leaves out has not been deleted, and its contents may never have been fetched
		checksOut := project.Selects(sparse)
		entries = slices.DeleteFunc(entries, func(e git.Entry) bool {
			_, err := os.Lstat(filepath.Join(repo.Top, filepath.FromSlash(e.Path)))
			return err != nil && !checksOut(e.Path)
		})
	}
	blobs, err := repo.Blobs(ctx)
	if err != nil {
		return err
	}
	s.blobs = append(s.blobs, blobs)
	for _, e := range entries {
		rel := path.Join(prefix, e.Path)
		if e.Kind != git.Submodule {
			s.files[rel] = baseFile{committed, e.Kind == git.Link, func() ([]byte, error) { return blobs.Read(e, maxSourceSize) }}
		} else if err := s.listSubmodule(ctx, repo, e, rel); err != nil {
			return err
		}
	}
	for _, origin := range []fileOrigin{generated, added} {
		names, err := repo.Untracked(ctx, origin == generated)
		if err != nil {
			return err
		}
		for _, name := range names {
			s.listUntracked(repo.Top, name, prefix, origin)
		}
	}
	return nil
}

func (s *baseTree) listSubmodule(ctx context.Context, parent *git.Repo, e git.Entry, prefix string) error {
	current, err := parent.Submodules(ctx)
	if err != nil {
		return err
	}
	// It may have been moved since, so the others are asked for the commit too.
	var lacking *git.Repo
	for _, rel := range slices.Concat([]string{e.Path}, current) {
		dir := filepath.Join(parent.Top, filepath.FromSlash(rel))
		sub, err := git.Open(dir)
		if err != nil || sub.Top != dir || dir == parent.Top {
			continue // not checked out, and so no part of today's check either
		}
		commit, err := sub.Commit(ctx, e.Object)
		if err != nil {
			return err
		}
		if commit != "" {
			return s.list(ctx, sub, commit, prefix)
		}
		if rel == e.Path {
			lacking = sub
		}
	}
	if lacking != nil {
		return fmt.Errorf("submodule %s lacks the commit that it had at the base; run: git -C %s fetch origin %s",
			prefix, git.Quote(lacking.Top), e.Object)
	}
	return nil
}

// listUntracked adds a file, or the files of a repository that is not a submodule.
func (s *baseTree) listUntracked(top, name, prefix string, origin fileOrigin) {
	// What cannot be read now cannot be part of today's check either.
	_ = filepath.WalkDir(filepath.Join(top, filepath.FromSlash(name)), func(file string, d fs.DirEntry, err error) error {
		if err == nil && d.IsDir() && d.Name() == ".git" {
			return filepath.SkipDir
		}
		rel, _ := project.Within(top, file)
		rel = path.Join(prefix, rel)
		if _, taken := s.files[rel]; err == nil && !d.IsDir() && !taken {
			link := d.Type()&fs.ModeSymlink != 0
			s.files[rel] = baseFile{origin, link, func() ([]byte, error) {
				if link {
					target, _ := os.Readlink(file)
					return []byte(target), nil
				}
				data, _ := textfile.Read(file, maxSourceSize)
				return data, nil
			}}
		}
		return nil
	})
}

// fill copies every header and link, the files with the wanted base names, and
// whatever else those name on a preprocessor line.
func (s *baseTree) fill(ctx context.Context, wanted []string) error {
	byName := map[string][]string{}
	for rel, it := range s.files {
		name := path.Base(rel)
		byName[name] = append(byName[name], rel)
		if it.link || path.Ext(name) == ".h" {
			wanted = append(wanted, name)
		}
	}
	for ; len(wanted) > 0 && ctx.Err() == nil; wanted = wanted[1:] {
		for _, rel := range byName[wanted[0]] {
			names, err := s.copy(rel)
			if err != nil {
				return err
			}
			wanted = append(wanted, names...)
		}
		delete(byName, wanted[0])
	}
	return ctx.Err()
}

// copy writes one file, and returns the base names of the files that it refers to.
func (s *baseTree) copy(rel string) ([]string, error) {
	it := s.files[rel]
	if it.origin != committed && s.belowCommittedFile(rel) {
		return nil, nil
	}
	data, err := it.read()
	if err != nil {
		return nil, err
	}
	var names []string
	if dir := path.Dir(rel); !s.dirs[dir] {
		s.dirs[dir], err = true, s.root.MkdirAll(dir, 0o700)
	}
	if err == nil && it.link {
		names = []string{filepath.Base(string(data))}
		// Where links cannot be made, git does not make them either.
		_ = s.root.Symlink(s.retarget(rel, string(data)), rel)
	} else if err == nil {
		for name := range includedNames(decode(data)) {
			names = append(names, path.Base(strings.ReplaceAll(name, `\`, "/")))
		}
		err = s.root.WriteFile(rel, data, 0o600)
	}
	if err != nil {
		return nil, fmt.Errorf("copying %s to a temporary directory: %w", rel, err)
	}
	return names, nil
}

// belowCommittedFile reports whether the commit has a file or link where today's untracked
// file at rel has a directory.
func (s *baseTree) belowCommittedFile(rel string) bool {
	for dir := path.Dir(rel); dir != "."; dir = path.Dir(dir) {
		if _, ok := s.files[dir]; ok {
			return true
		}
	}
	return false
}

// retarget makes a link lead into the base tree if it led into the working tree, and
// otherwise to where it did lead.
func (s *baseTree) retarget(link, target string) string {
	if !filepath.IsAbs(target) {
		target = filepath.Join(s.top, filepath.Dir(link), target)
	}
	if rel, ok := project.Within(s.top, target); ok {
		target, _ = filepath.Rel(filepath.Dir(link), filepath.FromSlash(rel))
	}
	return target
}
