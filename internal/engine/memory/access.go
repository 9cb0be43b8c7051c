package memory

import (
	"slices"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/ir"
)

// Bounds is what a run records about sizes. Recording makes hardly any terms: package bounds works on it afterwards.
type Bounds struct {
	Accesses []Access
	Counters []Counter
	Limits   []Limit
	Measured []Measured
	Exits    []LoopExit
	// InLoopSince is the depth of the way into the outermost loop that is being executed, plus 1.
	InLoopSince int32
	// Round is the innermost one that is being executed of those that stand for all later rounds.
	Round *LateRound
	// ByChance is set in a round that only data has led to. That an index gets so far is no evidence.
	ByChance bool

	reached map[*Cell]reached
}

// An Amount is a number of bytes: a term, if there is one, plus a constant.
type Amount struct {
	Term  guards.Term
	Const int64
}

// An Object is the memory that an access has to stay in.
type Object struct {
	Cell *Cell // nil for a member, and for an object of a callee
	// Size is the zero value if it is not known, as for the caller's memory.
	Size   Amount
	Name   string         // empty for a heap block
	Origin *history.Trail // nil for a member, a global or a literal
}

// An Access is the reading or writing of some bytes of an object, on a way and where two more guards hold.
type Access struct {
	Object
	Offset, Width Amount
	Write         bool
	// Counted is set if the index may have been subtracted from, so that a negative value need not be an error code.
	Counted     bool
	Way         Way
	Points      guards.Guard // the pointer is to this object
	When        guards.Guard // a callee gets to the access
	Round       *LateRound
	InLoopSince int32 // as in Bounds
	Trail       *history.Trail
	At          *ir.Instr
	Seq         int32
}

// A LateRound is the round of a loop that stands for all beyond those unrolled.
type LateRound struct {
	Outer    *LateRound
	Unrolled int64
	// Entered and Began are the depths of the ways into the loop, and into this round.
	Entered, Began int32
	FirstNode      guards.Term // older unknowns are the same on every round
	// Tests has the conditions on which the round stays in the loop. With OneExit there is no other way out.
	Tests   []LoopTest
	OneExit bool
}

// A LoopTest is a condition on which a loop goes on.
type LoopTest struct {
	Holds guards.Guard
	Trail *history.Trail
}

// A LoopExit is a condition that decides whether a loop is left. If it is the only one, every path gets past the loop.
type LoopExit struct {
	Cond guards.Guard
	Only bool
}

// A Counter is a variable that every round of a loop moves by the same step.
type Counter struct {
	Distance guards.Term // how far it has moved since the last round that was unrolled
	Step     int64       // positive
	Ahead    bool        // it has made one step more than the others, since the loop's test moves it
	Round    *LateRound
}

// A Limit says that the result of a library function is at most one of its arguments.
type Limit struct {
	Result, Most guards.Term
	Trail        *history.Trail
}

type reached struct {
	start, end int64
	guard      guards.Guard
}

// object returns what is known of the size of a cell.
func (m *Table) object(c *Cell) Object {
	o := Object{Cell: c, Size: Amount{Term: c.Bytes}}
	switch {
	case m.Func.Unit.Missing != "": // its types may be guesses
		return Object{}
	case c.Kind == Heap:
		o.Origin = c.Origin
	case c.Kind == Local:
		o.Size.Const, o.Name, o.Origin = c.Var.Size, c.Var.Name, c.Origin
	case c.Kind == Global && m.hasTrueSize(c):
		o.Size.Const, o.Name = c.Symbol.Decl.Size, c.Symbol.Name()
	}
	return o
}

// hasTrueSize leaves out the globals that only mark an address for the linker, and those with an open end.
func (m *Table) hasTrueSize(c *Cell) bool {
	decl, t := c.Symbol.Decl, m.TypeOf(c)
	if decl.Kind == ir.Function || c.Symbol.Unit.Missing != "" || !decl.Defined && (t.Kind != ir.Array || t.Size <= t.Inner().Size) {
		return false
	}
	for t.Kind == ir.Struct && len(t.Fields) > 0 {
		t = t.Field(len(t.Fields) - 1)
	}
	return decl.Kind == ir.String || t.Size > 0
}

