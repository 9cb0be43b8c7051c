package summaries

import (
	"cmp"
	"slices"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/engine/memory"
)

// A draft is a summary in the terms of the function's own builder. Whatever it
// leaves out is made to escape on its own fork of the machine, at the function's exit.
type draft struct {
	effects
	m          *memory.Machine
	b          *guards.Builder
	solver     *guards.Solver
	walker     walker
	granted    []guards.Guard // conditions on inner choices that the summary takes to hold, since it returns
	abstracted bool
	omitted    *history.Mark             // of whatever the summary leaves out
	objects    []*memory.Cell            // the heap cells that the caller receives
	holders    map[*memory.Cell][]holder // of each heap cell
	// united maps the guards that tell an owned block from one lost track of to the choices that may stand for them.
	united map[guards.Guard]guards.Guard
	*projector
}

func newDraft(m *memory.Machine, solver *guards.Solver) *draft {
	d := &draft{m: m, b: m.B, solver: solver, walker: walker{m: m}, projector: newProjector()}
	d.omitted = &history.Mark{Approximation: history.Approximation{Reason: history.Summarised, Site: m.SiteOf(m.Body.Pos), Callee: m.Func.Name()}}
	d.globalsWhy = d.omitted.Approximation
	return d
}

// Extract returns the summary of the function that ran on the caller's machine, and leaves
// the machine as it is. That must be in the exit state, if the function returns.
func (c *Caller) Extract(solver *guards.Solver, result guards.Term, returns bool) *Summary {
	m := c.m.Fork(c.m.State)
	d := newDraft(m, solver)
	defer projectors.Put(d.projector)
	solver.Allow(maxSolverWork)
	s := &Summary{params: len(m.Body.Params)}
	returns = returns && d.dropEmptyFailures(result)
	if returns {
		d.result = d.simplify(m.WithTestedNulls(result, m.Tests, nil), simplifyDepth)
		d.followRecursion()
		d.uniteBlocks()
		d.collectWrites()
		d.trustSign()
		d.collectOwnership()
		d.returns, s.roughReturn = d.returnGuard()
		if d.abstracted = !d.fits(); d.abstracted {
			d.abstract()
		}
	}
	x := newExporter(d, &s.graph)
	s.abstracted, s.storesBlindly = d.abstracted, m.BlindStore != 0
	s.effects = d.mapCore(x.term, x.guard)
	s.returns = x.guard(d.returns)
	s.pure = !m.Impure && !s.writes() && len(m.Allocations) == 0
	s.readsGlobals = c.readsGlobals || slices.ContainsFunc(m.Globals, func(g *memory.Cell) bool { return g.Symbol.Mutable() })
	s.needs = x.needs()
	s.fatalReleases = x.fatalReleases(returns)
	for _, cell := range c.callbacks[:min(len(c.callbacks), maxCallbacks)] {
		s.callbacks = append(s.callbacks, x.term(cell.Term))
	}
	s.extents = x.extents(s.params)
	s.nodes, s.leaves = slices.Clone(s.nodes), slices.Clone(s.leaves) // without the room to grow, since all summaries stay in memory
	return s
}

const simplifyDepth = 5

// simplify reduces the outer choices of t, given that the function returns.
func (d *draft) simplify(t guards.Term, depth int) guards.Term {
	if t == 0 {
		return 0
	}
	t = d.m.Facts.Select(t)
	if n := d.b.Term(t); n.Op == guards.Ite && depth > 0 {
		return d.b.Ite(d.m.Facts.Reduce(n.G), d.simplify(n.X, depth-1), d.simplify(n.Y, depth-1))
	}
	return t
}

// nameable reports whether a caller can tell which of its cells c is.
func (d *draft) nameable(c *memory.Cell, depth uint8) bool {
	if !c.Interface || c.Depth > depth {
		return false
	}
	for ; c != nil; c = c.Parent {
		if c.Kind == memory.Element && !d.walker.isSimple(c.Index) {
			return false
		}
	}
	return true
}

