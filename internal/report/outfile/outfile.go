// Package outfile writes the files that the user names as output.
//
// A file appears whole or not at all. And although the repository under check may
// have put a symbolic link at that name, or at a directory above it, the write
// does not follow the link out.
package outfile

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/saturnish/saturnish/internal/project"
)

// Write replaces the file called name. Links below the directory tree are not
// trusted to lead out of it.
func Write(name, tree string, data []byte) error {
	if isStream(name) {
		return explain(name, writeStream(name, data))
	}
	dir, err := openDir(name, tree)
	if err != nil {
		return explain(name, err)
	}
	defer dir.Close()
	return explain(name, replace(dir, filepath.Base(name), data))
}

// Check reports what would keep Write from starting, so that a mistyped name does
// not cost a whole analysis.
func Check(name, tree string) error {
	if isStream(name) {
		return nil
	}
	if info, err := os.Lstat(name); err == nil && info.IsDir() {
		return explain(name, errors.New("it is a directory"))
	}
	dir, err := openDir(name, tree)
	if err != nil {
		return explain(name, err)
	}
	return dir.Close()
}

// Escapes reports whether a link in tree leads dir, which need not exist yet, out of it.
func Escapes(dir, tree string) bool {
	root, rel, err := confine(dir, tree)
	if err != nil {
		return false
	}
	defer root.Close()
	_, err = root.Stat(rel)
	return err != nil && !errors.Is(err, fs.ErrNotExist)
}

// isStream reports whether name is a device or a pipe, which must not be replaced.
func isStream(name string) bool {
	info, err := os.Lstat(name)
	if err != nil {
		return false
	}
	systemLink := name == "/dev/stdout" || name == "/dev/stderr" || strings.HasPrefix(name, "/dev/fd/")
	return systemLink || info.Mode()&(fs.ModeDevice|fs.ModeNamedPipe) != 0
}

func writeStream(name string, data []byte) error {
	f, err := os.OpenFile(name, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return err
	}
	_, err = f.Write(data)
	return errors.Join(err, f.Close())
}

var errOutside = errors.New("outside the tree")

// confine opens tree, and returns name relative to it.
func confine(name, tree string) (*os.Root, string, error) {
	abs, err := filepath.Abs(name)
	if err != nil {
		return nil, "", err
	}
	rel, ok := project.Within(tree, abs)
	if !ok {
		return nil, "", errOutside
	}
	root, err := os.OpenRoot(tree)
	return root, rel, err
}

func openDir(name, tree string) (*os.Root, error) {
	root, rel, err := confine(filepath.Dir(name), tree)
	if errors.Is(err, errOutside) {
		return os.OpenRoot(filepath.Dir(name))
	}
	if err != nil {
		return nil, err
	}
	defer root.Close()
	if Escapes(filepath.Dir(name), tree) {
		return nil, errors.New("its directory is not a directory of the project, but a file or a symbolic link out of it")
	}
	return root.OpenRoot(rel)
}

// replace renames over a link instead of following it.
func replace(dir *os.Root, name string, data []byte) error {
	temp := ".saturnish-" + rand.Text()
	f, err := dir.OpenFile(temp, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	if old, err := dir.Lstat(name); err == nil && old.Mode().IsRegular() {
		_ = f.Chmod(old.Mode().Perm()) // not every file system has modes
	}
	if _, err = f.Write(data); err == nil {
		err = f.Sync()
	}
	if err = errors.Join(err, f.Close()); err == nil {
		err = dir.Rename(temp, name)
	}
	if err != nil {
		_ = dir.Remove(temp)
	}
	return err
}

// explain puts the user's name for the file in the place of a temporary one.
func explain(name string, err error) error {
	if err == nil {
		return nil
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("cannot write %s: %w", name, err)
}
