package ownership

import "math/bits"

// The passes over a function fill the same few tables millions of times, so these are made for reuse.

// perValue holds something for each value of a function. It grows, since a pass makes new values.
type perValue[T any] []T

func (t perValue[T]) of(id valueID) (item T) {
	if int(id) < len(t) {
		item = t[id]
	}
	return item
}

func (t *perValue[T]) set(id valueID, item T) {
	if int(id) >= len(*t) {
		*t = append(*t, make([]T, int(id)+1-len(*t))...)
	}
	(*t)[id] = item
}

// A slab hands out short lists from large blocks, all of which are taken back at once.
type slab[T any] struct{ block []T }

// take returns n items, with whatever they last held. The list is never nil.
func (s *slab[T]) take(n int) []T {
	used := len(s.block)
	if used+n > cap(s.block) || s.block == nil {
		s.block, used = make([]T, 0, max(n, min(2*cap(s.block), maxSlab))), 0
	}
	s.block = s.block[:used+n]
	return s.block[used : used+n : used+n]
}

func (s *slab[T]) zeroed(n int) []T {
	list := s.take(n)
	clear(list)
	return list
}

func (s *slab[T]) clone(list []T) []T { return append(s.take(len(list))[:0], list...) }

func (s *slab[T]) reset() { s.block = s.block[:0] }

// spread returns a number below size, a power of two, that depends on all bits of key.
func spread(key uint64, size int) int {
	return int(key * 0x9e3779b97f4a7c15 >> (64 - bits.TrailingZeros(uint(size))))
}

// A contentTable finds the value that is held at a place.
type contentTable struct {
	cells []contentCell
	used  int
}

type contentCell struct {
	holder, content valueID
	off             int64
}

func (t *contentTable) cell(holder valueID, off int64) *contentCell {
	for i := spread(uint64(holder)<<32+uint64(off), len(t.cells)); ; i = (i + 1) & (len(t.cells) - 1) {
		if c := &t.cells[i]; c.content == 0 || c.holder == holder && c.off == off {
			return c
		}
	}
}

// at returns 0 if the function has no name for what the place holds.
func (t *contentTable) at(holder valueID, off int64) valueID {
	if t.used == 0 {
		return 0
	}
	return t.cell(holder, off).content
}

func (t *contentTable) set(holder valueID, off int64, content valueID) {
	if 2*t.used >= len(t.cells) {
		old := t.cells
		t.cells = make([]contentCell, max(8, 2*len(old)))
		for _, c := range old {
			if c.content != 0 {
				*t.cell(c.holder, c.off) = c
			}
		}
	}
	c := t.cell(holder, off)
	if c.content == 0 {
		t.used++
	}
	*c = contentCell{holder, content, off}
}

// A set holds items in the order of their adding. It must be reset before its first use.
type set[T hashed] struct {
	items []T
	cells []int32 // an index into items, plus 1
}

type hashed interface {
	comparable
	hash() uint64
}

func (s *set[T]) reset() {
	s.items, s.cells = s.items[:0], append(s.cells[:0], make([]int32, 64)...)
}

func (s *set[T]) cell(item T) *int32 {
	for i := spread(item.hash(), len(s.cells)); ; i = (i + 1) & (len(s.cells) - 1) {
		if c := &s.cells[i]; *c == 0 || s.items[*c-1] == item {
			return c
		}
	}
}

func (s *set[T]) has(item T) bool { return *s.cell(item) != 0 }

// add reports whether the item is new.
func (s *set[T]) add(item T) bool {
	c := s.cell(item)
	if *c != 0 {
		return false
	}
	s.items = append(s.items, item)
	if *c = int32(len(s.items)); 2*len(s.items) > len(s.cells) {
		s.cells = append(s.cells[:0], make([]int32, 4*len(s.cells))...)
		for i := range s.items {
			*s.cell(s.items[i]) = int32(i + 1)
		}
	}
	return true
}

func (t term) hash() uint64 {
	key := t.slot.hash()*31 + t.to.hash()*1021 + uint64(t.act)<<56 + uint64(t.off)<<20 + uint64(t.needs.param)<<48
	if t.into != nil {
		key += uint64(t.into.id) << 36
	}
	return key
}

func (s slot) hash() uint64 {
	return uint64(uint8(s.param)) + uint64(s.depth)<<8 + uint64(s.offs[0])<<10 + uint64(s.offs[1])<<30
}

func (e effect) hash() uint64 {
	return uint64(e.value) + uint64(e.to)<<20 + uint64(e.off)<<40 + uint64(e.act)<<58
}
