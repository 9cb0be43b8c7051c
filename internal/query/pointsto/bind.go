package pointsto

import (
	"slices"

	"github.com/saturnish/saturnish/internal/callgraph"
	"github.com/saturnish/saturnish/internal/engine/models"
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/ir/shape"
	"github.com/saturnish/saturnish/internal/link"
)

// A target is the state of one call in one context.
type target struct {
	*statement
	callees []*link.Symbol
	open    bool

	bodies  []*link.Symbol // the callees whose code runs
	written []ir.Operand   // the arguments that library functions write through
	outside bool           // code outside the program runs
	twice   bool           // it may return twice
}

func (g *generator) call(in *instance, s *statement) {
	t := &target{statement: s}
	in.calls = append(in.calls, t)
	if s.a.Kind == ir.SymbolAddr {
		g.bind(in, t, in.symbol.Unit.Linked[s.a.Index])
		return
	}
	g.watch(g.value(in, s.a), func(p Place) {
		switch {
		case p.Kind == Unknown && !t.open:
			t.open = true
			g.callUnknown(in, t)
		case p.Kind == Function && !slices.Contains(t.callees, p.Symbol) && (g.Strict || callgraph.Fits(s.site.signature, p.Symbol)):
			g.bind(in, t, p.Symbol)
		}
	})
}

// modelOf returns nil for a function that has to be judged by its body, or not at all.
func (g *generator) modelOf(f *link.Symbol) *models.Flow {
	if m := g.Model(f); m != nil && (!f.HasBody() || f.System || m.Allocates && !g.Strict) {
		return m
	}
	return nil
}

func (g *generator) bind(in *instance, t *target, callee *link.Symbol) {
	t.callees = append(t.callees, callee)
	if m := g.modelOf(callee); m != nil {
		g.callModel(in, t, callee, m)
		return
	}
	if !callee.HasBody() {
		g.callUnknown(in, t)
		return
	}
	t.bodies = append(t.bodies, callee)
	depth, wraps := g.Context, g.isWrapper(callee)
	if wraps {
		depth = min(in.context.depth()+1, g.Context+maxWrapperDepth)
	}
	to := g.instance(callee, g.within(Context{in.symbol, t.pos, in.context, t.site}, depth))
	if wraps && to.origin == nil {
		if to.origin, to.name = in.origin, in.name; in.origin == nil {
			to.origin, to.name = to.context, callee.Name()
		}
		to.shifted = in.shifted || to.shifts
	}
	for i, arg := range t.site.args {
		switch {
		case i >= len(to.params) && arg.Pointer:
			g.put(g.holding(Place{Object: g.extra(to)}), g.value(in, arg.Value), at(0))
		case i < len(to.params) && to.regs[to.params[i]].Pointer:
			g.assign(g.register(to, to.params[i]), in, arg.Value)
		case arg.Pointer:
			g.assign(g.outside(), in, arg.Value)
		}
	}
	if t.dst != 0 && callee.Type().Inner().Kind == ir.Pointer {
		g.copy(g.register(in, t.dst), to.result)
	} else if t.dst != 0 {
		g.assign(g.register(in, t.dst), in, ir.Operand{})
	}
}

// within returns the latest calls of c, as the one Context that lists them.
func (g *generator) within(c Context, depth int) *Context {
	if depth == 0 {
		return nil
	}
	if c.Outer != nil {
		c.Outer = g.within(*c.Outer, depth-1)
	}
	if g.contexts[c] == nil {
		g.contexts[c] = &c
	}
	return g.contexts[c]
}

// isWrapper reports whether f is small and hands out untyped memory that it has just
// obtained. Each call of such a function gets a copy of it, or all the program's
// blocks would be one. A wrong guess costs only time or precision.
func (g *generator) isWrapper(f *link.Symbol) bool {
	if m := g.modelOf(f); m != nil || !f.HasBody() {
		return m != nil && m.Allocates
	}
	c, result := g.codeOf(f), f.Type().Inner()
	if c.wrapper != undecided {
		return c.wrapper == yes
	}
	c.wrapper = no
	if to := result.Inner(); result.Kind != ir.Pointer || to.Kind != ir.Void && to.Size != 1 || len(c.statements) > maxWrapperSize {
		return false
	}
	fresh, shifted := map[ir.Reg]bool{}, map[ir.Reg]bool{}
	isFresh := func(o ir.Operand) bool { return o.Kind == ir.Register && fresh[ir.Reg(o.Index)] }
	for _, s := range c.statements {
		switch {
		case s.op == call && s.dst != 0:
			fresh[s.dst] = s.a.Kind != ir.SymbolAddr || g.isWrapper(f.Unit.Linked[s.a.Index])
		case s.op == assign && isFresh(s.a):
			fresh[s.dst], shifted[s.dst] = true, shifted[ir.Reg(s.a.Index)] || s.span != at(0)
		case s.op == give && isFresh(s.a):
			c.wrapper, c.shifts = yes, c.shifts || shifted[ir.Reg(s.a.Index)]
		}
	}
	return c.wrapper == yes
}

