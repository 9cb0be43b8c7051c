package guards

// A model gives every term a value. Unknowns that it was not told about get a default.
type model struct {
	b        *Builder
	assigned []stamped // by node
	computed []stamped
	epoch    uint32 // entries of another epoch are absent
}

type stamped struct {
	value uint64
	epoch uint32
	fixed bool // no guess may change it
}

func (m *model) reset() { m.epoch++ }

func (m *model) assign(t Term, v uint64) {
	if int(t) >= len(m.assigned) {
		m.assigned = grown(m.assigned, m.b.Len())
	}
	m.assigned[t] = stamped{value: v, epoch: m.epoch}
}

func (m *model) fix(t Term, v uint64) {
	m.assign(t, v)
	m.assigned[t].fixed = true
}

func (m *model) isFixed(t Term) bool {
	return int(t) < len(m.assigned) && m.assigned[t].epoch == m.epoch && m.assigned[t].fixed
}

func (m *model) unknown(t Term) uint64 {
	n := &m.b.nodes[t]
	switch {
	case int(t) < len(m.assigned) && m.assigned[t].epoch == m.epoch:
		return m.assigned[t].value
	case n.Traits&Pointer != 0: // distinct, not null, and clear of every Addr
		return (1<<(n.Bits-2) | uint64(t)<<(n.Bits/2-8)) & mask(n.Bits-1)
	case n.Traits&NonZero != 0:
		return 1
	}
	return 0
}

func (m *model) holds(g Guard) bool { return (m.value(g.Index()) != 0) != g.Negated() }

func (m *model) value(node int32) uint64 {
	if int(node) >= len(m.computed) {
		m.computed = grown(m.computed, m.b.Len())
	}
	if m.computed[node].epoch != m.epoch {
		v := m.compute(node)
		m.computed[node] = stamped{value: v, epoch: m.epoch}
	}
	return m.computed[node].value
}

func (m *model) compute(node int32) uint64 {
	n := &m.b.nodes[node]
	switch {
	case node == 0 || n.Op == Const || n.Op == Addr:
		return n.Value
	case n.Op == Var || m.b.uninterpreted(n): // for a comparison, its truth
		return m.unknown(Term(node))
	case n.Op == Both:
		return uint64(truth(m.holds(n.G) && m.holds(n.H)))
	case n.Op == Ite && m.holds(n.G):
		return m.value(int32(n.X))
	case n.Op == Ite:
		return m.value(int32(n.Y))
	case n.Op <= Trunc:
		return convert(n.Op, m.value(int32(n.X)), m.b.Bits(n.X)) & mask(n.Bits)
	case n.Op >= Eq:
		return uint64(truth(compare(n.Op, m.value(int32(n.X)), m.value(int32(n.Y)), m.b.Bits(n.X))))
	}
	return apply(n.Op, m.value(int32(n.X)), m.value(int32(n.Y)), n.Bits)
}
