package memory

import (
	"slices"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/link"
)

// Forget makes a range at p unknown, where g holds.
func (m *Contents) Forget(p guards.Term, r Range, g guards.Guard, why *history.Mark) {
	m.ranges(p, r, g, func(c *Cell, r Range, _ bool, when guards.Guard) { m.forget(c, r, when, why) })
}

// ForgetWrite makes unknown what an earlier write changed.
func (m *Contents) ForgetWrite(w Write, why *history.Mark) {
	c := w.Cell
	if c.Kind == Element || c.Private() && m.Slots(c) == nil {
		return // the write to an element is also listed for its whole cell
	}
	// A scalar is cheaper as a slot than as a layer that every later read passes.
	slots := m.Slots(c)
	if from, to := overlapping(slots, w.Lo, w.Hi); to == from+1 && slots[from].Off == w.Lo && slots[from].end() == w.Hi {
		s := slots[from]
		s.Value = m.Vary(s.Value, c, why)
		m.put(c, s, guards.True)
		return
	}
	m.forget(c, w.Range, guards.True, why)
}

// Vary returns what v may become after more rounds of a loop that changes it.
// A live block of this function's stands for whichever one later rounds replace it
// with, as they do a growing buffer. Anything else that v pointed to escapes.
func (m *Contents) Vary(v guards.Term, holder *Cell, why *history.Mark) guards.Term {
	if m.isPointer(v) {
		set := m.Targets(v)
		isBlock := func(t Target) bool {
			return t.Cell != nil && t.Cell.Kind == Heap && t.Off == 0 && !slices.ContainsFunc(m.Slots(t.Cell), func(s Slot) bool { return s.Pointer })
		}
		if slices.ContainsFunc(set, isBlock) && !slices.ContainsFunc(set, func(t Target) bool { return t.Cell != nil && !isBlock(t) }) {
			m.LoseSize(v)
			return m.WithoutEvidence(v)
		}
	}
	m.escape(holder, v, guards.True, false, why)
	n := m.B.Term(v)
	return m.Invent(n.Bits, n.Traits&guards.Pointer, why)
}

// Clobber is Forget for code that may also write through the pointers it finds.
func (m *Contents) Clobber(p guards.Term, r Range, g guards.Guard, why *history.Mark) {
	m.ranges(p, r, g, func(c *Cell, r Range, _ bool, when guards.Guard) {
		m.wild++
		m.clobber(c, Layer{Range: r, Deep: true}, when, clobberDepth, why)
	})
}

func (m *Contents) clobber(c *Cell, l Layer, when guards.Guard, depth int, why *history.Mark) {
	m.clobberBehind(c, l.Range, when, depth, why)
	m.fill(c, l, when, why)
}

func (m *Contents) clobberBehind(c *Cell, r Range, when guards.Guard, depth int, why *history.Mark) {
	if depth == 0 {
		return
	}
	var behind []Target
	add := func(held *Cell, g guards.Guard) {
		// The members of a node often point to the same few others.
		if i := slices.IndexFunc(behind, func(t Target) bool { return t.Cell == held }); i >= 0 {
			behind[i].Guard = m.B.Or(behind[i].Guard, g)
		} else if held != c {
			behind = append(behind, Target{Cell: held, Guard: g})
		}
	}
	for _, s := range m.Slots(c) {
		if s.Pointer && r.touches(s.Off, s.Size) {
			m.Held(s.Value, add)
		}
	}
	for _, child := range c.children {
		if child.Kind == Loaded && r.touches(child.Off, child.Size) && (len(child.children) > 0 || len(m.Slots(child)) > 0) {
			add(child, guards.True)
		}
	}
	for _, t := range behind {
		m.clobber(t.Cell, Layer{Range: Everything, Implied: t.Cell.Parent == c}, m.B.And(when, t.Guard), depth-1, why)
	}
}

// A GlobalClobber is a call that may have written any global: any at all, or any that other files can name.
type GlobalClobber struct {
	Guard  guards.Guard
	Static bool
	Why    *history.Mark
}

func (g GlobalClobber) reaches(s *link.Symbol) bool {
	return s.Mutable() && (g.Static || !s.Decl.Static)
}

// ClobberGlobals forgets the globals, where g holds.
func (m *Contents) ClobberGlobals(static bool, g guards.Guard, why *history.Mark) {
	if g == guards.False {
		return
	}
	clobber := GlobalClobber{m.When(g), static, why}
	for _, c := range m.Globals {
		if clobber.reaches(c.Symbol) {
			m.clobber(c, Layer{Range: Everything, Implied: true}, g, 1, why)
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

// A replacement is what a cell held just before some of it was forgotten.
type replacement struct {
	cell   *Cell
	slots  []Slot
	layers int // how many it had
}

// Replaced returns what a forgotten value was before, on the path where holds tells
// which guards are true. If t is no such value, it returns 0.
func (m *Contents) Replaced(t guards.Term, holds func(guards.Guard) bool) guards.Term {
	n := m.B.Term(t)
	if n.Op != guards.Var || n.Label == 0 || m.Cells[n.Label].Kind != Loaded {
		return 0
	}
	c, isPointer := m.Cells[n.Label], n.Traits&guards.Pointer != 0
	r := c.Parent.replaces
	if r == nil { // it may be the pointer to it that was forgotten
		if old := m.Replaced(c.Parent.Term, holds); old != 0 && m.B.Term(old).Op == guards.Var {
			return m.initial(m.CellOf(old), c.Off, c.Size, isPointer)
		}
		return 0
	}
	if from, to := overlapping(r.slots, c.Off, c.Off+c.Size); from < to {
		if s := r.slots[from]; s.Off == c.Off && s.Size == c.Size {
			return s.Value
		}
		return 0
	}
	for _, l := range slices.Backward(r.cell.layers[:r.layers]) {
		if l.touches(c.Off, c.Size) && holds(l.Guard) {
			return m.initial(l.Source, c.Off+l.Delta, c.Size, isPointer)
		}
	}
	return m.initial(r.cell, c.Off, c.Size, isPointer)
}

// HandOverCopy gives unknown code a copy of a range at p. It may keep the pointers
// in there and write through them, but cannot change the range itself.
func (m *Contents) HandOverCopy(p guards.Term, r Range, why *history.Mark) {
	m.Share(p, r, guards.True, why)
	m.ranges(p, r, guards.True, func(c *Cell, r Range, _ bool, when guards.Guard) {
		m.wild++
		m.clobberBehind(c, r, when, clobberDepth, why)
	})
}
