package ownership

import (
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
	listed map[term]bool
}

func (c *conduct) draft() *contract {
	d := &drafter{conduct: c, listed: map[term]bool{}}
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
	d.followBallots()
	for _, called := range c.called {
		d.disposes.addAll(called.disposes)
		d.endsSomething = d.endsSomething || called.endsSomething
	}
	d.endsSomething = d.endsSomething || has(c.effects, releases)
	return &d.contract
}

func (d *drafter) list(t term) {
	if !d.listed[t] {
		d.listed[t], d.terms = true, append(d.terms, t)
	}
}

// draftDisposals lists what becomes of a value that the function has from elsewhere.
func (d *drafter) draftDisposals(id valueID) {
	v, effects := &d.values[id], d.on[id]
	s, named := d.slotOf(id)
	if !named {
		if v.member != nil && d.movesOut(id) && d.holderLivesOn(id) {
			d.disposes.add(v.member)
		}
		return
	}
	retained, unless := has(effects, retains), AnyResult
	if s.depth == 0 {
		unless = d.spares(id)
	}
	destinations := 0
	for _, e := range effects {
		t := term{act: e.act, slot: s, member: v.member, needs: d.steps[e.at].needs}
		switch {
		case e.act == stores && d.isOutput(e.to) && d.isTakenOut(id, e.at):
			d.list(term{act: stores, slot: s, member: v.member, to: distantSlot})
		case e.act == overwrites && s.depth == 1 && len(d.steps) <= 2*maxWrapperSteps && v.member.owns() && !d.isRefilled(id) && len(d.openExits(entry, []effect{e})) == 0:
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
			if !d.listed[t] {
				destinations++
			}
			if t.to == distantSlot && t.into == nil || destinations > maxDestinations && t.to != resultSlot {
				t = term{act: keeps, slot: s, member: v.member, traits: traits{unless: t.unless}}
			}
			d.list(t)
		}
	}
}

