package ownership

import "slices"

// This file answers questions about a conduct.

// of returns the effects on a value, with those on all contents of its holder.
func (c *conduct) of(id valueID) []effect {
	var effects []effect
	if int(id) < len(c.on) {
		effects = c.on[id]
	}
	if v := &c.values[id]; v.origin == content {
		if all := c.contents.at(v.parent, anywhere); all != 0 && all != id && int(all) < len(c.on) && len(c.on[all]) > 0 {
			return append(append(c.scratch.effects.take(len(effects) + len(c.on[all]))[:0], effects...), c.on[all]...)
		}
	}
	return effects
}

func only(effects []effect, test func(effect) bool) []effect {
	passed := make([]int32, 0, 128) // on the stack
	for i := range effects {
		if test(effects[i]) {
			passed = append(passed, int32(i))
		}
	}
	if len(passed) == 0 {
		return nil
	}
	passing := make([]effect, len(passed))
	for i, at := range passed {
		passing[i] = effects[at]
	}
	return passing
}

func all(effects []effect, a act) (found []effect) {
	for i := range effects {
		if effects[i].act == a {
			found = append(found, effects[i])
		}
	}
	return found
}

func has(effects []effect, a act) bool {
	for i := range effects {
		if effects[i].act == a {
			return true
		}
	}
	return false
}

// takes reports whether an effect may take a value out of the function's hands. A store in one of its own variables does not.
func (c *conduct) takes(e *effect) bool {
	return e.disposes() && (e.act != stores || !c.inLocal(e.to) || c.exposed.of(c.values[e.to].parent))
}

// settling returns the effects after which the function need not worry about a value.
func (c *conduct) settling(id valueID) []effect {
	effects := only(c.of(id), func(e effect) bool {
		return e.act == isNull || e.act == isOther || c.takes(&e) && (e.act != stores || !c.isInside(e.to, id))
	})
	return append(effects, c.skips(effects)...)
}

// isInside reports whether a place is reached through a value, so that a store of the value there is a link back.
func (c *conduct) isInside(place, id valueID) bool {
	for place = c.values[place].parent; place != 0; place = c.values[place].parent {
		if place == id || slices.ContainsFunc(c.aliases.of(place), func(r ref) bool { return r.value == id }) {
			return true
		}
		if !c.isRefilled(place) { // it is some other object, which the value only points to
			return false
		}
	}
	return false
}

// isPlainly reports whether an effect is on a value under its own name, or under one that means nothing else.
func (c *conduct) isPlainly(e *effect, id valueID) bool {
	return e.value == id || c.inLocal(e.value) && len(c.aliases.of(e.value)) == 1
}

// gain returns an effect by which the function comes to own a value, or nil.
func (c *conduct) gain(id valueID) *effect {
	for _, a := range []act{retains, gives} {
		if c.does(id, a) {
			return &c.on[id][slices.IndexFunc(c.on[id], func(e effect) bool { return e.act == a })]
		}
	}
	return nil
}

// isOwnGain reports whether a gained value is the function's to hand on. One that is given to a member is that member's.
func (c *conduct) isOwnGain(id valueID) bool {
	return c.values[id].origin == result || c.inLocal(id) || c.does(id, retains)
}

// isNew reports whether a value may be a block that the function has just been given.
func (c *conduct) isNew(id valueID) bool {
	return id != 0 && slices.ContainsFunc(c.namesOf(id), func(r ref) bool {
		return c.isRefilled(r.value)
	})
}

// isRefilled reports whether a place is given a new block.
func (c *conduct) isRefilled(place valueID) bool { return len(c.refills.of(place)) > 0 }

// givesAt reports whether a step puts a new block in a place.
func (c *conduct) givesAt(at stepID, place valueID) bool {
	return slices.Contains(c.refills.of(place), at)
}

// isView reports whether a store is of a pointer into a block whose start goes elsewhere.
func (c *conduct) isView(id valueID, store *effect) bool {
	isStart := func(e effect) bool { return e.act == stores && !e.inside && e.off == 0 && c.takes(&e) }
	return !isStart(*store) && c.takes(store) && slices.ContainsFunc(c.on[id], isStart)
}

// isShared reports whether a gained value may be held by more than the given place.
func (c *conduct) isShared(id, place valueID) bool {
	if c.does(id, retains) {
		return false
	}
	return slices.ContainsFunc(c.on[id], func(e effect) bool {
		return e.act == gives && e.shared || e.act == keeps || e.act == stores && e.to != place && c.isOtherHolder(id, &e, place)
	})
}

// isOtherHolder reports whether a store of a value makes a holder of it, beside the given place.
func (c *conduct) isOtherHolder(id valueID, store *effect, place valueID) bool {
	m := c.values[store.to].member
	switch {
	case !c.takes(store) || c.isInside(store.to, id) || c.isView(id, store):
		return false
	case store.byCallee && m.onlyBorrows() && !m.inArray && !m.isLink && !m.sole.seen() && c.values[c.root(store.to)].origin != global:
		return false // a link back to it
	case !store.byCallee && c.givesAt(store.at, place):
		return false // one store, to one place or the other
	case store.to == c.returned: // there is only one caller to give it to
		return !c.isOutput(place)
	}
	return place != c.returned || !c.isOutput(store.to)
}

// isBorrowed reports whether a value that the function has not gained is a pointer of its own, rather than another name for one.
func (c *conduct) isBorrowed(id valueID) bool {
	if _, named := c.slotOf(id); named {
		return c.does(id, lends)
	}
	return c.does(id, lends) || len(c.aliases.of(id)) == 0 && !c.inLocal(id) && c.values[id].origin != result
}

// movesOut reports whether what a place holds may be released, or taken out of it and handed on.
func (c *conduct) movesOut(id valueID) bool {
	return c.does(id, releases) || c.does(id, overwrites) && slices.ContainsFunc(c.on[id], func(e effect) bool { return c.takes(&e) })
}

// holderLivesOn reports whether a content's holder is neither made nor ended by the function.
func (c *conduct) holderLivesOn(id valueID) bool {
	holder := c.values[id].parent
	return holder == 0 || c.values[holder].origin != local && !c.does(holder, releases) && !c.does(holder, gives)
}

// counts reports whether the function counts down a member of a value before it releases that.
func (c *conduct) counts(id valueID) bool { return len(c.countsOf(id)) > 0 }

func (c *conduct) countsOf(id valueID) (counts []*member) {
	c.spend(len(c.effects))
	for _, e := range c.decrements {
		v := &c.values[e.value]
		if v.parent == id && v.member != nil && !v.member.inArray && c.decides(e.at, all(c.on[id], releases)) {
			counts = append(counts, v.member)
		}
	}
	return counts
}

// decides reports whether control can go on from a step both to one of some effects and around them.
func (c *conduct) decides(at stepID, effects []effect) bool {
	return c.walkFrom(at, nil).meets(effects) && len(c.openExits(at, effects)) > 0
}

// makesRoom reports whether a release of what a place holds may be followed by a new block in it.
func (c *conduct) makesRoom(place valueID, e *effect) bool {
	return e.replaced || c.values[place].origin == content && c.isRefilled(place) && !c.givesAt(e.at, place) && !c.walkFrom(e.at, nil).stopsShortOf(c.refills.of(place))
}

// onlyReplaces reports whether all that takes a block out of a place is to make room for the next.
func (c *conduct) onlyReplaces(place valueID) bool {
	return !slices.ContainsFunc(c.on[place], func(e effect) bool { return c.takes(&e) && (e.act != releases || !c.makesRoom(place, &e)) })
}
