package summaries

import (
	"slices"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/memory"
)

// A class is one kind of result: a constant, an object, or an unknown of one sign.
type class struct {
	guard    guards.Guard // in the function's own terms
	selected guards.Guard // in those of the abstracted summary
	failure  bool         // the result is NULL or a negative constant
}

type verdict uint8

const (
	sometimes verdict = iota
	always
	never
)

// An abstraction rewrites a draft that is too large, class by class.
type abstraction struct {
	*draft
	classes  []class
	verdicts map[[2]guards.Guard]verdict
	examined map[[2]guards.Guard]bool
	bounds   map[guards.Guard][2]guards.Guard
	choices  map[guards.Guard]guards.Guard
	facts    map[guards.Guard]*guards.Facts // by the guard of a class
	queries  int
	thorough int // the queries that were
}

func (d *draft) abstract() {
	a := &abstraction{
		draft: d, verdicts: map[[2]guards.Guard]verdict{}, examined: map[[2]guards.Guard]bool{}, bounds: map[guards.Guard][2]guards.Guard{},
		choices: map[guards.Guard]guards.Guard{}, facts: map[guards.Guard]*guards.Facts{},
	}
	a.classify()
	d.beyond = guards.False
	for i := range d.releases {
		a.release(&d.releases[i])
	}
	for i := range d.stores {
		s := &d.stores[i]
		s.Value = a.value(s.Value, d.m.CellOf(s.pointer))
	}
	for i := range d.fills {
		a.fill(&d.fills[i])
	}
	d.collectEscapes()
	for i, e := range d.escapes {
		d.escapes[i].guard = a.above(e.guard, e.pointer, true)
	}
	for i, f := range d.fills {
		if f.kind == shareFill {
			d.fills[i].guard = a.above(f.guard, f.pointer, false)
		}
	}
	for i, g := range d.globals {
		d.globals[i] = d.project(g, possibly, bare)
	}
}

func (a *abstraction) possible(g guards.Guard) bool {
	a.queries++
	return !a.solver.Refutes(a.b.And(g, a.m.Guard()))
}

// judge says how g behaves within a class. Without the solver it sees only what is plain.
func (a *abstraction) judge(g guards.Guard, c class, solve bool) verdict {
	key := [2]guards.Guard{g, c.guard}
	v, ok := a.verdicts[key]
	if ok {
		return v
	}
	if a.facts[c.guard] == nil {
		a.facts[c.guard] = guards.NewFacts(a.b)
		a.facts[c.guard].Assume(a.m.Guard())
		a.facts[c.guard].Assume(c.guard)
	}
	reduced := a.facts[c.guard].Reduce(g)
	solve = solve && a.queries < maxQueries
	switch {
	case reduced == guards.True:
		v = always
	case reduced == guards.False, solve && !a.possible(a.b.And(c.guard, g)):
		v = never
	case solve && !a.possible(a.b.And(c.guard, g.Not())):
		v = always
	}
	a.verdicts[key] = v
	return v
}

func (a *abstraction) projected(g guards.Guard) (low, high guards.Guard) {
	bounds, ok := a.bounds[g]
	if !ok {
		bounds = [2]guards.Guard{a.project(g, certainly, fine), a.project(g, possibly, fine)}
		a.bounds[g] = bounds
	}
	return bounds[0], bounds[1]
}

// above returns a guard of the abstracted summary that g implies, for an effect on what p points to.
// That an argument is left alone when the function fails is worth some effort to show.
func (a *abstraction) above(g guards.Guard, p guards.Term, solve bool) guards.Guard {
	n := a.b.Term(p)
	// A class may be chosen on inputs that rule it out in truth. It must still bring its effects along.
	over := guards.True
	if n.Op != guards.Addr || !a.m.CellOf(p).Private() {
		over = a.project(g, possibly, coarse)
	}
	if len(a.classes) < 2 {
		return over
	}
	argument := n.Op == guards.Var && n.Label != 0 && a.m.Cells[n.Label].Kind == memory.Param
	for _, c := range a.classes {
		v := a.judge(g, c, solve || argument)
		if argument {
			v = a.examine(g, c)
		}
		switch v {
		case never:
			over = a.b.And(over, c.selected.Not())
		case always:
			over = a.b.Or(over, c.selected)
		case sometimes:
		}
	}
	return over
}

// examine is judge with the whole solver, for a class of failures, to see whether g is never true there.
func (a *abstraction) examine(g guards.Guard, c class) verdict {
	key := [2]guards.Guard{g, c.guard}
	if a.judge(g, c, true) == sometimes && c.failure && a.thorough < maxThoroughQueries && !a.examined[key] {
		a.thorough++
		if a.examined[key] = true; a.solver.Solve(a.m.When(a.b.And(c.guard, g))) == guards.Unsatisfiable {
			a.verdicts[key] = never
		}
	}
	return a.verdicts[key]
}

// between returns guards of the abstracted summary that imply g, and that g implies.
func (a *abstraction) between(g guards.Guard, solve bool) (low, high guards.Guard) {
	under, over := a.projected(g)
	if under == over && len(a.classes) < 2 {
		return under, over
	}
	for i, c := range slices.Backward(a.classes) {
		lo, hi := under, over
		switch a.judge(g, c, solve) {
		case always:
			lo, hi = guards.True, guards.True
		case never:
			lo, hi = guards.False, guards.False
		case sometimes:
		}
		if i < len(a.classes)-1 {
			lo, hi = a.b.Choose(c.selected, lo, low), a.b.Choose(c.selected, hi, high)
		}
		low, high = lo, hi
	}
	return low, high
}

