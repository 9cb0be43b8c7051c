package memory

import (
	"slices"
	"sort"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/ir"
)

// A Slot is a scalar stored in a cell.
type Slot struct {
	Off     int64
	Size    int64
	Value   guards.Term
	Pointer bool
	Name    *string // the member or variable, as the source has it; may be nil
}

func (s Slot) end() int64 { return s.Off + s.Size }

func firstEndingAfter[T Slot | ir.Init](list []T, off int64, end func(T) int64) int {
	return sort.Search(len(list), func(i int) bool { return end(list[i]) > off })
}

// overlapping returns the bounds of the slots that share a byte with [lo, hi).
func overlapping(slots []Slot, lo, hi int64) (from, to int) {
	from = firstEndingAfter(slots, lo, Slot.end)
	for to = from; to < len(slots) && slots[to].Off < hi; {
		to++
	}
	return from, to
}

// bytesOf returns the bytes [lo, hi) of a slot, in little-endian order. A pointer cannot be followed in pieces.
func (m *Contents) bytesOf(s Slot, lo, hi int64) guards.Term {
	if m.mayPoint(s.Value) {
		m.Escape(s.Value, guards.True, m.Approximate(history.RawBytes))
	}
	shifted := m.B.Binary(guards.LShr, s.Value, m.B.Const(uint8(s.Size*8), uint64(lo-s.Off)*8))
	return m.B.Convert(guards.ZExt, shifted, uint8((hi-lo)*8))
}

// read returns a scalar of c, given its slots.
func (m *Contents) read(c *Cell, slots []Slot, off, size int64, isPointer bool) guards.Term {
	from, to := overlapping(slots, off, off+size)
	switch {
	case from == to:
		return m.background(c, off, size, isPointer)
	case slots[from].Off == off && slots[from].Size == size:
		return slots[from].Value
	}
	bits := uint8(size * 8)
	value, at := m.B.Const(bits, 0), off
	put := func(piece guards.Term, end int64) {
		piece = m.B.Binary(guards.Shl, m.B.Convert(guards.ZExt, piece, bits), m.B.Const(bits, uint64(at-off)*8))
		value, at = m.B.Binary(guards.Or, value, piece), end
	}
	for _, s := range slots[from:to] {
		if s.Off > at {
			put(m.background(c, at, s.Off-at, false), s.Off)
		}
		end := min(s.end(), off+size)
		put(m.bytesOf(s, at, end), end)
	}
	if at < off+size {
		put(m.background(c, at, off+size-at, false), off+size)
	}
	return value
}

// replaced returns slots with the bytes [lo, hi) holding only the given ones. It is never nil.
func (m *Contents) replaced(slots []Slot, lo, hi int64, with ...Slot) []Slot {
	from, to := overlapping(slots, lo, hi)
	result := append(make([]Slot, 0, len(slots)-(to-from)+len(with)), slots[:from]...)
	if from < to && slots[from].Off < lo {
		s := slots[from]
		result = append(result, Slot{Off: s.Off, Size: lo - s.Off, Value: m.bytesOf(s, s.Off, lo)})
	}
	result = append(result, with...)
	if from < to && slots[to-1].end() > hi {
		s := slots[to-1]
		result = append(result, Slot{Off: hi, Size: s.end() - hi, Value: m.bytesOf(s, hi, s.end())})
	}
	return append(result, slots[to:]...)
}

// Initial returns what a scalar of c would hold if no slot covered it.
func (m *Contents) Initial(c *Cell, s Slot) guards.Term {
	return m.background(c, s.Off, s.Size, s.Pointer)
}

// Load returns the scalar that p points to. It does not check p.
func (m *Contents) Load(p guards.Term, size int64, isPointer bool) guards.Term {
	var value guards.Term
	for _, t := range slices.Backward(m.Targets(p)) {
		if t.Cell == nil && t.Null != 0 {
			continue // the path ends there
		}
		v := m.loadAt(t, size, isPointer)
		m.noteTouch(t, size, v, t.Guard, false)
		if value != 0 {
			v = m.B.Ite(t.Guard, v, value)
		}
		value = v
	}
	if value == 0 {
		return m.NewUnknown(uint8(size*8), PointerTrait(isPointer))
	}
	return m.Facts.Select(value)
}

// Peek is Load for an onlooker: nothing is recorded, and nothing escapes.
func (m *Contents) Peek(p guards.Term, size int64, isPointer bool) guards.Term {
	value := m.B.Const(uint8(size*8), 0)
	for _, t := range slices.Backward(m.AllTargets(m.Facts.Select(p))) {
		if t.Cell == nil {
			continue
		}
		slots := m.Slots(t.Cell)
		if from, to := overlapping(slots, t.Off, t.Off+size); from == to || slots[from].Off == t.Off && slots[from].Size == size {
			value = m.B.Ite(m.Facts.Reduce(t.Guard), m.read(t.Cell, slots, t.Off, size, isPointer), value)
		}
	}
	return m.Facts.Select(value)
}

