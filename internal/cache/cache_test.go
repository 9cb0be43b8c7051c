package cache

import (
	"bytes"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"
)

func open(tb testing.TB, dir string) *Store {
	tb.Helper()
	s, err := Open(dir)
	must(tb, err)
	tb.Cleanup(func() { must(tb, s.Close()) })
	return s
}

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

func wantHit(tb testing.TB, s *Store, key Key, want string) {
	tb.Helper()
	if got, ok := s.Get(key); !ok || string(got) != want {
		tb.Errorf("Get = %q, %v; want %q", got, ok, want)
	}
}

func wantMiss(tb testing.TB, s *Store, key Key) {
	tb.Helper()
	if got, ok := s.Get(key); ok {
		tb.Errorf("Get = %q; want a miss", got)
	}
}

func TestEntriesOutliveTheRun(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "not", "there", "yet")
	first := open(t, dir)
	first.Put(Key{1}, []byte("one"))
	first.Put(Key{2}, nil)

	second := open(t, dir)
	wantHit(t, second, Key{1}, "one")
	wantHit(t, second, Key{2}, "")
	wantMiss(t, second, Key{3})
}

func TestNilStoreKeepsNothing(t *testing.T) {
	var s *Store
	s.Put(Key{1}, []byte("one"))
	wantMiss(t, s, Key{1})
	must(t, s.Close())
}

func TestAnotherBuildSeesNothing(t *testing.T) {
	dir := t.TempDir()
	open(t, dir).Put(Key{1}, []byte("one"))
	other := open(t, dir)
	other.salt = []byte("another build")
	wantMiss(t, other, Key{1})
}

func TestIdentify(t *testing.T) {
	id := strings.Repeat("abcdefghij0123456789/", 4)[:buildIDLength]
	for _, marker := range buildIDMarkers {
		got, err := identify(strings.NewReader("header" + marker + id + "code"))
		if err != nil || string(got) != id {
			t.Errorf("after %q: got %q, %v", marker, got, err)
		}
	}

	padding := strings.Repeat("x", 2*buildIDWithin)
	a, err := identify(strings.NewReader(padding + "a"))
	must(t, err)
	b, err := identify(strings.NewReader(padding + "b"))
	must(t, err)
	if bytes.Equal(a, b) {
		t.Error("builds without an ID that differ at the end have one identity")
	}

	own, err := runningBuild()
	if err != nil || len(own) != buildIDLength {
		t.Errorf("the build ID of the test itself was not found: %q, %v", own, err)
	}
}

func TestDamageIsAMissUntilRewritten(t *testing.T) {
	dir := t.TempDir()
	s := open(t, dir)
	s.Put(Key{1}, []byte("some data"))
	s.Put(Key{2}, []byte("other data"))
	file := filepath.Join(dir, s.name(Key{1}))
	sound, err := os.ReadFile(file)
	must(t, err)
	misplaced, err := os.ReadFile(filepath.Join(dir, s.name(Key{2})))
	must(t, err)

	damaged := [][]byte{misplaced, make([]byte, len(sound))}
	for i := range sound {
		flipped := bytes.Clone(sound)
		flipped[i] ^= 1
		damaged = append(damaged, sound[:i], flipped)
	}
	for _, entry := range damaged {
		must(t, os.WriteFile(file, entry, 0o600))
		wantMiss(t, s, Key{1})
	}
	s.Put(Key{1}, []byte("some data"))
	wantHit(t, s, Key{1}, "some data")
}

func TestUnwritableCacheMisses(t *testing.T) {
	// Permissions would not stop root, but a file in a directory's place does.
	dir := t.TempDir()
	must(t, os.WriteFile(filepath.Join(dir, entriesDir), nil, 0o600))
	must(t, os.Mkdir(filepath.Join(dir, ledgerName), 0o700))
	s := open(t, dir)
	s.Put(Key{1}, []byte("one"))
	wantMiss(t, s, Key{1})
}

