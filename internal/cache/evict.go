package cache

import (
	"cmp"
	"encoding/hex"
	"io/fs"
	"os"
	"slices"
	"strings"
	"time"
)

// Measuring the cache means listing it, which is too slow for every run. So each
// write appends to a ledger one byte for each block that it takes, and the size
// of the ledger tells any process how much was written since the last eviction.
const (
	ledgerName = "saturnish-ledger"
	blockSize  = 4096

	// evictEvery is the part of the limit, as a divisor, that may be written
	// between two evictions.
	evictEvery = 8
)

func blocks(size int64) int64 { return size/blockSize + 1 }

// charge records a write of size bytes, and evicts when enough have added up.
func (s *Store) charge(size int64) {
	ledger, err := s.root.OpenFile(ledgerName, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
	if err != nil {
		return
	}
	_, _ = ledger.Write(make([]byte, blocks(size))) // fails only where the entry will too
	info, err := ledger.Stat()
	_ = ledger.Close()
	slack := blocks(s.limit / evictEvery)
	// Of several writers that see a full ledger, the one that removes it evicts.
	if err == nil && info.Size() >= slack && s.root.Remove(ledgerName) == nil {
		s.evict(blocks(s.limit) - slack - blocks(size))
	}
}

// evict removes the entries unused for longest, until the rest fit in keep blocks.
func (s *Store) evict(keep int64) {
	type entry struct {
		name   string
		used   time.Time
		blocks int64
	}
	var entries []entry
	// Errors are files that another run has just removed.
	_ = fs.WalkDir(s.root.FS(), entriesDir, func(name string, d fs.DirEntry, err error) error {
		if err == nil && d.Type().IsRegular() && isOurs(d.Name()) {
			if info, err := d.Info(); err == nil {
				entries = append(entries, entry{name, info.ModTime(), blocks(info.Size())})
			}
		}
		return nil
	})
	slices.SortFunc(entries, func(a, b entry) int {
		return cmp.Or(b.used.Compare(a.used), cmp.Compare(a.name, b.name))
	})
	for _, e := range entries {
		if keep -= e.blocks; keep < 0 {
			_ = s.root.Remove(e.name)
		}
	}
}

// isOurs reports whether a file is named like an entry or an unfinished one. The
// user chooses the directory, and it may hold other things.
func isOurs(base string) bool {
	digits, _, _ := strings.Cut(base, ".")
	key, err := hex.DecodeString(digits)
	return err == nil && len(key) == len(Key{})
}
