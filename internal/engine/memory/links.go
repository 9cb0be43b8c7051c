package memory

import (
	"slices"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/ir/shape"
)

// Cells with different access paths are taken to be different memory. Linked structures
// break that on purpose, with a link that leads back to where a node was found:
//
//	struct node *n = head;
//	*n->back = n->next;     // sets head
//
// So a store through the links of a node may have replaced the pointer to that node.

// A linkStore is the store of a pointer through a pointer that was itself loaded.
type linkStore struct {
	cell  *Cell
	slot  Slot
	guard guards.Guard
	why   *history.Mark
}

func (m *Contents) noteLinkStore(c *Cell, s Slot, when guards.Guard) {
	m.linkStores = append(m.linkStores, linkStore{c, s, m.When(when), m.Approximate(history.Aliasing)})
}

func (m *Contents) recentLinkStores() []linkStore {
	return m.linkStores[max(0, len(m.linkStores)-maxLinkStores):]
}

// relinked returns a pointer that was read at from, with the stores that may have replaced it.
func (m *Contents) relinked(from Target, value guards.Term) guards.Term {
	for _, store := range m.recentLinkStores() {
		if store.cell == from.Cell || store.slot.Off != from.Off && store.slot.Off != 0 {
			continue
		}
		for _, node := range m.AllTargets(value) {
			if node.Cell == nil || !store.cell.Descends(node.Cell) || !m.mayLeadBack(store, from) {
				continue
			}
			same := m.B.Compare(guards.Eq, m.Offset(store.cell.Term, store.slot.Off), m.Offset(from.Cell.Term, from.Off))
			if m.B.Guard(same).Op == guards.Eq {
				m.marks.relinks[same.Index()] = relink{store.why, m.Latest()}
			}
			value = m.B.Ite(m.Facts.Reduce(m.B.And(m.B.And(store.guard, node.Guard), same)), store.slot.Value, value)
		}
	}
	return value
}

// A relink is the mark of a store through a link, and when the pointer that it may have replaced was last read.
type relink struct {
	why  *history.Mark
	read int32
}

// RelinkedSince returns the mark of a comparison that says whether a store through a link
// has replaced a pointer, if that was read since the given time. Otherwise it returns nil.
func (m *Table) RelinkedSince(comparison guards.Guard, seq int32) *history.Mark {
	if r := m.marks.relinks[comparison.Index()]; r.read >= seq {
		return r.why
	}
	return nil
}

// mayLeadBack reports whether the types, as far as they are known, allow a store to be to the place at from.
func (m *Contents) mayLeadBack(store linkStore, from Target) bool {
	stored, holder := m.TypeOf(store.cell), m.TypeOf(from.Cell)
	if !stored.IsRecord() || holder.Type == shape.None.Type {
		return true
	}
	return slices.ContainsFunc(holder.Around(from.Off), func(p shape.Part) bool { return p.Same(stored) && from.Off-p.Off == store.slot.Off })
}

// stale reports whether a pointer found in memory is to something released, and may have been
// replaced under another name: through that node's own links, or by unknown code.
func (m *Contents) stale(v guards.Term) bool {
	return m.anyReleased && slices.ContainsFunc(m.AllTargets(v), func(t Target) bool {
		if t.Cell == nil || m.Facts.Reduce(t.Cell.Released) == guards.False {
			return false
		}
		return t.Cell.wild != m.wild || slices.ContainsFunc(m.linkStores, func(s linkStore) bool { return s.cell.Descends(t.Cell) })
	})
}

// Equate lets the registers of a state use one name for two pointers that its path has just found
// equal, so that what is done through one is seen through the other. The name that goes
// is one that nothing has been read or written through.
func (m *Contents) Equate(s *State, cond guards.Guard) {
	n := m.B.Guard(cond)
	if n.Op != guards.Eq || cond.Negated() || !m.isPointer(n.X) || !m.isPointer(n.Y) {
		return
	}
	unused := func(t guards.Term) bool {
		if m.B.Term(t).Op != guards.Var {
			return false
		}
		c := m.CellOf(t)
		return c.Symbolic() && len(c.children)+len(c.layers)+len(s.slots(c)) == 0 && c.Released == guards.False
	}
	name, other := n.X, n.Y
	if !unused(other) || m.B.Term(name).Op == guards.Var && unused(name) && m.CellOf(other).Depth < m.CellOf(name).Depth {
		name, other = other, name
	}
	if !unused(other) {
		return
	}
	for i, v := range s.Regs {
		if v == other {
			s.Regs[i] = name
		}
	}
}

// NoteBlindStore records a store such as "*where = p", which may be to any pointer whose address is taken.
func (m *Contents) NoteBlindStore() { m.BlindStore = m.Now() }

// unlessAliased returns a value read from c. If that is a NULL in a global which a blind store may since have set, it may be anything.
func (m *Contents) unlessAliased(c *Cell, value guards.Term) guards.Term {
	if c.Kind != Global || !c.Symbol.Aliased || !c.Symbol.Mutable() || m.TypeOf(c).Scalar().Kind != ir.Pointer {
		return value
	}
	for _, t := range m.AllTargets(value) {
		if t.Null != 0 && m.nulls.times[t.Null] < m.BlindStore {
			why := m.Approximate(history.Aliasing)
			set := m.InventChoice(why)
			m.marks.relinks[set.Index()] = relink{why, m.Now()}
			value = m.B.Ite(m.B.And(t.Guard, set), m.Invent(m.PtrBits, guards.Pointer, why), value)
		}
	}
	return value
}