// byImportance puts what is near the parameters first, and globals last.
func byImportance(a, b *memory.Cell) int {
	rank := func(c *memory.Cell) int {
		if c.Root().Kind == memory.Global {
			return 2*int(c.Depth) + 3
		}
		return 2 * int(c.Depth)
	}
	return cmp.Or(cmp.Compare(rank(a), rank(b)), cmp.Compare(a.ID, b.ID))
}

// collectWrites lists the stores and bulk writes that the caller can see.
func (d *draft) collectWrites() {
	var written []*memory.Cell
	for _, c := range d.m.Cells[1:] {
		if c.Interface && c.Kind != memory.Element && len(d.m.Slots(c))+len(c.Layers()) > 0 {
			written = append(written, c)
		}
	}
	slices.SortFunc(written, byImportance)
	for _, clobber := range d.m.GlobalClobbers {
		i := 0
		if clobber.Static {
			i = 1
		}
		d.globals[i] = d.b.Or(d.globals[i], d.m.Facts.Reduce(clobber.Guard))
		d.globalsWhy = clobber.Why.Approximation
	}
	forgotten := 0
	for _, c := range written {
		if c.Kind == memory.Global && slices.ContainsFunc(c.Layers(), func(l memory.Layer) bool { return !l.Implied }) {
			forgotten++
		}
	}
	if forgotten > maxGlobalEffects {
		d.globals[1] = guards.True
	}
	if d.result != 0 {
		d.receive(d.result)
	}
	done := 0
	for i := 0; ; i++ {
		for ; done < len(d.objects); done++ {
			d.collectCell(d.objects[done])
		}
		if i == len(written) {
			return
		}
		d.collectCell(written[i])
	}
}

// receive adds the heap cells that v points to to the objects, or lets them escape.
func (d *draft) receive(v guards.Term) {
	d.m.Held(v, func(c *memory.Cell, when guards.Guard) {
		switch {
		case !c.Private() || slices.Contains(d.objects, c):
		case c.Kind == memory.Heap && len(d.objects) < maxObjects && d.m.Facts.Reduce(d.m.Fate(c).Escaped) != guards.True:
			d.objects = append(d.objects, c)
		default:
			d.m.Escape(c.Term, when, d.omitted)
		}
	})
}

func (d *draft) collectCell(c *memory.Cell) {
	// A destructor's stores are of no interest. But where it has lost track of the members, it may have released them.
	if gone := d.m.Facts.Reduce(c.Released); gone == guards.True || gone != guards.False && c.Used != guards.False && d.solver.Refutes(d.m.When(d.b.And(c.Used, gone.Not()))) {
		for _, l := range c.Layers() {
			if c.Interface && l.Source.Forgotten && !l.KeepsPointers {
				d.m.Share(c.Term, l.Range, d.m.Facts.Reduce(l.Guard), d.m.MarkOf(l.Source.Term))
			}
		}
		return
	}
	if c.Interface && !d.nameable(c, maxWriteDepth) {
		d.dropContents(c)
		if c.Depth <= maxWriteDepth { // it is behind an index that the caller cannot compute
			d.clobberAncestor(c)
		}
		return
	}
	fills, stores := d.layerFills(c), d.slotStores(c)
	if d.globals[1] == guards.True && c.Root().Kind == memory.Global {
		fills = slices.DeleteFunc(fills, func(f fill) bool { return f.kind <= clobberFill })
	}
	if len(d.fills)+len(fills) > maxFills || len(d.stores)+len(stores) > maxStores {
		d.summariseCell(c, fills, stores)
		return
	}
	d.fills = append(d.fills, fills...)
	d.keep(stores)
}

func (d *draft) keep(stores []store) {
	d.stores = append(d.stores, stores...)
	for _, s := range stores {
		d.receive(s.Value)
	}
}

