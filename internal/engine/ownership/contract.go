package ownership

import (
	"math"
	"slices"

	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/ir/shape"
)

// A contract is what a function may do with its callers' pointers.
type contract struct {
	terms []term
	// disposes has the members that it may dispose of in objects that the terms cannot name.
	disposes memberSet
	// fails is the class of result, of this type, by which it says that it has failed.
	fails Class
	// changes is set if it may write a pointer or a count that outlives the call.
	changes bool
	// endsSomething is set if it may release anything at all.
	endsSomething bool
	results       classSet
	result        shape.Type
}

// A slot is a pointer that a caller can name: an argument, what lies up to two loads behind it, or the result.
type slot struct {
	param int8
	depth int8
	offs  [2]int32
}

var (
	resultSlot = slot{param: -1}
	// distantSlot is a member of some other object.
	distantSlot = slot{param: -2}
)

// A term is an effect as callers see it.
type term struct {
	act act
	slot
	member *member // that the slot is, if the callee knows
	off    int32   // of the stored pointer, from the slot's
	inside bool    // as in a ref
	to     slot
	into   *member
	// unlessUsed marks a reference that the result stands for, if the caller looks at that.
	unlessUsed bool
	needs      flag
	traits
}

// slotOf returns a value's slot, if it has one. The members of a struct that is reached through
// another are left out: there are too many, and their names say enough.
func (b *body) slotOf(id valueID) (slot, bool) {
	switch v := &b.values[id]; {
	case id == b.returned:
		return resultSlot, true
	case v.origin == parameter:
		return slot{param: int8(v.index)}, v.index < maxParams
	case v.origin != content || v.depth > 2 || v.depth == 2 && b.values[v.parent].points.IsRecord() || v.index != int64(int32(v.index)):
		return distantSlot, false
	default:
		s, ok := b.slotOf(v.parent)
		if !ok {
			return distantSlot, false
		}
		s.offs[s.depth], s.depth = int32(v.index), s.depth+1
		return s, true
	}
}

const maxParams = 64

// isOutput reports whether a place is the result, or what an argument of type T ** points to.
func (b *body) isOutput(id valueID) bool {
	v := &b.values[id]
	return id == b.returned || v.origin == content && v.index == 0 && b.values[v.parent].origin == parameter && b.values[v.parent].points.Kind == ir.Pointer
}

// A drafter writes the contract of a function.
type drafter struct {
	*conduct
	contract
	listed *set[term]
}

func (c *conduct) draft() *contract {
	d := &drafter{conduct: c, listed: &c.scratch.listed}
	d.listed.reset()
	d.terms = c.scratch.terms[:0]
	d.results = c.classes(c.openExits(entry, nil))
	if d.fails, d.result = Unclear, c.Type().Inner(); d.result.Kind == ir.Integer {
		d.fails = c.findFailure()
	}
	for id := range c.on {
		if len(c.on[id]) > 0 {
			d.draftDisposals(valueID(id))
			d.draftOutputs(valueID(id))
		}
	}
	for _, called := range c.called {
		d.disposes.addAll(called.disposes)
		d.endsSomething, d.changes = d.endsSomething || called.endsSomething, d.changes || called.changes
	}
	d.endsSomething = d.endsSomething || has(c.effects, releases)
	d.changes = d.changes || slices.ContainsFunc(c.effects, func(e effect) bool {
		return e.act == increments || e.act == retains || e.act == lends && !e.byCallee && c.isUnknown(e.at) || e.act == overwrites && !c.inLocal(e.value) && !c.isOutput(e.value)
	})
	d.followBallots()
	drafted := d.contract
	if c.scratch.terms = d.terms; c.contract != nil && slices.Equal(c.contract.terms, d.terms) {
		drafted.terms = c.contract.terms
	} else {
		drafted.terms = slices.Clone(d.terms)
	}
	return &drafted
}

func (d *drafter) list(t term) {
	if d.listed.add(t) {
		d.terms = append(d.terms, t)
	}
}

