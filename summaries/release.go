package summaries

import (
	"slices"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/engine/memory"
)

// release tells a certain release from one that hangs on something unknown, such as a reference count.
func (c *Caller) release(r release, in *instance) {
	m := c.m
	// Tests of the way to the pointer only say that there is something to release.
	mark := m.Facts.Mark()
	targets := m.Targets(r.pointer)
	m.Facts.Assume(c.b.IsZero(r.pointer).Not())
	for _, t := range targets {
		for cell := t.Cell; cell != nil; cell = cell.Parent {
			if cell.Symbolic() {
				m.Facts.Assume(c.b.IsZero(cell.Term).Not())
			}
		}
	}
	condition := m.Facts.Reduce(r.guard)
	m.Facts.Undo(mark)

	d := doubt{Caller: c, firstTerm: in.firstTerm, bounds: map[guards.Guard][2]guards.Guard{}}
	surely, perhaps := d.bound(condition)
	step := history.Trail{Act: history.Called, Text: in.call.name(), Arg: history.ArgumentText(in.call.Args, r.pointer), Member: in.member(r.place), Inner: r.trail}
	if !d.unsure {
		m.Release(r.pointer, r.guard, false, r.family, step)
	} else {
		m.Release(r.pointer, c.b.And(r.guard, surely), false, r.family, step)
		m.Release(r.pointer, c.b.And(r.guard, surely.Not()), true, r.family, step)
	}
	if doubtful := c.b.And(perhaps, condition.Not()); doubtful != guards.False {
		m.Escape(r.pointer, doubtful, m.Approximate(history.Summarised))
	}
}

// A doubt examines the condition of a release.
type doubt struct {
	*Caller
	firstTerm guards.Term
	bounds    map[guards.Guard][2]guards.Guard
	unsure    bool // it depends on memory or on inner choices, not just on parameters and failures
}

// bound returns where g holds whatever the memory and the inner choices are, and
// where it would for some values of what has been forgotten.
func (d *doubt) bound(g guards.Guard) (surely, perhaps guards.Guard) {
	if g == guards.False || g == guards.True {
		return g, g
	}
	if known, ok := d.bounds[g]; ok {
		return known[0], known[1]
	}
	switch n := d.b.Guard(g); {
	case len(d.bounds) > maxExactNodes:
		d.unsure, perhaps = true, guards.True
	case n.Op == guards.Both:
		join, sign := d.b.And, g&1
		if g.Negated() {
			join = d.b.Or
		}
		surelyG, perhapsG := d.bound(n.G ^ sign)
		surelyH, perhapsH := d.bound(n.H ^ sign)
		surely, perhaps = join(surelyG, surelyH), join(perhapsG, perhapsH)
	default:
		surely, perhaps = d.boundAtom(g)
	}
	d.bounds[g] = [2]guards.Guard{surely, perhaps}
	return surely, perhaps
}

func (d *doubt) boundAtom(atom guards.Guard) (surely, perhaps guards.Guard) {
	w := &d.walker
	w.start(maxNeedNodes)
	w.countGuard(atom)
	unsure, forgotten := w.left < 0 || w.depth > 0, w.left < 0
	for _, t := range w.inner {
		if n := d.b.Term(t); n.Op == guards.Var && !d.m.IsFailure(t) {
			unsure = true
			forgotten = forgotten || n.Bits > 1 && (n.Label != 0 || t < d.firstTerm)
		}
	}
	surely, perhaps = atom, atom
	if unsure {
		d.unsure, surely = true, guards.False
	}
	if forgotten {
		perhaps = guards.True
	}
	return surely, perhaps
}

// releasesAlias reports whether the callee releases a block that it also uses under
// another name. Which comes first is not in the summary.
func (c *Caller) releasesAlias(s *Summary, k call) bool {
	if len(s.releases) == 0 || s.abstracted {
		return false
	}
	in := c.instantiate(s, k)
	for _, r := range s.releases {
		if s.leaves[s.nodes[r.pointer].Label].kind == objectLeaf {
			continue
		}
		released := c.m.Targets(in.term(r.pointer))
		for _, n := range s.needs {
			if n.pointer != r.pointer && slices.ContainsFunc(c.m.Targets(in.term(n.pointer)), func(t memory.Target) bool {
				return t.Cell != nil && t.Cell.Kind == memory.Heap && slices.ContainsFunc(released, func(u memory.Target) bool { return u.Cell == t.Cell })
			}) {
				return true
			}
		}
	}
	return false
}
