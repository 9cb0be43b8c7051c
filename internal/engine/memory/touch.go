package memory

import (
	"slices"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/ir"
)

// A Touch is a load or store of a scalar, where both Path and Guard hold.
type Touch struct {
	Cell        *Cell
	Off, Size   int64
	Value       guards.Term
	Path, Guard guards.Guard
	Write       bool
	At          *ir.Instr
	Seq         int32 // the same for the touches between two other records
}

// noteTouch records all of a watched function's, and otherwise only those of a
// callee whose result is an operand: C may leave open when that runs.
func (m *Contents) noteTouch(t Target, size int64, value guards.Term, when guards.Guard, write bool) {
	if t.Cell != nil && (m.Watched || m.At.Op == ir.Call && m.At.Dst != 0) {
		m.Touches = append(m.Touches, Touch{t.Cell, t.Off, size, value, m.Guard(), when, write, m.At, m.Latest()})
	}
}

// NoteInspection records that a callee may look at any pointer in what p points to, even if nothing in its summary rests on that.
func (m *Contents) NoteInspection(p guards.Term) {
	for _, t := range m.AllTargets(m.Facts.Select(p)) {
		if t.Cell == nil {
			continue
		}
		t.Cell.Whole().inspected = true
		for _, s := range m.Slots(t.Cell) {
			if s.Pointer && s.Off >= t.Off {
				m.Inspections = append(m.Inspections, Inspection{s.Value, m.At})
			}
		}
	}
}

// An Inspection is a call that may look at a pointer which it finds in memory.
type Inspection struct {
	Value guards.Term
	At    *ir.Instr
}

// Inspected reports whether the run has looked at a pointer that c held at entry, itself or by a call.
func (m *Table) Inspected(c *Cell) bool {
	return c.inspected || slices.ContainsFunc(c.children, func(child *Cell) bool { return child.Kind == Loaded && m.isPointer(child.Term) })
}
