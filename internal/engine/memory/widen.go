package memory

import (
	"slices"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
)

// unwieldy reports whether a stored value has become a choice among so many that it
// costs more than it tells. Constants and this function's own blocks are worth more.
func (m *Contents) unwieldy(v guards.Term) bool {
	leaves, constant := m.B.Leaves(v)
	switch {
	case leaves <= m.caps.storedLeaves || constant:
		return false
	case leaves > maxOwningLeaves || m.B.Term(v).Traits&guards.Pointer == 0:
		return true
	}
	return !m.mayLead(v, toBlock)
}

// widen returns a smaller value in place of v, on the given paths. It keeps a few
// constants, and a cursor stays inside its one cell. The rest becomes one unknown.
func (m *Contents) widen(v guards.Term, holder *Cell, paths guards.Guard) guards.Term {
	n := m.B.Term(v)
	why := m.Approximate(history.Capped)
	var constants, others []Target
	if m.mayPoint(v) && (n.Traits&guards.Pointer != 0 || m.mayLead(v, toFollowed)) {
		for _, t := range m.AllTargets(v) {
			if t.Cell == nil && keepsConstant(constants, t) {
				constants = append(constants, t)
			} else {
				others = append(others, t)
			}
		}
	} else {
		constants = m.constantsOf(v)
	}
	wide := m.NewVague(n.Bits, n.Traits&guards.Pointer, why)
	m.CellOf(wide).Within = holder
	switch {
	case len(others) == 0:
	case n.Traits&guards.Pointer != 0 && !slices.ContainsFunc(others, func(t Target) bool { return t.Cell == nil || t.Cell.Whole() != others[0].Cell.Whole() }):
		wide = m.B.Binary(guards.Add, m.B.Convert(guards.ZExt, others[0].Cell.Whole().Term, n.Bits), m.Invent(n.Bits, 0, why))
	default:
		for _, t := range others {
			if t.Cell != nil && t.Cell.Whole().covers != nil {
				m.uncover(t.Cell.Whole(), paths)
			}
			if c := t.Cell; c != nil && c.Whole() != holder && (c.Whole().Private() || c.Interface) {
				m.EscapeCell(c.Whole(), m.B.And(paths, t.Guard), holder.Kind != Local, why)
			}
		}
	}
	for _, t := range constants {
		wide = m.B.Ite(t.Guard, m.B.Labelled(n.Bits, uint64(t.Off), t.Null), wide)
	}
	return wide
}

func keepsConstant(kept []Target, t Target) bool {
	return t.Off == 0 && t.Null == 0 || len(kept) < maxKeptConstants
}

// constantsOf returns the constants to keep of a value, without working out the guards of all else that it may be.
func (m *Contents) constantsOf(v guards.Term) (constants []Target) {
	guard := map[guards.Term]guards.Guard{}
	var find func(t guards.Term)
	find = func(t guards.Term) {
		if _, seen := guard[t]; seen {
			return
		}
		guard[t] = guards.False
		if n := m.B.Term(t); n.Op == guards.Ite {
			find(n.X)
			find(n.Y)
		} else if n.Op == guards.Const && keepsConstant(constants, m.AllTargets(t)[0]) {
			constants = append(constants, m.AllTargets(t)[0])
		}
	}
	find(v)
	for i, c := range constants {
		clear(guard)
		guard[m.B.Labelled(m.B.Bits(v), uint64(c.Off), c.Null)] = guards.True
		constants[i].Guard = m.chooses(v, guard)
	}
	return constants
}

// chooses returns when t is the leaf that known starts with.
func (m *Contents) chooses(t guards.Term, known map[guards.Term]guards.Guard) guards.Guard {
	g, ok := known[t]
	if n := m.B.Term(t); !ok && n.Op == guards.Ite {
		g = m.B.Choose(n.G, m.chooses(n.X, known), m.chooses(n.Y, known))
		known[t] = g
	}
	return g
}
