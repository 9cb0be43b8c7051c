package confirm

import (
	"slices"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/engine/memory"
)

// vagueBranches objects to a path that hangs on values which the analysis once knew. The
// function's own test is evidence that it can go either way, but not that it can do so on this path.
func (x *examination) vagueBranches() *objection {
	paths := guards.False
	var marks []*history.Mark
	origin, failure := x.originCall(), x.passesOnFailure()
	for _, reason := range slices.Concat(x.path.reasons, x.path.core) {
		// For a loss, how the function goes on to return is no matter, unless it leaves a loop in a later round.
		if x.Kind == Loss && !slices.Contains(x.path.core, reason) && !x.leavesLate(reason) {
			continue
		}
		// A pointer that is read after the origin may have been replaced through a link.
		mark := x.m.RelinkedSince(reason, x.Start)
		if br := x.path.tested[reason]; mark == nil && (br != nil && br.Seq > x.Start || br == nil && x.Kind == Loss) {
			mark = x.vagueness(reason, br)
		} else if mark == nil && br == nil && !failure {
			mark = x.vagueFrom(origin, reason)
		}
		if mark != nil {
			paths, marks = x.b.Or(paths, reason), append(marks, mark)
		}
	}
	for reason, mark := range x.guessedRefusals {
		paths, marks = x.b.Or(paths, reason), append(marks, mark)
	}
	if paths == guards.False {
		return nil
	}
	return objectTo(paths, marks)
}

// guessedRefusals yields the comparisons of invented values by which a call that may keep
// a lost block does not, where the function does not ask and no allocation fails.
func (x *examination) guessedRefusals(yield func(guards.Guard, *history.Mark) bool) {
	for _, e := range x.m.Escapes {
		if x.Kind != Loss || x.Owed || e.Cell != x.Cell || x.solver.Holds(e.Guard) || !slices.ContainsFunc(x.m.Calls, func(call history.CallMade) bool {
			return call.During(e.Seq) && x.solver.Holds(call.Guard) && x.passesBlock(&call)
		}) {
			continue
		}
		reasons := slices.Clone(x.solver.Reasons(e.Guard.Not()))
		if slices.ContainsFunc(reasons, func(reason guards.Guard) bool { return x.path.tested[reason] != nil || x.isFailure(reason) }) {
			continue
		}
		for _, reason := range reasons {
			for _, t := range x.unknowns(reason) {
				if mark := x.m.MarkOf(t); mark != nil && !x.fromOutside(t) && !yield(reason, mark) {
					return
				}
			}
		}
	}
}

// passesBlock reports whether, in the model, the claim's block is an argument of a call.
func (x *examination) passesBlock(call *history.CallMade) bool {
	return slices.ContainsFunc(call.Args, func(arg history.Arg) bool {
		return arg.Value != 0 && x.solver.Holds(x.pointsAt(arg.Value, x.Cell.Term))
	})
}

// vagueFrom returns the mark of a vague value in a comparison, if that came from the given call along with the pointer.
func (x *examination) vagueFrom(call *history.CallMade, reason guards.Guard) *history.Mark {
	for _, t := range x.unknowns(reason) {
		if c, mark := x.named(t), x.m.MarkOf(t); call != nil && c != nil && c.Kind == memory.Vague && mark.Point == call.Point {
			return mark
		}
	}
	return nil
}

func (x *examination) leavesLate(reason guards.Guard) bool {
	br := x.path.tested[reason]
	return br != nil && br.Seq < x.Seq && slices.ContainsFunc(x.unknowns(reason), func(t guards.Term) bool {
		mark := x.m.MarkOf(t)
		return mark != nil && mark.Reason == history.LongLoop && !mark.Inherited
	})
}

