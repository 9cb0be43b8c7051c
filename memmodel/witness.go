package memmodel

import (
	"slices"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/engine/memory"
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
	// Doubtful is set if it rests on what was forgotten about a long loop, on setjmp, on a
	// target that an indirect call merely may have, or on a callee doing something that
	// nothing in this function shows or forces.
	Doubtful bool

	general guards.Guard // all the paths, not just this one
	trace   history.Trace
}

func (r *Run) answer(g guards.Guard) guards.Answer {
	answer := guards.Undecided
	if r.solver.Stats().Work <= maxSolverWork || g == guards.False {
		answer = r.solver.Solve(g)
	}
	r.undecided = r.undecided || answer == guards.Undecided
	return answer
}

// Possible reports whether there is a path on which g holds.
func (r *Run) Possible(g guards.Guard) bool { return r.plausible(&g, nil) }

// plausible looks for a model of *g in which the program has not crashed before the
// event, and hands no NULL to a callee without having tested for one. These conditions
// are added to *g only as models break them.
func (r *Run) plausible(g *guards.Guard, e *Event) bool {
	b := r.x.B
	for r.answer(*g) == guards.Satisfiable {
		before := *g
		for _, u := range r.x.Uses {
			if u.Strictness == memory.MayBeNull || r.solver.Value(u.Cell.Term) != 0 || !r.solver.Holds(u.Guard) {
				continue
			}
			if u.Strictness == memory.HandedOver && u.Cell.Tested || e != nil && u.Seq >= e.seq && e.Kind != Lose {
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

// A search narrows the paths of an event down to the one that is shown.
type search struct {
	*Run
	event *Event
	paths guards.Guard
}

// prefer keeps only the paths that meet a condition, if there are any.
func (s *search) prefer(condition guards.Guard) bool {
	narrowed := s.x.B.And(s.paths, condition)
	if !s.plausible(&narrowed, s.event) {
		return false
	}
	s.paths = narrowed
	return true
}

// Witness returns a path on which e happens, or nil if there is none. It prefers one
// with few rounds of loops, and on which no allocation fails.
func (r *Run) Witness(e Event) *Witness {
	m, b := r.x.Machine, r.x.B
	s := &search{r, &e, e.Guard}
	if !s.prefer(guards.True) {
		return nil
	}
	// The bug is found. If a question about it is too hard, that costs confidence and nothing else.
	undecided := r.undecided
	w := &Witness{Event: e, general: s.paths, Doubtful: e.late || e.trail.Guessed() || e.origin.Guessed()}
	// Behind a loop of a hundred rounds every path is beyond the unrolling, and none the worse for it.
	if !s.prefer(m.Beyond.Not()) && !r.solver.Refutes(b.And(e.path, m.Beyond.Not())) {
		w.Doubtful = true
	}
	if e.Kind != Lose && !s.prefer(m.Resumed.Not()) {
		w.Doubtful = true
	}
	if !w.Doubtful && (!s.prefer(s.statusesAgree()) || !s.preferDefinite() || !s.preferForced()) {
		w.Doubtful = true
	}
	w.NeedsFailure = !s.prefer(m.NoFailure())
	if !w.Doubtful {
		s.prefer(m.Again.Not())
		s.preferSmallInputs()
	}
	if !s.prefer(guards.True) {
		return nil
	}
	r.undecided = undecided
	r.tell(w)
	w.Certain = e.Kind != Lose && r.solver.Refutes(b.And(e.path, e.Guard.Not()))
	return w
}

func (s *search) preferSmallInputs() {
	const small = 16
	b := s.x.B
	for _, p := range s.params {
		if n := b.Term(p); n.Traits&guards.Pointer == 0 && s.prefer(guards.True) && s.solver.Value(p) >= small {
			s.prefer(b.Compare(guards.ULt, b.Binary(guards.Add, p, b.Const(n.Bits, 1)), b.Const(n.Bits, small)))
		}
	}
}

// For returns w as the witness of another event with the same guard and place.
func (w *Witness) For(e Event) *Witness {
	other := *w
	other.Event = e
	other.trace.Steps = history.Expand(slices.Clone(w.trace.Steps[:len(w.trace.Steps)-w.Event.trail.Length()]), e.trail)
	return &other
}
