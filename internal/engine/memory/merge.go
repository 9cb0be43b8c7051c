package memory

import (
	"slices"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
)

// Merge joins states, of which there must be some, and enters the result. Those
// that parted last are joined first, so that their conditions cancel.
func (m *Contents) Merge(states []*State) {
	stack := states[:1]
	for _, next := range states[1:] {
		for n := len(stack); n > 1; n-- {
			if commonPath(stack[n-2].path, stack[n-1].path).depth < commonPath(stack[n-1].path, next.path).depth {
				break
			}
			stack = append(stack[:n-2], m.join(stack[n-2], stack[n-1]))
		}
		stack = append(stack, next)
	}
	for n := len(stack); n > 1; n-- {
		stack[n-2] = m.join(stack[n-2], stack[n-1])
	}
	m.Enter(stack[0])
}

// join merges b into a.
func (m *Contents) join(a, b *State) *State {
	ancestor := commonPath(a.path, b.path)
	m.enterPath(ancestor)
	inA, inB := m.since(a.path, ancestor), m.since(b.path, ancestor)
	isA := m.selector(a.path, b.path, ancestor, inA, inB)
	for i, v := range b.Regs {
		if a.Regs[i] == 0 {
			a.Regs[i] = v
		} else if v != 0 && v != a.Regs[i] {
			a.Regs[i] = m.B.Ite(isA, a.Regs[i], v)
		}
	}
	m.joinMemory(a, b, isA)
	p, q := a.path, b.path
	siblings := p.split != nil && p.split == q.split
	if siblings && p.arms+q.arms == p.split.arms {
		a.path = ancestor
		return a
	}
	either := m.B.Or(inA, inB)
	if a.path = m.extend(ancestor, either, either); siblings && a.path != ancestor {
		a.path.split, a.path.arms = p.split, p.arms+q.arms
	}
	return a
}

func (m *Contents) joinMemory(a, b *State, isA guards.Guard) {
	chunkAt := func(s *State, i int) *chunk {
		if i < len(s.chunks) {
			return s.chunks[i]
		}
		return nil
	}
	for i := range max(len(a.chunks), len(b.chunks)) {
		if chunkAt(a, i) == chunkAt(b, i) {
			continue
		}
		for _, c := range m.Cells[max(i*chunkSize, 1):min((i+1)*chunkSize, len(m.Cells))] {
			switch x, y := a.slots(c), b.slots(c); {
			case c.Private() && y == nil: // it was made on one side, and does not exist on the other
			case c.Private() && x == nil:
				a.setSlots(c, y)
			case !slices.Equal(x, y):
				a.setSlots(c, m.joinSlots(c, x, y, isA, a, b))
			}
		}
	}
}

func (m *Contents) joinSlots(c *Cell, x, y []Slot, isA guards.Guard, a, b *State) []Slot {
	joined := make([]Slot, 0, max(len(x), len(y)))
	for restX, restY := x, y; len(restX)+len(restY) > 0; {
		var s Slot
		if len(restY) == 0 || len(restX) > 0 && (restX[0].Off < restY[0].Off || restX[0].Off == restY[0].Off && restX[0].Size >= restY[0].Size) {
			s = restX[0]
		} else {
			s = restY[0]
		}
		if n := len(joined); n > 0 && s.Off < joined[n-1].end() {
			s = Slot{Off: joined[n-1].end(), Size: s.end() - joined[n-1].end()}
		}
		s.Value = m.B.Ite(isA, m.read(c, x, s.Off, s.Size, s.Pointer), m.read(c, y, s.Off, s.Size, s.Pointer))
		if m.unwieldy(s.Value) {
			s.Value = m.widen(s.Value, c, m.B.Or(a.Guard(), b.Guard()))
		}
		joined = append(joined, s)
		for len(restX) > 0 && restX[0].end() <= s.end() {
			restX = restX[1:]
		}
		for len(restY) > 0 && restY[0].end() <= s.end() {
			restY = restY[1:]
		}
	}
	return joined
}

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
	return !slices.ContainsFunc(m.AllTargets(v), func(t Target) bool { return t.Cell != nil && t.Cell.Kind == Heap && t.Off == 0 })
}

// widen returns a smaller value in place of v, on the given paths. It keeps a few
// constants, and a cursor stays inside its one cell. The rest becomes one unknown.
func (m *Contents) widen(v guards.Term, holder *Cell, paths guards.Guard) guards.Term {
	n := m.B.Term(v)
	why := m.Approximate(history.Capped)
	var constants, others []Target
	for _, t := range m.AllTargets(v) {
		if t.Cell == nil && (t.Off == 0 && t.Null == 0 || len(constants) < maxKeptConstants) {
			constants = append(constants, t)
		} else {
			others = append(others, t)
		}
	}
	wide := m.NewVague(n.Bits, n.Traits&guards.Pointer, why)
	m.CellOf(wide).Within = holder
	switch {
	case !m.mayPoint(v) || len(others) == 0:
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
