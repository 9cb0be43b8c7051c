package ownership

import (
	"slices"

	"github.com/saturnish/saturnish/internal/ir"
)

// This file drafts the part of a contract that says what a function leaves for its caller.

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
			t.shared = t.shared || d.values[place].member != nil && d.mayPass(place, e.at)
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
				t.when = d.failure()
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
	ends := only(c.on[id], func(e effect) bool {
		if e.act == releases && e.operand != NoOperand && c.values[id].origin == content && c.isSaved(&e, at) {
			return false
		}
		return e.at != at && (e.act == releases && !c.givesAt(e.at, id) || e.act == overwrites && c.values[id].member != nil && c.movesOut(id) && !c.givesAt(e.at, id))
	})
	// In "if (p) free(p)", no block takes the other arm.
	for _, skip := range c.skips(ends) {
		ends = append(ends, only(c.on[id], func(e effect) bool { return e.act == isNull && e.at == skip.at && e.arm == skip.arm })...)
	}
	return ends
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

// mayPass reports whether the function itself may release what a step has put in a place, and then return as if all were well.
func (d *drafter) mayPass(place valueID, at stepID) bool {
	return slices.ContainsFunc(d.on[place], func(e effect) bool {
		return e.act == releases && e.operand != NoOperand && !e.moves && !d.isSaved(&e, at) && d.walkFrom(at, nil).reached[e.at] &&
			d.walkFrom(e.at, nil).stopsShortOf(d.refills.of(place)) && d.classes(d.openExits(e.at, nil)) != 1<<d.failure()
	})
}
