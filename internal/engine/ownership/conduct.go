package ownership

import (
	"slices"
)

// A conduct is all that one function does with each of its values, given its callees' contracts.
type conduct struct {
	*body
	program *Program
	effects []effect
	// on lists the effects by value. One on a name for a value is also listed for the value itself.
	on [][]effect
	// acts has, by value, a bit for each act among those.
	acts []uint16
	// aliases has the pointers that a result or a local's content may be.
	aliases map[valueID][]ref
	// exposed has the locals that can be reached by a name which is not followed.
	exposed map[valueID]bool
	called  []calledContract
	// refills lists the steps that put a new block in each place.
	refills map[valueID][]stepID
	// filledLocals lists those of the places that are in local variables.
	filledLocals []valueID
}

type calledContract struct {
	at stepID
	*contract
}

func (p *Program) conductOf(b *body) *conduct {
	c := &conduct{body: b, program: p, effects: slices.Clip(b.own), aliases: map[valueID][]ref{}, exposed: map[valueID]bool{}, refills: map[valueID][]stepID{}}
	for i := range b.calls {
		c.apply(&b.calls[i])
	}
	for _, e := range c.effects {
		if e.act == stores && c.inLocal(e.to) {
			if v := &c.values[e.value]; v.origin == result && v.name == "" {
				v.name = c.nameOf(e.to)
			}
			c.alias(e.to, e.ref)
			c.alias(c.content(refAt(c.values[e.to].parent, anywhere), nil), e.ref)
		}
	}
	c.noteRetains()
	c.index()
	c.findRefills()
	return c
}

func (c *conduct) alias(name valueID, r ref) {
	if name != r.value && !slices.Contains(c.aliases[name], r) {
		c.aliases[name] = append(c.aliases[name], r)
	}
}

// meanings appends what a pointer may also be called.
func (c *conduct) meanings(found []ref, r ref) []ref {
	if len(found) >= maxAliases {
		c.values[r.value].blurred = true
		return found
	}
	if slices.ContainsFunc(found, func(f ref) bool { return f.value == r.value }) {
		return found
	}
	found = append(found, r)
	for _, other := range c.aliases[r.value] {
		found = c.meanings(found, ref{other.value, other.inside || r.inside, other.off + r.off})
	}
	if v := c.values[r.value]; v.origin == content && c.hasAlias(v.parent) {
		for _, holder := range c.holders(v.parent) {
			if holder.off += v.index; v.index == anywhere {
				holder.off = anywhere
			}
			found = c.meanings(found, refAt(c.content(holder, v.member), r.off))
		}
	}
	return found
}

// holders returns the direct aliases of a value, or failing that the contents of its holder's.
func (c *conduct) holders(id valueID) []ref {
	if direct := c.aliases[id]; len(direct) > 0 || c.values[id].origin != content {
		return direct
	}
	var found []ref
	for _, holder := range c.holders(c.values[id].parent) {
		if len(found) < maxAliases {
			found = append(found, ref{value: c.content(refAt(holder.value, holder.off+c.values[id].index), c.values[id].member)})
		}
	}
	return found
}

func (c *conduct) hasAlias(id valueID) bool {
	for ; id != 0; id = c.values[id].parent {
		if len(c.aliases[id]) > 0 {
			return true
		}
	}
	return false
}

// noteRetains turns the increments of counts into references to their holders.
func (c *conduct) noteRetains() {
	for _, e := range c.effects {
		if v := &c.values[e.value]; e.act == increments && v.member != nil && v.member.counts.seen() && v.parent != 0 {
			c.effects = append(c.effects, effect{act: retains, at: e.at, ref: ref{value: v.parent}})
		}
	}
	// A reference that is taken through a member is one to what has just been stored there.
	for _, e := range c.effects {
		if e.act != retains || c.values[e.value].origin != content {
			continue
		}
		for _, store := range c.effects {
			if store.act == stores && store.to == e.value && !c.inLocal(e.value) {
				c.effects = append(c.effects, effect{act: retains, at: e.at, ref: ref{value: store.value}})
			}
		}
	}
}

func (c *conduct) index() {
	var names []ref
	for _, e := range c.effects {
		names = append(names[:0], e.ref)
		if e.act != gives && e.act != lends && e.act != overwrites && c.hasAlias(e.value) {
			names = c.meanings(names[:0], names[0])
		}
		if n := len(c.values); len(c.on) < n {
			c.on = append(c.on, make([][]effect, n-len(c.on))...)
		}
		for _, r := range names {
			e.off, e.inside = r.off, r.inside
			c.list(r.value, e)
			if c.values[r.value].origin == local && (e.act == keeps || e.act == stores && c.values[e.to].origin != 0) {
				c.exposed[r.value] = true
			}
		}
	}
	c.on, c.acts = append(c.on, make([][]effect, len(c.values)-len(c.on))...), make([]uint16, len(c.values))
	for id, effects := range c.on {
		for i := range effects {
			c.acts[id] |= 1 << effects[i].act
		}
	}
}

// list adds an effect to those on a value. Past a few destinations of one step, the value is just stored somewhere.
func (c *conduct) list(id valueID, e effect) {
	stored := 0
	for _, other := range slices.Backward(c.on[id]) {
		if other.at != e.at {
			break
		}
		if other.act == e.act && other.to == e.to && other.traits == e.traits && other.arm == e.arm && other.operand == e.operand && other.inside == e.inside && other.variable == e.variable {
			return
		}
		if other.act == stores && e.act == stores {
			if stored++; stored > 2*maxDestinations {
				return
			}
		}
	}
	c.on[id] = append(c.on[id], e)
}

