package memory

import (
	"slices"

	"github.com/saturnish/saturnish/guards"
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
	if more := len(b.chunks) - len(a.chunks); more > 0 {
		a.chunks = append(a.chunks, make([]*chunk, more)...)
	}
	for i, own := range a.chunks {
		var other *chunk
		if i < len(b.chunks) {
			other = b.chunks[i]
		}
		switch {
		case own == other || other == nil && !own.outer:
			continue
		case own == nil && !other.outer:
			a.chunks[i] = other
			continue
		}
		for _, c := range m.Cells[max(i*chunkSize, 1):min((i+1)*chunkSize, len(m.Cells))] {
			switch x, y := a.slots(c), b.slots(c); {
			case c.Private() && y == nil: // it was made on one side, and does not exist on the other
			case c.Private() && x == nil:
				a.setSlots(c, y)
			case slices.Equal(x, y):
			case c.Kind == Element && (overwritten(x) || overwritten(y) || min(len(x), len(y)) == 0 && !m.recent(c)):
				a.setSlots(c, nil) // the layers of its whole cell say that it has changed
			default:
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

// recent reports whether an element is among the last that were made. Keeping what one
// side knows of all of them would make each merge cost as much as all before it.
func (m *Table) recent(element *Cell) bool {
	return element.ID >= m.elements[max(0, len(m.elements)-maxRecentElements)]
}

// overwritten reports whether an element had slots until a store at another index took them.
func overwritten(slots []Slot) bool { return slots != nil && len(slots) == 0 }
