package memory

import (
	"slices"

	"github.com/saturnish/saturnish/guards"
)

// A Target is one member of a guarded cell set: where a pointer points, and when.
// In one set the places are distinct, and the guards are disjoint and cover every case.
type Target struct {
	Cell  *Cell // nil if the pointer is a constant
	Off   int64 // from the cell's start; or the constant
	Null  int32 // the label of a constant that began as NULL
	Guard guards.Guard
}

func (t Target) samePlace(u Target) bool {
	return t.Cell == u.Cell && t.Off == u.Off && t.Null == u.Null
}

// Targets returns the guarded cell set of p, without the members that the current
// path plainly rules out. The result must not be changed.
func (m *Machine) Targets(p guards.Term) []Target {
	all := m.AllTargets(m.Facts.Select(p))
	for _, t := range all {
		if t.Cell != nil && t.Cell.Whole().covers != nil && m.Facts.Reduce(t.Cell.Whole().Escaped) != guards.True {
			m.uncover(t.Cell.Whole(), m.Guard())
		}
	}
	if len(all) == 1 {
		return all
	}
	kept := make([]Target, 0, len(all))
	for _, t := range all {
		if t.Guard = m.Facts.Reduce(t.Guard); t.Guard != guards.False {
			kept = append(kept, t)
		}
	}
	if len(kept) == 1 {
		kept[0].Guard = guards.True
	}
	return kept
}

// AllTargets returns the guarded cell set of p, whatever the path. The result must not be changed.
func (m *Machine) AllTargets(p guards.Term) []Target {
	set, ok := m.targets[p]
	if !ok {
		set = m.derive(p)
		m.targets[p] = set
	}
	return set
}

func (m *Machine) derive(p guards.Term) []Target {
	n := m.B.Term(p)
	switch {
	case n.Op == guards.Const:
		value, _ := m.B.Signed(p)
		return []Target{{Off: value, Null: n.Label, Guard: guards.True}}
	case n.Op == guards.Ite:
		return m.choice(p, n.G, m.AllTargets(n.X), m.AllTargets(n.Y))
	case n.Op == guards.ZExt || n.Op == guards.SExt || n.Op == guards.Trunc:
		if m.B.Bits(n.X) >= 32 && n.Bits >= 32 { // a descriptor survives such conversions
			return m.AllTargets(n.X)
		}
	case n.Op == guards.Add && n.Bits == m.PtrBits:
		return m.moved(m.AllTargets(n.X), n.Y)
	case n.Op != guards.Var && n.Op != guards.Addr && n.Traits&guards.Pointer != 0:
		// Tag bits: the same cell, at an offset that is not known.
		return m.moved(m.AllTargets(n.X), m.B.Binary(guards.Sub, p, n.X))
	}
	return []Target{{Cell: m.CellOf(p), Guard: guards.True}}
}

func (m *Machine) choice(p guards.Term, cond guards.Guard, x, y []Target) []Target {
	set := make([]Target, 0, len(x)+len(y))
	for _, t := range x {
		other := guards.False
		if i := slices.IndexFunc(y, t.samePlace); i >= 0 {
			other = y[i].Guard
		}
		t.Guard = m.B.Choose(cond, t.Guard, other)
		set = append(set, t)
	}
	for _, t := range y {
		if !slices.ContainsFunc(x, t.samePlace) {
			t.Guard = m.B.And(cond.Not(), t.Guard)
			set = append(set, t)
		}
	}
	set = slices.DeleteFunc(set, func(t Target) bool { return t.Guard == guards.False })
	if len(set) > maxSymbolicTargets {
		return m.blur(p, set)
	}
	return set
}

