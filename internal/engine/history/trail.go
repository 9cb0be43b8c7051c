package history

import (
	"github.com/saturnish/saturnish/internal/wire"
)

// A Site is a place in the source, relative to its function, so that a summary
// stays the same when the function moves.
type Site struct {
	Func string // the function's key
	File string // only if it is not the function's file; then Line is absolute
	Line int32
	Col  int32
}

// Code writes or reads s.
func (s *Site) Code(c *wire.Codec) {
	wire.String(c, &s.Func, &s.File)
	wire.Int(c, &s.Line, &s.Col)
}

// An Act is what happened at one step of a trail.
type Act uint8

// The acts, and what the step's Text is.
const (
	Called       Act = iota // the callee; Inner says what it did
	Allocated               // the allocator
	Failed                  // the allocator, which returned NULL
	NotFound                // a library search, which returned NULL
	Assigned                // what NULL was assigned to; empty if it is used as it stands
	Returned                // NULL is returned
	Passed                  // the callee that NULL is passed to
	Cleared                 // the memory that was set to zero
	Initialised             // a global whose initialiser has NULL there
	Declared                // a variable without a value
	Tested                  // a test for NULL
	Used                    // the pointer that is dereferenced
	Needed                  // the library function that dereferences its argument
	Freed                   // the releaser
	Lost                    // the name of the block's last reference
	Left                    // where the address of a local is left; empty for the result
	Read                    // a callee that reads Arg
	Wrote                   // one that writes it
	HandedBack              // the pointer that is returned
	Took                    // a callee that stores the block somewhere
	Retained                // a callee that takes a reference; empty if the function counts it itself
	LeftDangling            // the member that points to a released block
	Overran                 // the access that is outside its object
	Allowed                 // a test that lets an index or a length get too large
)

// A Trail leads from a place in one function, through calls, to where something
// happened. Trails are immutable and shared.
type Trail struct {
	Site
	Act  Act
	Text string
	// Arg is the source of the argument concerned, on a step that is a call.
	Arg string
	// Member is set instead if the pointer lies behind an argument or in a global: "req->body.data".
	Member string
	// Rough marks a call whose summary says only roughly when it does this.
	Rough bool
	// OutOfMemory marks a NULL that is written only where an allocation has failed.
	OutOfMemory bool
	// InMacro marks a step that stands in the body of a macro.
	InMacro bool
	// Guess marks a step made while following a target that an indirect call merely may have.
	Guess bool
	Inner *Trail
}

// Last returns the innermost step.
func (t *Trail) Last() *Trail {
	for t.Inner != nil {
		t = t.Inner
	}
	return t
}

// Failure reports whether the NULL at the end of t stands for a failed allocation.
func (t *Trail) Failure() bool {
	for ; t != nil; t = t.Inner {
		if t.OutOfMemory || t.Act == Failed {
			return true
		}
	}
	return false
}

// Guessed reports whether any step of t, which may be nil, is a guess.
func (t *Trail) Guessed() bool { return t != nil && (t.Guess || t.Inner.Guessed()) }

// AfterFailure returns a copy of t that stands for a failed allocation.
func (t *Trail) AfterFailure() *Trail {
	marked := *t
	marked.OutOfMemory = true
	return &marked
}

// maxTrail bounds the calls that a trail lists. Longer ones lose steps from the middle.
const maxTrail = 8

// Length returns the number of steps.
func (t *Trail) Length() int {
	n := 0
	for ; t != nil; t = t.Inner {
		n++
	}
	return n
}

// Roughly reports whether any step of t, which may be nil, is rough.
func (t *Trail) Roughly() bool { return t != nil && (t.Rough || t.Inner.Roughly()) }
