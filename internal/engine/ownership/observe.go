package ownership

import (
	"slices"

	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/ir/shape"
)

// observe adds what a function does with members to the beliefs for the next round.
func (c *conduct) observe(next *observations) {
	for i, effects := range c.on {
		id := valueID(i)
		if v := &c.values[id]; v.points.IsRecord() && v.origin == local {
			c.program.homes[keyOf(v.points)] |= onStack
		} else if v.points.IsRecord() && (c.does(id, gives) || c.does(id, releases)) {
			c.program.homes[keyOf(v.points)] |= onHeap
		}
		if len(effects) == 0 {
			continue
		}
		if t := c.values[id].points; t.IsRecord() && slices.ContainsFunc(effects, func(e effect) bool { return e.inside && (e.off == 0 || e.act == uses) && e.value == id }) {
			c.program.homes[keyOf(t)] |= inArray
		}
		if c.values[id].origin == parameter && c.does(id, releases) {
			for _, count := range c.countsOf(id) {
				next.of(count).counts.note(c.sighting(all(effects, releases)[0].at))
			}
		}
		if m := c.values[id].member; m != nil {
			c.observeContent(id, next.of(m))
		}
		for _, e := range effects {
			if to := &c.values[e.to]; e.act == stores && to.member != nil && !c.inLocal(e.to) {
				c.observeStore(id, &e, next)
			}
		}
	}
}

// observations holds the beliefs about each member, while they are gathered.
type observations []beliefs

func (o *observations) of(m *member) *beliefs {
	if m.id >= len(*o) {
		*o = append(*o, make([]beliefs, m.id+1-len(*o))...)
	}
	return &(*o)[m.id]
}

func (c *conduct) observeContent(id valueID, b *beliefs) {
	retained := c.does(id, retains)
	switch {
	case !c.inLocal(id) || !c.does(id, gives):
	case slices.ContainsFunc(c.of(id), func(e effect) bool { return c.takes(&e) && !c.givesAt(e.at, id) }):
		b.cleanedUp++
		b.rests = b.rests || !slices.ContainsFunc(c.on[id], func(e effect) bool { return e.disposes() && e.operand != NoOperand })
	default:
		b.leftAlone, b.rests = b.leftAlone+1, true
	}
	for _, e := range c.on[id] {
		switch {
		case e.act == releases:
			b.released.note(c.sighting(e.at))
			c.observeRelease(id, &e, b)
		case e.act == stores && e.byCallee && e.operand != NoOperand && c.does(id, overwrites) && c.holderLivesOn(id):
			b.staged = true
		case e.act == gives && !c.inLocal(id):
			c.observeGift(id, id, e.at, b)
		case e.act == keeps && !retained && !c.does(id, overwrites), e.act == mayKeep && !e.byCallee && c.mayEnd(id):
			b.kept = true
		case e.act == lends && !c.inLocal(id) && !c.does(id, gives):
			b.borrows = true
		}
	}
}

func (c *conduct) observeRelease(id valueID, e *effect, b *beliefs) {
	holder := c.values[id].parent
	switch {
	case e.moves || e.replaced || c.isNew(holder):
	case !c.isRefilled(id) && !slices.ContainsFunc(c.own, func(s effect) bool { return s.act == stores && s.to == id && c.values[s.value].origin == parameter }):
		if b.ended = true; c.plainlyReleases(e) && c.values[holder].origin == parameter && c.does(holder, releases) {
			b.destroyed.note(c.sighting(e.at))
		}
		b.endedAnywhere = b.endedAnywhere || c.values[c.root(id)].origin != global || c.values[holder].origin == global
	case !b.passing && c.isRefilled(id) && e.operand != NoOperand && c.refills.of(id)[0] < e.at && !c.isSaved(e, c.refills.of(id)[0]) && c.walkFrom(e.at, nil).stopsShortOf(c.refills.of(id)):
		b.passing = c.classes(c.openExits(e.at, nil)) != 1<<c.contract.failure()
	}
}

// mayEnd reports whether the function is done with a content, so that unknown code which is shown it may be its releaser.
func (c *conduct) mayEnd(id valueID) bool {
	return c.does(id, overwrites) || c.does(c.values[id].parent, releases)
}

