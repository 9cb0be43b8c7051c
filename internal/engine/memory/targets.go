package memory

import (
	"slices"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/ir"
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

// Pointers works out the guarded cell sets of a run, and keeps track of which cells have escaped.
type Pointers struct {
	Paths
	// Escapes lists those of the function's own cells.
	Escapes []Escape

	sets  *sets
	fates []Fate // by cell
}

// sets holds what has been worked out about where terms point. It is the same on every path, so forks share it.
type sets struct {
	index []int32 // by term; 0 for none
	all   [][]Target
	leads []leads // by term
}

// Targets returns the guarded cell set of p, without the members that the current
// path plainly rules out. The result must not be changed.
func (m *Pointers) Targets(p guards.Term) []Target {
	all := m.AllTargets(m.Facts.Select(p))
	for _, t := range all {
		if t.Cell != nil && t.Cell.Whole().covers != nil && m.Facts.Reduce(m.Fate(t.Cell.Whole()).Escaped) != guards.True {
			m.uncover(t.Cell.Whole(), m.Guard())
		}
	}
	if len(all) == 1 {
		return all
	}
	var kept []Target // made only once it differs
	for i, t := range all {
		if t.Guard = m.Facts.Reduce(t.Guard); kept == nil && t.Guard != all[i].Guard {
			kept = append(make([]Target, 0, len(all)), all[:i]...)
		}
		if kept != nil && t.Guard != guards.False {
			kept = append(kept, t)
		}
	}
	if kept == nil {
		return all
	}
	if len(kept) == 1 {
		kept[0].Guard = guards.True
	}
	return kept
}

// AllTargets returns the guarded cell set of p, whatever the path. The result must not be changed.
func (m *Pointers) AllTargets(p guards.Term) []Target {
	s := m.sets
	if s.index = byNode(s.index, int32(p), m.B); s.index[p] == 0 {
		set := m.derive(p)
		s.index[p], s.all = int32(len(s.all)), append(s.all, set)
	}
	return s.all[s.index[p]]
}

func (m *Pointers) derive(p guards.Term) []Target {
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

func (m *Pointers) choice(p guards.Term, cond guards.Guard, x, y []Target) []Target {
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
	if len(set) > m.caps.symbolicTargets {
		return m.blur(p, set)
	}
	return set
}

// blur shrinks a set that has grown large. Unknown pointers, of which little is known
// anyway, become one, and escape. Past the cap on targets so does everything but constants, once
// each cell at many offsets has become that cell at an unknown offset.
func (m *Pointers) blur(p guards.Term, set []Target) []Target {
	symbolic := func(t Target) bool { return t.Cell != nil && t.Cell.Whole().Symbolic() }
	count := 0
	for _, t := range set {
		if symbolic(t) {
			count++
		}
	}
	if count <= m.caps.symbolicTargets && len(set) <= m.caps.targets {
		return set
	}
	set = m.mergeOffsets(p, set)
	if len(set) <= m.caps.symbolicTargets {
		return set
	}
	rest := Target{Cell: m.CellOf(p)}
	kept := make([]Target, 0, len(set))
	for _, t := range set {
		if !symbolic(t) && (len(set) <= m.caps.targets || t.Cell == nil && len(kept) < m.caps.targets/2) {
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
	m.Marked(p, m.Approximate(history.Capped))
	return append(kept, rest)
}

func (m *Pointers) mergeOffsets(p guards.Term, set []Target) []Target {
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
func (m *Pointers) moved(set []Target, offset guards.Term) []Target {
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
func (m *Pointers) stride(index guards.Term) int64 {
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
func (m *Pointers) mayPoint(v guards.Term) bool {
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
		return leaves <= 2*m.caps.storedLeaves && (m.mayPoint(n.X) || m.mayPoint(n.Y))
	}
	// An integer that is passed on its own, by value or by address, may be a descriptor, or a pointer in disguise.
	if n.Op != guards.Var || n.Label == 0 {
		return false
	}
	c := m.Cells[n.Label]
	return c.Kind == Param || c.Kind == Loaded && c.Parent.Kind == Param && m.TypeOf(c.Parent).Kind == ir.Integer
}

// Held returns the cells that the value v keeps alive. An element stands for its whole cell.
func (m *Pointers) Held(v guards.Term, visit func(c *Cell, when guards.Guard)) {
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
func (m *Pointers) WithoutEvidence(v guards.Term) guards.Term {
	return m.unlabel(v, 6)
}

func (m *Pointers) unlabel(v guards.Term, depth int) guards.Term {
	switch n := m.B.Term(v); {
	case n.Op == guards.Const:
		return m.B.Const(n.Bits, n.Value)
	case n.Op == guards.Ite && n.Traits&guards.Pointer != 0 && depth > 0:
		return m.B.Ite(n.G, m.unlabel(n.X, depth-1), m.unlabel(n.Y, depth-1))
	case n.Op == guards.Var && n.Label != 0 && m.Cells[n.Label].Kind == Uninit:
		return m.Invent(n.Bits, n.Traits, m.Approximate(history.VariableIndex))
	}
	return v
}
