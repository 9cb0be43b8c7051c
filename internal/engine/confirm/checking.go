package confirm

import (
	"slices"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/engine/memory"
)

// worthChecking lists what to open although no mark is held against the path: the calls that have
// a hand in the pointer and whose summaries are not exact, and the caps that the path has met.
// An origin that the function has tested for is expected, and needs no checking.
func (x *examination) worthChecking(expected bool) []history.Point {
	var open []history.Point
	marked, decisive := map[history.Point]bool{}, map[history.Point]bool{}
	capped := false
	for _, reason := range x.path.reasons {
		capped = capped || (x.Kind != Loss || slices.Contains(x.path.core, reason)) && x.isOpaque(reason)
		for _, t := range x.unknowns(reason) {
			if mark := x.m.MarkOf(t); mark != nil && mark.Reason.Removable() {
				marked[mark.Point] = true
				// No branch rests on it, so it decides what the pointer is: the call may have been meant to set that.
				decisive[mark.Point] = decisive[mark.Point] || x.Kind == TestedNull && x.path.tested[reason] == nil
				capped = capped || mark.Reason == history.Capped && !mark.Inherited && slices.Contains(x.path.core, reason)
			}
		}
	}
	if capped {
		open = append(open, history.WholeFunction)
	}
	for i := range x.m.Calls {
		call := &x.m.Calls[i]
		var involved bool
		switch {
		case call.During(x.Start):
			involved = (call.Rough || marked[call.Point]) && !expected
		case call.During(x.Seq):
			involved = call.Rough || marked[call.Point] || x.Rough
		default:
			involved = marked[call.Point] && call.First > x.Start && x.solver.Holds(call.Guard) && (decisive[call.Point] || x.isGiven(call))
		}
		if involved {
			open = append(open, call.Point)
		}
	}
	return open
}

// isGiven reports whether the claim's block is an argument of a call.
func (x *examination) isGiven(call *history.CallMade) bool {
	return x.Cell != nil && slices.ContainsFunc(call.Args, func(arg history.Arg) bool { return arg.Pointer && x.mayPointToBlock(arg.Value) })
}

func (x *examination) mayPointToBlock(p guards.Term) bool {
	return slices.ContainsFunc(x.m.AllTargets(p), func(t memory.Target) bool { return t.Cell == x.Cell })
}

// mayHoldBlock is mayPointToBlock for a debt too, whose cell only stands for what its pointer points to.
func (x *examination) mayHoldBlock(p guards.Term) bool {
	return x.mayPointToBlock(p) || x.Owed && slices.ContainsFunc(x.m.AllTargets(p), func(t memory.Target) bool {
		return t.Cell != nil && slices.ContainsFunc(x.m.AllTargets(x.Cell.Term), func(own memory.Target) bool { return own.Cell == t.Cell })
	})
}

// isOpaque reports whether the solver has taken a comparison, or a part of it, as free because of its size.
func (p *Prover) isOpaque(reason guards.Guard) bool {
	terms := map[guards.Term]bool{}
	p.m.Mention(terms, p.b.Guard(reason).X, p.b.Guard(reason).Y)
	for t := range terms {
		if p.b.Term(t).Traits&guards.Opaque != 0 {
			return true
		}
	}
	return p.b.Guard(reason).Traits&guards.Opaque != 0
}
