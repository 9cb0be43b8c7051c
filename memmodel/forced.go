package memmodel

import (
	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/engine/memory"
)

// Most false alarms come from states that the program's invariants rule out: a list
// with a head and no tail, a tag that does not fit its union. The solver is free to pick
// them, deep inside a callee. So an event counts only if what the function's author can
// see forces it: the branches taken, what calls returned, the arguments, and which allocations fail.

// preferForced looks for a path on which the visible facts force the event, and reports whether it found one.
func (s *search) preferForced() bool {
	e, b := s.event, s.x.B
	if e.core == guards.False || e.core == guards.True {
		return true
	}
	untried := s.paths
	for try := range maxForcedTries {
		candidate := untried
		if try == 0 {
			if short := b.And(candidate, s.x.Again.Not()); s.plausible(&short, e) {
				candidate = short
			}
			if succeeding := b.And(candidate, s.x.NoFailure()); s.plausible(&succeeding, e) {
				candidate = succeeding
			}
		}
		if !s.plausible(&candidate, e) {
			return false
		}
		visible, hidden := s.facts()
		if hidden == guards.True || s.answer(b.And(visible, e.core.Not())) == guards.Unsatisfiable {
			return s.prefer(visible)
		}
		untried = b.And(untried, hidden.Not())
	}
	return false
}

// facts splits what the current model needs for the event into what is visible, and the rest.
func (s *search) facts() (visible, hidden guards.Guard) {
	e, b, m := s.event, s.x.B, s.x.Machine
	visible, hidden = e.path, guards.True
	before := func(seq int32) bool { return e.Kind == Lose || seq < e.seq }
	if e.Kind == Lose {
		visible = b.And(visible, b.And(m.Guard(), e.cell.Born))
	}
	for _, br := range m.Branches {
		if before(br.Seq) && s.solver.Holds(br.Guard) {
			visible = b.And(visible, br.Guard)
		}
	}
	// Only the values that the hidden reasons rest on are worth fixing.
	relevant := map[guards.Term]bool{}
	for _, reason := range s.solver.Reasons(e.core) {
		if s.isVisible(reason) {
			visible = b.And(visible, reason)
		} else {
			hidden = b.And(hidden, reason)
			s.x.Mention(relevant, b.Guard(reason).X, b.Guard(reason).Y)
		}
	}
	for _, p := range s.params {
		if relevant[p] {
			visible = b.And(visible, s.outcome(p))
		}
	}
	for _, c := range m.CallValues {
		if before(c.Seq) && s.solver.Holds(c.Guard) && (relevant[c.Value] || b.Term(c.Value).Op == guards.Ite) {
			visible = b.And(visible, s.outcome(c.Value))
		}
	}
	return visible, hidden
}

// outcome returns what can be seen of a value in the current model: the number if it is a simple one, else its sign.
func (s *search) outcome(v guards.Term) guards.Guard {
	b := s.x.B
	asInModel := func(g guards.Guard) guards.Guard {
		if s.solver.Holds(g) {
			return g
		}
		return g.Not()
	}
	n := b.Term(v)
	if n.Traits&guards.Pointer != 0 {
		return b.And(asInModel(b.IsZero(v)), asInModel(s.x.IsNull(v)))
	}
	// An extreme value is the solver's invention, not something that anyone sees.
	const ordinary = 1 << 12
	value, _ := b.Signed(b.Const(n.Bits, s.solver.Value(v)))
	if leaves, constant := b.Leaves(v); constant || leaves == 1 && value >= 0 && value < ordinary {
		return b.Compare(guards.Eq, v, b.Const(n.Bits, s.solver.Value(v)))
	}
	return b.And(asInModel(b.IsZero(v)), asInModel(b.Compare(guards.SLt, v, b.Const(n.Bits, 0))))
}

// isVisible reports whether a comparison is about a failing allocation, says that a
// pointer is not null, or is the event's own test for NULL.
func (s *search) isVisible(reason guards.Guard) bool {
	n := s.x.B.Guard(reason)
	if n.Op != guards.Eq || s.x.B.Term(n.X).Traits&guards.Pointer == 0 {
		return s.x.IsFailure(n.X)
	}
	// Two pointers from the caller are taken to differ, as the memory model takes them to.
	return reason.Negated() || s.event.cell != nil && n.X == s.event.cell.Term
}

