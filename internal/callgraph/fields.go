package callgraph

import (
	"slices"

	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/ir/shape"
	"github.com/saturnish/saturnish/internal/link"
)

// ByFields resolves calls by following only the addresses of functions, with one
// node for each member of each struct type, whichever object it is in. Copies of
// structs then need no rule, and neither do objects that a library's users make.
// Whole says that no code outside the program uses its names; see [IsWhole].
func ByFields(p *link.Program, whole bool) Graph {
	g := &fieldGraph{
		program: p, whole: whole, fields: map[string]holder{}, held: map[heldFunction]bool{},
		symbols: make([]holder, len(p.Symbols)), entries: make([]entry, len(p.Symbols)), holders: make([]holding, 1), edges: make([]edge, 1),
	}
	g.outside, g.written, g.anywhere, g.untyped = g.add(), g.add(), g.add(), g.add()
	g.send(g.outside, foreign)
	g.connect(g.outside, g.anywhere)
	g.connect(g.written, g.anywhere)
	for _, s := range p.Symbols {
		if s.Decl.Kind == ir.Variable {
			g.initialise(s)
		}
	}
	for _, f := range p.Funcs {
		g.scan(f)
	}
	for i := range g.calls {
		if c := &g.calls[i]; c.direct != nil {
			g.bind(c, c.direct)
		} else {
			g.holders[c.callee].calls = append(g.holders[c.callee].calls, int32(i))
		}
	}
	return g.result(g.solve())
}

// A holder is a node of the graph: something that may hold a function's address. Zero is none.
type holder int32

// foreign stands for every function that the program does not show.
const foreign = -1

type holding struct {
	functions []int32 // by the symbol's number
	calls     []int32 // those through it
	edges     int32   // the first of a list
	open      bool    // it holds foreign
}

type edge struct {
	to   holder
	next int32
}

type heldFunction struct {
	in       holder
	function int32
}

// An entry is where a function takes its arguments and leaves its result.
type entry struct {
	params []holder
	result holder
}

type fieldCall struct {
	Call
	caller, direct *link.Symbol
	signature      shape.Type
	callee, result holder
	args           []argument
}

type argument struct {
	value holder
	typ   ir.TypeID // of a variable argument, in the caller's unit
}

type fieldGraph struct {
	program *link.Program
	whole   bool

	holders []holding
	edges   []edge
	calls   []fieldCall
	symbols []holder // a variable's contents, or a function's address
	entries []entry
	fields  map[string]holder

	outside holder
	// Written takes what is stored through a plain pointer, which may be to any
	// variable or member. Anywhere gives what is loaded through one.
	written, anywhere holder

	takers  []taker
	untyped holder // the variable arguments that are passed as void pointers

	held map[heldFunction]bool
	work []heldFunction
}

func (g *fieldGraph) add() holder {
	g.holders = append(g.holders, holding{})
	return holder(len(g.holders) - 1)
}

func (g *fieldGraph) connect(from, to holder) {
	if from == 0 || to == 0 || from == to {
		return
	}
	h := &g.holders[from]
	g.edges = append(g.edges, edge{to, h.edges})
	h.edges = int32(len(g.edges) - 1)
	for _, f := range h.functions {
		g.send(to, f)
	}
	if h.open {
		g.send(to, foreign)
	}
}

func (g *fieldGraph) send(to holder, function int32) {
	h, key := &g.holders[to], heldFunction{to, function}
	switch {
	case function == foreign && !h.open:
		h.open = true
	case function != foreign && !g.held[key]:
		g.held[key], h.functions = true, append(h.functions, function)
	default:
		return
	}
	g.work = append(g.work, key)
}

func (g *fieldGraph) field(name string) holder {
	h := g.fields[name]
	if h == 0 {
		h = g.add()
		if g.fields[name] = h; !g.whole {
			g.send(h, foreign)
		}
	}
	return h
}

func (g *fieldGraph) symbol(s *link.Symbol) holder {
	if g.symbols[s.ID] == 0 {
		h := g.add()
		g.symbols[s.ID] = h
		if s.Decl.Kind == ir.Function {
			g.send(h, s.ID)
		} else if !s.Decl.Defined || !g.whole && !s.Decl.Static && !s.Decl.Const {
			g.send(h, foreign)
		}
	}
	return g.symbols[s.ID]
}

func (g *fieldGraph) initialise(s *link.Symbol) {
	for _, init := range s.Decl.Init {
		if init.Value.Kind != ir.SymbolAddr {
			continue
		}
		target := s.Unit.Linked[init.Value.Index]
		if target.Decl.Kind == ir.Variable {
			g.expose(g.symbol(target), target.Type())
		}
		if target.Decl.Kind != ir.Function {
			continue
		}
		fields := s.Type().FieldsAt(init.Off)
		for _, name := range fields {
			g.connect(g.symbol(target), g.field(name))
		}
		if len(fields) == 0 {
			g.connect(g.symbol(target), g.symbol(s))
		}
	}
}

// expose notes that a variable of type t can be reached through a pointer.
func (g *fieldGraph) expose(variable holder, t shape.Type) {
	if t = t.Scalar(); t.IsFunctionPointer() || t.IsRecord() && t.Name == "" {
		g.connect(variable, g.anywhere)
		g.connect(g.written, variable)
		g.send(variable, foreign)
	}
}

func (g *fieldGraph) bind(c *fieldCall, callee *link.Symbol) {
	if !callee.HasBody() {
		g.connect(g.outside, c.result)
		return
	}
	e := &g.entries[callee.ID]
	for i, arg := range c.args {
		if i < len(e.params) {
			g.connect(arg.value, e.params[i])
		} else {
			g.passArgument(arg.value, shape.Of(c.caller.Unit.Unit, arg.typ))
		}
	}
	g.connect(e.result, c.result)
}

// solve reports whether it came to an end within its budget.
func (g *fieldGraph) solve() bool {
	for budget := fieldWorkAtLeast + fieldWorkPerEdge*len(g.edges); len(g.work) > 0; {
		next := g.work[len(g.work)-1]
		g.work = g.work[:len(g.work)-1]
		h := &g.holders[next.in]
		for e := h.edges; e != 0; e = g.edges[e].next {
			g.send(g.edges[e].to, next.function)
			budget--
		}
		if next.in == g.untyped && next.function != foreign {
			g.sortUntyped(g.program.Symbols[next.function])
			budget -= len(g.takers)
		}
		for _, i := range h.calls {
			c := &g.calls[i]
			if budget -= 1 + len(c.args); next.function == foreign {
				c.Open = true
				g.connect(g.outside, c.result)
			} else if callee := g.program.Symbols[next.function]; Fits(c.signature, callee) {
				c.Targets = append(c.Targets, callee)
				g.bind(c, callee)
			}
		}
		if budget < 0 {
			return false
		}
	}
	return true
}

func (g *fieldGraph) result(complete bool) Graph {
	graph := Graph{}
	for i := range g.calls {
		c := &g.calls[i]
		if c.direct != nil {
			continue
		}
		// The pointer that a function was stored through may have been to the member that this call reads.
		c.Open = c.Open || !complete || len(c.Targets) == 0 || slices.ContainsFunc(g.holders[g.written].functions, func(f int32) bool {
			return !g.held[heldFunction{c.callee, f}] && c.signature.Same(g.program.Symbols[f].Type())
		})
		slices.SortFunc(c.Targets, byKey)
		graph[c.caller] = append(graph[c.caller], c.Call)
	}
	return graph
}
