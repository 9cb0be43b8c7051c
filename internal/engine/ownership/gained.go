package ownership

import (
	"fmt"
	"slices"

	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/ir/shape"
)

// This file proposes the debts for what a function is given, and for the references that it takes.

// proposeGained deals with a block that a call gives to the function, and with the references that the function takes.
func (x *proposer) proposeGained(id valueID) {
	v := &x.values[id]
	if x.IsMain() || x.exposed.of(v.parent) || v.blurred || x.gain(id) == nil {
		return
	}
	settling, hasCursor := x.withoutCursors(slices.DeleteFunc(x.settling(id), func(e effect) bool { return x.isSurvived(id, &e) }))
	retained, count := all(x.on[id], retains), x.counterIn(v.points)
	if len(retained) > 0 || count != nil {
		settling = append(settling, only(x.effects, func(e effect) bool { return e.act == decrements && x.values[e.value].parent == id && !e.byCallee })...)
	}
	gifts := only(x.on[id], func(e effect) bool { return e.act == gives && (v.origin == result || x.inLocal(id)) })
	if len(gifts) == 0 && len(retained) > 0 {
		x.proposeRetained(id, retained, settling)
	}
	if v.origin == content { // the next call may keep what is there, and starts a debt of its own
		settling = append(settling, gifts...)
	}
	for i, gift := range gifts {
		// Whatever the result says, a function that never empties a struct of its own loses what is put there.
		if gift.when == Unclear && v.member != nil && !slices.ContainsFunc(x.of(id), func(e effect) bool { return x.takes(&e) && !x.givesAt(e.at, id) }) {
			gift.when = AnyResult
		}
		if i > 0 && gifts[i-1].at == gift.at || !x.isPlainGift(id, &gift) {
			continue
		}
		ends := settling
		if gift.counted || gift.voted || len(retained) > 0 { // the function has a reference of its own, whoever else takes one
			ends = only(settling, func(e effect) bool { return e.act != mayKeep || !e.counted })
		}
		if len(retained) == 0 && x.program.patched[x.Symbol] == nil && !x.mayStayOpen(gift.at, ends) {
			continue
		}
		d := Debt{
			Kind: Acquired, Subject: x.nameOf(id), Family: x.families[gift.family], Start: x.steps[gift.at].Point, When: gift.when,
			Pointer: Location{gift.operand, gift.operand != Result, gift.off}, Gains: x.points(retained), Settlements: x.settlements(ends),
			Counted: gift.counted || gift.voted || gift.declared || hasCursor || count != nil || len(retained) > 0, Declared: gift.declared,
			Evidence: x.giftEvidence(&gift),
		}
		if len(retained) > 0 {
			d.Count = count
		}
		x.debts = append(x.debts, d)
	}
}

// isSurvived reports whether a callee that may release a result evidently has not: the function goes on to use that without asking.
func (x *proposer) isSurvived(id valueID, e *effect) bool {
	if e.act != releases || !e.byCallee || e.certain || e.counted || e.moves || x.values[id].origin != result || x.callAt(e.at).tested {
		return false
	}
	return slices.ContainsFunc(x.on[id], func(use effect) bool {
		return use.act == uses && use.operand == First && !use.orOther && use.at > e.at && x.steps[use.at].Block == x.steps[e.at].Block
	})
}

// isPlainGift reports whether a call leaves no doubt that a value is the function's own, and when it is.
func (x *proposer) isPlainGift(id valueID, gift *effect) bool {
	if gift.operand == NoOperand || gift.when == Unclear && !x.callAt(gift.at).ignored {
		return false
	}
	if slices.ContainsFunc(x.on[id], func(e effect) bool {
		return e.at == gift.at && (e.act == lends || e.act == gives && (e.shared || e.when != gift.when && e.when != Unclear))
	}) {
		return false
	}
	if x.values[id].origin == content {
		return x.isCleanedUp(id, gift.at)
	}
	// One that appends to a list may just give back its head, which is the caller's already.
	return !slices.ContainsFunc(x.aliases.of(id), func(r ref) bool {
		return x.values[r.value].origin != distant && !slices.ContainsFunc(x.on[r.value], func(e effect) bool { return e.at == gift.at && e.act == releases })
	})
}

