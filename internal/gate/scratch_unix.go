//go:build unix

package gate

import (
	"io/fs"
	"os"
	"syscall"
)

// tryLock takes a lock that lasts until the file is closed, or the process ends.
func tryLock(f *os.File) bool {
	return syscall.Flock(int(f.Fd()), syscall.LOCK_EX|syscall.LOCK_NB) == nil
}

// isOurs keeps root from removing other users' directories.
func isOurs(info fs.FileInfo) bool {
	stat, ok := info.Sys().(*syscall.Stat_t)
	return ok && int(stat.Uid) == os.Getuid()
}