// LoseSize is for a pointer whose block may have been replaced by a larger one.
func (m *Pointers) LoseSize(p guards.Term) {
	for _, t := range m.AllTargets(p) {
		if t.Cell != nil && t.Cell.Kind == Heap {
			t.Cell.Bytes = 0
		}
	}
}

// Matters reports whether an access at p could be recorded.
func (m *Machine) Matters(p guards.Term) bool {
	return !m.ByChance && slices.ContainsFunc(m.AllTargets(m.Facts.Select(p)), func(t Target) bool {
		return t.Cell != nil && (m.object(t.Cell.Whole()).Size != Amount{} || m.isReachable(t.Cell.Whole()))
	})
}

// isReachable reports whether callers are told how far the function reaches into a cell of theirs.
func (m *Machine) isReachable(c *Cell) bool {
	return c.Interface && c.Symbolic() && c.Depth <= 1 && m.Way().Depth() <= maxReachingDepth
}

// NoteAccess records an access whose offset counts from p, unless it is plainly inside its object.
func (m *Machine) NoteAccess(p guards.Term, a Access, step history.Trail) {
	if !m.Matters(p) {
		return
	}
	for _, t := range m.AllTargets(m.Facts.Select(p)) {
		if t.Cell == nil {
			continue
		}
		at := a
		at.Object, at.Points, at.Offset.Const = m.object(t.Cell.Whole()), t.Guard, a.Offset.Const+t.Off
		if t.Cell.Kind == Element {
			if at.Offset.Term = t.Cell.Index; a.Offset.Term != 0 {
				at.Offset.Term = m.B.Binary(guards.Add, t.Cell.Index, a.Offset.Term)
			}
		}
		if at.Size != (Amount{}) || at.Cell != nil && m.isReachable(at.Cell) && m.reachesFurther(&at) {
			m.NoteAccessTo(at, step)
		}
	}
}

// reachesFurther keeps out the many accesses to a caller's struct that say nothing new.
func (m *Machine) reachesFurther(a *Access) bool {
	if a.Offset.Term != 0 || a.Width.Term != 0 || a.Offset.Const < 0 {
		return true
	}
	end, known, t := a.Offset.Const+a.Width.Const, m.reached[a.Cell], m.TypeOf(a.Cell)
	covered := end <= known.end && (a.Offset.Const >= known.start || t.IsRecord()) && m.Facts.Reduce(known.guard) == guards.True
	if m.Round != nil || covered || a.Cell.Depth > 0 && t.IsRecord() && end <= t.Size {
		return false
	}
	if m.reached == nil {
		m.reached = map[*Cell]reached{}
	}
	if a.When == guards.True && a.Points == guards.True {
		m.reached[a.Cell] = reached{a.Offset.Const, end, m.Guard()}
	}
	return true
}

// NoteAccessTo is NoteAccess for an access that has its object.
func (m *Machine) NoteAccessTo(a Access, step history.Trail) {
	for _, amount := range [...]*Amount{&a.Offset, &a.Width, &a.Size} {
		if n, isConst := m.B.Signed(amount.Term); isConst {
			*amount = Amount{Const: amount.Const + n}
		}
	}
	fixed := a.Offset.Term == 0 && a.Width.Term == 0 && a.Size.Term == 0
	if m.ByChance || m.Func.Unit.Missing != "" || len(m.Accesses) >= maxAccesses || a.Width == (Amount{}) ||
		fixed && a.Offset.Const >= 0 && a.Offset.Const+a.Width.Const <= a.Size.Const || m.Facts.Reduce(a.Points) == guards.False {
		return
	}
	a.Points, a.InLoopSince = m.Facts.Reduce(a.Points), m.InLoopSince
	a.Way, a.Round, a.Trail, a.At, a.Seq = m.Way(), m.Round, m.Step(step), m.At, m.Now()
	m.Accesses = append(m.Accesses, a)
}