func (m *Contents) loadAt(t Target, size int64, isPointer bool) guards.Term {
	c := t.Cell
	if c == nil {
		return m.NewUnknown(uint8(size*8), PointerTrait(isPointer))
	}
	slots := m.Slots(c)
	value := m.read(c, slots, t.Off, size, isPointer)
	from, to := overlapping(slots, t.Off, t.Off+size)
	if isPointer && !c.Private() {
		if m.stale(value) {
			why := m.Approximate(history.Aliasing)
			m.Escape(value, t.Guard, why)
			return m.Invent(m.PtrBits, guards.Pointer, why)
		}
		value = m.unlessAliased(c, m.relinked(t, value))
	}
	if c.Kind != Element || from < to {
		return value
	}
	aliased := m.aliased(c, t.Off, size)
	for _, s := range aliased {
		if len(aliased) > maxAliased {
			m.Escape(s.Value, t.Guard, m.Approximate(history.VariableIndex))
		} else {
			// Nothing says that the index is that of a NULL terminator.
			value = m.B.Ite(m.hits(c, t.Off, s), m.WithoutEvidence(s.Value), value)
		}
	}
	return value
}

// aliased returns the slots of an element's whole cell that an access to the element may be.
func (m *Contents) aliased(element *Cell, off, size int64) []Slot {
	r := m.spread(element, off, size, 0)
	var found []Slot
	for _, s := range m.Slots(element.Parent) {
		if r.touches(s.Off, s.Size) {
			found = append(found, s)
		}
	}
	return found
}

func (m *Contents) hits(element *Cell, off int64, s Slot) guards.Guard {
	return m.Facts.Reduce(m.B.Compare(guards.Eq, element.Index, m.B.Const(m.PtrBits, uint64(s.Off-off))))
}

// spread returns the part of its whole cell that an access to an element may touch.
// A positive extent is the size of the array that is indexed.
func (m *Contents) spread(element *Cell, off, size, extent int64) Range {
	r := Range{Lo: Everything.Lo, Hi: Everything.Hi, Size: size, Phase: off, Stride: m.stride(element.Index)}
	if extent > 0 {
		r.Lo, r.Hi = off-max(r.Stride, 1), off+extent
	}
	return r
}

// Store writes s at p+s.Off where g holds. It does not check p. A positive extent
// is the size of the array that p indexes.
func (m *Contents) Store(p guards.Term, s Slot, g guards.Guard, extent int64) {
	for _, t := range m.Targets(p) {
		when := m.B.And(g, t.Guard)
		at := s
		at.Off += t.Off
		switch c := t.Cell; {
		case when == guards.False:
		case c == nil: // a summary has lost the crash, or the address is a number
			m.Escape(s.Value, when, m.Approximate(history.Stored))
		default:
			if c.Kind == Element {
				m.forget(c.Parent, m.spread(c, at.Off, at.Size, extent), when, m.Approximate(history.VariableIndex))
			}
			if c.Kind == Element || !c.Interface && !c.Private() {
				m.Escape(s.Value, when, m.Approximate(history.Stored)) // others may reach the same memory by another name
			}
			if s.Pointer && c.Symbolic() && at.Off == 0 && !m.TypeOf(c).IsRecord() {
				m.NoteBlindStore()
			}
			if s.Pointer && c.Kind == Loaded {
				m.noteLinkStore(c, at, when)
			}
			m.noteTouch(Target{Cell: c, Off: at.Off}, at.Size, at.Value, when, true)
			m.put(c, at, when)
		}
	}
}

func (m *Contents) put(c *Cell, s Slot, when guards.Guard) {
	slots := m.Slots(c)
	if len(slots) >= maxSlots {
		m.forget(c, Everything, guards.True, m.Approximate(history.Capped))
		slots = m.Slots(c)
	}
	m.noteStore(c, slots, s, when)
	if when != guards.True {
		s.Value = m.B.Ite(when, s.Value, m.read(c, slots, s.Off, s.Size, s.Pointer))
	}
	if m.unwieldy(s.Value) {
		s.Value = m.widen(s.Value, c, m.Guard())
	}
	m.State.setSlots(c, m.replaced(slots, s.Off, s.end(), s))
	m.wrote(c, Range{Lo: s.Off, Hi: s.end()})
}

// SetSlots replaces what is known of c, for a summary that keeps less.
func (m *Contents) SetSlots(c *Cell, slots []Slot) { m.State.setSlots(c, slots) }

func (m *Contents) wrote(c *Cell, r Range) {
	for above := c; above != nil; above = above.Parent {
		if above.writes++; above.Kind == Global || above.Kind == Unknown || above.Kind == Vague {
			m.writes++
		}
	}
	m.Written = append(m.Written, Write{c, r})
}
