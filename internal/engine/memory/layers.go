package memory

import (
	"slices"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
)

// A Range is the bytes [Lo, Hi) of a cell. If Size is set, it is only the scalars
// of that size there, at Phase plus a multiple of Stride: writing characters into
// an array does not disturb the pointer beside it.
type Range struct {
	Lo, Hi              int64
	Size, Stride, Phase int64
	// KeepsPointers spares the pointers that designate something.
	KeepsPointers bool
}

// Everything is the whole of a cell. Offsets may be negative, as behind a hidden header.
var Everything = Range{Lo: -1 << 40, Hi: 1 << 40}

// Bytes returns the first n bytes at a pointer, or all from there on if n is not positive.
func Bytes(n int64) Range {
	if n <= 0 || n > Everything.Hi {
		n = Everything.Hi
	}
	return Range{Hi: n}
}

func (r Range) touches(off, size int64) bool {
	if off >= r.Hi || off+size <= r.Lo {
		return false
	}
	return r.Size == 0 || r.Size == size && (r.Stride <= 1 || (off-r.Phase)%r.Stride == 0)
}

func (r Range) moved(by int64) Range {
	if r.Lo > Everything.Lo {
		r.Lo += by
	}
	if r.Hi < Everything.Hi {
		r.Hi += by
	}
	r.Phase += by
	return r
}

// A Layer is a bulk write: where Guard holds, Range has the initial contents of Source, Delta bytes further on.
type Layer struct {
	Range
	Guard  guards.Guard
	Source *Cell
	Delta  int64
	// Implied marks the consequence of a clobber that a summary lists elsewhere.
	Implied bool
	// Deep marks a clobber that also reached the memory behind the pointers in Range.
	Deep bool
}

// Zeroes reports whether the layer clears memory.
func (l Layer) Zeroes() bool { return l.Source.Kind == zeros || l.Source.Zeroed }

// background returns a scalar of c that no slot covers.
func (m *Contents) background(c *Cell, off, size int64, isPointer bool) guards.Term {
	if c.Kind == Element {
		return m.elementBackground(c, off, size, isPointer)
	}
	return m.below(c, len(c.layers), off, size, isPointer)
}

func (m *Contents) below(c *Cell, top int, off, size int64, isPointer bool) guards.Term {
	var value guards.Term // of the newest layers, where covered holds
	covered, forgotten := guards.False, false
	for i := top - 1; i >= 0; i-- {
		l := &c.layers[i]
		if !l.touches(off, size) || l.KeepsPointers && isPointer && c.Interface {
			continue
		}
		g := m.Facts.Reduce(l.Guard)
		if g == guards.False {
			continue
		}
		source := l.Source
		if (off < l.Lo || off+size > l.Hi) && source.Kind != Unknown {
			source = m.noiseOf(c, history.RawBytes)
		}
		switch {
		case value == 0:
			value, forgotten = m.initial(source, off+l.Delta, size, isPointer), source.Forgotten
		case !forgotten || !source.Forgotten: // one unknown does for a run of them
			return m.B.Ite(covered, value, m.below(c, i+1, off, size, isPointer))
		}
		if covered = m.B.Or(covered, g); covered == guards.True {
			return value
		}
	}
	if value == 0 {
		return m.initial(c, off, size, isPointer)
	}
	return m.B.Ite(covered, value, m.initial(c, off, size, isPointer))
}

// elementBackground is the whole cell's initial contents, until anything there is overwritten.
func (m *Contents) elementBackground(c *Cell, off, size int64, isPointer bool) guards.Term {
	changed := guards.False
	for _, l := range c.Parent.layers {
		if l.Size == 0 || l.Size == size {
			changed = m.B.Or(changed, m.Facts.Reduce(l.Guard))
		}
	}
	if changed == guards.True || c.Parent.Private() {
		return m.initial(m.noiseOf(c, history.VariableIndex), off, size, isPointer)
	}
	value := m.initial(c, off, size, isPointer)
	if changed != guards.False {
		value = m.B.Ite(changed, m.initial(m.noiseOf(c, history.VariableIndex), off, size, isPointer), value)
	}
	return value
}

// forget makes a range of c unknown, for the reason given.
func (m *Contents) forget(c *Cell, r Range, when guards.Guard, why *history.Mark) {
	m.fill(c, Layer{Range: r}, when, why)
}