func (d *drafter) releaseTraits(id valueID, e *effect) traits {
	t, v := traits{moves: e.moves, seen: e.seen}, &d.values[id]
	if e.moves && v.origin == parameter && d.result.Kind == ir.Pointer && d.steps[e.at].op == ir.Call && d.isResult(d.callAt(e.at).result) {
		t.unless = e.unless
	}
	if v.points.IsRecord() {
		t.seen = max(t.seen, v.points.Size)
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

// draftOutputs lists where the function leaves a value for its caller.
func (d *drafter) draftOutputs(id valueID) {
	for _, e := range d.on[id] {
		place := id
		if e.act == stores {
			place = e.to
		} else if e.act != gives && e.act != lends {
			continue
		}
		s, named := d.slotOf(place)
		if !named || s != resultSlot && s.depth == 0 {
			continue
		}
		t := term{act: gives, slot: s, member: d.values[place].member}
		if !d.isOutput(place) {
			t.needs = d.steps[e.at].needs
		}
		switch given := d.gain(id); {
		case e.act != lends && given != nil && (place == id || d.isOwnGain(id) && !d.isView(id, &e)):
			if place != id && given.act == gives && !d.outlasts(e.at, d.endings(id, e.at)) || !d.outlasts(e.at, d.endings(place, e.at)) {
				continue
			}
			if t.doubted = given.doubted; d.does(id, lends) && !d.does(id, retains) && d.isOutput(place) {
				d.list(term{act: lends, slot: s})
			}
			t.shared, t.family, t.counted = d.isShared(id, place), given.family, given.act == retains || given.counted
			if place == d.returned {
				t.mayFail = d.results.has(Zero) || given.mayFail && d.passesNull(id, given.at, e.at)
			} else {
				t.when = d.arrival(given, e.at)
				t.withFailure = t.when != d.success()
			}
		case e.act == stores && d.isOutput(place) && d.isTakenOut(id, e.at):
			if place != d.returned {
				t.when = d.success()
			}
			t.mayFail = true
		case d.isOutput(place) && d.isBorrowed(id):
			t.act, t.into = lends, d.values[id].member
			if t.withFailure = d.arrival(&e, e.at) != d.success(); t.withFailure {
				t.when = d.contract.failure()
			}
		default:
			continue
		}
		d.list(t)
	}
}

// endings returns the effects after which a value that was set at a step is no longer there for the caller.
func (c *conduct) endings(id valueID, at stepID) []effect {
	if id == c.returned || c.does(id, retains) {
		return nil
	}
	return only(c.on[id], func(e effect) bool {
		if e.act == releases && e.operand != NoOperand && c.values[id].origin == content && c.isSaved(&e, at) {
			return false
		}
		return e.at != at && (e.act == releases && !c.givesAt(e.at, id) || e.act == overwrites && c.values[id].member != nil && c.movesOut(id) && !c.givesAt(e.at, id))
	})
}

// outlasts reports whether a return that is no plain failure can be reached from a step without one of the effects.
func (c *conduct) outlasts(at stepID, ends []effect) bool {
	if len(ends) == 0 || c.steps[at].op == ir.Return {
		return true
	}
	failure := Negative
	if c.Type().Inner().Kind == ir.Pointer {
		failure = Zero
	}
	return c.classes(c.openExits(at, ends))&^(1<<failure) != 0
}

// failure returns the class of result by which the function says that it has failed, or Unclear.
func (c *contract) failure() Class {
	if c.result.Kind == ir.Pointer {
		return Zero
	}
	return c.fails
}

// arrival returns the class of result with which a block that is put in place at a step reaches the caller.
// That is success, unless it is only ever put there on the way to a failure, as an error message is.
func (d *drafter) arrival(given *effect, at stepID) Class {
	failure := d.contract.failure()
	if failure == Unclear {
		return d.success()
	}
	if after := d.classes(d.openExits(at, nil)); after == 1<<failure && d.results != after {
		return failure
	}
	if given.at == at && given.byCallee && given.withFailure {
		return failure
	}
	return d.success()
}

// success returns the class of result that says that what the function gives through an argument has arrived.
func (d *drafter) success() Class {
	switch {
	case d.Type().Inner().Kind == ir.Pointer:
		return NonZero
	case d.Type().Inner().Kind != ir.Integer:
		return AnyResult
	case d.fails == Zero:
		return Positive
	case d.fails == Negative || d.fails == Positive:
		return Zero
	}
	return Unclear
}

// findFailure returns the class of integer by which the function says that it has failed, or Unclear.
// That is a negative one if it has any, or else what it returns without a block that it has asked for. Or it does as its callees do.
func (c *conduct) findFailure() Class {
	var found classSet
	for _, at := range c.steps {
		if at.op == ir.Return && at.gives == Negative {
			return Negative
		}
	}
	for _, e := range c.own {
		if e.act == isNull && c.isNew(e.value) {
			if given := c.classes(c.exitsOfArm(e.at, e.arm)); given == 1<<Zero || given == 1<<Positive {
				found |= given
			}
		}
	}
	if found == 0 {
		for _, called := range c.called {
			if called.fails != Unclear && called.result.Same(c.Type().Inner()) {
				found |= 1 << called.fails
			}
		}
	}
	for _, class := range []Class{Negative, Zero, Positive} {
		if found == 1<<class {
			return class
		}
	}
	return Unclear
}

// isResult reports whether the function may return a value.
func (c *conduct) isResult(id valueID) bool {
	return slices.ContainsFunc(c.of(id), func(e effect) bool { return e.act == stores && e.to == c.returned })
}

// passesNull reports whether a value that may be NULL at one step can still be so at another.
func (c *conduct) passesNull(id valueID, from, to stepID) bool {
	notNull := all(c.on[id], isNull)
	for i := range notNull {
		notNull[i].arm = 1 - notNull[i].arm
	}
	return c.walkFrom(from, notNull).reached[to]
}

// isTakenOut reports whether an owning member of an argument gets another value, and no new block, on the way to a step.
func (c *conduct) isTakenOut(id valueID, at stepID) bool {
	s, named := c.slotOf(id)
	m := c.values[id].member
	if !named || s.depth != 1 || !m.owns() || m.inArray || c.isRefilled(id) {
		return false
	}
	emptied := all(c.on[id], overwrites)
	return len(emptied) > 0 && (!c.walkFrom(entry, append(all(c.on[id], isNull), emptied...)).reached[at] || c.steps[at].op != ir.Return && len(c.openExits(at, emptied)) == 0)
}
