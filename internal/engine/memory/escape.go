package memory

import (
	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
)

// A Fate says where a cell has gone out of sight. Its guards only grow.
type Fate struct {
	// Escaped holds where something unseen may hold or release the cell, and all that it reaches.
	Escaped guards.Guard
	// Kept is the part of Escaped where there is something that could hold it,
	// unlike a cursor that the analysis has lost track of.
	Kept guards.Guard
	// Gone is the part of Escaped that no further work could remove.
	Gone guards.Guard
	// Why is the mark of the first escape, and of the first in Gone if there is one.
	Why *history.Mark
	// Passed is set if a callee or unknown code may have kept it.
	Passed bool
}

// An Escape is one occasion on which the analysis stopped following a cell.
type Escape struct {
	Cell  *Cell
	Guard guards.Guard
	Why   *history.Mark
	Seq   int32
}

// Fate returns what has become of c so far.
func (m *Pointers) Fate(c *Cell) Fate {
	if int(c.ID) < len(m.fates) {
		return m.fates[c.ID]
	}
	return Fate{}
}

func (m *Pointers) fate(c *Cell) *Fate {
	if int(c.ID) >= len(m.fates) {
		m.fates = append(m.fates, make([]Fate, len(m.Cells)-len(m.fates))...)
	}
	return &m.fates[c.ID]
}

// EscapeCell lets c escape on the given paths, which need not be the current ones.
func (m *Pointers) EscapeCell(c *Cell, paths guards.Guard, kept bool, why *history.Mark) {
	m.addEscape(c, paths, kept, why, func(so guards.Guard) guards.Guard { return m.B.Or(so, paths) })
}

func (m *Pointers) addEscape(c *Cell, paths guards.Guard, kept bool, why *history.Mark, grow func(guards.Guard) guards.Guard) {
	f := m.fate(c)
	if f.Escaped = grow(f.Escaped); kept || !why.Reason.Removable() {
		f.Kept = grow(f.Kept)
	}
	if f.Why == nil || f.Why.Reason.Removable() && !why.Reason.Removable() {
		f.Why = why
	}
	if !why.Reason.Removable() {
		f.Gone = grow(f.Gone)
	}
	if c.Private() {
		m.Escapes = append(m.Escapes, Escape{c, paths, why, m.Now()})
	}
}

// Escape notes that, where g holds, something unseen may keep or release what v points to.
func (m *Pointers) Escape(v guards.Term, g guards.Guard, why *history.Mark) {
	m.EscapeFrom(nil, v, g, why)
}

// EscapeFrom is Escape for a value that is dropped from a holder. A pointer to the
// holder itself, as in an empty circular list, gives nobody a new way to it.
func (m *Pointers) EscapeFrom(holder *Cell, v guards.Term, g guards.Guard, why *history.Mark) {
	m.escape(holder, v, g, true, why)
}

// LoseTrack is Escape where nothing is known to keep v: the analysis can no longer tell.
func (m *Pointers) LoseTrack(v guards.Term, g guards.Guard, why *history.Mark) {
	m.escape(nil, v, g, false, why)
}

// Pass is Escape for a value that a callee keeps.
func (m *Pointers) Pass(v guards.Term, g guards.Guard, why *history.Mark) {
	m.Escape(v, g, why)
	m.Held(v, func(c *Cell, _ guards.Guard) { m.fate(c).Passed = true })
}

func (m *Pointers) escape(holder *Cell, v guards.Term, g guards.Guard, kept bool, why *history.Mark) {
	if g == guards.False || !m.mayLead(v, toFollowed) {
		return
	}
	m.Held(v, func(c *Cell, when guards.Guard) {
		if c == holder || !c.followed() {
			return
		}
		paths := m.When(m.B.And(g, when))
		from, to := guards.False, paths // the guards of a fate are mostly the same
		m.addEscape(c, paths, kept, why, func(so guards.Guard) guards.Guard {
			if so != from {
				from, to = so, m.either(so, paths)
			}
			return to
		})
	})
}

// uncover lets the cells that a blurred one stands for escape, on the paths where it is used.
func (m *Pointers) uncover(c *Cell, paths guards.Guard) {
	before, why := m.Fate(c).Escaped, m.Approximate(history.Capped)
	if m.EscapeCell(c, paths, false, why); m.Fate(c).Escaped == before {
		return
	}
	for _, t := range c.covers {
		switch covered := t.Cell.Whole(); {
		case covered.covers != nil && covered != c && m.Facts.Reduce(m.Fate(covered).Escaped) != guards.True:
			m.uncover(covered, paths)
		case covered.Interface || covered.Private():
			m.EscapeCell(covered, m.B.And(paths, t.Guard), false, why)
		}
	}
}