// blur shrinks a set that has grown large. Unknown pointers, of which little is known
// anyway, become one, and escape. Past maxTargets so does everything but constants, once
// each cell at many offsets has become that cell at an unknown offset.
func (m *Machine) blur(p guards.Term, set []Target) []Target {
	symbolic := func(t Target) bool { return t.Cell != nil && t.Cell.Whole().Symbolic() }
	count := 0
	for _, t := range set {
		if symbolic(t) {
			count++
		}
	}
	if count <= maxSymbolicTargets && len(set) <= maxTargets {
		return set
	}
	set = m.mergeOffsets(p, set)
	if len(set) <= maxSymbolicTargets {
		return set
	}
	rest := Target{Cell: m.CellOf(p)}
	kept := make([]Target, 0, len(set))
	for _, t := range set {
		if !symbolic(t) && (len(set) <= maxTargets || t.Cell == nil && len(kept) < maxTargets/2) {
			kept = append(kept, t)
			continue
		}
		rest.Guard = m.B.Or(rest.Guard, t.Guard)
		if t.Cell != nil {
			rest.Cell.covers = append(rest.Cell.covers, t)
		}
	}
	if rest.Guard == guards.False {
		return kept
	}
	m.Limits.Pointers++
	return append(kept, rest)
}

// uncover lets the cells that a blurred one stands for escape, on the paths where it is used.
func (m *Machine) uncover(c *Cell, paths guards.Guard) {
	before := c.Escaped
	if c.Escaped = m.B.Or(before, paths); c.Escaped == before {
		return
	}
	for _, t := range c.covers {
		switch covered := t.Cell.Whole(); {
		case covered.covers != nil && covered != c && m.Facts.Reduce(covered.Escaped) != guards.True:
			m.uncover(covered, paths)
		case covered.Interface || covered.Private():
			covered.Escaped = m.B.Or(covered.Escaped, m.B.And(paths, t.Guard))
		}
	}
}

func (m *Machine) mergeOffsets(p guards.Term, set []Target) []Target {
	var merged []Target
	for _, t := range set {
		i := slices.IndexFunc(merged, func(u Target) bool {
			return t.Cell != nil && u.Cell != nil && u.Cell.Whole() == t.Cell.Whole()
		})
		if i < 0 {
			merged = append(merged, t)
			continue
		}
		c := t.Cell.Whole()
		offset := m.B.Binary(guards.Sub, p, m.B.Convert(guards.ZExt, c.Term, m.B.Bits(p)))
		merged[i] = Target{Cell: m.element(c, offset), Guard: m.B.Or(merged[i].Guard, t.Guard)}
	}
	return merged
}

// moved adds an offset to every member of a set.
func (m *Machine) moved(set []Target, offset guards.Term) []Target {
	index := offset
	fixed, isConst := m.B.Signed(offset)
	if n := m.B.Term(offset); isConst {
		index = 0
	} else if n.Op == guards.Add {
		if fixed, isConst = m.B.Signed(n.Y); isConst {
			index = n.X
		}
	}
	result := make([]Target, len(set))
	for i, t := range set {
		t.Off += fixed
		if t.Cell != nil && index != 0 && m.B.Bits(t.Cell.Term) == m.PtrBits {
			sum := index
			if t.Cell.Kind == Element {
				sum = m.B.Binary(guards.Add, t.Cell.Index, index)
			}
			t.Cell = m.element(t.Cell.Whole(), sum)
		}
		result[i] = t
	}
	return result
}

// stride returns a number that divides every value of index.
func (m *Machine) stride(index guards.Term) int64 {
	n := m.B.Term(index)
	k, isConst := m.B.Signed(n.Y)
	switch {
	case n.Op == guards.Const:
		return max(int64(n.Value), -int64(n.Value))
	case n.Op == guards.Mul && isConst:
		return max(k, -k)
	case n.Op == guards.Shl && isConst && k >= 0 && k < 32:
		return 1 << k
	case n.Op == guards.Add || n.Op == guards.Sub:
		x, y := m.stride(n.X), m.stride(n.Y)
		for y != 0 {
			x, y = y, x%y
		}
		return x
	}
	return 1
}

