package history

import "github.com/saturnish/saturnish/internal/wire"

// A Reason is why the analysis invented a value or stopped following a pointer.
type Reason uint8

// The reasons; Explain says what each means.
const (
	Summarised Reason = iota
	LongLoop
	Capped
	Uninterpreted
	UnknownCode
	PureCall
	Recursion
	GuessedTarget
	SecondReturn
	VariableIndex
	Aliasing
	RawBytes
	Stored
	HandedOver
)

var reasons = [...]struct{ name, explanation string }{
	Summarised:    {"abstracted-summary", "the effect of a call is known only in part"},
	LongLoop:      {"long-loop", "a loop runs more often than it was unrolled"},
	Capped:        {"cap", "a value has too many cases to keep apart"},
	Uninterpreted: {"uninterpreted", "an operation is not modelled"},
	UnknownCode:   {"unknown-code", "a call has neither a body nor a model"},
	PureCall:      {"pure-call", "what a function such as strcmp makes of its arguments is not worked out"},
	Recursion:     {"recursion", "the effect of a recursive call is not known"},
	GuessedTarget: {"guessed-target", "an indirect call merely may have this target"},
	SecondReturn:  {"setjmp", "setjmp returns a second time"},
	VariableIndex: {"variable-index", "an array is accessed at an index that is not known"},
	Aliasing:      {"aliasing", "the same memory may be written under another name"},
	RawBytes:      {"raw-bytes", "memory is copied or written as bytes"},
	Stored:        {"stored", "a pointer is put where the function cannot name it"},
	HandedOver:    {"handed-over", "a library keeps the pointer, or is given back a reference to it"},
}

// String returns the reason's name.
func (r Reason) String() string { return reasons[r].name }

// Explain returns the reason as a clause.
func (r Reason) Explain() string { return reasons[r].explanation }

// Removable reports whether more work can remove an approximation of this kind.
// The others come from what the program does, or from code that is not there.
func (r Reason) Removable() bool { return r <= Uninterpreted }

// An Approximation is one reason at one place in the program.
type Approximation struct {
	Reason Reason
	Site   Site
	Callee string // if the place is a call
}

// Code writes or reads a.
func (a *Approximation) Code(c *wire.Codec) {
	if wire.Int(c, &a.Reason); int(a.Reason) >= len(reasons) {
		c.Fail()
	}
	a.Site.Code(c)
	wire.String(c, &a.Callee)
}

// A Mark is an approximation as one function's run meets it.
type Mark struct {
	Approximation
	// Point is what must be opened to remove it: the call whose summary brought it, the loop, or the WholeFunction.
	Point Point
	// Inherited is set if it was made in the analysis of a callee.
	Inherited bool
}

// CodeOptional writes or reads an approximation that may be nil.
func CodeOptional(c *wire.Codec, at **Approximation) {
	present := *at != nil
	if wire.Bool(c, &present); !present {
		return
	}
	if c.Reading() {
		*at = new(Approximation)
	}
	(*at).Code(c)
}
