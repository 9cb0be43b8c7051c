package memmodel

import (
	"slices"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/confirm"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/ir"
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
	// Doubtful is set if the path rests on an approximation, or on a state that there is no
	// evidence for. A finding is then looked at more closely, and may yet be confirmed.
	Doubtful bool

	verdict *confirm.Verdict
	trace   history.Trace
}

// Possible reports whether there is a path on which g holds.
func (r *Run) Possible(g guards.Guard) bool { return r.prover.Plausible(&g, nil) }

// Witness returns a path on which e happens, or nil if there is none. It prefers one
// with few rounds of loops, and on which no allocation fails.
func (r *Run) Witness(e Event) *Witness {
	if focus := r.x.env.Focus; !focus.Wants(e.Origin.site) && !focus.Wants(e.Action.site) {
		return nil
	} else if focus != nil && e.Kind != Lose && e.Origin.site == e.Action.site && e.start > 0 && r.withinOneCall(e) {
		return nil // what begins and ends in a callee that was opened is that function's own finding
	}
	w, known := r.witnesses[e] // two checkers may share an event
	if !known {
		w = r.findWitness(e)
		r.witnesses[e] = w
	}
	return w
}

func (r *Run) findWitness(e Event) *Witness {
	v := r.prover.Examine(e.claim())
	if v == nil {
		return nil
	}
	// A NULL that is left only because an allocation has failed stands for that failure.
	if e.Kind == UseNull && (e.Cause == WrittenNull || e.Cause == MacroNull) && (v.ByFailure || v.NeedsFailure && e.Origin.Callee != "") {
		e.Cause = FailedCall
	}
	w := &Witness{Event: e, NeedsFailure: v.NeedsFailure, Doubtful: v.Doubt.Stands(), verdict: v}
	r.tell(w)
	w.Certain = e.Kind != Lose && r.solver.Refutes(r.x.B.And(e.path, e.Guard.Not()))
	return w
}

func (r *Run) withinOneCall(e Event) bool {
	return slices.ContainsFunc(r.x.Calls, func(call history.CallMade) bool { return call.During(e.start) && call.During(e.seq) })
}

// claim returns the event as confirmation sees it.
func (e *Event) claim() *confirm.Claim {
	c := &confirm.Claim{
		Guard: e.Guard, Path: e.path, Given: guards.True, Core: e.core, Tracked: e.tracked, Cell: e.cell,
		Start: e.start, Seq: e.seq, Owed: e.debt != 0, Giver: e.giver, Unmoved: e.Loss == NotMoved, Asserted: e.at.Op == ir.Return && e.at.Size > 0,
		Late: e.late, AnyRounds: e.anyRounds, TestedLater: e.Cause == TestAfter, Indirect: e.Indirect, Rough: e.trail.Roughly(), Guessed: e.trail.Guessed() || e.origin.Guessed(),
	}
	switch {
	case e.Kind == Lose:
		c.Kind, c.Given = confirm.Loss, e.given
	case e.Kind == UseUninit:
		c.Kind = confirm.Unset
	case e.Kind != UseNull:
	case e.cell != nil:
		c.Kind = confirm.TestedNull
	case e.Cause == FailedCall:
		c.Kind = confirm.FailedNull
	default:
		c.Kind = confirm.Null
	}
	return c
}

// For returns w as the witness of another event with the same guard and place.
func (w *Witness) For(e Event) *Witness {
	other := *w
	other.Event = e
	other.trace.Steps = history.Expand(slices.Clone(w.trace.Steps[:len(w.trace.Steps)-w.Event.trail.Length()]), e.trail)
	return &other
}