// summariseCell forgets the span of what was written to c, and keeps the pointers if there is room.
func (d *draft) summariseCell(c *memory.Cell, fills []fill, stores []store) {
	span := fill{Range: memory.Range{Lo: memory.Everything.Hi, Hi: memory.Everything.Lo}, kind: forgetFill, pointer: c.Term, guard: guards.True, why: d.omitted.Approximation}
	var sparing []fill
	for _, f := range fills {
		if f.KeepsPointers {
			f.Lo, f.Hi, f.guard = memory.Everything.Lo, memory.Everything.Hi, guards.True
			sparing = []fill{f}
			continue
		}
		span.Lo, span.Hi = min(span.Lo, f.Lo), max(span.Hi, f.Hi)
		if f.kind == clobberFill {
			span.kind = clobberFill
		}
	}
	for _, l := range c.Layers() {
		d.m.ShareSource(l, guards.True, d.omitted)
	}
	var pointers []store
	for _, s := range stores {
		if s.Pointer && c.Depth == 0 && c.Kind != memory.Global && len(d.stores)+len(pointers) < maxStores+maxStores/2 {
			pointers = append(pointers, s)
			continue
		}
		span.Lo, span.Hi = min(span.Lo, s.Off), max(span.Hi, s.Off+s.Size)
		d.m.EscapeFrom(c, s.Value, guards.True, d.omitted)
	}
	d.fills = append(d.fills, sparing...)
	switch {
	case span.Lo >= span.Hi:
	case len(d.fills) < 2*maxFills || c.Kind == memory.Heap || c.Kind == memory.Param:
		d.fills = append(d.fills, span)
	case c.Kind == memory.Global:
		d.globals[1] = guards.True
	default:
		d.clobberAncestor(c)
	}
	d.keep(pointers)
}

func (d *draft) dropContents(c *memory.Cell) {
	for _, s := range d.m.Slots(c) {
		d.m.EscapeFrom(c, s.Value, guards.True, d.omitted)
	}
	for _, l := range c.Layers() {
		d.m.ShareSource(l, guards.True, d.omitted)
	}
}

// clobberAncestor stands in for the writes to c with a clobber of the first cell on the way to it.
func (d *draft) clobberAncestor(c *memory.Cell) {
	root := c.Root()
	for c.Parent != root {
		c = c.Parent
	}
	f := fill{Range: memory.Everything, kind: clobberFill, pointer: c.Term, guard: guards.True, why: d.omitted.Approximation}
	if c.Kind == memory.Element {
		f.Range, f.pointer = memory.Range{Hi: memory.Everything.Hi, Size: int64(d.m.PtrBits / 8)}, root.Term
	}
	switch {
	case slices.Contains(d.fills, f):
	case root.Kind == memory.Global && len(d.fills) >= 2*maxFills:
		d.globals[1] = guards.True
	default:
		d.fills = append(d.fills, f)
	}
}

func (d *draft) layerFills(c *memory.Cell) []fill {
	var fills []fill
	for _, l := range c.Layers() {
		f := fill{Range: l.Range, kind: forgetFill, pointer: c.Term, guard: d.m.Facts.Reduce(l.Guard), why: d.omitted.Approximation}
		if why := d.m.MarkOf(l.Source.Term); why != nil {
			f.why = why.Approximation
		}
		switch {
		case f.guard == guards.False || l.Implied:
			continue
		case l.Deep:
			f.kind = clobberFill
		case l.Source.Unbroken:
			f.unbroken = true
		case l.Zeroes():
			f.kind, f.origin = zeroFill, l.Source.Origin
		case d.nameable(l.Source, maxDepth):
			f.kind, f.source = copyFill, d.m.Offset(l.Source.Term, l.Delta)
		default:
			d.m.ShareSource(l, guards.True, d.omitted)
		}
		// Earlier forgetting of the same range is folded in; later writes win either way.
		if f.kind <= clobberFill {
			if i := slices.IndexFunc(fills, func(e fill) bool { return e.kind == f.kind && e.Range == f.Range && !e.unbroken && !f.unbroken }); i >= 0 {
				f.guard = d.b.Or(f.guard, fills[i].guard)
				fills = slices.Delete(fills, i, i+1)
			}
		}
		fills = append(fills, f)
	}
	return fills
}

