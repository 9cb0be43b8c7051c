//go:build !unix

package gate

import (
	"io/fs"
	"os"
)

// tryLock fails, so that leftovers go by their age.
func tryLock(*os.File) bool { return false }

// isOurs holds since each user has a temporary directory of their own.
func isOurs(fs.FileInfo) bool { return true }
