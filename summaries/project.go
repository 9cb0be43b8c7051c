package summaries

import (
	"slices"
	"sync"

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

// A detail says which comparisons a projection may keep: how many, and up to what rank.
type detail struct{ atoms, rank int }

var (
	fine   = detail{projectedAtoms, 2*3 + 1} // for what decides ownership or nullness
	coarse = detail{4, 2*1 + 1}              // for what only makes callers forget
	bare   = detail{4, 1}                    // the arguments alone
)

// ternary says for each case of the kept comparisons whether a guard can be true, and false.
type ternary struct{ canHold, canFail table }

// A projector keeps what projections have worked out, since the guards of one function share most of their nodes.
type projector struct {
	ranks      map[guards.Guard]int
	chosen     []int32 // by node: an index into selections, or 0 if it is not known yet
	selections []selection
	merged     map[[2]int32]int32

	// The sheet has the tables of nodes for the last selection, which the next guard often has too.
	kept   selection
	how    projection
	sheet  []row
	places []int32 // by node: its row, if that names it
}

type row struct {
	node int32
	ternary
}

// projectors holds idle ones, for the sake of their long lists.
var projectors = sync.Pool{New: func() any { return new(projector) }}

func newProjector() *projector {
	p, _ := projectors.Get().(*projector)
	*p = projector{
		ranks: map[guards.Guard]int{}, merged: map[[2]int32]int32{}, chosen: p.chosen[:0], sheet: p.sheet[:0], places: p.places[:0],
		selections: append(p.selections[:0], selection{}, selection{}),
	}
	return p
}

// project evaluates g's Boolean skeleton on every case of the kept comparisons at once.
func (d *draft) project(g guards.Guard, how projection, keep detail) guards.Guard {
	if g == guards.False || g == guards.True {
		return g
	}
	if how == certainly {
		return d.project(g.Not(), possibly, keep).Not()
	}
	best := d.choose(g)
	kept := d.selections[best]
	for i, atom := range kept {
		if atom != guards.False && (i >= keep.atoms || d.rank(atom) > keep.rank) {
			kept[i] = guards.False
		}
	}
	if kept[0] == guards.False && how == possibly {
		return guards.True
	}
	if kept != d.kept || how != d.how {
		d.kept, d.how, d.sheet = kept, how, d.sheet[:0]
	}
	return d.expand(d.tables(g).canHold, kept[:], 0)
}

var anyCase = table{}.not()

func (d *draft) tables(g guards.Guard) ternary {
	var v ternary
	switch n, at := d.b.Guard(g), d.places[g.Index()]; {
	case int(at) < len(d.sheet) && d.sheet[at].node == g.Index():
		v = d.sheet[at].ternary
	case d.how == possibly && !d.mentionsKept(g):
		return ternary{anyCase, anyCase}
	case n.Op != guards.Both:
		v = d.atomTables(g &^ 1)
	default:
		x, y := d.tables(n.G), d.tables(n.H)
		v = ternary{x.canHold.and(y.canHold), x.canFail.or(y.canFail)}
		d.places[g.Index()], d.sheet = int32(len(d.sheet)), append(d.sheet, row{g.Index(), v})
	}
	if g.Negated() {
		return ternary{v.canFail, v.canHold}
	}
	return v
}

func (d *draft) atomTables(atom guards.Guard) ternary {
	if i := slices.Index(d.kept[:], atom); i >= 0 {
		return ternary{columns[i], columns[i].not()}
	}
	if rank := d.rank(atom); rank == rankFailure || d.how == byChoice && rank == rankInner {
		return ternary{anyCase, anyCase}
	}
	return ternary{}
}

// mentionsKept reports whether a kept comparison lies below g. If so, the best one there is among them.
func (d *draft) mentionsKept(g guards.Guard) bool {
	best := d.selections[d.chosen[g.Index()]][0]
	return best != guards.False && slices.Contains(d.kept[:], best)
}

// expand turns a table back into a guard.
func (d *draft) expand(t table, atoms []guards.Guard, i int) guards.Guard {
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
	return d.b.Choose(atoms[i], d.expand(high, atoms, i+1), d.expand(low, atoms, i+1))
}
