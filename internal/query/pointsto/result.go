package pointsto

import (
	"errors"
	"slices"

	"github.com/saturnish/saturnish/internal/callgraph"
	"github.com/saturnish/saturnish/internal/engine/models"
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/ir/shape"
	"github.com/saturnish/saturnish/internal/link"
)

// Options says how to analyse.
type Options struct {
	// Unify chooses Steensgaard's analysis instead of Andersen's.
	Unify bool
	// Context is how many calls tell the runs of a function, and its blocks, apart.
	Context int
	// Whole says that no code outside the program uses its names; see [callgraph.IsWhole].
	Whole bool
	// Strict also allows for pointers that are not set, volatile, or accessed as
	// bytes, and for calls through the wrong type. It gives up what the heap holds.
	Strict bool
	// Model returns nil for a function that has none.
	Model func(*link.Symbol) *models.Flow
	// Budget bounds the work; 0 means the usual.
	Budget int
}

// ErrTooLarge says that the analysis has spent its budget.
var ErrTooLarge = errors.New("the points-to analysis has spent its budget")

// A Result is what the pointers of a program may hold at any time.
type Result struct {
	g       *generator
	byCode  map[*link.Symbol][]*instance
	changes map[*link.Symbol]*footprint
}

// Analyse analyses p. If that takes far more work than is usual for its size, as where
// all of a runtime's objects come from one allocator, it starts again and is coarse.
func Analyse(p *link.Program, opts Options) (*Result, error) {
	if opts.Budget == 0 {
		opts.Budget = usualBudget
	}
	if opts.Unify || opts.Strict { // neither tells the parts of a block apart
		return analyse(p, opts, false)
	}
	fine := opts
	fine.Budget = min(opts.Budget, (fineWorkAtLeast+fineWorkPerFunction*len(p.Funcs))*(1+opts.Context*opts.Context))
	if r, err := analyse(p, fine, false); err == nil {
		return r, nil
	}
	return analyse(p, opts, true)
}

// Coarse reports whether members were mostly told apart only by their types.
func (r *Result) Coarse() bool { return r.g.coarse }

func analyse(p *link.Program, opts Options, coarse bool) (*Result, error) {
	g := &generator{
		Options: opts, program: p, coarse: coarse,
		symbols: make([]*Object, len(p.Symbols)), codes: make([]*code, len(p.Symbols)),
		contexts: map[Context]*Context{}, instances: map[instanceKey]*instance{}, layouts: layouts{},
		members: map[*link.Unit]map[string]shape.Type{},
	}
	for kind := range Unknown + 1 {
		g.special[kind] = g.object(Object{Kind: kind})
	}
	g.solver = g.newSolver()
	if g.run(); g.spent() {
		return nil, ErrTooLarge
	}
	r := &Result{g: g, byCode: map[*link.Symbol][]*instance{}, changes: map[*link.Symbol]*footprint{}}
	for _, in := range g.all {
		r.byCode[in.symbol] = append(r.byCode[in.symbol], in)
	}
	r.inferHeapTypes()
	return r, nil
}

func (g *generator) newSolver() solver {
	if g.Unify {
		return newUnification(g.special[Unknown], g.Budget)
	}
	s := newInclusion(g.special[Unknown], g.layouts, g.Budget)
	if g.coarse {
		s.maxDerived = 0
	}
	if g.Strict {
		s.maxTargets = maxStrictTargets
	}
	return s
}

// inferHeapTypes gives each block that has none yet the type of the pointers to its start: that of the
// function which allocates it if there is one, and of several the largest.
func (r *Result) inferHeapTypes() {
	own := map[*Object]bool{}
	for _, in := range r.g.all {
		for reg, n := range in.nodes {
			t := in.types[reg].Inner()
			if n == 0 || r.g.Unify || r.g.Strict || !t.HasPointers() {
				continue
			}
			for _, p := range r.g.places(n) {
				if p.Kind != Heap || p.typed || p.Span != at(0) || p.Size > 0 && t.Size > p.Size {
					continue
				}
				if here := p.Symbol == in.symbol; here && !own[p.Object] || here == own[p.Object] && t.Size > p.Type.Size {
					p.Type, own[p.Object] = t, here
				}
			}
		}
	}
}

// A Variable is a named pointer of a function, in one context.
type Variable struct {
	Func    *link.Symbol
	Context *Context
	Name    string
	Pos     ir.Pos
	Targets []Place
}

// Variables yields the pointers of each function that can be reached.
func (r *Result) Variables(yield func(Variable) bool) {
	for _, in := range r.g.all {
		for reg, n := range in.nodes {
			if v := &in.regs[reg]; n != 0 && v.Name != "" && !yield(Variable{in.symbol, in.context, v.Name, v.Pos, r.shown(n)}) {
				return
			}
		}
		for _, o := range in.objects {
			if o != nil && o.Name != "" && o.Type.Kind == ir.Pointer && !yield(Variable{in.symbol, in.context, o.Name, o.Pos, r.Load(Place{Object: o})}) {
				return
			}
		}
	}
}

func (r *Result) shown(n node) []Place {
	return slices.DeleteFunc(r.g.places(n), func(p Place) bool { return p.Kind == buffer })
}

// Cells yields each place that pointers are stored at, with their targets.
func (r *Result) Cells(yield func(Place, []Place) bool) {
	for _, o := range r.g.objects {
		if !o.hasCells() || o.Kind == buffer || o.Kind != Heap && !o.Type.HasPointers() {
			continue
		}
		for _, c := range r.g.cells(o) {
			part, ok := o.Type.ScalarAt(c.Lo)
			if o.Kind != Heap && !r.g.Unify && c.Exact() && (!ok || part.Kind != ir.Pointer) {
				continue // only a pointer that cannot really be to o leads there
			}
			if !yield(Place{o, c.Span}, r.shown(c.node)) {
				return
			}
		}
	}
}

// Load returns what the pointer at p may hold.
func (r *Result) Load(p Place) []Place {
	if p.Kind == Unknown || p.sealed {
		return []Place{{Object: r.g.special[Unknown]}}
	}
	var places []Place
	seen := map[Place]bool{}
	for _, c := range r.g.cells(p.Object) {
		if !c.meets(p.Span) && !r.g.Unify {
			continue
		}
		for _, target := range r.g.places(c.node) {
			if !seen[target] {
				seen[target], places = true, append(places, target)
			}
		}
	}
	return places
}

// An Edge is a call of one function, in one context.
type Edge struct {
	Caller  *link.Symbol
	Context *Context
	Pos     ir.Pos
	Callee  *link.Symbol // nil for code outside the program
}

// Edges yields the calls of each function that can be reached.
func (r *Result) Edges(yield func(Edge) bool) {
	for _, in := range r.g.all {
		for _, t := range in.calls {
			callees := t.callees
			if t.open {
				callees = append(slices.Clip(callees), nil)
			}
			for _, callee := range callees {
				if !yield(Edge{in.symbol, in.context, t.pos, callee}) {
					return
				}
			}
		}
	}
}

// CallGraph returns the calls through pointers, with all contexts joined.
func (r *Result) CallGraph() callgraph.Graph {
	graph := callgraph.Graph{}
	for f, instances := range r.byCode {
		for i, t := range instances[0].calls {
			if t.a.Kind == ir.SymbolAddr {
				continue
			}
			c := callgraph.Call{Block: t.site.block, Index: t.site.index}
			for _, in := range instances {
				c = c.With(in.calls[i].callees)
				c.Open = c.Open || in.calls[i].open
			}
			graph[f] = append(graph[f], c)
		}
	}
	return graph
}