func (c *conduct) observeStore(id valueID, e *effect, next *observations) {
	v, to := &c.values[id], c.values[e.to].member
	if v.origin == parameter && c.values[e.to].points.Kind == ir.Void && !c.isConsumed(id, e.at) && !c.replaces(e.to, e.at) {
		next.of(to).generic = true
	}
	switch {
	case c.isInside(e.to, id):
	case c.gain(id) != nil && c.isOwnGain(id):
		if c.isView(id, e) {
			next.of(to).borrows = true
		} else if !e.byCallee || e.off == 0 && !c.isLent(id, e.at) {
			c.observeGift(id, e.to, e.at, next.of(to))
		}
	case v.member != to && !e.byCallee && !e.inside && (c.isConsumed(id, e.at) || v.origin == parameter && c.replaces(e.to, e.at)):
		c.observeGift(id, e.to, e.at, next.of(to))
	case v.member == to || c.inLocal(id) || e.byCallee && e.operand == NoOperand: // the callee has had its say
	case v.member.owns() && c.program.homes[keyOf(c.values[v.parent].points)] == onStack && v.parent != c.values[e.to].parent:
		// A struct that is only ever a variable will be gone before the copy is.
	case v.member != nil && v.member.isLink:
		next.of(to).walks = true
	case v.member != nil && !c.does(id, overwrites) && !c.does(v.parent, releases):
		if from := next.of(v.member); e.off == 0 && !e.inside && !slices.Contains(from.copies, to) {
			from.copies = append(from.copies, to)
		}
		next.of(to).borrows = true
	case v.origin == local || v.origin == global || c.does(id, lends):
		next.of(to).borrows = true
	}
}

// observeGift notes that a step puts a gained value in a place.
func (c *conduct) observeGift(id, place valueID, at stepID, b *beliefs) {
	where := c.sighting(at)
	if given := c.gain(id); where.callee == "" && given != nil && given.act == gives {
		where.callee = c.steps[given.at].text
	}
	b.given.note(where)
	b.counted = b.counted || c.counterIn(c.values[place].points) != nil
	if b.sole.seen() && b.rests || !c.outlasts(at, c.endings(place, at)) || id != place && !c.outlasts(at, c.endings(id, at)) {
		return
	}
	if given := c.gain(id); !c.isShared(id, place) && (given == nil || !given.doubted) {
		b.sole.note(where)
	}
	_, named := c.slotOf(place)
	b.rests = b.rests || !named || c.AddressTaken || !c.Called
}

// isConsumed reports whether the function releases a value on the paths that do not store it at a step, and so owns it.
func (c *conduct) isConsumed(id valueID, at stepID) bool {
	if _, named := c.slotOf(id); !named || !c.does(id, releases) || c.isRefilled(id) {
		return false
	}
	released := only(c.on[id], func(e effect) bool { return c.plainlyReleases(&e) && e.certain })
	return len(released) > 0 && c.walkFrom(entry, []effect{{at: at}}).meets(released)
}

// A home has a bit for each kind of memory that objects of one struct are made in.
type home uint8

const (
	onHeap home = 1 << iota
	onStack
	inArray
)

func keyOf(t shape.Type) memberKey { return memberKey{holder: t.Name, size: t.Size} }

// isOnlyOnHeap reports whether the program allocates or releases structs of a type, and declares none.
func (p *Program) isOnlyOnHeap(t shape.Type) bool { return p.homes[keyOf(t)]&^inArray == onHeap }

// isAlwaysBlock reports whether each struct of a type is a block of its own.
func (p *Program) isAlwaysBlock(t shape.Type) bool {
	return p.homes[keyOf(t)] == onHeap && !p.layout.embedded[keyOf(t)]
}

// isLent reports whether the function may release a block after a step has stored it, other than to fail.
func (c *conduct) isLent(id valueID, at stepID) bool {
	later := c.walkFrom(at, nil)
	return slices.ContainsFunc(c.on[id], func(e effect) bool {
		return e.act == releases && later.reached[e.at] && c.classes(c.openExits(e.at, nil)) != 1<<c.contract.failure()
	})
}

// isSaved reports whether a release is of a variable that is not set after a step, and so holds what was there before.
func (c *conduct) isSaved(release *effect, at stepID) bool {
	variable := c.callAt(release.at).args[release.operand.Index()].variable
	return variable != 0 && !c.walkFrom(at, nil).meets(only(c.assignments, func(a effect) bool { return a.variable == variable }))
}

// replaces reports whether the function releases what a place holds before a step stores there.
func (c *conduct) replaces(place valueID, at stepID) bool {
	return slices.ContainsFunc(c.of(place), func(e effect) bool { return c.plainlyReleases(&e) && c.walkFrom(e.at, nil).reached[at] })
}
