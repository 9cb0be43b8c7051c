package memory

import (
	"slices"

	"github.com/saturnish/saturnish/guards"
)

// A path is a statement guard, kept as the list of conditions that make it up.
// Paths form a tree, so a merge can factor out what both sides share.
type path struct {
	parent *path
	depth  int32
	cond   guards.Guard // simplified under the parent
	raw    guards.Guard // as it was asked
	guard  guards.Guard // the parent's guard and cond
	split  *split
	arms   int32 // how many arms of the split this path stands for
}

// A split is a many-way branch, whose arms together are the whole of their parent.
type split struct{ arms int32 }

type enteredPath struct {
	path *path
	mark int
}

const chunkSize = 16

// A chunk holds the slots of consecutive cells. Chunks and slot lists are shared
// between states, and copied before they are changed. A private cell's list is nil
// exactly on the paths where the cell does not exist.
type chunk struct {
	owner *State
	outer bool // some cell that is not private has slots
	slots [chunkSize][]Slot
}

// A State is one path, with its registers and memory.
type State struct {
	Regs   []guards.Term // 0 where there is no value
	path   *path
	chunks []*chunk
}

// Clone returns a copy of s that later changes to either leave alone.
func (s *State) Clone() *State {
	clone := &State{Regs: slices.Clone(s.Regs), path: s.path, chunks: slices.Clone(s.chunks)}
	for _, c := range s.chunks {
		if c != nil && c.owner == s {
			c.owner = nil
		}
	}
	return clone
}

// Guard returns the statement guard.
func (s *State) Guard() guards.Guard { return s.path.guard }

func (s *State) slots(c *Cell) []Slot {
	if i := int(c.ID / chunkSize); i < len(s.chunks) && s.chunks[i] != nil {
		return s.chunks[i].slots[c.ID%chunkSize]
	}
	return nil
}

func (s *State) setSlots(c *Cell, slots []Slot) {
	i := int(c.ID / chunkSize)
	if i >= len(s.chunks) {
		s.chunks = append(s.chunks, make([]*chunk, i+1-len(s.chunks))...)
	}
	if old := s.chunks[i]; old == nil || old.owner != s {
		s.chunks[i] = &chunk{owner: s}
		if old != nil {
			s.chunks[i].slots, s.chunks[i].outer = old.slots, old.outer
		}
	}
	s.chunks[i].slots[c.ID%chunkSize] = slots
	s.chunks[i].outer = s.chunks[i].outer || !c.Private()
}

// A Way is a statement guard as the conditions that make it up.
type Way struct{ path *path }

// Guard returns the conjunction of the conditions.
func (w Way) Guard() guards.Guard { return w.path.guard }

// Depth returns the number of conditions.
func (w Way) Depth() int32 { return w.path.depth }

// Conditions yields each with its depth, from the last to the first, which has depth 1.
func (w Way) Conditions(yield func(int32, guards.Guard) bool) {
	for p := w.path; p.parent != nil && yield(p.depth, p.cond); {
		p = p.parent
	}
}

// Way returns the current one.
func (m *Paths) Way() Way { return Way{m.State.path} }

// Paths keeps the current path of a run, with what it implies, and splits it at branches.
type Paths struct {
	*Table
	Facts *guards.Facts // what the current path implies
	State *State        // its guard is False once the path has ended

	entered []enteredPath
}

// Slots returns what is stored in c on the current path, by rising offset.
func (m *Paths) Slots(c *Cell) []Slot { return m.State.slots(c) }

// Guard returns the current statement guard.
func (m *Paths) Guard() guards.Guard { return m.State.path.guard }

// When returns the guard for "here, and g holds".
func (m *Paths) When(g guards.Guard) guards.Guard { return m.B.And(m.Guard(), g) }

// either returns the union of some paths and a part of the current one.
func (m *Paths) either(paths, here guards.Guard) guards.Guard {
	if m.Facts.Reduce(paths) == guards.True {
		return paths
	}
	return m.B.Or(paths, here)
}

// Enter makes s the current state.
func (m *Paths) Enter(s *State) {
	m.State = s
	m.enterPath(s.path)
}

func (m *Paths) enterPath(p *path) {
	if int(p.depth) >= len(m.entered) || m.entered[p.depth].path != p {
		if p.parent != nil {
			m.enterPath(p.parent)
		}
		m.entered = append(m.entered, enteredPath{p, m.Facts.Mark()})
		m.Facts.Assume(p.cond)
		if p.parent != nil {
			m.Facts.Assume(p.raw)
		}
		m.Facts.Assume(p.guard)
	} else if int(p.depth)+1 < len(m.entered) {
		m.Facts.Undo(m.entered[p.depth+1].mark)
		m.entered = m.entered[:p.depth+1]
	}
}

func (m *Paths) extend(p *path, cond, raw guards.Guard) *path {
	if cond == guards.True {
		return p
	}
	return &path{parent: p, depth: p.depth + 1, cond: cond, raw: raw, guard: m.B.And(p.guard, cond)}
}

// Assume narrows the current path to where g holds, and reports whether anything is left.
func (m *Paths) Assume(g guards.Guard) bool {
	m.State.path = m.extend(m.State.path, m.Facts.Reduce(g), g)
	m.enterPath(m.State.path)
	return m.Guard() != guards.False
}

// Split ends the current state and returns one for each condition, or nil where
// the path rules it out. The conditions must be disjoint and cover every case.
func (m *Paths) Split(conds ...guards.Guard) []*State {
	from, arms := m.State, make([]*State, len(conds))
	whole := &split{}
	for i, raw := range conds {
		p := m.extend(from.path, m.Facts.Reduce(raw), raw)
		switch {
		case p == from.path:
			clear(arms)
			arms[i] = from
			return arms
		case p.guard != guards.False:
			p.split, p.arms = whole, 1
			whole.arms++
			arms[i] = &State{path: p}
		}
	}
	last := whole.arms
	for _, s := range arms {
		if s == nil {
			continue
		}
		// No arm owns the chunks, since none of them is the old state.
		if s.Regs, s.chunks = from.Regs, from.chunks; last > 1 {
			s.Regs, s.chunks = slices.Clone(from.Regs), slices.Clone(from.chunks)
		}
		last--
	}
	return arms
}

func commonPath(p, q *path) *path {
	for p != q {
		if p.depth < q.depth {
			p, q = q, p
		}
		p = p.parent
	}
	return p
}

// since returns the conditions of p below its ancestor.
func (m *Paths) since(p, ancestor *path) guards.Guard {
	if p == ancestor {
		return guards.True
	}
	return m.B.And(m.since(p.parent, ancestor), p.cond)
}

// selector returns a small guard that holds on p and fails on q: where it can, just
// the condition on which they parted, without what either has learnt since.
func (m *Paths) selector(p, q, ancestor *path, inP, inQ guards.Guard) guards.Guard {
	if p == ancestor || q == ancestor {
		return inP
	}
	first := func(p *path) *path {
		for p.parent != ancestor {
			p = p.parent
		}
		return p
	}
	topP, topQ := first(p), first(q)
	parted := topP.split != nil && topP.split == topQ.split
	switch {
	case parted && topP.arms > topQ.arms:
		return topQ.cond.Not()
	case parted || m.B.And(topP.cond, inQ) == guards.False:
		return topP.cond
	case m.B.And(topQ.cond, inP) == guards.False:
		return topQ.cond.Not()
	case q.depth < p.depth:
		return inQ.Not()
	}
	return inP
}
