package cpp

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"github.com/saturnish/saturnish/internal/project/textfile"
)

// BuiltinDir is the directory at which Library.Builtin appears.
const BuiltinDir = "<saturnish>"

// A Library remembers the files that runs have read, and takes them not to change.
// It is safe for concurrent use, and its zero value is ready.
type Library struct {
	Builtin fs.FS // headers that are not on disk
	// Redirect, if set, returns the file to read in place of a header that has been found.
	Redirect func(header string) string
	// Overlay has the contents of files that are not to be read as they are on disk, by their clean paths.
	Overlay map[string][]byte

	files    memo[reading, lexed]
	texts    memo[string, lexed]
	sums     memo[string, [sha256.Size]byte]
	present  memo[string, bool]
	listings memo[string, []string]
	surveys  memo[surveyed, *survey]
	searches memo[string, *Search]
}

// A reading is a file, and whether its trigraphs count.
type reading struct {
	path      string
	trigraphs bool
}

type lexed struct {
	file *file
	err  *Error
}

// A memo computes each key's value once, without holding up other keys.
type memo[K comparable, V any] struct {
	mu sync.RWMutex
	m  map[K]func() V
}

func (m *memo[K, V]) get(key K, compute func(K) V) V {
	m.mu.RLock()
	value := m.m[key]
	m.mu.RUnlock()
	if value == nil {
		m.mu.Lock()
		if value = m.m[key]; value == nil {
			if m.m == nil {
				m.m = map[K]func() V{}
			}
			value = sync.OnceValue(func() V { return compute(key) })
			m.m[key] = value
		}
		m.mu.Unlock()
	}
	return value()
}

func (l *Library) builtin(path string) (string, bool) {
	name, ok := strings.CutPrefix(filepath.ToSlash(path), BuiltinDir+"/")
	return name, ok && l.Builtin != nil
}

var readPool = sync.Pool{New: func() any {
	room := make([]byte, usualFileSize)
	return &room
}}

func (l *Library) read(room []byte, path string) ([]byte, error) {
	if name, ok := l.builtin(path); ok {
		return fs.ReadFile(l.Builtin, name)
	}
	if data, ok := l.Overlay[filepath.Clean(path)]; ok {
		return data, nil
	}
	return textfile.ReadInto(room, path, MaxFileSize)
}

// exists reports whether an #include would stop its search at path. One that ends in "/" must be a directory.
func (l *Library) exists(path string) bool {
	return l.present.get(path, func(path string) bool {
		stat := os.Stat
		if name, ok := l.builtin(path); ok {
			stat = func(string) (fs.FileInfo, error) { return fs.Stat(l.Builtin, name) }
		}
		info, err := stat(path)
		return err == nil && info.IsDir() == strings.HasSuffix(path, "/")
	})
}

// list returns the sorted names in a directory, or none if it cannot be read.
func (l *Library) list(dir string) []string {
	return l.listings.get(dir, func(dir string) (names []string) {
		entries, _ := os.ReadDir(dir)
		if name, ok := l.builtin(dir); ok {
			entries, _ = fs.ReadDir(l.Builtin, name)
		}
		for _, entry := range entries {
			names = append(names, entry.Name())
		}
		return names
	})
}

// Sum returns the hash of a file's bytes, or zero if it cannot be read.
func (l *Library) Sum(path string) [sha256.Size]byte {
	return l.sums.get(path, func(path string) (sum [sha256.Size]byte) {
		room := readPool.Get().(*[]byte)
		defer readPool.Put(room)
		if data, err := l.read(*room, path); err == nil {
			sum = sha256.Sum256(data)
		}
		return sum
	})
}

func (l *Library) load(how reading) lexed {
	path := how.path
	room := readPool.Get().(*[]byte)
	defer readPool.Put(room) // the lexer makes a copy
	data, err := l.read(*room, path)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	if err != nil {
		return lexed{err: &Error{Path: path, Reason: err.Error()}}
	}
	text, err := textfile.Decode(data)
	if err != nil {
		return lexed{err: &Error{Path: path, Reason: err.Error()}}
	}
	if bytes.Count(text, []byte{0}) > len(text)/16 {
		return lexed{err: &Error{Path: path, Reason: "it is not text, or is UTF-16 without a byte-order mark"}}
	}
	var replaced trigraphs
	if how.trigraphs {
		text, replaced = replaceTrigraphs(text)
	}
	result := lexText(path, text)
	if result.err == nil {
		replaced.restoreColumns(result.file.places)
		result.file.sum = sha256.Sum256(data)
	}
	return result
}

func lexText(path string, text []byte) lexed {
	f, err := newFile(text)
	if err != nil {
		err.Path = path
	}
	return lexed{f, err}
}
