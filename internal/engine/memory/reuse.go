package memory

import "github.com/saturnish/saturnish/guards"

// cellsPerSlab is how many cells are allocated at once.
const cellsPerSlab = 64

// Reuse takes over the storage of a machine that nothing will look at again, before m has
// made anything. Each run fills the same large lists, which would be most of the garbage.
func (m *Machine) Reuse(old *Machine) {
	m.slabs, m.visits = old.slabs, old.visits
	m.Cells = old.Cells[:1] // the first is unused
	m.fates, m.sets.leads = old.fates[:0], old.sets.leads[:0]
	m.sets.index, m.sets.all = old.sets.index[:0], append(emptied(old.sets.all), nil)
	m.Written, m.Changes, m.Touches = emptied(old.Written), emptied(old.Changes), emptied(old.Touches)
	m.Accesses = emptied(old.Accesses)
	m.Uses, m.Escapes, m.Shares = emptied(old.Uses), emptied(old.Escapes), emptied(old.Shares)
}

// emptied suits any list, and lets go of what its elements point to.
func emptied[T any](list []T) []T {
	clear(list)
	return list[:0]
}

func (m *Table) add(c Cell) *Cell {
	id := len(m.Cells)
	if id/cellsPerSlab == len(m.slabs) {
		m.slabs = append(m.slabs, new([cellsPerSlab]Cell))
	}
	cell := &m.slabs[id/cellsPerSlab][id%cellsPerSlab]
	*cell = c
	cell.ID, cell.wild = int32(id), m.wild
	m.Cells = append(m.Cells, cell)
	return cell
}

// byNode returns a list that has a place for a node.
func byNode[T any](list []T, node int32, b *guards.Builder) []T {
	if int(node) >= len(list) {
		list = append(list, make([]T, b.Len()-len(list))...)
	}
	return list
}

// visits tells which nodes a walk over terms and guards has reached.
type visits struct {
	last []uint32 // by node: the walk that last reached it
	walk uint32
}

// StartWalk forgets which nodes have been visited.
func (m *Table) StartWalk() { m.visits.walk++ }

// Visit reports whether the walk comes to a node for the first time.
func (m *Table) Visit(node int32) bool {
	v := &m.visits
	v.last = byNode(v.last, node, m.B)
	first := v.last[node] != v.walk
	v.last[node] = v.walk
	return first
}