// fill adds a layer to c, where when holds. Without a source its contents are unknown, for the reason given.
// The pointers that unknown contents replace may still be there, so they escape.
func (m *Contents) fill(c *Cell, l Layer, when guards.Guard, why *history.Mark) {
	r, unknown := l.Range, l.Source == nil
	if c.Kind == Global && !c.Symbol.Mutable() {
		return
	}
	if m.wrote(c, r); unknown && m.blank(c) {
		return
	}
	l.Guard = m.When(when)
	var earlier *Layer
	if unknown {
		if earlier = c.unreadLayer(l); earlier != nil {
			l.Source = earlier.Source
		} else {
			l.Source = m.newNoise(why)
			l.Source.replaces = &replacement{c, m.Slots(c), len(c.layers)}
		}
	}
	if unknown && c.Private() && r.Size == 0 {
		for _, copied := range c.layers {
			if copied.Lo < r.Hi && r.Lo < copied.Hi {
				m.ShareSource(copied, when, why)
			}
		}
	}
	m.cover(c, l, when, why)
	for _, e := range c.children {
		if e.Kind == Element && len(m.Slots(e)) > 0 {
			m.State.setSlots(e, slices.DeleteFunc(slices.Clone(m.Slots(e)), func(s Slot) bool { return r.Size == 0 || r.Size == s.Size }))
		}
	}
	if earlier != nil {
		earlier.Guard = m.either(earlier.Guard, l.Guard)
		return
	}
	if n := len(c.layers); n > 0 && unknown && r.Size != 0 && c.layers[n-1].Range == r {
		// Loops write arrays again and again; one layer does for all.
		l.Guard = m.B.Or(l.Guard, c.layers[n-1].Guard)
		c.layers = c.layers[:n-1]
		l.Source.replaces.layers--
	}
	c.layers = append(c.layers, l)
}

// blank reports whether nothing is known of what c holds, and no caller will ask. There is then nothing to forget.
func (m *Contents) blank(c *Cell) bool {
	return !c.Interface && !c.Private() && len(c.children)+len(c.layers)+len(m.Slots(c)) == 0
}

// unreadLayer returns a layer like l whose unknown contents nobody has looked at, so that they can stand for l's too.
// A run of calls that are each given the same context would otherwise pile up layers on all that it reaches.
func (c *Cell) unreadLayer(l Layer) *Layer {
	for i := len(c.layers) - 1; i >= max(0, len(c.layers)-maxReusedLayers) && !c.Private(); i-- {
		switch old := &c.layers[i]; {
		case old.Hi <= l.Lo || l.Hi <= old.Lo:
		case old.Source.replaces == nil || old.Source.replaces.cell != c || len(old.Source.children) > 0:
			return nil
		case old.Range == l.Range && old.Deep == l.Deep && old.Implied == l.Implied:
			return old
		}
	}
	return nil
}

// cover applies a new layer to the slots that it touches. With a mark, what they held escapes.
func (m *Contents) cover(c *Cell, l Layer, when guards.Guard, why *history.Mark) {
	slots := m.Slots(c)
	if !slices.ContainsFunc(slots, func(s Slot) bool { return l.touches(s.Off, s.Size) }) {
		return
	}
	kept := make([]Slot, 0, len(slots))
	for _, s := range slots {
		if !l.touches(s.Off, s.Size) {
			kept = append(kept, s)
			continue
		}
		if l.KeepsPointers && s.Pointer && !slices.ContainsFunc(m.Targets(s.Value), func(t Target) bool { return t.Cell == nil || t.Cell.Kind == Uninit }) {
			kept = append(kept, s)
			continue
		}
		if why != nil {
			m.escape(c, s.Value, when, c.Kind != Local, why)
		}
		m.noteStore(c, slots, Slot{Off: s.Off, Size: s.Size}, when)
		switch {
		case s.Off < l.Lo || s.end() > l.Hi:
			s.Value = m.B.Ite(when, m.Invent(uint8(s.Size*8), PointerTrait(s.Pointer), m.Approximate(history.RawBytes)), s.Value)
		case when == guards.True:
			continue
		default:
			s.Value = m.B.Ite(when, m.initial(l.Source, s.Off+l.Delta, s.Size, s.Pointer), s.Value)
		}
		kept = append(kept, s)
	}
	m.State.setSlots(c, kept)
}

// ranges calls visit with each cell that p may point into, and the part of it that r at p is.
func (m *Contents) ranges(p guards.Term, r Range, g guards.Guard, visit func(c *Cell, r Range, exact bool, when guards.Guard)) {
	for _, t := range m.Targets(p) {
		when := m.B.And(g, t.Guard)
		switch {
		case t.Cell == nil || when == guards.False:
		case t.Cell.Kind == Element:
			spread := Range{Lo: min(t.Off, 0), Hi: Everything.Hi, Size: r.Size, KeepsPointers: r.KeepsPointers}
			if t.Off > 0 { // an array that is a member leaves the members before it alone
				spread.Lo = t.Off - 1
			}
			visit(t.Cell.Parent, spread, false, when)
		default:
			visit(t.Cell, r.moved(t.Off), true, when)
		}
	}
}

// Zero clears a range at p, where g holds. The origin explains the NULLs that this makes.
func (m *Contents) Zero(p guards.Term, r Range, g guards.Guard, origin *history.Trail) {
	source := m.add(Cell{Kind: zeros, Origin: origin})
	m.ranges(p, r, g, func(c *Cell, r Range, exact bool, when guards.Guard) {
		if exact {
			m.fill(c, Layer{Range: r, Source: source}, when, nil)
		} else {
			m.forget(c, r, when, m.Approximate(history.VariableIndex))
		}
	})
}
