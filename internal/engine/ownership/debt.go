package ownership

import (
	"fmt"

	"github.com/saturnish/saturnish/internal/engine/history"
)

// A Debt is a block that a function has to dispose of, by what the program believes, and on some way through it may not.
type Debt struct {
	Kind Kind
	// Subject is the pointer as the source names it, and Member as in [ir.Access.Field], if it is one.
	Subject, Member string
	Family          string
	// Start is where the debt arises, and Pointer where the block is found there.
	Start   Point
	Pointer Location
	// When is the class of result with which the call at Start gives the block, or with which the function has to have consumed it.
	When Class
	// Tag, if it is set, is what the load at Start has to give.
	Tag Tag
	// Counted is set if others may hold the block too, and that does not end the debt.
	Counted bool
	// Declared is set if an attribute says that it is a block, whatever the body makes of it.
	Declared bool
	// Gains lists where one more reference is taken. Each then needs a settlement of its own.
	Gains []Point
	// Count is where the block's count of references lies, if there are gains and that is known.
	Count *Counter
	// Settlements lists what would end the debt.
	Settlements []Settlement

	// Evidence says why the block is believed to be owned. It has no bearing on the search for a path.
	Evidence []history.Step
}

// A Kind says how a debt arises.
type Kind uint8

// The kinds of debt.
const (
	Acquired    Kind = iota // a call gives the block
	Retained                // a reference to it is taken
	Consumed                // it is an argument that the function's other exits dispose of
	Overwritten             // its owner gets another value
	Unmoved                 // its owner gets the result of a reallocation, which may have failed
	Forgotten               // its owner's holder is released
	LeftBehind              // its owner's holder is emptied
	Undestroyed             // it is a struct whose members are released, and nothing else ends its life
	Hollowed                // it is a struct whose members are released, as only its destructor does elsewhere
	Destroyed               // no debt, but its opposite: it is released, and the settlements are uses
	Moved                   // likewise: it may be moved to a larger block, and the settlements are uses of the old one
	Uncleared               // likewise: it is released through its owner, which a destructor will release again
	Dangling                // likewise: it is released while its owner goes on pointing to it
)

// A Point is an instruction of a function.
type Point struct{ Block, Index int32 }

// Entry is the start of a function, as if that were a call with its arguments.
var Entry = Point{-1, -1}

// An Operand names a pointer that an instruction has.
type Operand int8

// The operands, apart from arguments.
const (
	NoOperand Operand = 0
	Result    Operand = -1
	First     Operand = -2
	Second    Operand = -3
)

// Argument returns the operand for a call's argument, counted from 0.
func Argument(i int) Operand { return Operand(min(i, maxParams) + 1) }

// Index returns which argument an operand is. It is negative for the others.
func (o Operand) Index() int { return int(o) - 1 }

// A Location says how to get at a pointer: it is an operand, or lies Off bytes behind one. Without an operand, it is just some block.
type Location struct {
	Operand Operand
	Behind  bool
	Off     int64
}

// A Tag is an integer in a struct, and a value that it may have. The zero Tag is none.
type Tag struct{ Off, Size, Value int64 }

// A Counter is an integer in a block.
type Counter struct{ Off, Size int64 }

// A Class is a kind of result.
type Class uint8

// The classes.
const (
	AnyResult Class = iota
	Zero
	Negative
	Positive
	NonZero
	Unclear // there is one, but it is not known which
)

// A Settlement is an instruction that may dispose of a block, or show that there is none.
type Settlement struct {
	Point
	// Operand has the block, if the instruction has it directly.
	Operand Operand
	// Arm is the successor that counts, for a branch.
	Arm int8
	// Unless is the class of result with which a call leaves the block alone, or AnyResult.
	Unless Class
	// Repeats is set if it can end the debt in one round of a loop, and the loop then goes on.
	Repeats bool
}

// AppendDigest appends all that the search for a path depends on.
func (d *Debt) AppendDigest(text []byte) []byte {
	return fmt.Appendln(text, d.Kind, d.Subject, d.Member, d.Family, d.Start, d.Pointer, d.When, d.Tag, d.Counted, d.Declared, d.Gains, d.Count, d.Settlements)
}

// MemberUse is the type of a deprecated field of package memmodel.
type MemberUse struct{}
