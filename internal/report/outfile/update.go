package outfile

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// Update replaces a file of a tree, if it still has the old contents and no link leads to it. It keeps the file's mode.
func Update(tree, name string, old, data []byte) error {
	dir, err := openUnchanged(tree, name, old)
	if err != nil {
		return explain(name, err)
	}
	defer dir.Close()
	return explain(name, replace(dir, filepath.Base(name), data))
}

// CheckUnchanged reports what would keep Update from starting.
func CheckUnchanged(tree, name string, old []byte) error {
	dir, err := openUnchanged(tree, name, old)
	if err != nil {
		return explain(name, err)
	}
	return dir.Close()
}

// openUnchanged returns the directory of a file.
func openUnchanged(tree, name string, old []byte) (*os.Root, error) {
	root, err := os.OpenRoot(tree)
	if err != nil {
		return nil, err
	}
	defer root.Close()
	part := ""
	for step := range strings.SplitSeq(name, string(filepath.Separator)) {
		part = filepath.Join(part, step)
		if info, err := root.Lstat(part); err != nil {
			return nil, err
		} else if info.Mode()&fs.ModeSymlink != 0 {
			return nil, errors.New("it is reached through a symbolic link")
		}
	}
	if now, err := root.ReadFile(name); err != nil {
		return nil, err
	} else if !bytes.Equal(now, old) {
		return nil, errors.New("it has changed since it was read")
	}
	return root.OpenRoot(filepath.Dir(name))
}
