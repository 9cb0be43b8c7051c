package cache

import (
	"bytes"
	"crypto/sha256"
	"io"
	"os"
)

// The Go linker puts a build ID, which ends in a hash of the whole executable,
// near the start of the file: four hashes of 20 characters, joined by slashes.
const (
	buildIDLength = 4*20 + 3
	buildIDWithin = 32 << 10
)

// buildIDMarkers precede the build ID: an ELF note's name, and the text that
// other formats use.
var buildIDMarkers = []string{"Go\x00\x00", "Go build ID: \""}

// runningBuild returns bytes that differ between builds of this program, and
// are the same for one build wherever and whenever it was installed.
func runningBuild() ([]byte, error) {
	f, err := openExecutable()
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return identify(f)
}

func openExecutable() (*os.File, error) {
	// This link stays true when the file is replaced while the program runs.
	if f, err := os.Open("/proc/self/exe"); err == nil {
		return f, nil
	}
	name, err := os.Executable()
	if err != nil {
		return nil, err
	}
	return os.Open(name)
}

// identify returns an executable's build ID or, if it was linked without one,
// the hash of all of it.
func identify(executable io.Reader) ([]byte, error) {
	head, err := io.ReadAll(io.LimitReader(executable, buildIDWithin))
	if err != nil {
		return nil, err
	}
	for _, marker := range buildIDMarkers {
		_, rest, _ := bytes.Cut(head, []byte(marker))
		if len(rest) >= buildIDLength && rest[20] == '/' && rest[41] == '/' && rest[62] == '/' {
			return rest[:buildIDLength], nil
		}
	}
	h := sha256.New()
	if _, err := io.Copy(h, io.MultiReader(bytes.NewReader(head), executable)); err != nil {
		return nil, err
	}
	return h.Sum(nil), nil
}
