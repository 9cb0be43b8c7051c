package history

import (
	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/ir"
)

// A Route is the control flow of a run. Every guard in it includes the statement guard.
type Route struct {
	Branches   []Branch
	CallValues []CallValue

	// Again holds on the paths that come back to the head of some loop.
	Again guards.Guard
	// Beyond holds on the paths that run a loop more often than it was unrolled.
	Beyond guards.Guard
	// Resumed holds on the paths where setjmp returns again, with variables that may have changed.
	Resumed guards.Guard
}

// A Branch is one way out of a conditional jump of the function itself.
type Branch struct {
	Guard guards.Guard // of the paths that go this way
	Cond  guards.Guard
	At    *ir.Instr
	Arm   int32 // the index of the successor
	Seq   int32
}

// A CallValue is an integer argument or a result of a call in the function itself.
type CallValue struct {
	Value guards.Term
	Guard guards.Guard
	Seq   int32
}
