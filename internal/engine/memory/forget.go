package memory

import (
	"slices"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/link"
)

// Forget makes a range at p unknown, where g holds.
func (m *Contents) Forget(p guards.Term, r Range, g guards.Guard, why *history.Mark) {
	m.ranges(p, r, g, func(c *Cell, r Range, _ bool, when guards.Guard) { m.fill(c, r, nil, when, why) })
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
	m.fill(c, w.Range, nil, guards.True, why)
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
		m.clobber(c, r, when, clobberDepth, why).Deep = true
	})
}

func (m *Contents) clobber(c *Cell, r Range, when guards.Guard, depth int, why *history.Mark) *Layer {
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
			m.clobber(t.Cell, Everything, m.B.And(when, t.Guard), depth-1, why).Implied = t.Cell.Parent == c
		}
	}
	return m.fill(c, r, nil, when, why)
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
			m.clobber(c, Everything, g, 1, why).Implied = true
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
