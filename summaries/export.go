package summaries

import (
	"cmp"
	"slices"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/memory"
)

// An exporter copies terms and guards from the builder into a summary's graph.
type exporter struct {
	*draft
	out   *graph
	index map[int32]int32
	// measures is set if the lengths of strings are named. In the effects they stay unknowns, which cost callers nothing.
	measures bool
	blocks   []sizedBlock
}

func newExporter(d *draft, out *graph) *exporter {
	out.nodes, out.leaves = []guards.Node{{}}, []leaf{{}}
	return &exporter{draft: d, out: out, index: map[int32]int32{0: 0}}
}

func (x *exporter) guard(g guards.Guard) guards.Guard {
	return guards.Guard(x.node(g.Index(), x.b.Guard(g)))<<1 | g&1
}

func (x *exporter) term(t guards.Term) guards.Term { return guards.Term(x.node(int32(t), x.b.Term(t))) }

func (x *exporter) node(id int32, n guards.Node) int32 {
	if i, ok := x.index[id]; ok {
		return i
	}
	out := guards.Node{Op: n.Op, Bits: n.Bits, G: x.guard(n.G), H: x.guard(n.H), X: x.term(n.X), Y: x.term(n.Y)}
	switch n.Op {
	case guards.Const:
		out.Value = n.Value
		if n.Label != 0 {
			out.Label = x.leaf(leaf{kind: nullLeaf, origin: x.m.NullOrigin(n.Label)})
		}
	case guards.Var, guards.Addr:
		out.Op, out.Traits = guards.Var, n.Traits&(guards.Pointer|guards.NonZero|guards.NonNegative)
		if n.Label != 0 {
			x.name(x.m.Cells[n.Label], &out)
		}
		if x.measures && n.Label == 0 {
			x.nameLength(guards.Term(id), &out)
		}
		if n.Op == guards.Var {
			x.keepMark(guards.Term(id), &out)
		}
	default:
	}
	x.out.nodes = append(x.out.nodes, out)
	x.index[id] = int32(len(x.out.nodes) - 1)
	return x.index[id]
}

func (x *exporter) leaf(l leaf) int32 {
	x.out.leaves = append(x.out.leaves, l)
	return int32(len(x.out.leaves) - 1)
}

// keepMark carries the mark of an inner choice into the summary. In an abstracted
// summary each has one, since the conditions that bound it are lost.
func (x *exporter) keepMark(t guards.Term, n *guards.Node) {
	why := x.m.MarkOf(t)
	if x.abstracted {
		why = x.omitted
	}
	switch kind := x.out.leaves[n.Label].kind; {
	case why == nil || kind > failureLeaf:
	case n.Label == 0:
		n.Label = x.leaf(leaf{kind: unknownLeaf, why: &why.Approximation})
	default:
		x.out.leaves[n.Label].why = &why.Approximation
	}
}

// name says what a cell is to the caller. One that has no name there stays an unknown.
func (x *exporter) name(c *memory.Cell, n *guards.Node) {
	switch {
	case c.Kind == memory.Param:
		n.Label = x.leaf(leaf{kind: paramLeaf, param: int(c.Off)})
	case c.Kind == memory.Global:
		n.Label = x.leaf(leaf{kind: globalLeaf, name: c.Symbol.Key})
	case c.Kind == memory.Vague:
		n.Label = x.leaf(leaf{kind: vagueLeaf})
	case c.Kind == memory.Failure:
		n.Label = x.leaf(leaf{kind: failureLeaf, origin: c.Origin})
	case slices.Contains(x.objects, c):
		n.Label = x.leaf(leaf{kind: objectLeaf, name: c.Family, zeroed: c.Zeroed, origin: c.Origin})
		if c.Bytes != 0 {
			x.blocks = append(x.blocks, sizedBlock{c, n.Label})
		}
	case c.Private():
		n.Traits |= guards.NonZero | guards.NonNegative
	case c.Interface || c.Kind == memory.Uninit && slices.Contains(x.objects, c.Parent):
		n.X = x.term(x.m.Offset(c.Parent.Term, c.Off))
		n.Label = x.leaf(leaf{kind: loadLeaf})
	}
}