// draftDisposals lists what becomes of a value that the function has from elsewhere.
func (d *drafter) draftDisposals(id valueID) {
	v, effects := &d.values[id], d.on[id]
	s, named := d.slotOf(id)
	if !named {
		if v.member != nil && d.movesOut(id) && d.holderLivesOn(id) && !d.onlyReplaces(id) {
			d.disposes.add(v.member)
		}
		return
	}
	retained, unless := d.does(id, retains), AnyResult
	if s.depth == 0 {
		unless = d.spares(id)
	}
	destinations := 0
	for _, e := range effects {
		if e.act == uses || e.act == isNull {
			continue
		}
		t := term{act: e.act, slot: s, member: v.member, needs: d.steps[e.at].needs}
		switch {
		case e.act == stores && d.isOutput(e.to) && d.isTakenOut(id, e.at):
			d.list(term{act: stores, slot: s, member: v.member, to: distantSlot})
		case e.act == overwrites && s.depth == 1 && d.empties(id, &e):
			d.list(t)
		case e.act == increments || e.act == decrements:
			if len(d.steps) <= maxWrapperSteps && (v.member == nil || !v.member.counts.seen()) {
				d.list(t)
			}
		case e.act == retains:
			if s.depth == 0 && !slices.ContainsFunc(effects, func(e effect) bool { return d.takes(&e) && e.to != d.returned }) {
				t.unlessUsed = d.isResult(id)
				d.list(t)
			}
		case !d.takes(&e):
		case retained:
			// A new object's count may start at 0, and then this reference is its only one.
			if s.depth == 0 && e.act != releases && e.to != d.returned {
				d.list(term{act: mayKeep, slot: s, traits: traits{counted: true}})
			}
		case e.act == releases:
			t.traits = d.releaseTraits(id, &e)
			d.list(t)
		case e.act != stores:
			t.unless, t.counted = unless, e.counted
			d.list(t)
		default:
			t.to, _ = d.slotOf(e.to)
			t.into, t.off, t.inside = d.values[e.to].member, int32(e.off), e.inside
			if s.depth > 0 && d.values[v.parent].points.Size > maxMovedStruct && !d.isOutput(e.to) {
				d.list(term{act: stores, slot: s, member: v.member, to: distantSlot})
				continue
			}
			if t.to != resultSlot {
				t.unless = unless
			}
			if t.to == distantSlot && t.into.onlyBorrows() && d.isNew(d.values[e.to].parent) {
				t.act = mayKeep // a constructor's argument, which the new object's destructor leaves alone
			}
			if !d.listed.has(t) {
				destinations++
			}
			if t.to == distantSlot && t.into == nil || destinations > maxDestinations && t.to != resultSlot {
				t = term{act: keeps, slot: s, member: v.member, traits: traits{unless: t.unless}}
			}
			d.list(t)
		}
	}
}

// empties reports whether an overwrite leaves an owning member without a block: always, in a
// small function, or whenever the block has been moved elsewhere.
func (d *drafter) empties(id valueID, e *effect) bool {
	if !d.values[id].member.owns() || d.isRefilled(id) {
		return false
	}
	return len(d.steps) <= 2*maxWrapperSteps && len(d.openExits(entry, []effect{*e})) == 0 || slices.ContainsFunc(d.on[id], func(move effect) bool {
		return move.act == stores && !move.byCallee && d.takes(&move) && move.at < e.at && len(d.openExits(move.at, []effect{*e})) == 0
	})
}

func (d *drafter) releaseTraits(id valueID, e *effect) traits {
	t, v := traits{moves: e.moves, seen: e.seen, replaced: d.makesRoom(id, e)}, &d.values[id]
	if e.moves && v.origin == parameter && d.result.Kind == ir.Pointer && d.steps[e.at].op == ir.Call && d.isResult(d.callAt(e.at).result) {
		t.unless = e.unless
	}
	if v.points.IsRecord() {
		t.seen = max(t.seen, int32(min(v.points.Size, math.MaxInt32)))
	}
	if v.origin == parameter {
		t.counted = e.counted || d.counts(id)
		t.certain = d.alwaysReleases(id)
	}
	return t
}

// alwaysReleases reports whether no way through the function leaves an argument alive.
func (c *conduct) alwaysReleases(id valueID) bool {
	stops := only(c.on[id], func(e effect) bool { return e.act == isNull || e.act == releases && e.certain && c.isPlainly(&e, id) })
	return has(stops, releases) && len(c.openExits(entry, stops)) == 0
}

// spares returns the class of result with which the function leaves an argument to its caller, if it takes it otherwise.
func (c *conduct) spares(id valueID) Class {
	takers := only(c.on[id], func(e effect) bool { return c.takes(&e) })
	if len(takers) == 0 || has(takers, releases) {
		return AnyResult
	}
	left, taken := c.classes(c.openExits(entry, c.settling(id))), classSet(0)
	for _, e := range takers {
		taken |= c.classes(c.openExits(e.at, nil))
	}
	for _, class := range []Class{Negative, Zero, Positive} {
		if left == 1<<class && (!taken.has(class) && !taken.has(AnyResult) || c.program.ballot(c.Symbol, slot{param: int8(c.values[id].index)}).reclaims()) {
			return class
		}
	}
	return AnyResult
}
