package ownership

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
	aliases perValue[[]ref]
	names   perValue[[]ref] // see namesOf
	// exposed has the locals that can be reached by a name which is not followed.
	exposed perValue[bool]
	called  []calledContract
	// refills lists the steps that put a new block in each place.
	refills perValue[[]stepID]
	// filledLocals lists those of the places that are in local variables.
	filledLocals []valueID

	decrements []effect
	nameRoom   slab[ref]
}

type calledContract struct {
	at stepID
	*contract
}

// follow makes c the conduct of a function, in the memory that it had for another.
func (c *conduct) follow(p *Program, b *body) *conduct {
	c.nameRoom.reset()
	*c = conduct{
		body: b, program: p, effects: append(c.effects[:0], b.own...), on: c.on[:0], acts: c.acts[:0], aliases: c.aliases[:0], names: c.names[:0],
		exposed: c.exposed[:0], called: c.called[:0], refills: c.refills[:0], filledLocals: c.filledLocals[:0],
		decrements: c.decrements[:0], nameRoom: c.nameRoom,
	}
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

// makeRoom gives each value a list of effects.
func (c *conduct) makeRoom() {
	first := len(c.on)
	if more := len(c.values) - cap(c.on); more > 0 {
		c.on = append(c.on[:cap(c.on)], make([][]effect, more)...)
	}
	c.on, c.acts = c.on[:len(c.values)], append(c.acts, make([]uint16, len(c.values)-first)...)
	for id := first; id < len(c.on); id++ {
		c.on[id] = c.on[id][:0]
	}
}

func (c *conduct) index() {
	c.makeRoom()
	for i := range c.effects {
		e := &c.effects[i]
		if e.act == decrements {
			c.decrements = append(c.decrements, *e)
		}
		if e.act == gives || e.act == lends || e.act == overwrites || len(c.aliases) == 0 {
			c.list(ref{value: e.value}, e)
			continue
		}
		names := c.namesOf(e.value)
		if len(c.on) < len(c.values) {
			c.makeRoom()
		}
		for _, r := range names {
			c.list(r, e)
		}
	}
}

// list adds an effect to those on one of its value's names. Past a few destinations of one step, the value is just stored somewhere.
func (c *conduct) list(name ref, e *effect) {
	id, inside := name.value, e.inside || name.inside
	if (e.act == keeps || e.act == stores && c.values[e.to].origin != 0) && c.values[id].origin == local {
		c.exposed.set(id, true)
	}
	listed, stored := c.on[id], 0
	for i := len(listed) - 1; i >= 0 && listed[i].at == e.at; i-- {
		other := &listed[i]
		if other.act != e.act {
			continue
		}
		if other.to == e.to && other.operand == e.operand && other.arm == e.arm && other.inside == inside && other.variable == e.variable && other.traits == e.traits {
			return
		}
		if e.act == stores {
			if stored++; stored > 2*maxDestinations {
				return
			}
		}
	}
	listed = append(listed, *e)
	added := &listed[len(listed)-1]
	added.off, added.inside = e.off+name.off, inside
	c.on[id] = listed
	c.acts[id] |= 1 << e.act
}

// does reports whether the function has an effect of some kind on a value.
func (c *conduct) does(id valueID, a act) bool { return int(id) < len(c.acts) && c.acts[id]>>a&1 != 0 }

func (c *conduct) findRefills() {
	for i, effects := range c.on {
		id := valueID(i)
		gained := c.gain(id) != nil && c.isOwnGain(id)
		if !gained && !c.does(id, gives) {
			continue
		}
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
				c.refills.set(place, append(c.refills.of(place), e.at))
			}
		}
	}
}