func (d *draft) slotStores(c *memory.Cell) []store {
	var stores []store
	for _, s := range d.m.Slots(c) {
		s.Value = d.simplify(s.Value, simplifyDepth)
		if len(c.Layers()) > 0 || s.Value != d.m.Initial(c, s) {
			stores = append(stores, store{s, c.Term})
		}
	}
	return stores
}

// returnGuard is the guard of the exit, with the conditions that only concern
// inner choices of no consequence projected onto the inputs. That is what makes an
// allocator that exits on failure plainly return. It reports whether that has lost something about the inputs.
func (d *draft) returnGuard() (returns guards.Guard, rough bool) {
	w := &d.walker
	w.start(maxExactNodes)
	d.mapCore(w.countTerm, w.countGuard)
	if w.left < 0 {
		return d.m.Guard(), false
	}
	shared := w.inner
	returns, rest := guards.True, guards.True
	var add func(g guards.Guard)
	add = func(g guards.Guard) {
		if n := d.b.Guard(g); n.Op == guards.Both && !g.Negated() {
			add(n.G)
			add(n.H)
			return
		}
		w.start(maxExactNodes)
		w.countGuard(g)
		if w.left >= 0 && len(w.inner) == 0 || len(shared) > 0 && (w.left < 0 || slices.ContainsFunc(w.inner, func(t guards.Term) bool { return slices.Contains(shared, t) })) {
			returns = d.b.And(returns, g)
		} else {
			if rest = d.b.And(rest, g); w.inputs > 0 || w.left < 0 {
				rough = true
			} else {
				d.granted = append(d.granted, g)
			}
		}
	}
	add(d.m.Guard())
	return d.b.And(returns, d.project(rest, possibly, bare)), rough
}

func (d *draft) fits() bool {
	d.walker.start(maxExactNodes)
	d.walker.countGuard(d.returns)
	d.mapCore(d.walker.countTerm, d.walker.countGuard)
	return d.walker.left >= 0
}

// leaves returns the values that t chooses among.
func (d *draft) leaves(t guards.Term) []alternative {
	var found []alternative
	for _, target := range d.m.Targets(t) {
		value := d.b.Labelled(d.b.Bits(t), uint64(target.Off), target.Null)
		if target.Cell != nil {
			value = d.m.Offset(d.b.Convert(guards.SExt, target.Cell.Term, d.b.Bits(t)), target.Off)
		}
		found = append(found, alternative{value, target.Guard})
	}
	return found
}

// dropEmptyFailures takes a wrapper not to fail if it lets a failure through only for a size
// of 0, as in "if (!p && size) abort()". It allows for malloc(0) giving NULL, which is no failure.
// It reports whether the function still returns.
func (d *draft) dropEmptyFailures(result guards.Term) bool {
	m, b := d.m, d.b
	if result == 0 {
		return true
	}
	failed := guards.False
	for _, t := range m.Targets(result) {
		if t.Null != 0 && m.NullOrigin(t.Null).Failure() {
			failed = b.Or(failed, t.Guard)
		}
	}
	if failed == guards.False {
		return true
	}
	passed := map[guards.Term]bool{}
	for _, c := range m.CallValues {
		m.Mention(passed, c.Value)
	}
	sized := guards.True
	for _, p := range m.Params() {
		if passed[p.Term] && b.Bits(p.Term) == m.PtrBits && !p.Var.Pointer {
			sized = b.And(sized, b.IsZero(p.Term).Not())
		}
	}
	return sized == guards.True || !d.solver.Refutes(m.When(b.And(failed, sized))) || m.Assume(failed.Not())
}

func (d *draft) placeOf(c *memory.Cell, seq int32) place {
	return place{order: seq, path: d.m.AccessPath(c), param: int(c.Root().Off)}
}
