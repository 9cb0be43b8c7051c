package driver

import (
	"bytes"
	"crypto/sha256"
	"encoding/gob"
	"fmt"
	"slices"
	"sync"

	"github.com/saturnish/saturnish/internal/cache"
	"github.com/saturnish/saturnish/internal/frontend"
	"github.com/saturnish/saturnish/internal/link"
	"github.com/saturnish/saturnish/internal/project"
	"github.com/saturnish/saturnish/internal/report/finding"
	"github.com/saturnish/saturnish/internal/wire"
)

// A fileCache is one cache entry with the results of one file's functions, of this
// version of the file and of some before it.
type fileCache struct {
	once    sync.Once
	list    []cachedResult // newest first
	entries map[digest][][]byte
}

type cachedResult struct {
	identity digest
	stored   []byte
}

// cachedVersions is how many times its current results a fileCache may hold, so that a
// branch and its merge base do not push each other out.
const cachedVersions = 4

func (o *Options) key(what string, parts ...[]byte) cache.Key {
	text := fmt.Appendf(nil, "%s %d", what, o.Unroll)
	for _, c := range o.Checkers {
		text = fmt.Appendf(text, " %q", c.Name)
	}
	for _, part := range parts {
		text = fmt.Appendf(text, " %x", part)
	}
	return sha256.Sum256(text)
}

func (a *Analysis) fileCacheKey(u *link.Unit) cache.Key { return a.opts.key("results", []byte(u.Path)) }

func codeFileCache(c *wire.Codec, list *[]cachedResult) {
	wire.List(c, list, func(e *cachedResult) {
		e.identity.code(c)
		wire.Blob(c, &e.stored)
	})
}

func (a *Analysis) fileCache(u *link.Unit) *fileCache {
	s := a.fileCaches[u]
	s.once.Do(func() {
		data, _ := a.opts.Cache.Get(a.fileCacheKey(u))
		c := wire.Reader(data)
		if codeFileCache(c, &s.list); c.Finish() != nil {
			s.list = nil
		}
		s.entries = map[digest][][]byte{}
		for _, e := range s.list {
			s.entries[e.identity] = append(s.entries[e.identity], e.stored)
		}
	})
	return s
}

// storeResults stores the results of the files that have new ones.
func (a *Analysis) storeResults() {
	if a.opts.Cache == nil {
		return
	}
	current, changed := map[*link.Unit][]cachedResult{}, map[*link.Unit]bool{}
	kept := map[*byte]bool{}
	for _, t := range a.allTasks() {
		if r := t.result; r != nil && len(r.stored) > 0 && !kept[&r.stored[0]] {
			kept[&r.stored[0]] = true
			current[t.Unit] = append(current[t.Unit], cachedResult{a.identity(t), r.stored})
			changed[t.Unit] = changed[t.Unit] || !r.recalled
		}
	}
	for u, list := range current {
		if !changed[u] {
			continue
		}
		older := slices.DeleteFunc(slices.Clone(a.fileCache(u).list), func(e cachedResult) bool { return len(e.stored) == 0 || kept[&e.stored[0]] })
		list = append(list, older[:min(len(older), (cachedVersions-1)*len(list))]...)
		c := new(wire.Codec)
		codeFileCache(c, &list)
		a.opts.Cache.Put(a.fileCacheKey(u), c.Bytes())
	}
}

// reportKey identifies a whole check. It is nil unless every file is known to the cache as it stands.
func reportKey(loader *frontend.Loader, p *project.Project, opts Options) *cache.Key {
	parts := [][]byte{[]byte(opts.Library.String())}
	for _, file := range p.Files {
		unit, ok := loader.Digest(file)
		if !ok {
			return nil
		}
		parts = append(parts, unit[:])
	}
	return new(opts.key("report", parts...))
}

func recallReport(store *cache.Store, key cache.Key) *finding.Report {
	r := new(finding.Report)
	if data, ok := store.Get(key); !ok || gob.NewDecoder(bytes.NewReader(data)).Decode(r) != nil {
		return nil
	}
	r.Measures = []finding.Measure{{Name: "function analyses", Value: "0; nothing has changed since the report was cached"}}
	return r
}

func storeReport(store *cache.Store, key cache.Key, r *finding.Report) {
	var data bytes.Buffer
	if gob.NewEncoder(&data).Encode(r) == nil {
		store.Put(key, data.Bytes())
	}
}
