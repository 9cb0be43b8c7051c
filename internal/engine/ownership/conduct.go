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
	names   map[valueID][]ref // see namesOf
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
	c := &conduct{body: b, program: p, effects: append(make([]effect, 0, max(b.lastEffects, len(b.own)+4*len(b.calls))), b.own...), aliases: map[valueID][]ref{}, names: map[valueID][]ref{}, exposed: map[valueID]bool{}, refills: map[valueID][]stepID{}}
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

// reserve makes room for the lists of effects in one block.
func (c *conduct) reserve() {
	total := 0
	for _, n := range c.lastOn {
		total += int(n)
	}
	room := make([]effect, total)
	c.on = make([][]effect, len(c.values))
	for id, n := range c.lastOn {
		c.on[id], room = room[:0:n], room[n:]
	}
}

func (c *conduct) index() {
	c.reserve()
	for _, e := range c.effects {
		own, names := e.ref, []ref{{value: e.value}}
		if e.act != gives && e.act != lends && e.act != overwrites && len(c.aliases) > 0 {
			names = c.namesOf(e.value)
		}
		if n := len(c.values); len(c.on) < n {
			c.on = append(c.on, make([][]effect, n-len(c.on))...)
		}
		for _, r := range names {
			e.off, e.inside = own.off+r.off, own.inside || r.inside
			c.list(r.value, e)
			if c.values[r.value].origin == local && (e.act == keeps || e.act == stores && c.values[e.to].origin != 0) {
				c.exposed[r.value] = true
			}
		}
	}
	c.on, c.acts = append(c.on, make([][]effect, len(c.values)-len(c.on))...), make([]uint16, len(c.values))
	c.lastEffects, c.lastOn = len(c.effects), make([]int32, len(c.on))
	for id, effects := range c.on {
		c.lastOn[id] = int32(len(effects))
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