func TestLinksDoNotLeadOut(t *testing.T) {
	dir, outside := t.TempDir(), t.TempDir()
	must(t, os.Symlink(outside, filepath.Join(dir, entriesDir)))
	must(t, os.Symlink(filepath.Join(outside, "ledger"), filepath.Join(dir, ledgerName)))
	open(t, dir).Put(Key{1}, []byte("one"))
	if written, err := os.ReadDir(outside); err != nil || len(written) > 0 {
		t.Errorf("written outside the cache: %v, %v", written, err)
	}
}

func TestRunsAtOnceSeeWholeEntries(t *testing.T) {
	dir := t.TempDir()
	var wg sync.WaitGroup
	for run := range byte(4) {
		s := open(t, dir)
		s.limit = 64 * blockSize // evictions join in
		wg.Go(func() {
			for i := range byte(100) {
				key := Key{i % 5}
				s.Put(key, bytes.Repeat([]byte{run}, 10_000))
				if got, ok := s.Get(key); ok && bytes.Count(got, got[:1]) != 10_000 {
					t.Error("read a mixture of two writes")
				}
			}
		})
	}
	wg.Wait()
}

func TestEviction(t *testing.T) {
	dir := t.TempDir()
	s := open(t, dir)
	s.limit = 64 * blockSize
	data := strings.Repeat("x", blockSize-100)
	longAgo := time.Now().Add(-48 * time.Hour)

	used, unused := Key{0, 1}, Key{0, 2}
	s.Put(used, []byte(data))
	s.Put(unused, []byte(data))
	litter := filepath.Join(dir, s.name(unused)+".OFAKILLEDRUN")
	foreign := filepath.Join(dir, entriesDir, "notes.txt")
	for _, file := range []string{litter, foreign} {
		must(t, os.WriteFile(file, nil, 0o600))
		must(t, os.Chtimes(file, longAgo, longAgo))
	}
	age := func(key Key) { must(t, s.root.Chtimes(s.name(key), longAgo, longAgo)) }
	age(used)
	age(unused)
	wantHit(t, s, used, data)

	for i := range byte(200) {
		longAgo = longAgo.Add(time.Minute)
		s.Put(Key{i}, []byte(data))
		age(Key{i})
	}

	wantHit(t, s, used, data)
	wantHit(t, s, Key{199}, data)
	wantMiss(t, s, unused)
	if _, err := os.Stat(litter); err == nil {
		t.Error("the litter of a killed run stays")
	}
	if _, err := os.Stat(foreign); err != nil {
		t.Errorf("a file that is no entry was removed: %v", err)
	}
	var total int64
	must(t, filepath.WalkDir(dir, func(_ string, d fs.DirEntry, err error) error {
		if err != nil || d.IsDir() {
			return err
		}
		info, err := d.Info()
		if err == nil {
			total += info.Size()
		}
		return err
	}))
	if total > s.limit {
		t.Errorf("the cache holds %d bytes; its limit is %d", total, s.limit)
	}
}

// Whatever is in an entry's file, Get returns nothing but what Put would have
// written there.
func FuzzEntry(f *testing.F) {
	dir := f.TempDir()
	s := open(f, dir)
	s.Put(Key{}, []byte("data"))
	file := filepath.Join(dir, s.name(Key{}))
	sound, err := os.ReadFile(file)
	must(f, err)
	f.Add(sound)
	f.Add(sound[:checksumSize])
	f.Fuzz(func(t *testing.T, entry []byte) {
		must(t, os.WriteFile(file, entry, 0o600))
		data, ok := s.Get(Key{})
		if !ok {
			return
		}
		s.Put(Key{}, data)
		if again, err := os.ReadFile(file); err != nil || !bytes.Equal(again, entry) {
			t.Errorf("accepted %q, but its data is written as %q (%v)", entry, again, err)
		}
	})
}
