package confirm

import (
	"maps"
	"slices"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/engine/memory"
)

// A breach is a set of paths that a rule objects to, among them the one in the model.
type breach struct {
	paths guards.Guard
	// ruledOut lifts the objection if it always holds.
	ruledOut guards.Guard
	open     []history.Point
	rule     string
}

// retestedValues finds branches on a forgotten value that differs from what an earlier test saw.
// Where the branch could not be reached otherwise, it is there to see the change.
func (x *examination) retestedValues() []breach {
	var seen []guards.Term
	for _, reason := range x.path.reasons {
		seen = append(seen, x.unknowns(reason)...)
	}
	var found []breach
	for _, reason := range x.path.reasons {
		br := x.path.tested[reason]
		if br == nil || br.Seq > x.Seq || x.isRepeated(br) {
			continue
		}
		for _, t := range x.unknowns(reason) {
			mark := x.m.MarkOf(t)
			if mark == nil || mark.Reason == history.RawBytes || mark.Reason == history.LongLoop {
				continue
			}
			if old := x.testedBefore(t, seen); old != 0 && x.solver.Value(old) != x.solver.Value(t) {
				same := x.b.Compare(guards.Eq, t, old)
				found = append(found, breach{paths: same.Not(), ruledOut: x.b.And(br.Guard, same).Not(), open: objectTo(0, []*history.Mark{mark}).open})
			}
		}
	}
	return found
}

// isRepeated reports whether an earlier round of a loop has come to the same branch.
func (x *examination) isRepeated(br *history.Branch) bool {
	return slices.ContainsFunc(x.m.Branches, func(other history.Branch) bool {
		return other.At == br.At && other.Seq < br.Seq && x.solver.Holds(other.Guard)
	})
}

// testedBefore returns the latest value that t has replaced and that the path rests on, or 0.
func (x *examination) testedBefore(t guards.Term, seen []guards.Term) guards.Term {
	for range maxForgettings {
		if t = x.m.Replaced(t, x.solver.Holds); t == 0 {
			break
		}
		if slices.ContainsFunc(x.unknownsIn(nil, t, maxTermDepth), func(u guards.Term) bool { return slices.Contains(seen, u) }) {
			return t
		}
	}
	return 0
}

// repeatedCalls finds an earlier call like the one that gives the NULL, whose result was found not to be NULL.
func (x *examination) repeatedCalls() []breach {
	if x.Kind != Null {
		return nil
	}
	var earlier *history.CallMade
	sameValue := func(a, b history.Arg) bool { return a.Value == b.Value }
	for i, call := range x.m.Calls {
		if !call.During(x.Start) || call.Result == 0 || x.b.Term(call.Result).Traits&guards.Pointer == 0 {
			continue
		}
		for j := range x.m.Calls[:i] {
			if other := &x.m.Calls[j]; other.Callee == call.Callee && other.Point != call.Point && other.Result != 0 && x.solver.Holds(other.Guard) && slices.EqualFunc(other.Args, call.Args, sameValue) {
				earlier = other
			}
		}
	}
	if earlier == nil || x.solver.Value(earlier.Result) == 0 {
		return nil
	}
	return []breach{{paths: x.b.And(earlier.Guard, x.b.IsZero(earlier.Result).Not())}}
}

// positiveStatuses finds a result of unknown code that a callee takes for an error because
// it is not 0, and the function for a success because it is not negative.
func (x *examination) positiveStatuses() []breach {
	var found []breach
	for _, reason := range x.path.reasons {
		n := x.b.Guard(reason)
		if n.Op != guards.SLt || !reason.Negated() || x.path.tested[reason] == nil || x.b.Term(n.X).Op != guards.Var || x.atEntry(n.X) || x.b.IsZero(n.Y) != guards.True {
			continue
		}
		// A model gives such a status outright.
		if nonZero := x.b.IsZero(n.X).Not(); nonZero == guards.True && x.m.MarkOf(n.X) == nil || !x.path.direct[nonZero] && slices.Contains(x.path.core, nonZero) {
			found = append(found, breach{paths: x.b.And(reason, nonZero)})
		}
	}
	return found
}