// affordable returns g if it adds little to the graph, and otherwise its projection.
func (x *exporter) affordable(g guards.Guard, how projection, onlyInputs bool) guards.Guard {
	w := &x.walker
	if !onlyInputs {
		w.skip = func(node int32) bool { _, ok := x.index[node]; return ok }
	}
	w.start(maxNeedNodes)
	w.countGuard(g)
	w.skip = nil
	if w.left >= 0 && (!onlyInputs || len(w.inner) == 0) {
		return g
	}
	return x.project(g, how, fine)
}

// needs lists the caller's pointers that the function uses.
func (x *exporter) needs() []need {
	var uses []memory.Use
	for _, u := range x.m.Uses {
		if u.Strictness != memory.HandedOver && x.nameable(u.Cell, maxNeedDepth) && (u.Cell.Depth <= 1 || u.Cell.Root().Kind == memory.Param) {
			uses = append(uses, u)
		}
	}
	slices.SortStableFunc(uses, func(a, b memory.Use) int { return byImportance(a.Cell, b.Cell) })
	var merged []memory.Use
	for i, first := 0, 0; i < len(uses); i++ {
		u := uses[i]
		if i > 0 && u.Cell != uses[i-1].Cell {
			first = len(merged)
		}
		// The rounds of a loop share an entry. Past the cap, the last entry stands for all later uses.
		at := first + slices.IndexFunc(merged[first:], func(e memory.Use) bool { return e.At == u.At && e.Strictness == u.Strictness })
		if at < first && len(merged)-first >= maxNeedsPerCell && merged[len(merged)-1].Strictness == u.Strictness {
			at = len(merged) - 1
		}
		if at >= first {
			merged[at].Guard, merged[at].NonNull = x.b.Or(merged[at].Guard, u.Guard), merged[at].NonNull && u.NonNull
		} else if len(merged)-first <= maxNeedsPerCell {
			merged = append(merged, u)
		}
	}
	granted := guards.NewFacts(x.b)
	for _, g := range x.granted {
		granted.Assume(g)
	}
	var needs []need
	for limit := len(x.out.nodes) + maxNeedsNodes; len(merged) > 0 && len(needs) < maxNeeds && len(x.out.nodes) < limit; merged = merged[1:] {
		u := merged[0]
		// Whether a member may be NULL usually hangs on other members, in ways that a projection loses.
		how := byFailure
		if u.Cell.Kind == memory.Param {
			how = byChoice
		}
		u.Guard = cmp.Or(granted.Reduce(u.Guard), u.Guard)
		g := x.affordable(u.Guard, how, x.abstracted)
		// A function that tests a pointer means to accept NULL. If it fails to, that is its own finding.
		isNull := x.b.IsZero(u.Cell.Term)
		if g != u.Guard && (u.Cell.Tested || u.NonNull || u.Cell.Depth <= 1 && x.solver.Refutes(x.b.And(u.Guard, isNull))) {
			g = x.b.And(g, isNull.Not())
		}
		if g != guards.False {
			needs = append(needs, need{x.term(u.Cell.Term), x.guard(g), u.Strictness, g != u.Guard, x.placeOf(u.Cell, u.Seq), u.Trail})
		}
	}
	slices.SortStableFunc(needs, func(a, b need) int { return cmp.Compare(a.order, b.order) })
	return needs
}

// fatalReleases lists the releases on the way to an exit or a crash, which can still be the second of their block.
func (x *exporter) fatalReleases(returns bool) []release {
	var releases []release
	for _, r := range x.m.Releases {
		g := r.Guard
		if returns {
			g = x.b.And(g, x.m.Guard().Not())
		}
		if g == guards.False || r.Attempt != guards.False || len(releases) == maxFatalReleases || !x.nameable(r.Cell, 1) || x.b.Len() > maxFatalReleaseNodes || x.solver.Refutes(g) {
			continue
		}
		if g = x.affordable(g, certainly, false); g != guards.False {
			releases = append(releases, release{x.term(x.m.Offset(r.Cell.Term, r.Off)), x.guard(g), r.Family, r.Trail, x.placeOf(r.Cell, r.Seq)})
		}
	}
	return releases
}
