package link

import (
	"fmt"
	"os"
	"sync/atomic"

	"github.com/saturnish/saturnish/internal/ir"
)

// A Spool keeps function bodies in a temporary file, so that memory does not grow
// with a large program's whole IR. It is safe for concurrent use.
type Spool struct {
	file *os.File
	size atomic.Int64
}

// NewSpool returns an empty spool.
func NewSpool() (*Spool, error) {
	file, err := os.CreateTemp("", "saturnish-ir-")
	if err != nil {
		return nil, err
	}
	_ = os.Remove(file.Name()) // where an open file can go, nothing is left even after a kill
	return &Spool{file: file}, nil
}

// Close frees the spool. The bodies in it can no longer be read.
func (s *Spool) Close() {
	_ = s.file.Close()
	_ = os.Remove(s.file.Name())
}

// A stored is a function of a unit, with its body in memory or in a spool.
type stored struct {
	symbol   int32
	pos      ir.Pos
	inSystem bool

	body       *ir.Func
	spool      *Spool
	at, length int64
}

// Page moves u's bodies into the spool. If the disk is full they stay in memory.
func (u *Unit) Page(s *Spool) {
	var data []byte
	ends := make([]int64, len(u.funcs)+1)
	for i, f := range u.funcs {
		data = append(data, ir.Encode(&ir.Unit{Funcs: []*ir.Func{f.body}})...)
		ends[i+1] = int64(len(data))
	}
	start := s.size.Add(int64(len(data))) - int64(len(data))
	if _, err := s.file.WriteAt(data, start); err != nil {
		return
	}
	for i := range u.funcs {
		f := &u.funcs[i]
		f.body, f.spool, f.at, f.length = nil, s, start+ends[i], ends[i+1]-ends[i]
	}
	u.Funcs = nil
}

// load panics if the spool cannot be read, which costs the function that asked.
func (f *stored) load() *ir.Func {
	if f.body != nil {
		return f.body
	}
	data := make([]byte, f.length)
	_, err := f.spool.file.ReadAt(data, f.at)
	var unit *ir.Unit
	if err == nil {
		unit, err = ir.Decode(data)
	}
	if err != nil {
		panic(fmt.Errorf("reading a function back from %s: %w", f.spool.file.Name(), err))
	}
	return unit.Funcs[0]
}
