package memory

import (
	"slices"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/link"
)

// A Range is the bytes [Lo, Hi) of a cell. If Size is set, it is only the scalars
// of that size there, at Phase plus a multiple of Stride: writing characters into
// an array does not disturb the pointer beside it.
type Range struct {
	Lo, Hi              int64
	Size, Stride, Phase int64
	// Gentle spares the pointers that designate something.
	Gentle bool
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
func (m *Machine) background(c *Cell, off, size int64, isPointer bool) guards.Term {
	if c.Kind == Element {
		return m.elementBackground(c, off, size, isPointer)
	}
	return m.below(c, len(c.layers), off, size, isPointer)
}

func (m *Machine) below(c *Cell, top int, off, size int64, isPointer bool) guards.Term {
	var value guards.Term // of the newest layers, where covered holds
	covered, forgotten := guards.False, false
	for i := top - 1; i >= 0; i-- {
		l := &c.layers[i]
		if !l.touches(off, size) || l.Gentle && isPointer && c.Interface {
			continue
		}
		g := m.Facts.Reduce(l.Guard)
		if g == guards.False {
			continue
		}
		source := l.Source
		if (off < l.Lo || off+size > l.Hi) && source.Kind != Unknown {
			source = m.noiseOf(c)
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
func (m *Machine) elementBackground(c *Cell, off, size int64, isPointer bool) guards.Term {
	changed := guards.False
	for _, l := range c.Parent.layers {
		if l.Size == 0 || l.Size == size {
			changed = m.B.Or(changed, m.Facts.Reduce(l.Guard))
		}
	}
	if changed == guards.True || c.Parent.Private() {
		return m.initial(m.noiseOf(c), off, size, isPointer)
	}
	value := m.initial(c, off, size, isPointer)
	if changed != guards.False {
		value = m.B.Ite(changed, m.initial(m.noiseOf(c), off, size, isPointer), value)
	}
	return value
}

// fill gives a range of c the contents of a layer, or unknown ones if source is nil.
// The pointers that unknown contents replace may still be there, so they escape.
func (m *Machine) fill(c *Cell, r Range, source *Layer, when guards.Guard) *Layer {
	if c.Kind == Global && !c.Symbol.Mutable() {
		return &Layer{}
	}
	l := Layer{Range: r, Guard: m.When(when)}
	if source != nil {
		l.Source, l.Delta = source.Source, source.Delta
	} else {
		l.Source = m.newNoise()
	}
	m.cover(c, l, when, source == nil)
	for _, e := range c.children {
		if e.Kind == Element && len(m.Slots(e)) > 0 {
			m.State.setSlots(e, slices.DeleteFunc(slices.Clone(m.Slots(e)), func(s Slot) bool { return r.Size == 0 || r.Size == s.Size }))
		}
	}
	m.wrote(c, r)
	if n := len(c.layers); n > 0 && source == nil && r.Size != 0 && c.layers[n-1].Range == r {
		// Loops write arrays again and again; one layer does for all.
		l.Guard = m.B.Or(l.Guard, c.layers[n-1].Guard)
		c.layers = c.layers[:n-1]
	}
	c.layers = append(c.layers, l)
	return &c.layers[len(c.layers)-1]
}

// cover applies a new layer to the slots that it touches.
func (m *Machine) cover(c *Cell, l Layer, when guards.Guard, escape bool) {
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
		if l.Gentle && s.Pointer && !slices.ContainsFunc(m.Targets(s.Value), func(t Target) bool { return t.Cell == nil || t.Cell.Kind == Uninit }) {
			kept = append(kept, s)
			continue
		}
		if escape {
			m.escape(c, s.Value, when, false)
		}
		m.noteStore(c, slots, Slot{Off: s.Off, Size: s.Size}, when)
		switch {
		case s.Off < l.Lo || s.end() > l.Hi:
			s.Value = m.B.Ite(when, m.NewUnknown(uint8(s.Size*8), PointerTrait(s.Pointer)), s.Value)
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
func (m *Machine) ranges(p guards.Term, r Range, g guards.Guard, visit func(c *Cell, r Range, exact bool, when guards.Guard)) {
	for _, t := range m.Targets(p) {
		when := m.B.And(g, t.Guard)
		switch {
		case t.Cell == nil || when == guards.False:
		case t.Cell.Kind == Element:
			spread := Range{Lo: min(t.Off, 0), Hi: Everything.Hi, Size: r.Size, Gentle: r.Gentle}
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
func (m *Machine) Zero(p guards.Term, r Range, g guards.Guard, origin *Trail) {
	source := &Layer{Source: m.add(Cell{Kind: zeros, Origin: origin})}
	m.ranges(p, r, g, func(c *Cell, r Range, exact bool, when guards.Guard) {
		if exact {
			m.fill(c, r, source, when)
		} else {
			m.fill(c, r, nil, when)
		}
	})
}

// Forget makes a range at p unknown, where g holds.
func (m *Machine) Forget(p guards.Term, r Range, g guards.Guard) {
	m.ranges(p, r, g, func(c *Cell, r Range, _ bool, when guards.Guard) { m.fill(c, r, nil, when) })
}

// ForgetWrite makes unknown what an earlier write changed.
func (m *Machine) ForgetWrite(w Write) {
	c := w.Cell
	if c.Kind == Element || c.Private() && m.Slots(c) == nil {
		return // the write to an element is also listed for its whole cell
	}
	// A scalar is cheaper as a slot than as a layer that every later read passes.
	slots := m.Slots(c)
	if from, to := overlapping(slots, w.Lo, w.Hi); to == from+1 && slots[from].Off == w.Lo && slots[from].end() == w.Hi {
		s := slots[from]
		s.Value = m.Vary(s.Value, c)
		m.put(c, s, guards.True)
		return
	}
	m.fill(c, w.Range, nil, guards.True)
}

// Vary returns what v may become after more rounds of a loop that changes it.
// A live block of this function's stands for whichever one later rounds replace it
// with, as they do a growing buffer. Anything else that v pointed to escapes.
func (m *Machine) Vary(v guards.Term, holder *Cell) guards.Term {
	if m.isPointer(v) {
		set := m.Targets(v)
		isBlock := func(t Target) bool {
			return t.Cell != nil && t.Cell.Kind == Heap && t.Off == 0 && !slices.ContainsFunc(m.Slots(t.Cell), func(s Slot) bool { return s.Pointer })
		}
		if slices.ContainsFunc(set, isBlock) && !slices.ContainsFunc(set, func(t Target) bool { return t.Cell != nil && !isBlock(t) }) {
			return m.WithoutEvidence(v)
		}
	}
	m.escape(holder, v, guards.True, false)
	n := m.B.Term(v)
	return m.NewUnknown(n.Bits, n.Traits&guards.Pointer)
}

// Clobber is Forget for code that may also write through the pointers it finds.
func (m *Machine) Clobber(p guards.Term, r Range, g guards.Guard) {
	m.ranges(p, r, g, func(c *Cell, r Range, _ bool, when guards.Guard) {
		m.wild++
		m.clobber(c, r, when, clobberDepth).Deep = true
	})
}

func (m *Machine) clobber(c *Cell, r Range, when guards.Guard, depth int) *Layer {
	var behind []Target
	if depth > 0 {
		for _, s := range m.Slots(c) {
			if s.Pointer && r.touches(s.Off, s.Size) {
				m.Held(s.Value, func(held *Cell, g guards.Guard) { behind = append(behind, Target{Cell: held, Guard: g}) })
			}
		}
		for _, child := range c.children {
			if child.Kind == Loaded && r.touches(child.Off, child.Size) && (len(child.children) > 0 || len(m.Slots(child)) > 0) {
				behind = append(behind, Target{Cell: child, Guard: guards.True})
			}
		}
	}
	for _, t := range behind {
		if t.Cell != c {
			m.clobber(t.Cell, Everything, m.B.And(when, t.Guard), depth-1).Implied = t.Cell.Parent == c
		}
	}
	return m.fill(c, r, nil, when)
}

// A GlobalClobber is a call that may have written any global: any at all, or any that other files can name.
type GlobalClobber struct {
	Guard  guards.Guard
	Static bool
}

func (g GlobalClobber) reaches(s *link.Symbol) bool {
	return s.Mutable() && (g.Static || !s.Decl.Static)
}

// ClobberGlobals forgets the globals, where g holds.
func (m *Machine) ClobberGlobals(static bool, g guards.Guard) {
	if g == guards.False {
		return
	}
	clobber := GlobalClobber{m.When(g), static}
	for _, c := range m.Globals {
		if clobber.reaches(c.Symbol) {
			m.clobber(c, Everything, g, 1).Implied = true
		}
	}
	m.writes++
	m.wild++
	if n := len(m.GlobalClobbers); n > 0 && m.GlobalClobbers[n-1].Static == static {
		m.GlobalClobbers[n-1].Guard = m.B.Or(m.GlobalClobbers[n-1].Guard, clobber.Guard)
	} else {
		m.GlobalClobbers = append(m.GlobalClobbers, clobber)
	}
}
