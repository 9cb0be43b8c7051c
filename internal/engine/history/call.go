package history

import (
	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/ir"
)

// A Call is a call site with its arguments evaluated.
type Call struct {
	Text          string // of the called expression
	Args          []Arg
	ResultBits    uint8 // 0 if there is no result
	ResultPointer bool
	// Recursive is set for a call within a cycle whose callee has no summary yet.
	Recursive bool
	// Hook is set if the callee only stands for whatever the called pointer holds.
	Hook bool
	// Rough is set by applying a summary that allows more than its function does.
	Rough bool
	// Lent has a bit for each argument that an unknown callee is known not to keep.
	Lent uint64
}

// An Arg is an evaluated argument, with what the callee's type says about it.
type Arg struct {
	Value    guards.Term
	Text     string
	Extent   int64
	Unit     int64 // the size of what a pointer parameter points to; 0 for void
	InMember bool  // as in an ir.Arg
	// Counted is set for a number that may have been subtracted from, so that a negative value need not be an error code.
	Counted bool
	Pointer bool
	ByValue bool        // Value is the address of a struct, of which the callee gets a copy
	Const   bool        // the parameter points to const
	Extra   bool        // it is one of the variable arguments
	Points  ir.TypeKind // what a pointer parameter points to
	Chars   bool        // and whether that is a character
}

// ArgumentText returns the source of the argument whose value is p, if there is one.
func ArgumentText(args []Arg, p guards.Term) string {
	for _, arg := range args {
		if arg.Value == p {
			return arg.Text
		}
	}
	return ""
}
