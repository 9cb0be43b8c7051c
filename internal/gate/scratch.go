package gate

import (
	"os"
	"path/filepath"
	"strings"
	"time"
)

const (
	scratchPrefix = "saturnish-base-"
	lockName      = "lock"
	// abandonedAfter is the age at which a directory without a lock is taken to be left over.
	abandonedAfter = 24 * time.Hour
)

// A scratchDir is a temporary directory with a lock that ends with its process. So
// the next run can tell that it was left by one that was killed, and remove it.
type scratchDir struct {
	path string
	lock *os.File
}

func newScratchDir() (*scratchDir, error) {
	removeLeftovers()
	path, err := os.MkdirTemp("", scratchPrefix)
	if err != nil {
		return nil, err
	}
	d := &scratchDir{path: path}
	if err = os.Mkdir(d.tree(), 0o700); err == nil {
		d.lock, err = os.CreateTemp(path, "")
	}
	if err != nil {
		d.remove()
		return nil, err
	}
	// It gets its name only once it is held. Without the name, the directory goes by its age.
	if tryLock(d.lock) {
		_ = os.Rename(d.lock.Name(), filepath.Join(path, lockName))
	}
	return d, nil
}

// tree is the directory to use.
func (d *scratchDir) tree() string { return filepath.Join(d.path, "tree") }

func (d *scratchDir) remove() {
	d.lock.Close()
	_ = os.RemoveAll(d.path) // it is only a temporary directory
}

func removeLeftovers() {
	entries, _ := os.ReadDir(os.TempDir()) // making a directory there reports what is wrong with it
	for _, e := range entries {
		if !strings.HasPrefix(e.Name(), scratchPrefix) || !e.IsDir() {
			continue
		}
		path := filepath.Join(os.TempDir(), e.Name())
		if info, err := e.Info(); err == nil && isOurs(info) && isAbandoned(path, info.ModTime()) {
			_ = os.RemoveAll(path) // the next run tries again
		}
	}
}

func isAbandoned(path string, made time.Time) bool {
	lock, err := os.OpenFile(filepath.Join(path, lockName), os.O_RDWR, 0)
	if err != nil {
		return time.Since(made) > abandonedAfter
	}
	defer lock.Close()
	return tryLock(lock)
}