// nullReceivers finds a call that is given a lost block, and that leaves it alone because another argument is NULL.
func (x *examination) nullReceivers() []breach {
	var found []breach
	for i := range x.m.Calls {
		call := &x.m.Calls[i]
		if x.Kind != Loss || call.First < x.Start || !x.solver.Holds(call.Guard) || !x.isGiven(call) {
			continue
		}
		for _, arg := range call.Args {
			isNull := x.b.IsZero(arg.Value)
			if !arg.Pointer || isNull == guards.True || !x.solver.Holds(isNull) || x.mayPointToBlock(arg.Value) {
				continue
			}
			if slices.ContainsFunc(x.solver.Reasons(isNull), func(reason guards.Guard) bool {
				return x.path.tested[reason] == nil && (slices.Contains(x.path.core, reason) || slices.Contains(x.path.reasons, reason))
			}) {
				found = append(found, breach{paths: x.b.And(call.Guard, isNull)})
			}
		}
	}
	return found
}

// wraparounds finds a signed comparison of a sum that overflows, and a test for overflow that succeeds.
func (x *examination) wraparounds() []breach {
	var found []breach
	for _, reason := range x.path.reasons {
		if x.Kind == Loss && slices.Contains(x.m.Overflows, reason) {
			found = append(found, breach{paths: reason})
		}
		n := x.b.Guard(reason)
		for _, t := range [2]guards.Term{n.X, n.Y} {
			sum := x.b.Term(t)
			step, isConst := x.b.Signed(sum.Y)
			if n.Op != guards.SLt || sum.Op != guards.Add || !isConst || sum.Traits&guards.Pointer != 0 {
				continue
			}
			highest := uint64(1)<<(sum.Bits-1) - 1
			wraps := x.b.Compare(guards.SLt, x.b.Const(sum.Bits, highest-uint64(step)), sum.X)
			if step < 0 {
				wraps = x.b.Compare(guards.SLt, sum.X, x.b.Const(sum.Bits, highest+1-uint64(step)))
			}
			if x.solver.Holds(wraps) {
				found = append(found, breach{paths: wraps})
			}
		}
	}
	return found
}

// brokenLinks finds a pointer that is reached from another by different links, and must differ from it.
func (x *examination) brokenLinks() []breach {
	if x.Kind != Null && x.Kind != Unset {
		return nil
	}
	var found []breach
	for _, reason := range x.path.reasons {
		n := x.b.Guard(reason)
		from, to := x.named(n.X), x.named(n.Y)
		if n.Op != guards.Eq || !reason.Negated() || from == nil || to == nil {
			continue
		}
		turns := false
		for c := to; c.Parent != nil && !turns; c = c.Parent {
			turns = c != from && c.Off != to.Off && c.Descends(from)
		}
		if turns {
			found = append(found, breach{paths: reason})
		}
	}
	return found
}

// ownershipFlags finds a release that a test of the caller's memory skips, of a block
// whose allocation hangs on another part of that memory.
func (x *examination) ownershipFlags() []breach {
	if x.Kind != Loss {
		return nil
	}
	isFlag := func(reason guards.Guard) bool {
		n := x.b.Guard(reason)
		return n.Op == guards.Eq && x.inMemory(n.X) && x.b.IsZero(n.Y) == guards.True
	}
	deciding := slices.DeleteFunc(slices.Clone(x.solver.Reasons(x.Cell.Born)), func(reason guards.Guard) bool { return !isFlag(reason) })
	var found []breach
	for _, reason := range x.path.core {
		br := x.path.tested[reason]
		if !x.path.direct[reason] || br == nil || br.Seq < x.Start || !isFlag(reason) || !x.skipsRelease(br) {
			continue
		}
		flag := x.b.Guard(reason).X
		for _, other := range deciding {
			if twin := x.b.Guard(other).X; twin != flag && x.b.Term(twin).Traits == x.b.Term(flag).Traits {
				// The other flag has a say only if the release is reached either way.
				found = append(found, breach{paths: x.b.And(reason, other), ruledOut: x.b.And(br.Guard, other.Not()).Not()})
			}
		}
	}
	return found
}

// skipsRelease reports whether the other arm of a branch leads straight to a release of the block, and then back to this path.
func (x *examination) skipsRelease(br *history.Branch) bool {
	const maxArmsBetween = 3 // its own other arm, and both of one more test
	return slices.ContainsFunc(x.m.Releases, func(r memory.Release) bool {
		between := 0
		for _, other := range x.m.Branches {
			if other.Seq > br.Seq && other.Seq < r.Seq {
				between++
			}
		}
		return r.Cell == x.Cell && r.Seq > br.Seq && r.Seq < x.Seq && between <= maxArmsBetween
	})
}