// does reports whether the function has an effect of some kind on a value.
func (c *conduct) does(id valueID, a act) bool { return int(id) < len(c.acts) && c.acts[id]>>a&1 != 0 }

// of returns the effects on a value, with those on all contents of its holder.
func (c *conduct) of(id valueID) []effect {
	var effects []effect
	if int(id) < len(c.on) {
		effects = c.on[id]
	}
	if v := &c.values[id]; v.origin == content {
		if all := c.contents[refAt(v.parent, anywhere)]; all != 0 && all != id && int(all) < len(c.on) {
			return slices.Concat(effects, c.on[all])
		}
	}
	return effects
}

func only(effects []effect, test func(effect) bool) (passing []effect) {
	for _, e := range effects {
		if test(e) {
			passing = append(passing, e)
		}
	}
	return passing
}

func all(effects []effect, a act) []effect {
	return only(effects, func(e effect) bool { return e.act == a })
}

func has(effects []effect, a act) bool {
	return slices.ContainsFunc(effects, func(e effect) bool { return e.act == a })
}

// takes reports whether an effect may take a value out of the function's hands. A store in one of its own variables does not.
func (c *conduct) takes(e *effect) bool {
	return e.disposes() && (e.act != stores || !c.inLocal(e.to) || c.exposed[c.values[e.to].parent])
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
		if place == id || slices.ContainsFunc(c.aliases[place], func(r ref) bool { return r.value == id }) {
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
	return e.value == id || c.inLocal(e.value) && len(c.aliases[e.value]) == 1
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
	return id != 0 && slices.ContainsFunc(c.meanings(nil, ref{value: id}), func(r ref) bool {
		return c.isRefilled(r.value)
	})
}

// isRefilled reports whether a place is given a new block.
func (c *conduct) isRefilled(place valueID) bool { return len(c.refills[place]) > 0 }

// givesAt reports whether a step puts a new block in a place.
func (c *conduct) givesAt(at stepID, place valueID) bool {
	return slices.Contains(c.refills[place], at)
}

func (c *conduct) findRefills() {
	for i, effects := range c.on {
		id := valueID(i)
		gained := c.gain(id) != nil && c.isOwnGain(id)
		for _, e := range effects {
			place := id
			if e.act == stores && gained && !c.isView(id, &e) && !c.isInside(e.to, id) {
				place = e.to
			} else if e.act != gives {
				continue
			}
			if !c.isRefilled(place) && c.inLocal(place) {
				c.filledLocals = append(c.filledLocals, place)
			}
			if !c.givesAt(e.at, place) {
				c.refills[place] = append(c.refills[place], e.at)
			}
		}
	}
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
		switch {
		case e.act == gives:
			return e.shared
		case e.act == keeps:
			return true
		}
		if m := c.values[e.to].member; e.byCallee && m.onlyBorrows() && !m.inArray && !m.isLink && c.values[c.root(e.to)].origin != global && !m.sole.seen() {
			return false // a link back to it
		}
		// A function that both returns a block and sets an output to it has only one caller to give it to.
		return e.act == stores && e.to != place && (e.byCallee || !c.givesAt(e.at, place)) && c.takes(&e) && !c.isInside(e.to, id) && !c.isView(id, &e) &&
			!(c.isOutput(e.to) && place == c.returned || e.to == c.returned && c.isOutput(place))
	})
}

// isBorrowed reports whether a value that the function has not gained is a pointer of its own, rather than another name for one.
func (c *conduct) isBorrowed(id valueID) bool {
	if _, named := c.slotOf(id); named {
		return c.does(id, lends)
	}
	return c.does(id, lends) || len(c.aliases[id]) == 0 && !c.inLocal(id) && c.values[id].origin != result
}

// movesOut reports whether what a place holds may be released, or taken out of it and handed on.
func (c *conduct) movesOut(id valueID) bool {
	effects := c.on[id]
	return has(effects, releases) || has(effects, overwrites) && slices.ContainsFunc(effects, func(e effect) bool { return c.takes(&e) })
}

// holderLivesOn reports whether a content's holder is neither made nor ended by the function.
func (c *conduct) holderLivesOn(id valueID) bool {
	holder := c.values[id].parent
	return holder == 0 || c.values[holder].origin != local && !c.does(holder, releases) && !c.does(holder, gives)
}

// counts reports whether the function counts down a member of a value before it releases that.
func (c *conduct) counts(id valueID) bool { return len(c.countsOf(id)) > 0 }

func (c *conduct) countsOf(id valueID) (counts []*member) {
	for _, e := range c.effects {
		v := &c.values[e.value]
		if e.act == decrements && v.parent == id && v.member != nil && !v.member.inArray && c.decides(e.at, all(c.on[id], releases)) {
			counts = append(counts, v.member)
		}
	}
	return counts
}

// decides reports whether control can go on from a step both to one of some effects and around them.
func (c *conduct) decides(at stepID, effects []effect) bool {
	return c.walkFrom(at, nil).meets(effects) && len(c.openExits(at, effects)) > 0
}
