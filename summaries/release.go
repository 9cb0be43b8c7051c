package summaries

import (
	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/cells"
)

// release tells a certain release from one that hangs on something unknown, such as a reference count.
func (c *Caller) release(r release, in *instance) {
	m := c.m
	// Tests of the way to the pointer only say that there is something to release.
	mark := m.Facts.Mark()
	for _, t := range m.Targets(r.pointer) {
		for cell := t.Cell; cell != nil; cell = cell.Parent {
			if cell.Symbolic() {
				m.Facts.Assume(c.b.IsZero(cell.Term).Not())
			}
		}
	}
	condition := m.Facts.Reduce(r.guard)
	m.Facts.Undo(mark)

	d := doubt{Caller: c, firstTerm: in.firstTerm, upper: map[guards.Guard]guards.Guard{}}
	perhaps := d.bound(condition)
	first := len(m.Releases)
	m.Release(r.pointer, r.guard, d.unsure, r.family, cells.Trail{Act: cells.Called, Text: in.call.name(), Arg: cells.ArgumentText(in.call.Args, r.pointer), Inner: r.trail})
	for i := range m.Releases[first:] {
		m.Releases[first+i].Knowing = len(in.summary.needs) > 0 || len(in.summary.releases) > 1
	}
	m.Escape(r.pointer, c.b.And(perhaps, condition.Not()))
}

// A doubt examines the condition of a release.
type doubt struct {
	*Caller
	firstTerm guards.Term
	upper     map[guards.Guard]guards.Guard
	unsure    bool // it depends on memory or on inner choices, not just on parameters and failures
}

// bound returns a guard that holds wherever g would for some values of what has been forgotten.
func (d *doubt) bound(g guards.Guard) guards.Guard {
	if g == guards.False || g == guards.True {
		return g
	}
	upper, ok := d.upper[g]
	if ok {
		return upper
	}
	switch n := d.b.Guard(g); {
	case len(d.upper) > maxExactNodes:
		d.unsure, upper = true, guards.True
	case n.Op == guards.Both && g.Negated():
		upper = d.b.Or(d.bound(n.G.Not()), d.bound(n.H.Not()))
	case n.Op == guards.Both:
		upper = d.b.And(d.bound(n.G), d.bound(n.H))
	case d.forgotten(g):
		upper = guards.True
	default:
		upper = g
	}
	d.upper[g] = upper
	return upper
}

func (d *doubt) forgotten(atom guards.Guard) bool {
	w := &d.walker
	w.start(maxNeedNodes)
	w.countGuard(atom)
	forgotten := w.left < 0
	d.unsure = d.unsure || w.left < 0 || w.depth > 0
	for _, t := range w.inner {
		if n := d.b.Term(t); n.Op == guards.Var && !d.m.IsFailure(t) {
			d.unsure = true
			forgotten = forgotten || n.Bits > 1 && (n.Label != 0 || t < d.firstTerm)
		}
	}
	return forgotten
}