// needlessTests finds a member that the function has found NULL, and that a callee then
// dereferences, or answers with a NULL of its own as a defensive getter does.
func (x *examination) needlessTests() []breach {
	if x.Kind == TestedNull && x.Indirect {
		return []breach{{paths: guards.True}}
	}
	origin := x.originCall()
	if x.Kind != Null || origin == nil {
		return nil
	}
	var found []breach
	for _, arg := range origin.Args {
		for _, t := range x.unknownsIn(nil, arg.Value, 1) {
			c, isNull := x.named(t), x.b.IsZero(t)
			if arg.Pointer && c != nil && c.Kind == memory.Loaded && slices.Contains(x.path.core, isNull) {
				found = append(found, breach{paths: isNull})
			}
		}
	}
	return found
}

func (x *examination) failedAssertions() []breach {
	if x.Asserted {
		return []breach{{paths: guards.True}}
	}
	return nil
}

// shrinkingReallocations finds a failed reallocation of the lost block, to a size that the function has found to be below one in memory.
func (x *examination) shrinkingReallocations() []breach {
	if x.Kind != Loss || !x.Unmoved {
		return nil
	}
	var found []breach
	for _, br := range x.m.Branches {
		less, greater, ok := br.Below()
		if !ok || br.Seq > x.Seq || !x.solver.Holds(br.Guard) {
			continue
		}
		size := x.variablesOf(less)
		asksForSize := func(arg history.CallValue) bool {
			return arg.Seq >= br.Seq && arg.Seq <= x.Seq && x.solver.Holds(arg.Guard) && slices.Equal(x.variablesOf(arg.Value), size)
		}
		isRoom := func(t guards.Term) bool { return x.inMemory(t) && !slices.Contains(size, t) }
		if len(size) > 0 && !slices.ContainsFunc(size, x.inMemory) && slices.ContainsFunc(x.variablesOf(greater), isRoom) && slices.ContainsFunc(x.m.CallValues, asksForSize) {
			found = append(found, breach{paths: br.Cond})
		}
	}
	return found
}

// variablesOf returns the unknowns that a term is made from on any path, sorted.
func (x *examination) variablesOf(t guards.Term) []guards.Term {
	terms := map[guards.Term]bool{}
	x.m.Mention(terms, t)
	return slices.DeleteFunc(slices.Sorted(maps.Keys(terms)), func(t guards.Term) bool { return x.b.Term(t).Op != guards.Var })
}

// emptyResults finds a test for 0 of a number that comes from the same call as the lost block.
// It is a defence against what the callee's own data rules out, unless input has a say in the number.
func (x *examination) emptyResults() []breach {
	var found []breach
	for i := range x.m.Calls {
		call := &x.m.Calls[i]
		if x.Kind != Loss || !x.solver.Holds(call.Guard) || !call.During(x.Start) && (!x.Owed || call.Point != x.Giver) {
			continue
		}
		counts := call.Counts
		if call.Result != 0 && x.b.Term(call.Result).Traits&guards.Pointer == 0 && x.b.Bits(call.Result) == x.m.PtrBits {
			counts = append(slices.Clip(counts), call.Result) // a length, unlike the int of a status
		}
		for _, count := range counts {
			if isZero := x.b.IsZero(count); x.solver.Holds(isZero) && x.isTestedForZero(isZero, call.Last) {
				found = append(found, breach{paths: x.b.And(call.Guard, isZero)})
			}
		}
	}
	return found
}

// isTestedForZero reports whether a later branch rests on a number being 0, for a reason that does not come from outside.
func (x *examination) isTestedForZero(isZero guards.Guard, after int32) bool {
	tested, inner := false, false
	for _, reason := range x.solver.Reasons(isZero) {
		br := x.path.tested[reason]
		tested = tested || br != nil && br.Seq > after && !br.LoopTest && slices.Contains(x.path.reasons, reason)
		inner = inner || !x.isDistinct(reason) && slices.ContainsFunc(x.unknowns(reason), func(t guards.Term) bool {
			mark := x.m.MarkOf(t)
			return x.inMemory(t) || mark != nil && mark.Inherited && mark.Reason != history.UnknownCode
		})
	}
	return tested && inner
}
