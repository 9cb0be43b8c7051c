package memory

import (
	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/ir"
)

// marks is the one door for approximations. Whatever invents a value or stops
// following a pointer needs a mark from here, so a witness can be asked what it rests on.
type marks struct {
	made map[history.Mark]*history.Mark
	list []*history.Mark
	// relinks has the comparisons that say whether a store through a link has replaced a pointer.
	relinks map[int32]relink
	byNode  map[int32]*history.Mark
}

// Mark returns the run's one copy of a mark.
func (m *Table) Mark(mark history.Mark) *history.Mark {
	made := m.marks.made[mark]
	if made == nil {
		made = new(mark)
		m.marks.made[mark], m.marks.list = made, append(m.marks.list, made)
	}
	return made
}

// Marks returns every mark of the run.
func (m *Table) Marks() []*history.Mark { return m.marks.list }

// Approximate returns the mark of an approximation at the current instruction.
func (m *Table) Approximate(reason history.Reason) *history.Mark {
	mark := history.Mark{Approximation: history.Approximation{Reason: reason, Site: m.SiteOf(m.Instr.Pos)}, Point: m.Point()}
	if m.Instr.Op == ir.Call {
		mark.Callee = m.Instr.Call.Callee
	}
	if reason == history.Capped || reason == history.Uninterpreted {
		mark.Point = history.WholeFunction
	}
	return m.Mark(mark)
}

// Inherit returns the mark of an approximation that the summary of the current call brings along.
func (m *Table) Inherit(a history.Approximation) *history.Mark {
	return m.Mark(history.Mark{Approximation: a, Point: m.Point(), Inherited: true})
}

// Marked puts a mark on an unknown, and returns the unknown.
func (m *Table) Marked(t guards.Term, why *history.Mark) guards.Term {
	m.marks.byNode[int32(t)] = why
	return t
}

// Invent returns an unknown that stands for a value which the analysis does not work out.
func (m *Table) Invent(bits uint8, traits guards.Traits, why *history.Mark) guards.Term {
	return m.Marked(m.NewUnknown(bits, traits), why)
}

// InventChoice returns a guard that may go either way, in place of one that the analysis does not work out.
func (m *Table) InventChoice(why *history.Mark) guards.Guard { return m.B.IsZero(m.Invent(1, 0, why)) }

// NewVague returns an unknown in place of a value that was known, and is too complex to keep.
func (m *Table) NewVague(bits uint8, traits guards.Traits, why *history.Mark) guards.Term {
	return m.Marked(m.addVar(Cell{Kind: Vague, At: m.At}, bits, traits).Term, why)
}

// MarkOf returns the mark of an unknown, or of the pointer that it was loaded through. Without one it is nil.
func (m *Table) MarkOf(t guards.Term) *history.Mark {
	if n := m.B.Term(t); n.Op == guards.Var && n.Label != 0 {
		t = m.Cells[n.Label].Root().Term
	}
	return m.marks.byNode[int32(t)]
}

// newNoise returns a cell whose contents replace those that are forgotten.
func (m *Table) newNoise(why *history.Mark) *Cell {
	c := m.addVar(Cell{Kind: Unknown, Forgotten: true}, m.PtrBits, guards.Pointer)
	m.Marked(c.Term, why)
	return c
}

// noiseOf returns the one such cell for the parts of c that cannot be told exactly.
func (m *Table) noiseOf(c *Cell, reason history.Reason) *Cell {
	if c.noise == nil {
		c.noise = m.newNoise(m.Approximate(reason))
	}
	return c.noise
}
