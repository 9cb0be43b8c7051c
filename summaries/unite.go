package summaries

import (
	"slices"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/cells"
)

// uniteBlocks makes one block of the many that a function may return, as one that
// builds a string does, and separates the paths on which the caller is its only
// owner from those on which the analysis has lost track. Otherwise the doubt about
// some paths would spread to all, and the function would not be seen to allocate.
func (d *draft) uniteBlocks() {
	if d.result == 0 || d.b.Term(d.result).Traits&guards.Pointer == 0 || len(d.m.Allocations) == 0 {
		return
	}
	m, b := d.m, d.b
	var first *cells.Cell
	var others []alternative
	var blocks []*cells.Cell
	owned, shared, doubtful := guards.False, guards.False, false
	for _, alt := range d.leaves(d.result) {
		c := d.plainBlock(alt.value)
		if c == nil || first != nil && c.Family != first.Family {
			others = append(others, alt)
			continue
		}
		taken := b.Or(m.Facts.Reduce(b.Or(c.Escaped, c.Released)), d.storedVisibly(c))
		if first == nil || owned == guards.False {
			first = c
		}
		blocks, doubtful = append(blocks, c), doubtful || taken != guards.False
		owned, shared = b.Or(owned, b.And(alt.guard, taken.Not())), b.Or(shared, b.And(alt.guard, taken))
	}
	if len(blocks) < minUnited && (!doubtful || b.Len() < maxExactNodes) || d.solver.Solve(m.When(owned)) != guards.Satisfiable {
		return
	}
	for _, c := range blocks {
		m.Share(c.Term, cells.Everything, guards.True) // a copy of the caller's memory may hold pointers after all
	}
	block := m.NewHeap(m.PtrBits, first.Family, first.Origin)
	m.Forget(block.Term, cells.Everything, guards.True)
	d.result = block.Term
	if !d.solver.Refutes(m.When(shared)) {
		d.result = b.Ite(shared, m.NewUnknown(m.PtrBits, guards.Pointer|guards.NonZero), d.result)
	}
	for _, alt := range others {
		d.result = b.Ite(alt.guard, alt.value, d.result)
	}
}

// plainBlock returns the heap cell that v is the start of, if that holds no pointers.
func (d *draft) plainBlock(v guards.Term) *cells.Cell {
	if d.b.Term(v).Op != guards.Addr {
		return nil
	}
	c := d.m.CellOf(v)
	if c.Kind != cells.Heap || slices.ContainsFunc(d.m.Slots(c), func(s cells.Slot) bool { return s.Pointer }) {
		return nil
	}
	return c
}

// storedVisibly returns when something other than a local holds c at the exit.
func (d *draft) storedVisibly(c *cells.Cell) guards.Guard {
	if d.stored == nil {
		d.stored = map[*cells.Cell]guards.Guard{}
		for _, holder := range d.m.Cells[1:] {
			matters := guards.True
			if holder.Kind == cells.Local {
				matters = d.m.Facts.Reduce(holder.Escaped)
			}
			for _, s := range d.m.Slots(holder) {
				if s.Pointer && matters != guards.False {
					d.m.Held(s.Value, func(held *cells.Cell, when guards.Guard) {
						d.stored[held] = d.b.Or(d.stored[held], d.b.And(matters, when))
					})
				}
			}
		}
	}
	return d.stored[c]
}