// vagueness returns the mark that makes a comparison no better than a guess, or nil. The branch on it may be nil.
func (x *examination) vagueness(reason guards.Guard, br *history.Branch) *history.Mark {
	cursor := x.Kind == Loss && br != nil && x.comparesCursors(br)
	if (x.Kind != Loss || cursor) && (x.b.Guard(reason).Traits&guards.Opaque != 0 || slices.Contains(x.path.core, reason) && x.isOpaque(reason)) {
		return tooLarge
	}
	for _, t := range x.unknowns(reason) {
		mark, c := x.m.MarkOf(t), x.named(t)
		switch {
		case mark == nil:
			if x.Kind == Unset && c != nil && c.Root().Kind == memory.Global && c.Root().Symbol.Constant {
				return &history.Mark{Approximation: history.Approximation{Reason: history.VariableIndex, Site: x.m.SiteOf(br.At.Pos)}}
			}
		case mark.Reason == history.LongLoop && !mark.Inherited:
			if br != nil && !br.LoopTest && (x.Kind != Loss || c == nil || c.Kind != memory.Loaded || c.Size != 1) { // a character is data, whoever wrote it
				return mark
			}
		case x.Kind == Loss && (!cursor || mark.Reason != history.Capped):
			// That the function tests the pointer itself says that it may well be the block.
			if (x.cameWithBlock(c, mark) || x.countsGift(t, mark)) && (br == nil || br.Operands[0] == 0 || !x.mayPointToBlock(br.Operands[0])) {
				return mark
			}
		case c != nil && c.Kind == memory.Vague || mark.Reason == history.Capped && !mark.Inherited:
			return mark
		}
	}
	return nil
}

// comparesCursors reports whether a branch compares two pointers into a block of the function's, which says how full that is:
//
//	while (stack.top != stack.start) free(*--stack.top);
func (x *examination) comparesCursors(br *history.Branch) bool {
	first, second := br.Operands[0], br.Operands[1]
	if x.b.Term(first).Traits&x.b.Term(second).Traits&guards.Pointer == 0 {
		return false
	}
	return slices.ContainsFunc(slices.Concat(x.m.AllTargets(first), x.m.AllTargets(second)), func(t memory.Target) bool {
		return t.Cell != nil && t.Cell.Whole().Kind == memory.Heap && t.Cell.Whole() != x.Cell
	})
}

// cameWithBlock reports whether an invented value may have said who owns a lost block: it comes from
// the same call, lies in the same struct, or is what a recursive function says when it is shown the block.
func (x *examination) cameWithBlock(c *memory.Cell, mark *history.Mark) bool {
	if mark.Reason == history.Recursion && c == nil {
		return slices.ContainsFunc(x.m.Calls, func(call history.CallMade) bool { return call.Point == mark.Point && x.isGiven(&call) })
	}
	if c == nil || c.Kind != memory.Vague {
		return false
	}
	if c.At == x.Cell.At || c.Within == nil {
		return c.At == x.Cell.At
	}
	return slices.ContainsFunc(x.m.Slots(c.Within), func(s memory.Slot) bool { return x.Owed && s.Pointer && x.mayHoldBlock(s.Value) }) ||
		slices.ContainsFunc(x.m.Changes, func(change memory.Change) bool {
			return change.Holder == c.Within && change.Value != 0 && x.mayHoldBlock(change.Value)
		})
}

// countsGift reports whether an invented number is a 0 that a call leaves beside the block that it is believed to give:
//
//	list_paths(&paths, &count);
//	if (count == 0) return -1;
//
// The call's result is no such number, since the debt already hangs on that.
func (x *examination) countsGift(t guards.Term, mark *history.Mark) bool {
	return mark.Point == x.Giver && x.Owed && x.b.Term(t).Traits&guards.Pointer == 0 && x.solver.Value(t) == 0 && slices.ContainsFunc(x.m.Calls, func(call history.CallMade) bool {
		return call.Point == x.Giver && (call.Result == 0 || !slices.Contains(x.variablesOf(call.Result), t))
	})
}
