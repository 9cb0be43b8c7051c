// Package models holds what saturnish knows of functions whose bodies it does not
// read: the language that describes them, and the built-in tables in that language.
// Package summaries applies a model to a call.
package models

import "slices"

// Memory is the family of what malloc returns, and the default one.
const Memory = "memory"

// A Model is a library function's behaviour, as a list of clauses.
type Model struct {
	Clauses []Clause
	Tests   []Test // those that the clauses depend on
	Arity   int    // the highest argument that it mentions
}

// A Verb is one thing that a function does. docs/models.md explains each.
type Verb uint8

// The verbs; forms has their words.
const (
	Allocates Verb = iota
	AllocatesInto
	AllocatesPairInto
	Reallocates
	ReallocatesInto
	Releases
	Destroys
	Initialises
	CleansUp
	SetsError
	Clears
	Keeps
	KeepsOnFailure
	KeepsWithDestructor
	KeepsNothing
	Adopts
	Wraps
	Remembers
	TakesReference
	DropsReference
	Borrows
	Reads
	MayRead
	Writes
	Sets
	MaySet
	SetsThrough
	Updates
	Copies
	Fills
	Zeroes
	PointsInside
	Advances
	Formats
	Scans
	Measures
	Sized
	Spans
	CopiesString
	AppendsString
	DuplicatesString
	Prints
	ReturnsAtMost
	Compares
	LooksUp
	Starts
	CallsBack
	Outdates
	ReturnsArgument
	ReturnsInside
	ReturnsMember
	ReturnsZero
	ReturnsOne
	ReturnsStatus
	ReturnsCount
	ReturnsNonNegative
	ReturnsPositive
	ReturnsNonNull
	ReturnsBorrowed
	ReturnsStack
	ReturnsTwice
	MayFail
	MayFindNothing
	Exits
	ExitsUnlessZero
	Pure
	Harmless
)

// A Clause is a verb with its arguments, counted from 0.
type Clause struct {
	Verb     Verb
	Args     []int
	Length   int // the argument that holds a length in bytes, or -1
	Times    int // the argument by which that length is multiplied, or -1
	Family   string
	Member   string // of the struct behind the argument, or of the result
	Function string // whose earlier results no longer hold
	Zeroed   bool
	// Failure is the result of a call that fails: a number, "nonzero" or "negative". If it is empty, the kind of result says.
	Failure string
	// If and Unless hold, as bits, the model's tests that must hold and must not.
	If, Unless uint8
}

// A Test asks whether an argument is Value or, for a flag, has any of its bits.
type Test struct {
	Arg   int
	Value int64
	Flag  bool
	Known bool // the test fails unless the calling function itself gives the argument that value
}

// Find returns the first clause with the verb, or nil.
func (m *Model) Find(v Verb) *Clause {
	for i := range m.Clauses {
		if m.Clauses[i].Verb == v {
			return &m.Clauses[i]
		}
	}
	return nil
}

// Has reports whether some clause has the verb.
func (m *Model) Has(v Verb) bool { return m.Find(v) != nil }

// OnlyBorrows reports whether that is all the model says, so that the declaration has to say the rest.
func (m *Model) OnlyBorrows() bool { return len(m.Clauses) == 1 && m.Has(Borrows) }

// Mentions reports whether some clause is about an argument.
func (m *Model) Mentions(arg int) bool {
	return slices.ContainsFunc(m.Clauses, func(c Clause) bool { return slices.Contains(c.Args, arg) })
}

// Case returns the model for the calls in which the given tests hold, as bits, and the others do not.
func (m *Model) Case(holding uint8) *Model {
	clauses := slices.DeleteFunc(slices.Clone(m.Clauses), func(c Clause) bool { return c.If&^holding != 0 || c.Unless&holding != 0 })
	return &Model{Clauses: clauses, Arity: m.Arity}
}

// Takes reports whether the function may release or keep the clause's arguments.
func (c Clause) Takes() bool {
	switch c.Verb {
	case Releases, Destroys, Reallocates, Keeps, KeepsOnFailure, KeepsWithDestructor, Adopts, Wraps, Remembers, DropsReference:
		return true
	default:
		return false
	}
}
