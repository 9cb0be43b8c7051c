package ownership

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/ir/shape"
)

// A proposer lists the debts of one function.
type proposer struct {
	*conduct
	*survey
	debts []Debt
}

func (p *Program) propose() {
	s := newSurvey(p)
	for _, b := range p.order {
		if b.System {
			continue
		}
		x := &proposer{conduct: p.conductOf(b), survey: s}
		s.visit(x.conduct)
		for i := range len(x.on) {
			if id := valueID(i); len(x.on[id]) > 0 {
				x.proposeGained(id)
				x.proposeConsumed(id)
				x.proposeOverwritten(id)
				x.proposeForgotten(id)
				x.proposeDestroyed(id)
				x.proposeDangling(id)
				x.proposeMoved(id)
				x.proposeUncleared(id)
			}
		}
		if len(x.debts) > 0 {
			p.debts[b.Symbol] = x.debts[:min(len(x.debts), maxDebts)]
		}
	}
	s.proposeOmissions()
	s.proposeTeardowns()
}

func (b *body) settlements(effects []effect) (list []Settlement) {
	for _, e := range effects {
		s := Settlement{Point: b.steps[e.at].Point, Operand: e.operand, Arm: e.arm, Unless: e.unless}
		s.Repeats = e.disposes() && !e.moves && b.walkFrom(e.at, nil).reached[e.at]
		// A function that does not ask whether a call has taken the block counts on it.
		if e.unless != AnyResult && !b.callAt(e.at).tested {
			s.Unless = AnyResult
		}
		if e.act == overwrites || e.act == gives {
			s.Operand = NoOperand
		}
		if !slices.Contains(list, s) {
			list = append(list, s)
		}
	}
	return list
}

// proposeGained deals with a block that a call gives to the function, and with the references that the function takes.
func (x *proposer) proposeGained(id valueID) {
	v := &x.values[id]
	if x.IsMain() || x.exposed[v.parent] || v.blurred {
		return
	}
	settling, retained := x.settling(id), all(x.on[id], retains)
	settling, hasCursor := x.withoutCursors(settling)
	if len(retained) > 0 {
		settling = append(settling, only(x.effects, func(e effect) bool { return e.act == decrements && x.values[e.value].parent == id && !e.byCallee })...)
	}
	gifts := only(x.on[id], func(e effect) bool { return e.act == gives && (v.origin == result || x.inLocal(id)) })
	if len(gifts) == 0 && len(retained) > 0 {
		x.proposeRetained(id, retained, settling)
	}
	for i, e := range gifts {
		atOnce := func(other effect) bool { return other.at == e.at }
		if slices.ContainsFunc(gifts[:i], atOnce) || e.when == Unclear && !x.callAt(e.at).ignored || e.operand == NoOperand ||
			slices.ContainsFunc(x.on[id], func(o effect) bool {
				return atOnce(o) && (o.act == lends || o.act == gives && (o.shared || o.when != e.when))
			}) {
			continue
		}
		if v.origin == content && !x.isCleanedUp(id, e.at) {
			continue
		}
		settling := settling
		if v.origin == content { // the next call may keep what is there, and starts a debt of its own
			settling = append(slices.Clip(settling), gifts...)
		}
		if e.counted || e.voted || len(retained) > 0 { // the function has a reference of its own, whoever else takes one
			settling = only(settling, func(s effect) bool { return s.act != mayKeep || !s.counted })
		}
		if len(retained) == 0 && len(x.openExits(e.at, settling)) == 0 && (len(x.aliases[id]) > 0 || !x.walkFrom(e.at, settling).reached[e.at] || v.origin == content || slices.ContainsFunc(settling, atOnce)) {
			continue
		}
		d := Debt{
			Kind: Acquired, Subject: x.nameOf(id), Family: e.family, Start: x.steps[e.at].Point, When: e.when, Declared: e.declared,
			Pointer: Location{e.operand, e.operand != Result, e.off}, Gains: x.points(retained), Settlements: x.settlements(settling),
		}
		count := x.counterIn(v.points)
		if d.Counted = e.counted || e.voted || e.declared || hasCursor || count != nil || len(retained) > 0; len(retained) > 0 {
			d.Count = count
		}
		d.Evidence = x.giftEvidence(&e)
		x.debts = append(x.debts, d)
	}
}

