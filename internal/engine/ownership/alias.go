package ownership

import "slices"

// namesOf returns a value and all that it may also be. The aliases must be complete.
func (c *conduct) namesOf(id valueID) []ref {
	if int(id) < len(c.names) && c.names[id] != nil {
		return c.names[id]
	}
	return c.findNames(id)
}

func (c *conduct) findNames(id valueID) []ref {
	names := c.nameRoom.clone(c.meanings(c.scratch.names[:0], ref{value: id}))
	c.names.set(id, names)
	c.spend(len(names) * len(names))
	return names
}

func (c *conduct) alias(name valueID, r ref) {
	if known := c.aliases.of(name); (name != r.value || c.values[name].origin == result) && !slices.Contains(known, r) {
		c.aliases.set(name, append(known, r))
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
	for _, other := range c.aliases.of(r.value) {
		found = c.meanings(found, ref{other.value, other.inside || r.inside, other.off + r.off})
	}
	if c.values[r.value].origin == content && c.hasAlias(c.values[r.value].parent) {
		v := c.values[r.value]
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
	if direct := c.aliases.of(id); len(direct) > 0 || c.values[id].origin != content {
		return direct
	}
	holders := c.holders(c.values[id].parent)
	found := c.scratch.refs.take(min(len(holders), maxAliases))
	for i, holder := range holders[:len(found)] {
		found[i] = ref{value: c.content(refAt(holder.value, holder.off+c.values[id].index), c.values[id].member)}
	}
	return found
}

func (c *conduct) hasAlias(id valueID) bool {
	for ; id != 0; id = c.values[id].parent {
		if len(c.aliases.of(id)) > 0 {
			return true
		}
	}
	return false
}