// mayPoint reports whether v could designate a block or a handle.
func (m *Machine) mayPoint(v guards.Term) bool {
	n := m.B.Term(v)
	switch {
	case n.Op == guards.Const || n.Bits < 32:
		return false
	case n.Traits&guards.Pointer != 0:
		return true
	case n.Op == guards.ZExt || n.Op == guards.SExt || n.Op == guards.Trunc:
		return m.mayPoint(n.X)
	case n.Op == guards.Ite:
		leaves, _ := m.B.Leaves(v)
		return leaves <= 2*maxStoredLeaves && (m.mayPoint(n.X) || m.mayPoint(n.Y))
	}
	// A bare integer parameter may be a descriptor, or a pointer in disguise.
	return n.Op == guards.Var && n.Label != 0 && m.Cells[n.Label].Kind == Param
}

// Held returns the cells that the value v keeps alive. An element stands for its whole cell.
func (m *Machine) Held(v guards.Term, visit func(c *Cell, when guards.Guard)) {
	if v = m.Facts.Select(v); !m.mayPoint(v) {
		return
	}
	for _, t := range m.Targets(v) {
		if t.Cell != nil {
			visit(t.Cell.Whole(), t.Guard)
		}
	}
}

// WithoutEvidence returns v with its NULLs unlabelled, for a value that may well be another.
func (m *Machine) WithoutEvidence(v guards.Term) guards.Term {
	return m.unlabel(v, 6)
}

func (m *Machine) unlabel(v guards.Term, depth int) guards.Term {
	switch n := m.B.Term(v); {
	case n.Op == guards.Const:
		return m.B.Const(n.Bits, n.Value)
	case n.Op == guards.Ite && n.Traits&guards.Pointer != 0 && depth > 0:
		return m.B.Ite(n.G, m.unlabel(n.X, depth-1), m.unlabel(n.Y, depth-1))
	case n.Op == guards.Var && n.Label != 0 && m.Cells[n.Label].Kind == Uninit:
		return m.NewUnknown(n.Bits, n.Traits)
	}
	return v
}

// unwieldy reports whether a stored value has become a choice among so many that it
// costs more than it tells. Constants and this function's own blocks are worth more.
func (m *Machine) unwieldy(v guards.Term) bool {
	leaves, constant := m.B.Leaves(v)
	switch {
	case leaves <= maxStoredLeaves || constant:
		return false
	case leaves > maxOwningLeaves || m.B.Term(v).Traits&guards.Pointer == 0:
		return true
	}
	return !slices.ContainsFunc(m.AllTargets(v), func(t Target) bool { return t.Cell != nil && t.Cell.Kind == Heap && t.Off == 0 })
}

// widen returns a smaller value in place of v, on the given paths. It keeps a few
// constants, and a cursor stays inside its one cell. The rest becomes one unknown.
func (m *Machine) widen(v guards.Term, holder *Cell, paths guards.Guard) guards.Term {
	n := m.B.Term(v)
	var constants, others []Target
	for _, t := range m.AllTargets(v) {
		if t.Cell == nil && (t.Off == 0 && t.Null == 0 || len(constants) < maxKeptConstants) {
			constants = append(constants, t)
		} else {
			others = append(others, t)
		}
	}
	wide := m.NewVague(n.Bits, n.Traits&guards.Pointer)
	switch {
	case !m.mayPoint(v) || len(others) == 0:
	case n.Traits&guards.Pointer != 0 && !slices.ContainsFunc(others, func(t Target) bool { return t.Cell == nil || t.Cell.Whole() != others[0].Cell.Whole() }):
		wide = m.B.Binary(guards.Add, m.B.Convert(guards.ZExt, others[0].Cell.Whole().Term, n.Bits), m.NewUnknown(n.Bits, 0))
	default:
		for _, t := range others {
			if t.Cell != nil && t.Cell.Whole().covers != nil {
				m.uncover(t.Cell.Whole(), paths)
			}
			if c := t.Cell; c != nil && c.Whole() != holder && (c.Whole().Private() || c.Interface) {
				c, when := c.Whole(), m.B.And(paths, t.Guard)
				if c.Escaped = m.B.Or(c.Escaped, when); holder.Kind != Local {
					c.Kept = m.B.Or(c.Kept, when)
				}
			}
		}
	}
	for _, t := range constants {
		wide = m.B.Ite(t.Guard, m.B.Labelled(n.Bits, uint64(t.Off), t.Null), wide)
	}
	return wide
}
