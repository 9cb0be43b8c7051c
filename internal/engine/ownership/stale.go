package ownership

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/saturnish/saturnish/internal/engine/history"
)

// This file proposes the uses of blocks that are gone, and the pointers that are left to them.

// proposeDestroyed deals with the uses of a block after a call that is sure to end it, or the function's only reference to it.
func (x *proposer) proposeDestroyed(id valueID) {
	v := &x.values[id]
	takenOut := v.origin == content && v.member.owns() && x.does(id, overwrites) && !x.isRefilled(id)
	if v.origin != parameter && v.origin != result && !takenOut || x.does(id, retains) || len(x.aliases.of(id)) > 0 {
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
