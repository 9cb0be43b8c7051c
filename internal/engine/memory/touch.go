package memory

import (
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