// preferDefinite looks for a path that, after the event's origin, takes no branch on a
// value that the analysis has lost: one it once knew, or one from a constant table.
func (s *search) preferDefinite() bool {
	b, before := s.x.B, s.paths
	for range maxForcedTries {
		if !s.prefer(guards.True) {
			break
		}
		reasons := map[guards.Guard]bool{}
		decisive := s.event.Guard
		if s.event.Kind == Lose { // how the function goes on to return is no matter
			decisive = s.event.core
		}
		for _, reason := range s.solver.Reasons(decisive) {
			reasons[reason] = true
		}
		vague := guards.False
		for _, br := range s.branchesThatMatter(s.event, reasons) {
			for _, reason := range s.solver.Reasons(br.Cond) {
				if reasons[reason] && s.isVague(reason) || s.warns(br, reason) {
					vague = b.Or(vague, b.And(br.Guard, reason))
				}
			}
		}
		if vague == guards.False {
			return true
		}
		if !s.prefer(vague.Not()) {
			break
		}
	}
	s.paths = before
	return false
}

// mentions reports whether a comparison is about an unknown whose cell passes a test.
func (s *search) mentions(reason guards.Guard, test func(c *memory.Cell) bool) bool {
	terms := map[guards.Term]bool{}
	s.x.Mention(terms, s.x.B.Guard(reason).X, s.x.B.Guard(reason).Y)
	for t := range terms {
		if n := s.x.B.Term(t); n.Op == guards.Var && n.Label != 0 && test(s.x.Cells[n.Label]) {
			return true
		}
	}
	return false
}

func (s *search) isVague(reason guards.Guard) bool {
	e := s.event
	if s.equatesBlock(reason) {
		return true
	}
	if e.Kind == Lose { // only what came with the block can have said who owns it
		return s.mentions(reason, func(c *memory.Cell) bool { return c.Kind == memory.Vague && c.At == e.cell.At })
	}
	// An out-parameter is unset only where the callee fails, not where its result merely could be NULL.
	if n := s.x.B.Guard(reason); e.Kind == UseUninit && e.cell.Parent != nil && !reason.Negated() && n.Op == guards.Eq && s.x.B.Term(n.X).Traits&guards.Pointer != 0 {
		return true
	}
	return s.x.B.Guard(reason).Traits&guards.Opaque != 0 || s.mentions(reason, func(c *memory.Cell) bool {
		root := c.Root()
		return c.Kind == memory.Vague || e.Kind == UseUninit && root.Kind == memory.Global && root.Symbol.Constant
	})
}

// equatesBlock reports whether a comparison takes a new block to be what some unknown pointer holds.
func (s *search) equatesBlock(reason guards.Guard) bool {
	n := s.x.B.Guard(reason)
	isBlock := func(t guards.Term) bool {
		return s.x.B.Term(t).Op == guards.Addr && s.x.CellOf(t).Kind == memory.Heap
	}
	return n.Op == guards.Eq && !reason.Negated() && (isBlock(n.X) || isBlock(n.Y))
}

// warns reports whether a macro branches on the very test that is the event's evidence, as a warning does.
func (s *search) warns(br history.Branch, reason guards.Guard) bool {
	e := s.event
	return e.Cause == TestBefore && e.cell != nil && br.At.InMacro && reason == s.x.B.IsZero(e.cell.Term)
}

// statusesAgree returns the paths on which no call fails with a positive status that the
// function tests only for "< 0". A callee that passes on an unknown status would allow one.
func (s *search) statusesAgree() guards.Guard {
	e, b, agree := s.event, s.x.B, guards.True
	if e.Kind != UseUninit && (e.Kind != UseNull || e.origin.Act != history.Called) {
		return agree
	}
	tested := map[int32]bool{}
	for _, br := range s.x.Branches {
		tested[br.Cond.Index()] = true
	}
	for _, c := range s.x.CallValues {
		n := b.Term(c.Value)
		if _, constant := b.Leaves(c.Value); constant || c.Seq > e.seq || n.Op != guards.Ite || n.Traits&guards.Pointer != 0 {
			continue
		}
		zero := b.Const(n.Bits, 0)
		negative, positive := b.Compare(guards.SLt, c.Value, zero), b.Compare(guards.SLt, zero, c.Value)
		if tested[negative.Index()] && !tested[positive.Index()] && !tested[b.IsZero(c.Value).Index()] {
			agree = b.And(agree, b.And(c.Guard, positive).Not())
		}
	}
	return agree
}
