package guards

// And returns the conjunction of g and h.
func (b *Builder) And(g, h Guard) Guard {
	if g > h {
		g, h = h, g
	}
	switch {
	case g == False || g == h.Not():
		return False
	case g == True || g == h:
		return h
	}
	if r, ok := b.absorb(g, h); ok {
		return r
	}
	if r, ok := b.absorb(h, g); ok {
		return r
	}
	if r, ok := b.combine(g, h); ok {
		return r
	}
	return Guard(b.intern(Node{Op: Both, G: g, H: h})) << 1
}

// Or returns the disjunction of g and h.
func (b *Builder) Or(g, h Guard) Guard { return b.And(g.Not(), h.Not()).Not() }

// Choose returns the guard that is g where cond holds, and h elsewhere.
func (b *Builder) Choose(cond, g, h Guard) Guard {
	switch {
	case g == h:
		return g
	case g == True:
		return b.Or(cond, h)
	case h == True:
		return b.Or(cond.Not(), g)
	}
	return b.Or(b.And(cond, g), b.And(cond.Not(), h))
}

// absorb simplifies g && h where g, or its negation, is an operand of h.
func (b *Builder) absorb(g, h Guard) (Guard, bool) {
	n := &b.nodes[h>>1]
	if n.Op != Both {
		return 0, false
	}
	switch {
	case n.G == g.Not() || n.H == g.Not():
		if h.Negated() {
			return g, true
		}
		return False, true
	case n.G != g && n.H != g:
		return 0, false
	case !h.Negated():
		return h, true
	}
	return b.And(g, (n.G ^ n.H ^ g).Not()), true
}

// combine simplifies g && h where their operands overlap.
func (b *Builder) combine(g, h Guard) (Guard, bool) {
	if g.Negated() && !h.Negated() {
		g, h = h, g
	}
	m, n := b.nodes[g>>1], b.nodes[h>>1]
	if m.Op != Both || n.Op != Both {
		return 0, false
	}
	for _, x := range [2]Guard{m.G, m.H} {
		for _, y := range [2]Guard{n.G, n.H} {
			otherX, otherY := m.G^m.H^x, n.G^n.H^y
			switch {
			case !h.Negated():
				if x == y.Not() {
					return False, true
				}
			case g.Negated():
				if x == y && otherX == otherY.Not() {
					return x.Not(), true
				}
			case x == y.Not():
				return g, true
			case x == y:
				return b.And(g, otherY.Not()), true
			}
		}
	}
	return 0, false
}
