package summaries

import (
	"cmp"
	"slices"

	"github.com/saturnish/saturnish/guards"
)

// A projection replaces a guard by one over a few simple comparisons of inputs.
type projection uint8

const (
	// possibly holds wherever the guard may.
	possibly projection = iota
	// certainly holds only where the guard must.
	certainly
	// byChoice holds where some inner choices make the guard true, whatever the inputs left out are.
	byChoice
	// byFailure is the same, with failing allocations as the only such choices.
	byFailure
)

// projectedAtoms is how many comparisons a projection keeps; a table has a bit for each case.
const projectedAtoms = 8

type table [1 << projectedAtoms / 64]uint64

func (t table) and(u table) table { return table{t[0] & u[0], t[1] & u[1], t[2] & u[2], t[3] & u[3]} }
func (t table) or(u table) table  { return table{t[0] | u[0], t[1] | u[1], t[2] | u[2], t[3] | u[3]} }
func (t table) not() table        { return table{^t[0], ^t[1], ^t[2], ^t[3]} }

// columns[i] is the table of the i-th comparison.
var columns = func() (columns [projectedAtoms]table) {
	for i := range columns {
		for row := range 1 << projectedAtoms {
			columns[i][row/64] |= uint64(row>>i&1) << (row % 64)
		}
	}
	return columns
}()

// cofactor returns t with comparison i fixed.
func (t table) cofactor(i int, value bool) table {
	if !value {
		half := t.and(columns[i].not())
		return half.or(half.mirror(i))
	}
	half := t.and(columns[i])
	return half.or(half.mirror(i))
}

// mirror exchanges the rows that differ in comparison i.
func (t table) mirror(i int) (out table) {
	for w := range t {
		if i < 6 {
			out[w] = t[w]&columns[i][w]>>(1<<i) | t[w]&^columns[i][w]<<(1<<i)
		} else {
			out[w] = t[w^1<<(i-6)]
		}
	}
	return out
}

type atom struct {
	guard guards.Guard
	rank  int // lower is more worth keeping
}

// A detail says which comparisons a projection may keep: how many, and up to what rank.
type detail struct{ atoms, rank int }

var (
	fine   = detail{projectedAtoms, 2*3 + 1} // for what decides ownership or nullness
	coarse = detail{4, 2*1 + 1}              // for what only makes callers forget
	bare   = detail{4, 1}                    // the arguments alone
)

// globalPenalty counts a global as this many loads deeper: callers seldom know it.
const globalPenalty = 2

// The ranks of comparisons that are never kept.
const (
	rankComplex = 1 << 10
	rankInner   = 1 << 11
	rankFailure = 1 << 12
)

func (d *draft) rank(g guards.Guard) int {
	if rank, ok := d.ranks[g]; ok {
		return rank
	}
	w := &d.walker
	w.start(2 * maxSimpleTerm)
	w.countGuard(g)
	rank := 2 * int(w.depth)
	if w.global {
		rank += 2 * globalPenalty
	}
	switch {
	case len(w.inner) == 1 && d.m.IsFailure(w.inner[0]):
		rank = rankFailure
	case len(w.inner) > 0 && (w.inputs == 0 || d.b.Term(d.b.Guard(g).X).Traits&guards.Pointer == 0):
		rank = rankInner
	case w.left < 0 || len(w.inner) > 0 || w.depth > maxDepth:
		rank = rankComplex
	case d.b.Term(d.b.Guard(g).X).Traits&guards.Pointer == 0:
		rank++
	}
	d.ranks[g] = rank
	return rank
}

// ternary says for each case of the kept comparisons whether a guard can be true, and false.
type ternary struct{ canHold, canFail table }

// project evaluates g's Boolean skeleton on every case of the kept comparisons at once.
func (d *draft) project(g guards.Guard, how projection, keep detail) guards.Guard {
	if g == guards.False || g == guards.True {
		return g
	}
	if how == certainly {
		return d.project(g.Not(), possibly, keep).Not()
	}
	order, position := d.skeleton(g)
	var atoms []atom
	for _, node := range order {
		if d.b.Guard(node).Op != guards.Both && d.rank(node) <= keep.rank {
			atoms = append(atoms, atom{node, d.rank(node)})
		}
	}
	if len(atoms) == 0 && how == possibly {
		return guards.True
	}
	slices.SortFunc(atoms, func(a, b atom) int { return cmp.Or(a.rank-b.rank, int(a.guard-b.guard)) })
	atoms = atoms[:min(len(atoms), keep.atoms)]

	d.values = slices.Grow(d.values[:0], len(order))[:len(order)]
	value := func(g guards.Guard) ternary {
		v := d.values[position[g.Index()]]
		if g.Negated() {
			return ternary{v.canFail, v.canHold}
		}
		return v
	}
	for i, node := range order {
		if n := d.b.Guard(node); n.Op == guards.Both {
			x, y := value(n.G), value(n.H)
			d.values[i] = ternary{x.canHold.and(y.canHold), x.canFail.or(y.canFail)}
		} else if kept := slices.IndexFunc(atoms, func(a atom) bool { return a.guard == node }); kept >= 0 {
			d.values[i] = ternary{columns[kept], columns[kept].not()}
		} else if how == possibly || d.rank(node) == rankFailure || how == byChoice && d.rank(node) == rankInner {
			d.values[i] = ternary{table{}.not(), table{}.not()}
		} else {
			d.values[i] = ternary{}
		}
	}
	return d.expand(value(g).canHold, atoms, 0)
}

// skeleton lists the Boolean nodes below g, operands first, and gives each one's place in the list.
func (d *draft) skeleton(g guards.Guard) (order []guards.Guard, position []int32) {
	if len(d.position) <= int(g.Index()) {
		d.position = append(d.position, make([]int32, d.b.Len()-len(d.position))...)
	}
	order, position = d.order[:0], d.position
	var visit func(g guards.Guard)
	visit = func(g guards.Guard) {
		if g.Negated() {
			g = g.Not()
		}
		if at := position[g.Index()]; int(at) < len(order) && order[at] == g {
			return
		}
		if n := d.b.Guard(g); n.Op == guards.Both {
			visit(n.G)
			visit(n.H)
		}
		position[g.Index()] = int32(len(order))
		order = append(order, g)
	}
	visit(g)
	d.order = order
	return order, position
}

// expand turns a table back into a guard.
func (d *draft) expand(t table, atoms []atom, i int) guards.Guard {
	switch t {
	case table{}:
		return guards.False
	case table{}.not():
		return guards.True
	}
	high, low := t.cofactor(i, true), t.cofactor(i, false)
	if high == low {
		return d.expand(t, atoms, i+1)
	}
	return d.b.Choose(atoms[i].guard, d.expand(high, atoms, i+1), d.expand(low, atoms, i+1))
}
