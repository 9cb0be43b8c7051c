package ownership

import (
	"fmt"
	"slices"

	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/ir"
)

// proposeOverwritten deals with the stores to a member or global that may hold a block of its own.
func (x *proposer) proposeOverwritten(id valueID) {
	v := &x.values[id]
	if v.origin != content || x.inLocal(id) {
		return
	}
	for _, e := range all(x.on[id], overwrites) {
		if x.proposeUnmoved(id, &e) || !v.member.owns() || x.isNew(v.parent) || has(x.of(v.parent), releases) {
			continue
		}
		settling := x.beforeOverwriting(id, e.at)
		if _, ok := x.guardOfClearing(id, e.at); ok { // it has just found a block, whatever the ways around earlier releases imply
			settling = only(settling, func(s effect) bool { return s.act != isOther || s.operand != NoOperand })
		}
		certain := only(settling, func(s effect) bool { return s.disposes() || !s.orOther })
		if !x.walkFrom(entry, certain).reached[e.at] || slices.ContainsFunc(settling, func(s effect) bool { return s.at == e.at }) {
			continue
		}
		for _, other := range x.own { // the same store may be to other places
			if other.at == e.at && other.act == overwrites && other.value != id {
				settling = append(settling, only(x.beforeOverwriting(other.value, e.at), func(s effect) bool { return s.at != e.at })...)
			}
		}
		pointer, ok := x.locate(id, &e)
		inUse, holds := x.holdsBlock(id, e.at, certain)
		if !ok || !holds || slices.ContainsFunc(x.debts, func(d Debt) bool { return d.Start == x.steps[e.at].Point && d.Pointer == pointer }) {
			continue
		}
		subject := x.nameOf(id)
		if x.steps[e.at].op == ir.Store {
			subject = x.steps[e.at].text
		}
		x.debts = append(x.debts, Debt{
			Kind: Overwritten, Subject: subject, Member: v.member.field, Start: x.steps[e.at].Point, Pointer: pointer,
			Settlements: x.settlements(settling), Evidence: append(v.member.evidence(), inUse...),
		})
	}
}

// locate says where the step of an effect finds the content that it overwrites.
func (x *proposer) locate(id valueID, e *effect) (Location, bool) {
	switch x.steps[e.at].op {
	case ir.Store:
		return Location{Operand: First, Behind: true}, true
	case ir.Call: // memset and the like
		if e.byCallee {
			break
		}
		if refs := x.callAt(e.at).args[0].refs; len(refs) == 1 && refs[0].value == x.values[id].parent {
			return Location{Argument(0), true, x.values[id].index - refs[0].off}, true
		}
	default:
	}
	return Location{}, false
}

// beforeOverwriting returns what may deal with the block in a member, under any name, apart from the store at a step.
func (x *proposer) beforeOverwriting(id valueID, at stepID) []effect {
	m := x.values[id].member
	settling := x.settling(id)
	later := x.walkFrom(at, nil)
	for _, e := range x.on[id] {
		if (e.act == overwrites || e.act == gives) && e.at != at && !later.reached[e.at] {
			settling = append(settling, e)
		}
	}
	for other := range x.on {
		if m != nil && x.values[other].member == m && valueID(other) != id {
			for _, e := range x.on[other] {
				if x.takes(&e) && (e.act == releases || e.at != at) && (!m.isLink || e.act != stores) {
					e.operand = NoOperand
					settling = append(settling, e)
				}
			}
		}
	}
	for _, called := range x.called {
		if called.disposes.has(m) {
			settling = append(settling, effect{act: releases, at: called.at})
		}
	}
	return settling
}

// holdsBlock returns what shows that a member can hold a block when a step overwrites it. Without that, the store may be its first.
func (x *proposer) holdsBlock(id valueID, at stepID, settling []effect) (evidence []history.Step, holds bool) {
	v, m := &x.values[id], x.values[id].member
	cite := func(at stepID, note string) ([]history.Step, bool) {
		return []history.Step{{Site: x.site(at), Note: note}}, true
	}
	if test, ok := x.guardOfClearing(id, at); ok && m.released.seen() && !m.isLink && !m.borrows {
		return cite(test, "the function finds a block in it")
	}
	// A release on some of the ways to the store says that on the others there is nothing to release.
	if m.isLink || m.inUnion || !m.sole.seen() || m.mayHandOn() || x.replaces(id, at) && !x.walkFrom(at, nil).reached[at] {
		return nil, false
	}
	first := x.walkFrom(entry, append(all(x.on[id], overwrites), settling...))
	for _, e := range x.on[id] {
		isUse := e.act == uses && (!m.borrows || x.does(id, isOther))
		isTest := (e.act == isNull || e.act == isOther) && !m.inArray && !m.borrows
		if (isUse || isTest) && e.at != at && first.reached[e.at] && x.walkFrom(e.at, settling).reached[at] &&
			!slices.ContainsFunc(settling, func(s effect) bool { return s.at == e.at && s.disposes() }) {
			return cite(e.at, "the function reckons with a block in it")
		}
	}
	if m.inArray || m.borrows {
		return nil, false
	}
	if teardown, ok := x.clearedInTeardown(id, at); ok || !m.ended {
		return []history.Step{teardown}, ok
	}
	// The function resets the struct, or replaces its members one after the other.
	for i, effects := range x.on {
		other := valueID(i)
		if x.values[other].parent != v.parent || other == id || !x.does(other, overwrites) || x.isRefilled(other) != x.isRefilled(id) {
			continue
		}
		for _, e := range effects {
			if x.plainlyReleases(&e) && x.isNear(e.at, at) && x.walkFrom(entry, all(effects, overwrites)).reached[e.at] {
				return cite(e.at, fmt.Sprintf("'%s' is released first, so the struct is in use", x.nameOf(other)))
			}
		}
	}
	// A library's setter can be called twice.
	holder := &x.values[v.parent]
	return nil, !x.Called && !x.Decl.Static && holder.origin == parameter && x.setsOnly(id) && !m.generic && x.program.isOnlyOnHeap(holder.points)
}

