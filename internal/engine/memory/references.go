package memory

import (
	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
)

// References are counted only for the function's own blocks, and only up to two. Dropping the
// last one is no release, since a library may have taken its own: the block is just not the function's any more.

// TakeReference notes that p's block has to be given up once more.
func (m *Machine) TakeReference(p guards.Term) {
	m.Held(p, func(c *Cell, when guards.Guard) {
		uncounted := when
		if c.Kind == Heap {
			uncounted, c.spare = m.B.And(when, m.Facts.Reduce(c.spare)), m.B.Or(c.spare, m.When(when))
		}
		if uncounted != guards.False {
			m.Pass(c.Term, uncounted, m.Approximate(history.HandedOver))
		}
	})
}

// DropReference gives p's block up once.
func (m *Machine) DropReference(p guards.Term) {
	m.Held(p, func(c *Cell, when guards.Guard) {
		if last := m.B.And(when, m.Facts.Reduce(c.spare).Not()); last != guards.False {
			m.Pass(c.Term, last, m.Approximate(history.HandedOver))
		}
		c.spare = m.B.And(c.spare, m.When(when).Not())
	})
}