// release keeps the cases in which the release is certain. In the doubtful ones the block escapes.
func (a *abstraction) release(r *release) {
	// Where there is nothing to release, it does not matter whether it would be.
	exists := guards.True
	for _, t := range a.m.Targets(r.pointer) {
		for c := t.Cell; c != nil; c = c.Parent {
			if c.Symbolic() && a.b.Bits(c.Term) == a.m.PtrBits {
				exists = a.b.And(exists, a.b.IsZero(c.Term).Not())
			}
		}
	}
	low, high := a.between(a.b.Or(r.guard, exists.Not()), true)
	if low != high {
		for _, c := range a.classes {
			if a.judge(a.b.Or(r.guard, exists.Not()), c, true) == sometimes && a.examine(r.guard, c) != never {
				a.m.Escape(r.pointer, a.b.And(c.guard, r.guard), a.omitted)
			}
		}
	}
	mark := a.m.Facts.Mark()
	a.m.Facts.Assume(exists)
	r.guard = a.b.And(a.m.Facts.Reduce(low), exists)
	a.m.Facts.Undo(mark)
}

func (a *abstraction) fill(f *fill) {
	if f.kind == shareFill {
		return
	}
	if f.kind < zeroFill {
		f.guard, f.unbroken = a.above(f.guard, f.pointer, false), f.unbroken && f.guard == guards.True
		return
	}
	low, high := a.between(f.guard, len(a.classes) > 1)
	if f.guard = high; low == high {
		return
	}
	if f.kind == copyFill {
		a.m.Share(f.source, f.Range, guards.True, a.omitted)
	}
	f.kind, f.source, f.origin = forgetFill, 0, nil
}

// value returns what is known of a stored value in each class.
func (a *abstraction) value(v guards.Term, holder *memory.Cell) guards.Term {
	n := a.b.Term(v)
	var unknown, result guards.Term
	for _, c := range slices.Backward(a.classes) {
		known := a.within(v, c, maxChoiceDepth)
		if known == 0 {
			if unknown == 0 {
				unknown = a.m.NewVague(n.Bits, n.Traits&guards.Pointer, a.omitted)
			}
			known = unknown
			a.m.EscapeFrom(holder, v, c.guard, a.omitted)
		}
		if result != 0 {
			known = a.b.Ite(c.selected, known, result)
		}
		result = known
	}
	if result == 0 {
		return v
	}
	return result
}

func (a *abstraction) within(v guards.Term, c class, depth int) guards.Term {
	n := a.b.Term(v)
	if n.Op != guards.Ite {
		return a.simple(v)
	}
	if depth == 0 {
		return 0
	}
	worthSolving := len(a.classes) > 1 && (n.Traits&guards.Pointer != 0 || a.b.Term(n.X).Op == guards.Const || a.b.Term(n.Y).Op == guards.Const)
	outcome := a.judge(n.G, c, worthSolving)
	if outcome == sometimes && c.failure && a.holdsObject(v) { // such as an error message
		switch {
		case a.examine(n.G, c) == never:
			outcome = never
		case a.examine(n.G.Not(), c) == never:
			outcome = always
		}
	}
	switch outcome {
	case always:
		return a.within(n.X, c, depth-1)
	case never:
		return a.within(n.Y, c, depth-1)
	case sometimes:
	}
	cond, united := a.united[n.G]
	if !united {
		under, over := a.projected(n.G)
		if cond = under; under != over {
			if !a.holdsObject(v) || a.replacesReleased(v) {
				return 0
			}
			// A block that is handed back only sometimes is worth a choice of its own.
			cond = a.b.Or(under, a.b.And(over, a.vagueChoice(n.G)))
		}
	}
	if x, y := a.within(n.X, c, depth-1), a.within(n.Y, c, depth-1); x != 0 && y != 0 {
		return a.b.Ite(cond, x, y)
	}
	return 0
}

// replacesReleased reports whether v may be a pointer of the caller's that is released where it is not, as by realloc.
// A choice for the store alone would part the two.
func (a *abstraction) replacesReleased(v guards.Term) bool {
	return slices.ContainsFunc(a.m.AllTargets(v), func(t memory.Target) bool {
		return t.Cell != nil && !t.Cell.Private() && t.Cell.Whole().Released != guards.False
	})
}

// vagueChoice returns the one choice that stands for a guard which the summary cannot afford.
func (a *abstraction) vagueChoice(g guards.Guard) guards.Guard {
	if a.choices[g] == guards.False {
		a.choices[g] = a.b.IsZero(a.m.NewVague(1, 0, a.omitted))
	}
	return a.choices[g]
}

func (a *abstraction) holdsObject(v guards.Term) bool {
	return a.b.Term(v).Traits&guards.Pointer != 0 && slices.ContainsFunc(a.m.AllTargets(v), func(t memory.Target) bool {
		return slices.Contains(a.objects, t.Cell)
	})
}
