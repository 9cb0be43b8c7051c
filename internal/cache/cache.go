// Package cache keeps results between runs, under keys made from their inputs.
//
// An entry is one file, named by its key and the identity of the running build,
// and it appears by rename: runs share a cache without locks, and a run that is
// killed leaves nothing half written under an entry's name. A cache only saves
// time, so whatever goes wrong with it (damage, a full disk, no permission) is a
// miss and never an error.
package cache

import (
	"crypto/rand"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"time"

	"github.com/cespare/xxhash/v2"
)

const (
	// defaultLimit holds a few dozen revisions of a project of a million lines.
	defaultLimit = 1 << 30

	// touchAfter is how stale an entry's time of last use may be. Recording
	// every use would cost a write for each read.
	touchAfter = time.Hour

	checksumSize = 8
	entriesDir   = "entries"
)

// A Key names an entry. It should be a hash of everything the entry depends on.
type Key [32]byte

// A Store is a cache in a directory. It is safe for concurrent use, also by
// several processes. A nil *Store holds nothing and keeps nothing.
type Store struct {
	root  *os.Root // no symbolic link leads out of it
	salt  []byte
	limit int64
}

// Open returns the cache in dir, creating the directory if need be.
func Open(dir string) (*Store, error) {
	salt, err := runningBuild()
	if err != nil {
		return nil, fmt.Errorf("identifying this build for the cache: %w", err)
	}
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, fmt.Errorf("opening the cache: %w", err)
	}
	root, err := os.OpenRoot(dir)
	if err != nil {
		return nil, fmt.Errorf("opening the cache: %w", err)
	}
	return &Store{root: root, salt: salt, limit: defaultLimit}, nil
}

// Close releases the store's hold on its directory.
func (s *Store) Close() error {
	if s == nil {
		return nil
	}
	return s.root.Close()
}

// Get returns the data last put under key by this build, if it is still there.
func (s *Store) Get(key Key) ([]byte, bool) {
	if s == nil {
		return nil, false
	}
	name := s.name(key)
	f, err := s.root.Open(name)
	if err != nil {
		return nil, false
	}
	defer f.Close()
	info, err := f.Stat()
	if err != nil || info.Size() > s.limit {
		return nil, false
	}
	entry := make([]byte, info.Size())
	if _, err := io.ReadFull(f, entry); err != nil {
		return nil, false
	}
	data, ok := unseal(name, entry)
	if now := time.Now(); ok && now.Sub(info.ModTime()) > touchAfter {
		_ = s.root.Chtimes(name, now, now) // at worst, evicted early
	}
	return data, ok
}

// Put keeps data under key, if it can.
func (s *Store) Put(key Key, data []byte) {
	if s == nil || int64(len(data)) > s.limit/2 {
		return
	}
	// Charged first, so that a run killed while writing has paid for its litter.
	s.charge(int64(len(data)))

	name := s.name(key)
	temp := name + "." + rand.Text()
	if s.write(temp, checksum(name, data), data) != nil || s.root.Rename(temp, name) != nil {
		_ = s.root.Remove(temp) // else it is evicted like an entry
	}
}

// write does not sync: what a power cut tears fails its checksum.
func (s *Store) write(name string, sum uint64, data []byte) error {
	if err := s.root.MkdirAll(path.Dir(name), 0o700); err != nil {
		return err
	}
	f, err := s.root.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return err
	}
	_, headErr := f.Write(binary.LittleEndian.AppendUint64(nil, sum))
	_, dataErr := f.Write(data)
	return errors.Join(headErr, dataErr, f.Close())
}

// name returns the path of key's entry below the root.
func (s *Store) name(key Key) string {
	sum := sha256.Sum256(append(key[:], s.salt...))
	digits := hex.EncodeToString(sum[:])
	return entriesDir + "/" + digits[:2] + "/" + digits
}

// checksum covers the name too, so that an entry is valid in one place only.
func checksum(name string, data []byte) uint64 {
	return xxhash.Sum64String(name) ^ xxhash.Sum64(data)
}

func unseal(name string, entry []byte) ([]byte, bool) {
	if len(entry) < checksumSize {
		return nil, false
	}
	data := entry[checksumSize:]
	if binary.LittleEndian.Uint64(entry) != checksum(name, data) {
		return nil, false
	}
	return data, true
}
