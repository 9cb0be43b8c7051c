package memmodel

import (
	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/cells"
)

// A Witness is a path on which an event happens.
type Witness struct {
	Event Event
	// Condition is the last few branches that lead from the origin to the event, as C.
	Condition string
	// NeedsFailure is set if the event happens only where some allocation fails.
	NeedsFailure bool
	// Certain is set if it happens whenever its statement is reached.
	Certain bool
	// Doubtful is set if it rests on what was forgotten about a long loop, on setjmp,
	// or on a target that an indirect call merely may have.
	Doubtful bool

	general guards.Guard // all the paths, not just this one
	story   story
}

func (r *Run) solve(g guards.Guard) bool {
	if r.solver.Stats().Work > maxSolverWork {
		r.undecided = r.undecided || g != guards.False
		return false
	}
	answer := r.solver.Solve(g)
	r.undecided = r.undecided || answer == guards.Undecided
	return answer == guards.Satisfiable
}

// Possible reports whether there is a path on which g holds.
func (r *Run) Possible(g guards.Guard) bool { return r.plausible(&g, nil) }

// plausible looks for a model of *g in which the program has not crashed before the
// event, and hands no NULL to a callee without having tested for one. These conditions
// are added to *g only as models break them.
func (r *Run) plausible(g *guards.Guard, e *Event) bool {
	b := r.x.B
	for r.solve(*g) {
		before := *g
		for _, u := range r.x.Uses {
			if u.Strictness == cells.MayBeNull || r.solver.Value(u.Cell.Term) != 0 || !r.solver.Holds(u.Guard) {
				continue
			}
			if u.Strictness == cells.HandedOver && u.Cell.Tested || e != nil && u.Seq >= e.seq && e.Kind != Lose {
				continue
			}
			*g = b.And(*g, b.And(u.Guard, b.IsZero(u.Cell.Term)).Not())
		}
		if *g == before {
			return true
		}
	}
	return false
}

// Witness returns a path on which e happens, or nil if there is none. It prefers one
// that stays within the unrolled rounds of loops, and on which no allocation fails.
func (r *Run) Witness(e Event) *Witness {
	m, b := r.x.Machine, r.x.B
	g := e.Guard
	if !r.plausible(&g, &e) {
		return nil
	}
	w := &Witness{Event: e, general: g, Doubtful: e.trail.Guessed() || e.origin.Guessed()}
	prefer := func(condition guards.Guard) bool {
		narrowed := b.And(g, condition)
		if !r.plausible(&narrowed, &e) {
			return false
		}
		g = narrowed
		return true
	}
	// Behind a loop of a hundred rounds every path is beyond the unrolling, and none the worse for it.
	if !prefer(m.Beyond.Not()) && r.solve(b.And(e.path, m.Beyond.Not())) {
		w.Doubtful = true
	}
	if e.Kind != Lose && !prefer(m.Resumed.Not()) {
		w.Doubtful = true
	}
	w.NeedsFailure = !prefer(m.NoFailure())
	w.Certain = e.Kind != Lose && !r.solve(b.And(e.path, e.Guard.Not()))
	for _, p := range r.params {
		const small = 16
		if n := b.Term(p); n.Traits&guards.Pointer == 0 && r.plausible(&g, &e) && r.solver.Value(p) >= small {
			prefer(b.Compare(guards.ULt, b.Binary(guards.Add, p, b.Const(n.Bits, 1)), b.Const(n.Bits, small)))
		}
	}
	if !r.plausible(&g, &e) {
		return nil // the budget ran out
	}
	r.tell(w)
	return w
}