// mayStayOpen reports whether control can get from a step to a return, or back to that step, without one of the effects.
func (b *body) mayStayOpen(at stepID, ends []effect) bool {
	return len(b.openExits(at, ends)) > 0 || b.walkFrom(at, ends).reached[at] && !slices.ContainsFunc(ends, func(e effect) bool { return e.at == at })
}

// proposeRetained deals with the references that a function takes to a block from elsewhere, and means to drop or hand on.
func (x *proposer) proposeRetained(id valueID, retained, settling []effect) {
	when := AnyResult
	if x.values[id].origin != parameter { // where all goes well, the reference may be meant for a result that does not show it
		when = x.contract.failure()
	}
	meant := has(settling, releases) || has(settling, stores) && when == AnyResult
	if meant && when != Unclear && len(x.aliases.of(id)) == 0 && !x.does(id, overwrites) && (len(x.points(retained)) > 1 || len(x.openExits(retained[0].at, settling)) > 0) {
		x.debts = append(x.debts, Debt{
			Kind: Retained, When: when, Subject: x.nameOf(id), Start: x.steps[retained[0].at].Point, Pointer: Location{Operand: retained[0].operand},
			Gains: x.points(retained), Settlements: x.settlements(settling),
		})
	}
}

// isCleanedUp reports whether what a call leaves in a local is for this function to dispose of.
// For a member of a struct, that takes other functions that do so, or this one on another path.
func (x *proposer) isCleanedUp(id valueID, at stepID) bool {
	v := &x.values[id]
	if x.placeAt(refAt(v.parent, v.index)).points.Type == shape.None.Type || slices.ContainsFunc(x.effects, func(e effect) bool { return e.at == at && e.act == stores && e.to == id }) {
		return false
	}
	m := v.member
	return m == nil || !m.inUnion && (m.ended || !m.passing) && (x.does(id, releases) || m.cleanedUp >= 2*m.leftAlone-1 && m.cleanedUp > 0)
}

// withoutCursors leaves out the stores in members that only ever borrow, if the function also has a real owner in mind.
func (x *proposer) withoutCursors(settling []effect) (left []effect, found bool) {
	isCursor := func(e effect) bool {
		m := x.values[e.to].member
		return e.act == stores && m.onlyBorrows() && !m.sole.seen() && !m.inArray && !m.isLink
	}
	if !slices.ContainsFunc(settling, func(e effect) bool { return e.act == stores && e.unless != AnyResult && x.values[e.to].member.owns() }) {
		return settling, false
	}
	left = slices.DeleteFunc(settling, isCursor)
	return left, len(left) < len(settling)
}

func (b *body) points(effects []effect) (points []Point) {
	for _, e := range effects {
		if at := b.steps[e.at].Point; !slices.Contains(points, at) {
			points = append(points, at)
		}
	}
	return points
}

// giftEvidence cites a caller that releases what a call gives, if the callee's body leaves a doubt.
func (x *proposer) giftEvidence(e *effect) []history.Step {
	k := x.callAt(e.at)
	if !e.voted || len(k.targets) != 1 {
		return nil
	}
	s := resultSlot
	if e.operand != Result {
		s = slot{param: int8(e.operand.Index()), depth: 1}
	}
	b := x.program.ballot(k.targets[0], s)
	if b == nil || !b.example.seen() {
		return nil
	}
	note := fmt.Sprintf("what %s() gives is released after %d of its calls, as here", k.targets[0].Name(), b.released)
	return []history.Step{{Site: b.example.Site, Note: note}}
}
