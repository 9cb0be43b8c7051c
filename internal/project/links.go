package project

import (
	"io/fs"
	"os"
	"path/filepath"
)

// Links resolves the symbolic links in many paths, and looks at each directory once. Its zero value is ready.
type Links struct{ dirs map[string]string }

// Resolve is [filepath.EvalSymlinks].
func (l *Links) Resolve(name string) (string, error) {
	if !filepath.IsAbs(name) || name != filepath.Clean(name) {
		return filepath.EvalSymlinks(name)
	}
	info, err := os.Lstat(name)
	if err != nil || info.Mode()&fs.ModeType != 0 {
		return filepath.EvalSymlinks(name)
	}
	dir, ok := l.dirs[filepath.Dir(name)]
	if !ok {
		if dir, err = filepath.EvalSymlinks(filepath.Dir(name)); err != nil {
			return "", err
		}
		if l.dirs == nil {
			l.dirs = map[string]string{}
		}
		l.dirs[filepath.Dir(name)] = dir
	}
	return filepath.Join(dir, info.Name()), nil
}
