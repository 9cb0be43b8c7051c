package ownership

import "slices"

// namesOf returns a value and all that it may also be. The aliases must be complete.
func (c *conduct) namesOf(id valueID) []ref {
	if c.names[id] == nil {
		c.names[id] = c.meanings(nil, ref{value: id})
		c.spend(len(c.names[id]) * len(c.names[id]))
	}
	return c.names[id]
}

func (c *conduct) alias(name valueID, r ref) {
	if (name != r.value || c.values[name].origin == result) && !slices.Contains(c.aliases[name], r) {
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
