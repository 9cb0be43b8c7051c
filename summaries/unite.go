package summaries

import (
	"slices"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/engine/memory"
)

// uniteBlocks makes one block of the many that a function may hand back in one place,
// as one that builds a string does, and separates the paths on which that place is the
// only owner from those on which the analysis has lost track. Otherwise the doubt about
// some paths would spread to all, and the function would not be seen to allocate.
func (d *draft) uniteBlocks() {
	if len(d.m.Allocations) == 0 {
		return
	}
	d.findHolders()
	if d.result != 0 {
		d.result = d.unite(d.result, holder{})
	}
	for _, c := range d.m.Params() {
		slots := slices.Clone(d.m.Slots(c))
		for i, s := range slots {
			slots[i].Value = d.unite(s.Value, holder{cell: c, off: s.Off})
		}
		if len(slots) > 0 {
			d.m.SetSlots(c, slots)
		}
	}
}

// unite returns what stands for the value v, which is kept in own.
func (d *draft) unite(v guards.Term, own holder) guards.Term {
	m, b := d.m, d.b
	if b.Term(v).Traits&guards.Pointer == 0 {
		return v
	}
	var blocks []*memory.Cell
	var others []alternative
	owned, shared := guards.False, guards.False
	for _, alt := range d.leaves(v) {
		c := d.plainBlock(alt.value)
		if c == nil || len(blocks) > 0 && c.Family != blocks[0].Family {
			others = append(others, alt)
			continue
		}
		taken := m.Facts.Reduce(b.Or(m.Fate(c).Escaped, c.Released))
		for _, h := range d.holders[c] {
			if h.cell != own.cell || h.off != own.off {
				taken = b.Or(taken, h.guard)
			}
		}
		blocks = append(blocks, c)
		owned, shared = b.Or(owned, b.And(alt.guard, taken.Not())), b.Or(shared, b.And(alt.guard, taken))
	}
	if len(blocks) < minUnited && (shared == guards.False || b.Len() < maxExactNodes) || d.solver.Solve(m.When(owned)) != guards.Satisfiable {
		return v
	}
	for _, c := range blocks {
		m.Share(c.Term, memory.Everything, guards.True, d.omitted) // a copy of the caller's memory may hold pointers after all
	}
	m.LoseTrack(v, shared, d.omitted)
	block := m.NewHeap(b.Bits(v), blocks[0].Family, blocks[0].Origin)
	m.Forget(block.Term, memory.Everything, guards.True, d.omitted)
	v = block.Term
	if !d.solver.Refutes(m.When(shared)) {
		v = b.Ite(shared, m.Invent(b.Bits(v), guards.Pointer|guards.NonZero|guards.NonNegative, d.omitted), v)
		if n := b.Term(v); n.Op == guards.Ite {
			d.united[n.G] = m.NewChoice()
		}
	}
	for _, alt := range others {
		v = b.Ite(alt.guard, alt.value, v)
	}
	return v
}

// plainBlock returns the heap cell that v is the start of, if that holds no pointers.
func (d *draft) plainBlock(v guards.Term) *memory.Cell {
	if d.b.Term(v).Op != guards.Addr {
		return nil
	}
	c := d.m.CellOf(v)
	if c.Kind != memory.Heap || slices.ContainsFunc(d.m.Slots(c), func(s memory.Slot) bool { return s.Pointer }) {
		return nil
	}
	return c
}

// A holder is a slot that others than the function can see at the exit, or the result if cell is nil.
type holder struct {
	cell  *memory.Cell
	off   int64
	guard guards.Guard
}

func (d *draft) findHolders() {
	d.united = map[guards.Guard]guards.Guard{}
	d.holders = map[*memory.Cell][]holder{}
	add := func(v guards.Term, h holder) {
		d.m.Held(v, func(held *memory.Cell, when guards.Guard) {
			if held.Kind == memory.Heap {
				d.holders[held] = append(d.holders[held], holder{h.cell, h.off, d.b.And(h.guard, when)})
			}
		})
	}
	if d.result != 0 {
		add(d.result, holder{guard: guards.True})
	}
	for _, c := range d.m.Cells[1:] {
		seen := guards.True
		if c.Kind == memory.Local {
			seen = d.m.Facts.Reduce(d.m.Fate(c).Escaped)
		}
		for _, s := range d.m.Slots(c) {
			if s.Pointer && seen != guards.False {
				add(s.Value, holder{c, s.Off, seen})
			}
		}
	}
}

// followRecursion takes a function that returns either a new block or the result of calling itself to
// return a new block both ways. No number of passes would show that, since each leaves an unknown at the bottom.
func (d *draft) followRecursion() {
	if d.result == 0 || len(d.m.Allocations) == 0 || d.b.Term(d.result).Traits&guards.Pointer == 0 {
		return
	}
	var block *memory.Cell
	var result guards.Term
	recursive := guards.False
	for _, alt := range d.leaves(d.result) {
		mark, c := d.m.MarkOf(alt.value), d.plainBlock(alt.value)
		switch {
		case mark != nil && mark.Reason == history.Recursion && mark.Callee == d.m.Func.Name() && d.b.Term(alt.value).Label == 0 && !d.isStored(alt.value):
			recursive = d.b.Or(recursive, alt.guard)
			continue
		case c != nil && d.m.Fate(c).Escaped == guards.False && !d.isStored(alt.value):
			block = c
		case d.b.Term(alt.value).Op != guards.Const:
			return
		}
		if result != 0 {
			alt.value = d.b.Ite(alt.guard, alt.value, result)
		}
		result = alt.value
	}
	if block == nil || recursive == guards.False {
		return
	}
	deeper := d.m.NewHeap(d.m.PtrBits, block.Family, block.Origin)
	d.m.Forget(deeper.Term, memory.Everything, guards.True, d.omitted)
	d.result = d.b.Ite(recursive, d.b.Ite(d.b.IsZero(d.result), d.b.Const(d.m.PtrBits, 0), deeper.Term), result)
}

// isStored reports whether the run has put a pointer anywhere in memory, or passed it to a function.
func (d *draft) isStored(p guards.Term) bool {
	c := d.m.CellOf(p)
	holds := func(s memory.Slot) bool {
		return s.Pointer && slices.ContainsFunc(d.m.AllTargets(s.Value), func(t memory.Target) bool { return t.Cell == c })
	}
	return slices.ContainsFunc(d.m.Cells[1:], func(holder *memory.Cell) bool { return slices.ContainsFunc(d.m.Slots(holder), holds) }) ||
		slices.ContainsFunc(d.m.Uses, func(u memory.Use) bool { return u.Cell == c && u.Strictness == memory.HandedOver })
}
