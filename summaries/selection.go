package summaries

import (
	"cmp"

	"github.com/saturnish/saturnish/guards"
)

// A selection is the comparisons that are most worth keeping below some node, the best first. The rest is False.
type selection [projectedAtoms]guards.Guard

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

// noAtoms is the index of the empty selection.
const noAtoms = 1

// choose returns the index of a guard's selection.
func (d *draft) choose(g guards.Guard) int32 {
	if int(g.Index()) >= len(d.chosen) {
		d.chosen = append(d.chosen, make([]int32, d.b.Len()-len(d.chosen))...)
		d.places = append(d.places, make([]int32, d.b.Len()-len(d.places))...)
	}
	i := d.chosen[g.Index()]
	switch n := d.b.Guard(g); {
	case i != 0:
	case n.Op == guards.Both:
		i = d.merge(d.choose(n.G), d.choose(n.H))
	case d.rank(g&^1) <= fine.rank:
		i, d.selections = int32(len(d.selections)), append(d.selections, selection{g &^ 1})
	default:
		i = noAtoms
	}
	d.chosen[g.Index()] = i
	return i
}

func (d *draft) merge(i, j int32) int32 {
	if i, j = min(i, j), max(i, j); i == j || i == noAtoms {
		return j
	}
	if known, ok := d.merged[[2]int32{i, j}]; ok {
		return known
	}
	var both selection
	x, y := d.selections[i][:], d.selections[j][:]
	for n := range both {
		switch {
		case x[0] == y[0]:
			both[n], x, y = x[0], x[1:], y[1:]
		case y[0] == guards.False || x[0] != guards.False && cmp.Or(d.rank(x[0])-d.rank(y[0]), int(x[0]-y[0])) < 0:
			both[n], x = x[0], x[1:]
		default:
			both[n], y = y[0], y[1:]
		}
	}
	result := i
	if both == d.selections[j] {
		result = j
	} else if both != d.selections[i] {
		result, d.selections = int32(len(d.selections)), append(d.selections, both)
	}
	d.merged[[2]int32{i, j}] = result
	return result
}
