package history

import (
	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/link"
)

// A Route is the control flow of a run. Every guard in it includes the statement guard.
type Route struct {
	Branches   []Branch
	CallValues []CallValue
	Calls      []CallMade
	LongRuns   []LongRun

	// Again holds on the paths that come back to the head of some loop.
	Again guards.Guard
	// Beyond holds on the paths that run a loop more often than it was unrolled: on any of LongRuns.
	Beyond guards.Guard
	// Resumed holds on the paths where setjmp returns again, with variables that may have changed.
	Resumed guards.Guard
}

// A Branch is one way out of a conditional jump of the function itself.
type Branch struct {
	Guard    guards.Guard // of the paths that go this way
	Cond     guards.Guard
	Operands [2]guards.Term // that it compares
	At       *ir.Instr
	Arm      int32 // the index of the successor
	LoopTest bool  // it is part of a loop's condition
	Skips    bool  // it leaves the loop by that condition, before the first round
	Seq      int32
}

// Below returns the operands, if the arm is the one on which the first is less than the second.
func (b *Branch) Below() (less, greater guards.Term, ok bool) {
	switch cmp := b.At.Cmp; {
	case b.At.Op != ir.Branch || b.Operands[0] == 0:
	case b.Arm == 0 && (cmp == ir.ULt || cmp == ir.SLt):
		return b.Operands[0], b.Operands[1], true
	case b.Arm == 1 && (cmp == ir.ULe || cmp == ir.SLe):
		return b.Operands[1], b.Operands[0], true
	}
	return 0, 0, false
}

// A CallValue is an integer argument or a result of a call in the function itself.
type CallValue struct {
	Value guards.Term
	Guard guards.Guard
	Seq   int32
}

// A CallMade is a call of a function with a body, from the function itself or from one that is inlined.
type CallMade struct {
	Callee      *link.Symbol
	Point       Point
	Guard       guards.Guard
	Args        []Arg
	Result      guards.Term
	Counts      []guards.Term // the integers that it has left in the locals whose addresses it was given
	Rough       bool          // as in a Call
	First, Last int32         // when it began and ended
}

// During reports whether what happened at seq did so in the call.
func (c *CallMade) During(seq int32) bool { return c.First < seq && seq < c.Last }

// A LongRun is the paths on which one loop runs more often than it was unrolled.
type LongRun struct {
	Guard guards.Guard
	Why   *Mark
	Start int32 // when the loop, or the call that holds it, began
}