func (g *generator) callUnknown(in *instance, s *target) {
	s.outside = true
	for _, arg := range s.site.args {
		if arg.Pointer {
			g.assign(g.outside(), in, arg.Value)
		}
	}
	if s.dst != 0 {
		g.assign(g.register(in, s.dst), in, ir.Operand{})
	}
}

// A modelCall applies a model at one call.
type modelCall struct {
	*generator
	*models.Flow
	in     *instance
	s      *target
	callee *link.Symbol
}

func (c modelCall) operand(i int) ir.Operand {
	if i < 0 || i >= len(c.s.site.args) {
		return ir.Operand{}
	}
	return c.s.site.args[i].Value
}

func (c modelCall) arg(i int) node { return c.value(c.in, c.operand(i)) }

// writes is arg for an argument that is written through.
func (c modelCall) writes(i int) node {
	c.s.written = append(c.s.written, c.operand(i))
	return c.arg(i)
}

// number returns an argument if it is a constant, and otherwise 0.
func (c modelCall) number(i int) int64 {
	if o := c.operand(i); o.Kind == ir.Const && o.Value > 0 && o.Value < far {
		return o.Value
	}
	return 0
}

// block returns a pointer to a new heap block, which the allocator's type calls a t.
func (c modelCall) block(size int64, t shape.Type) node {
	site := c.s.site
	o := Object{Kind: Heap, Symbol: c.in.symbol, Name: c.callee.Name(), Pos: c.s.pos, Size: size, Context: c.in.context}
	if origin := c.in.origin; origin != nil {
		o.Symbol, o.Pos, o.Name, o.Context, site = origin.Caller, origin.Pos, c.in.name, origin.Outer, origin.site
	}
	if o.text = t.Size == 1 && c.callee.Decl.InSystem && !c.Strict; o.text {
		o.Type = t
	} else if !c.in.shifted {
		if o.Type = site.used; site.single && !c.Strict {
			o.Size = o.Type.Size
		}
	}
	return c.holding(Place{Object: c.object(o)})
}

func (g *generator) callModel(in *instance, s *target, callee *link.Symbol, m *models.Flow) {
	c := modelCall{g, m, in, s, callee}
	s.twice = s.twice || m.ReturnsTwice
	if s.dst != 0 {
		c.result(g.register(in, s.dst))
	}
	for _, i := range m.Allocated {
		t := shape.None
		if i < len(s.site.signature.Params) {
			t = s.site.signature.Param(i).Inner().Inner()
		}
		g.put(c.writes(i), c.block(0, t), at(0))
		g.put(c.writes(i), g.constant(Null), at(0))
	}
	for _, t := range m.Copies {
		g.blit(c.writes(t.To), c.arg(t.From), c.number(t.Length), g.object(Object{Kind: buffer}))
	}
	for _, t := range m.Fills {
		kind := Null
		if with := c.operand(t.From); t.From >= 0 && (with.Kind != ir.Const || with.Value != 0) {
			kind = Unknown
		}
		g.put(c.writes(t.To), g.constant(kind), bytes(0, c.number(t.Length)))
	}
	for _, t := range m.PointsIn {
		inside := g.node()
		g.move(inside, c.arg(t.From), everywhere)
		g.put(c.writes(t.To), inside, at(0))
	}
	for i, arg := range s.site.args {
		switch {
		case !arg.Pointer:
		case c.leaks(i):
			s.outside = true
			g.assign(g.outside(), in, arg.Value)
		case slices.Contains(m.Overwrites, i):
			g.put(c.writes(i), g.constant(Unknown), bytes(0, arg.Extent))
		case g.Strict && slices.Contains(m.Chars, i):
			g.pun(in, arg.Value, bytes(0, arg.Extent), 1)
		}
	}
}

// leaks reports whether argument i may come back in a way that the model does not tell.
func (c modelCall) leaks(i int) bool {
	site := c.s.site
	return site.signature.TakesFunction() || site.signature.Inner().Kind == ir.Pointer && !c.ExplainsResult() ||
		!slices.Contains(c.Inspects, i) && (c.Rest < 0 || i < c.Rest)
}

func (c modelCall) result(dst node) {
	if !c.ExplainsResult() {
		c.address(dst, Place{Object: c.special[Unknown]})
	}
	if c.Fails {
		c.address(dst, Place{Object: c.special[Null]})
	}
	for _, i := range c.Returns {
		c.copy(dst, c.arg(i))
	}
	for _, i := range c.ReturnsIn {
		c.move(dst, c.arg(i), everywhere)
	}
	if !c.Allocates {
		return
	}
	// The C library's allocators that take only numbers give no more than their product.
	size := int64(0)
	if args := len(c.s.site.args); c.callee.Decl.InSystem && (args == 1 || args == 2 && c.number(1) < 1<<20) {
		size = c.number(0) * max(c.number(1), int64(2-args))
	}
	block := c.block(size, c.s.site.signature.Inner().Inner())
	c.copy(dst, block)
	if c.Zeroed {
		c.put(block, c.constant(Null), everywhere)
	}
	for _, i := range c.Moves {
		c.blit(block, c.arg(i), 0, c.object(Object{Kind: buffer}))
	}
}
