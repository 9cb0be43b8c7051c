package frontend

import (
	"context"
	"crypto/sha256"
	"hash"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/saturnish/saturnish/internal/cache"
	"github.com/saturnish/saturnish/internal/frontend/cpp"
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/project"
)

// Which headers a file includes is known only after preprocessing, so the cache has two
// levels. The file's contents, its flags and the compiler lead to a few manifests. Each
// lists the lookups of an earlier run, and the key of the unit that it made: a hash of
// what those lookups found. If making them again gives the same hash, no header has
// changed, gone, or been shadowed by a new one.

// maxManifests lets a working tree and a few merge bases take turns with one file.
const maxManifests = 4

// Digest returns the key by content of the unit that Load would return, if it has been
// made before. It neither preprocesses the file nor reads the unit.
func (l *Loader) Digest(file project.File) (cache.Key, bool) {
	if l.cache == nil {
		return cache.Key{}, false
	}
	s, err := l.setup(context.Background(), file)
	if err != nil {
		return cache.Key{}, false
	}
	return l.current(s)
}

func (l *Loader) cached(s *setup) *ir.Unit {
	if l.cache == nil {
		return nil
	}
	key, ok := l.current(s)
	if !ok {
		return nil
	}
	data, _ := l.cache.Get(key)
	unit, _ := ir.Decode(data) // one that is gone or damaged is made again
	return unit
}

// current returns the key in the manifest that still holds.
func (l *Loader) current(s *setup) (cache.Key, bool) {
	source := l.sourceKey(s, l.library.Sum(s.file.Path))
	if key, ok := l.keys.Load(source); ok {
		return key.(cache.Key), true
	}
	data, _ := l.cache.Get(source)
	for _, m := range decodeManifests(data) {
		h := l.newUnitHash(source)
		for _, q := range m.lookups {
			q.Name, q.Beside = l.local(q.Name), l.local(q.Beside)
			h.add(cpp.Read{Found: s.config.Search.Find(q)})
		}
		if h.key() == m.key {
			l.keys.Store(source, m.key)
			return m.key, true
		}
	}
	return cache.Key{}, false
}

func (l *Loader) remember(s *setup, out *cpp.Output, unit *ir.Unit) {
	if l.cache == nil {
		return
	}
	source := l.sourceKey(s, out.Sum)
	m, h := manifest{lookups: make([]cpp.Lookup, 0, len(out.Reads))}, l.newUnitHash(source)
	for _, read := range out.Reads {
		h.add(read)
		q := read.Lookup
		q.Name, q.Beside = l.portable(q.Name), l.portable(q.Beside)
		m.lookups = append(m.lookups, q)
	}
	m.key = h.key()
	l.cache.Put(m.key, ir.Encode(unit))
	l.keys.Store(source, m.key)
	data, _ := l.cache.Get(source)
	others := slices.DeleteFunc(decodeManifests(data), func(other manifest) bool { return other.key == m.key })
	l.cache.Put(source, encodeManifests(append([]manifest{m}, others[:min(len(others), maxManifests-1)]...)))
}

// sourceKey hashes all that is known of a file before it is preprocessed.
func (l *Loader) sourceKey(s *setup, sum [sha256.Size]byte) cache.Key {
	text := appendText(slices.Concat([]byte("source"), sum[:], s.dialect.ID[:]), l.portable(s.file.Path))
	text = appendText(text, l.portable(s.file.Dir))
	text = strconv.AppendBool(text, s.file.Listed)
	for _, flag := range s.file.Flags {
		for _, option := range fileOptions {
			if path, ok := strings.CutPrefix(flag, option); ok {
				flag = option + l.portable(path)
				break
			}
		}
		text = appendText(text, flag)
	}
	return sha256.Sum256(text)
}

// A unitHash makes the key of a unit from that of its source and from what its lookups have found.
type unitHash struct {
	loader *Loader
	hash   hash.Hash
	text   []byte
}

func (l *Loader) newUnitHash(source cache.Key) *unitHash {
	h := &unitHash{loader: l, hash: sha256.New()}
	h.hash.Write(append([]byte("unit"), source[:]...))
	return h
}

func (h *unitHash) add(read cpp.Read) {
	if read.Path != "" && !read.Opened {
		read.Sum = h.loader.library.Sum(read.Path)
	}
	h.text = append(appendText(h.text[:0], h.loader.portable(read.Path)), read.Sum[:]...)
	h.hash.Write(h.text)
}

func (h *unitHash) key() cache.Key { return cache.Key(h.hash.Sum(nil)) }

// rootMark stands for the root in what is cached, and is in no real path.
const rootMark = "\x00"

// portable returns a path in a form that is the same for every checkout.
func (l *Loader) portable(path string) string {
	if rest, ok := strings.CutPrefix(path, l.root); ok && (rest == "" || rest[0] == filepath.Separator) {
		return rootMark + rest
	}
	return path
}

// local is the inverse of portable.
func (l *Loader) local(path string) string {
	if rest, ok := strings.CutPrefix(path, rootMark); ok {
		return l.root + rest
	}
	return path
}

// fileOptions are the flags that may name something in the checkout.
var fileOptions = slices.Concat(project.PathOptions, []string{"-include", "-imacros"})