// guardOfClearing returns the test around a step that sets a member to NULL only if it is not:
//
//	if (job->name != NULL)
//		job->name = NULL;
func (x *proposer) guardOfClearing(id valueID, at stepID) (test stepID, ok bool) {
	here := x.steps[at].Block
	if len(x.blocks[here].preds) != 1 || x.isSetAt(id, at) {
		return 0, false
	}
	for _, e := range all(x.on[id], isNull) {
		if from := x.steps[e.at].Block; from == x.blocks[here].preds[0] && x.blocks[from].succs[e.arm] != here && !e.orOther {
			return e.at, true
		}
	}
	return 0, false
}

// isSetAt reports whether a step puts any pointer but NULL in a place.
func (b *body) isSetAt(place valueID, at stepID) bool {
	return slices.ContainsFunc(b.own, func(e effect) bool { return e.at == at && e.act == stores && e.to == place })
}

// clearedInTeardown cites a caller that has a member cleared by this function, does nothing else about it, and then releases its holder.
func (x *proposer) clearedInTeardown(id valueID, at stepID) (history.Step, bool) {
	place, named := x.slotOf(id)
	if !named || place.depth != 1 || x.isSetAt(id, at) || x.isRefilled(id) {
		return history.Step{}, false
	}
	for _, b := range x.callers {
		for i := range b.calls {
			k := &b.calls[i]
			if !k.direct || k.targets[0] != x.Symbol || b == x.body {
				continue
			}
			caller := x.caller(b)
			for _, r := range caller.resolve(k, place, x.values[id].member) {
				holder := b.values[r.value].parent
				if !caller.isNew(holder) && !caller.disposesOf(r.value) && b.walkFrom(k.at, nil).meets(only(caller.of(holder), func(e effect) bool { return caller.plainlyReleases(&e) })) {
					return history.Step{Site: b.site(k.at), Note: fmt.Sprintf("%s() calls it on a struct that it is about to release", b.Name())}, true
				}
			}
		}
	}
	return history.Step{}, false
}

// isNear reports whether two steps are within a few lines of each other.
func (b *body) isNear(x, y stepID) bool {
	const lines = 8
	return max(b.steps[x].pos.Line-b.steps[y].pos.Line, b.steps[y].pos.Line-b.steps[x].pos.Line) <= lines
}

// proposeUnmoved deals with "p->items = realloc(p->items, size)", and reports whether a store is that.
func (x *proposer) proposeUnmoved(id valueID, store *effect) bool {
	for _, moved := range x.on[id] {
		if !moved.moves || moved.operand == NoOperand || x.steps[store.at].op != ir.Store {
			continue
		}
		result := x.of(x.callAt(moved.at).result)
		if !slices.ContainsFunc(result, func(e effect) bool { return e.act == stores && e.at == store.at }) {
			continue
		}
		if tests := all(result, isNull); !slices.ContainsFunc(tests, func(e effect) bool { return e.at < store.at }) {
			others := only(x.settling(id), func(e effect) bool { return e.at != moved.at && e.disposes() && e.act != releases })
			x.debts = append(x.debts, Debt{
				Kind: Unmoved, Subject: x.steps[store.at].text, Start: x.steps[store.at].Point, Pointer: Location{Operand: First, Behind: true},
				Settlements: x.settlements(others),
				Evidence:    []history.Step{{Site: x.site(moved.at), Note: x.steps[moved.at].text + "() leaves the old block alone if it fails"}},
			})
		}
		return true
	}
	return false
}

// setsOnly reports whether a function writes no other pointer beside a member, as one that sets up a struct would.
func (x *proposer) setsOnly(id valueID) bool {
	return !slices.ContainsFunc(x.own, func(e effect) bool {
		return e.act == overwrites && e.value != id && x.values[e.value].parent == x.values[id].parent
	})
}
