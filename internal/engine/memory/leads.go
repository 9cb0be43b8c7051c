package memory

import "github.com/saturnish/saturnish/guards"

// leads says roughly where a value may point. Unlike its guarded cell set, it costs no new guards.
type leads uint8

const (
	toFollowed leads = 1 << iota // a cell whose escape matters: the function's own, or one of its caller's
	toBlock                      // the start of a heap block
	leadsKnown
)

func (m *Pointers) mayLead(v guards.Term, where leads) bool { return m.leadsOf(v)&where != 0 }

// leadsOf follows a term as derive does.
func (m *Pointers) leadsOf(v guards.Term) leads {
	if m.sets.leads = byNode(m.sets.leads, int32(v), m.B); m.sets.leads[v] != 0 {
		return m.sets.leads[v]
	}
	found := leadsKnown
	switch n := m.B.Term(v); {
	case n.Op == guards.Ite:
		found = m.leadsOf(n.X) | m.leadsOf(n.Y)
	case n.Op == guards.ZExt || n.Op == guards.SExt || n.Op == guards.Trunc:
		found = m.leadsOf(n.X)
	case n.Op > guards.Trunc:
		found = m.leadsOf(n.X) &^ toBlock
	case n.Op == guards.Const || n.Label == 0:
	case m.Cells[n.Label].Kind == Heap:
		found |= toFollowed | toBlock
	case m.Cells[n.Label].followed():
		found |= toFollowed
	}
	m.sets.leads[v] = found
	return found
}

// followed reports whether it matters that c escapes.
func (c *Cell) followed() bool { return c.Private() || c.Interface && c.Kind != Global }