// proposeRetained deals with the references that a function takes to a block from elsewhere, and means to drop or hand on.
func (x *proposer) proposeRetained(id valueID, retained, settling []effect) {
	when := AnyResult
	if x.values[id].origin != parameter { // where all goes well, the reference may be meant for a result that does not show it
		when = x.contract.failure()
	}
	meant := has(settling, releases) || has(settling, stores) && when == AnyResult
	if meant && when != Unclear && len(x.aliases[id]) == 0 && !x.does(id, overwrites) && (len(x.points(retained)) > 1 || len(x.openExits(retained[0].at, settling)) > 0) {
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
	return m == nil || !m.inUnion && (x.does(id, releases) || m.cleanedUp >= 2*m.leftAlone-1 && m.cleanedUp > 0)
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

func (b *body) callAt(at stepID) *call {
	i, _ := slices.BinarySearchFunc(b.calls, at, func(k call, at stepID) int { return int(k.at - at) })
	return &b.calls[i]
}

// proposeConsumed deals with an argument that the function releases at some of its exits, and at another with the same result leaves to nobody.
func (x *proposer) proposeConsumed(id valueID) {
	v, effects := &x.values[id], x.on[id]
	if _, named := x.slotOf(id); !named || v.depth > 1 || id == x.returned || has(effects, retains) || x.counts(id) || x.isRefilled(id) {
		return
	}
	released := only(effects, func(e effect) bool { return x.plainlyReleases(&e) && e.certain })
	failure := x.contract.failure()
	if len(released) == 0 || failure == Unclear {
		return
	}
	settling := x.settling(id)
	fails := func(at stepID) bool { return x.classes([]stepID{at}) == 1<<failure }
	open := slices.DeleteFunc(x.openExits(entry, settling), func(at stepID) bool { return !fails(at) })
	// An exit that is reached both ways has a condition for the release.
	var alike []effect
	for _, e := range released {
		exits := x.openExits(e.at, nil)
		if open = slices.DeleteFunc(open, func(at stepID) bool { return slices.Contains(exits, at) }); slices.ContainsFunc(exits, fails) {
			alike = append(alike, e)
		}
	}
	s, _ := x.slotOf(id)
	if s.depth > 0 && !x.isOutput(id) && !slices.ContainsFunc(effects, func(e effect) bool { return e.act == stores && x.takes(&e) }) && len(x.openExits(entry, settling)) > len(open) {
		return // a member that lives on where all goes well
	}
	votes := x.program.ballot(x.Symbol, slot{param: s.param})
	if len(open) == 0 || len(alike) == 0 || len(open) > len(alike) && (votes == nil || votes.calls < 3) && !slices.ContainsFunc(effects, func(e effect) bool { return e.moves }) || votes.reclaims() {
		return
	}
	name := x.nameOf(id)
	x.debts = append(x.debts, Debt{
		Kind: Consumed, When: failure, Subject: name, Start: Entry, Pointer: Location{Operand: Argument(int(s.param)), Behind: s.depth > 0, Off: int64(s.offs[0])}, Settlements: x.settlements(settling),
		Evidence: []history.Step{{Site: x.site(alike[0].at), Note: fmt.Sprintf("on another way to such a result, %s() releases '%s'", x.steps[alike[0].at].text, name)}},
	})
}

// reclaims reports whether some caller releases an argument after the call.
func (b *ballot) reclaims() bool { return b != nil && b.released > 0 }

// proposeDestroyed deals with the uses of a block after a call that is sure to end it, or the function's only reference to it.
func (x *proposer) proposeDestroyed(id valueID) {
	v := &x.values[id]
	takenOut := v.origin == content && v.member.owns() && x.does(id, overwrites) && !x.isRefilled(id)
	if v.origin != parameter && v.origin != result && !takenOut || x.does(id, retains) || len(x.aliases[id]) > 0 {
		return
	}
	for _, e := range x.on[id] {
		if e.act != releases || e.operand == NoOperand || e.value != id || len(x.callAt(e.at).args[e.operand.Index()].refs) != 1 {
			continue
		}
		if ends := e.certain && !e.counted || e.counted && (takenOut && !x.does(id, stores) || x.isOnlyReference(id, e.at)); !ends || !e.byCallee {
			continue
		}
		later := x.walkFrom(e.at, all(x.on[id], gives))
		used := only(x.on[id], func(use effect) bool { return use.act == uses && use.operand == First && later.reached[use.at] })
		if len(used) > 0 {
			x.debts = append(x.debts, Debt{Kind: Destroyed, Subject: cmp.Or(x.callAt(e.at).args[e.operand.Index()].name, x.nameOf(id)), Start: x.steps[e.at].Point, Pointer: Location{Operand: e.operand}, Settlements: x.settlements(used)})
		}
	}
}

// isOnlyReference reports whether a value is a new block that no call before a step is shown.
func (x *proposer) isOnlyReference(id valueID, at stepID) bool {
	return slices.ContainsFunc(x.on[id], func(e effect) bool { return e.act == gives && !e.shared && !e.voted && !e.counted }) &&
		!slices.ContainsFunc(x.on[id], func(e effect) bool {
			return e.at != at && (e.act == stores || e.act == uses && e.operand != First) && x.walkFrom(e.at, nil).reached[at]
		})
}

// proposeDangling deals with a new block that is put in an owning member, and then released under its own name.
func (x *proposer) proposeDangling(id valueID) {
	if x.values[id].origin != result || !x.does(id, gives) || x.does(id, retains) {
		return
	}
	released := only(x.on[id], func(e effect) bool { return e.act == releases && e.certain })
	for _, e := range all(x.on[id], stores) {
		m := x.values[e.to].member
		if _, named := x.slotOf(e.to); (named || x.values[x.root(e.to)].origin == global) && m.owns() && m.ended && !m.inArray && e.operand != NoOperand &&
			x.walkFrom(e.at, all(x.on[e.to], overwrites)).meets(released) {
			x.debts = append(x.debts, Debt{Kind: Dangling, Subject: x.nameOf(e.to), Start: x.steps[e.at].Point, Pointer: Location{Operand: e.operand}, Evidence: m.evidence()})
			return
		}
	}
}

// proposeMoved deals with a variable that points into a member's block, and is used after a call that may replace that with a larger one.
func (x *proposer) proposeMoved(id valueID) {
	v := &x.values[id]
	if v.origin != content || !v.member.owns() || !x.does(id, releases) {
		return
	}
	views := only(x.on[id], func(e effect) bool { return e.act == uses && e.variable != 0 })
	for _, e := range x.on[id] {
		if len(views) == 0 || e.act != gives || e.operand == NoOperand || !slices.ContainsFunc(x.on[id], func(r effect) bool { return r.act == releases && r.at == e.at }) {
			continue
		}
		stale := only(views, func(use effect) bool {
			set := only(x.assignments, func(a effect) bool { return a.variable == use.variable })
			return len(set) > 0 && x.walkFrom(e.at, set).reached[use.at]
		})
		if len(stale) > 0 && !slices.ContainsFunc(x.debts, func(d Debt) bool { return d.Kind == Moved && d.Start == x.steps[e.at].Point }) {
			x.debts = append(x.debts, Debt{
				Kind: Moved, Subject: x.Body().Regs[stale[0].variable].Name, Start: x.steps[e.at].Point, Pointer: Location{e.operand, true, e.off},
				Settlements: x.settlements(only(stale, func(use effect) bool { return use.variable == stale[0].variable })), Evidence: v.member.evidence(),
			})
		}
	}
}

// proposeUncleared deals with an entry point that releases a member and leaves it set, in a struct whose destructor releases it too.
func (x *proposer) proposeUncleared(id valueID) {
	v := &x.values[id]
	if v.member == nil || !v.member.destroyed.seen() || v.member.inArray || v.member.inUnion || x.values[v.parent].origin != parameter || x.Called || x.Decl.Static {
		return
	}
	// For a struct that is not on the heap, this may be the end.
	holder := &x.values[v.parent]
	if !x.program.isOnlyOnHeap(holder.points) || slices.ContainsFunc(x.on[v.parent], func(e effect) bool { return e.disposes() }) {
		return
	}
	cleared := only(x.of(id), func(e effect) bool { return e.act == overwrites || e.act == gives || e.act == mayKeep })
	for _, e := range x.on[id] {
		if x.plainlyReleases(&e) && (e.certain || e.counted) && !e.orOther && !x.does(id, retains) && x.walkFrom(entry, cleared).reached[e.at] && len(x.openExits(e.at, cleared)) > 0 {
			x.debts = append(x.debts, Debt{
				Kind: Uncleared, Subject: x.nameOf(id), Start: x.steps[e.at].Point, Pointer: Location{Operand: e.operand}, Settlements: x.settlements(cleared),
				Evidence: []history.Step{{Site: v.member.destroyed.Site, Note: fmt.Sprintf("the destructor releases '%s' too", v.member.name)}},
			})
			return
		}
	}
}
