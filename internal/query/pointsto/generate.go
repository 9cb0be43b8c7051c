package pointsto

import (
	"path/filepath"
	"slices"

	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/ir/shape"
	"github.com/saturnish/saturnish/internal/link"
)

// A node is a pointer, as a solver knows it. Zero is none.
type node int32

// A solver takes constraints, also while it solves.
type solver interface {
	node() node
	// restrict gives a new node the type of a variable. The solver may drop what such a pointer cannot have.
	restrict(n node, t shape.Type)
	// outside returns the node that holds whatever has escaped.
	outside() node
	address(dst node, p Place)
	copy(dst, src node)
	move(dst, src node, by Span)
	// The type is that of the pointer that is loaded or stored, or None.
	load(dst, ptr node, at Span, t shape.Type)
	store(ptr, src node, at Span, t shape.Type)
	// blit copies size bytes, or with size 0 any number.
	blit(dst, src node, size int64, through *Object)
	// watch calls f at least once for each place that n holds or comes to hold.
	watch(n node, f func(Place))
	solve()
	spent() bool
	places(n node) []Place
	cells(o *Object) []cell
}

// An instance is a function in one context.
type instance struct {
	*code
	context *Context
	nodes   []node // by register
	objects []*Object
	result  node
	extra   *Object   // the variable arguments
	origin  *Context  // of a wrapper: the call that its blocks are named after
	name    string    // and the wrapper that is called there
	calls   []*target // in the order of the statements
	shifted bool      // it, or a wrapper around it, may return a pointer behind a header
	open    bool
}

type instanceKey struct {
	f       *link.Symbol
	context *Context
}

// A generator turns the functions that can be reached into constraints.
type generator struct {
	solver
	Options
	program *link.Program
	coarse  bool

	special   [Unknown + 1]*Object
	objects   []*Object
	symbols   []*Object
	codes     []*code
	contexts  map[Context]*Context
	instances map[instanceKey]*instance
	all       []*instance
	done      int // the instances before it have their constraints
	unfilled  []*Object
	layouts   layouts
	members   map[*link.Unit]map[string]shape.Type
}

func (g *generator) object(o Object) *Object {
	if o.id = len(g.objects); o.Type.Type == nil {
		o.Type = shape.None
	}
	o.whole = g.coarse && !o.text && (o.Kind == Heap || o.Kind == buffer)
	o.typed = !g.Strict && !o.whole && o.Type.Size > 0
	g.objects = append(g.objects, &o)
	if g.Strict && (o.Kind == Heap || (o.Kind == Global || o.Kind == Stack) && !o.Type.HasPointers()) {
		g.obscure(&o) // no type says which of its bytes are pointers
	}
	return &o
}

func (g *generator) symbol(s *link.Symbol) *Object {
	if g.symbols[s.ID] == nil {
		o := Object{Kind: Global, Symbol: s, Name: s.Name(), Pos: s.Decl.Pos, Type: s.Type(), Size: s.Decl.Size, text: s.Decl.Kind == ir.String}
		if s.Decl.Kind == ir.Function {
			o.Kind, o.Size = Function, 0
		}
		g.symbols[s.ID] = g.object(o)
		if s.Decl.Kind == ir.Variable {
			g.unfilled = append(g.unfilled, g.symbols[s.ID])
		}
	}
	return g.symbols[s.ID]
}

// holding returns a new node that points to p.
func (g *generator) holding(p Place) node {
	n := g.node()
	g.address(n, p)
	return n
}

func (g *generator) constant(kind Kind) node { return g.holding(Place{Object: g.special[kind]}) }

// isShared reports whether code that is not analysed may name s: another file's, or a function of its own that could not be read.
func (g *generator) isShared(s *link.Symbol) bool {
	return !g.Whole && !s.Decl.Static || slices.ContainsFunc(s.Unit.Dropped, func(d ir.Dropped) bool {
		return !filepath.IsAbs(s.Unit.Files[d.Pos.File])
	})
}

// initialise stores a global's initialiser in it.
func (g *generator) initialise(o *Object) {
	decl, self := o.Symbol.Decl, g.holding(Place{Object: o})
	if !decl.Defined || g.isShared(o.Symbol) {
		g.escape(self)
	}
	if !decl.Defined {
		return
	}
	set := map[int64]bool{}
	for _, init := range decl.Init {
		if v := init.Value; v.Kind == ir.SymbolAddr {
			target := g.holding(Place{g.symbol(o.Symbol.Unit.Linked[v.Index]), at(v.Value)})
			set[init.Off] = true
			if g.put(self, target, at(init.Off)); !g.overlapsPointer(o, at(init.Off), 1) {
				g.escape(target) // it is kept as a number
			}
		} else if v.Value != 0 && g.overlapsPointer(o, at(init.Off), int64(v.Bits/8)) {
			g.put(self, g.constant(Unknown), bytes(init.Off-int64(o.Symbol.Unit.PtrBits/8)+1, int64(o.Symbol.Unit.PtrBits/8+v.Bits/8)-1))
		}
	}
	// The pointers that the initialiser leaves out are NULL.
	parts, all := o.Type.Pointers(maxListedPointers)
	var rest []Span
	for _, p := range parts {
		if all && !set[p.Off] {
			rest = append(rest, at(p.Off))
		}
	}
	if !all {
		rest = append(rest, everywhere)
	}
	for _, span := range rest {
		g.put(self, g.constant(Null), span)
		if decl.InitPartial && g.Strict {
			g.put(self, g.constant(Unknown), span)
		}
	}
}

// put stores a pointer whose type is not known.
func (g *generator) put(ptr, src node, at Span) { g.store(ptr, src, at, shape.None) }

// overlapsPointer reports whether size bytes at one of the offsets may be part of a pointer in o.
func (g *generator) overlapsPointer(o *Object, offsets Span, size int64) bool {
	for _, p := range g.layouts.of(o.Type) {
		for shift := 1 - int64(o.Symbol.Unit.PtrBits/8); shift < size; shift++ {
			if offsets.plus(at(shift)).meets(p.Span) {
				return true
			}
		}
	}
	return false
}

func (g *generator) escape(n node) { g.copy(g.outside(), n) }

// obscure lets o hold any pointer, and lets those that are stored in it escape.
func (g *generator) obscure(o *Object) {
	if o.opaque || o.text {
		return
	}
	o.opaque = true
	if g.Strict && (o.Kind == Heap || !o.Type.HasPointers() && o.Kind != buffer) {
		o.sealed = true
		return
	}
	self := g.holding(Place{Object: o})
	g.load(g.outside(), self, everywhere, shape.None)
	if o.Kind != Global || !o.Symbol.Decl.Const || !o.Symbol.Decl.Defined {
		g.put(self, g.constant(Unknown), everywhere)
	}
}

func (g *generator) onEscape(p Place) {
	if p.Escaped {
		return
	}
	if p.Escaped = true; p.hasCells() {
		g.obscure(p.Object)
	} else if p.Kind == Function && p.Symbol.HasBody() {
		g.enter(p.Symbol)
	}
}

// enter lets code outside the program call f.
func (g *generator) enter(f *link.Symbol) {
	in := g.instance(f, nil)
	if in.open {
		return
	}
	in.open = true
	for _, reg := range in.params {
		if in.regs[reg].Pointer {
			g.address(g.register(in, reg), Place{Object: g.special[Unknown]})
		}
	}
	if f.Type().Variadic {
		g.obscure(g.extra(in))
	}
	g.escape(in.result)
}

func (g *generator) codeOf(f *link.Symbol) *code {
	if g.codes[f.ID] == nil {
		if g.members[f.Unit] == nil {
			g.members[f.Unit] = memberTypes(f.Unit.Unit)
		}
		g.codes[f.ID] = extract(f, g.members[f.Unit])
	}
	return g.codes[f.ID]
}

func (g *generator) instance(f *link.Symbol, context *Context) *instance {
	in := g.instances[instanceKey{f, context}]
	if in == nil {
		c := g.codeOf(f)
		in = &instance{code: c, context: context, nodes: make([]node, len(c.regs)), objects: make([]*Object, len(c.locals)), result: g.node()}
		g.instances[instanceKey{f, context}], g.all = in, append(g.all, in)
	}
	return in
}

func (g *generator) register(in *instance, reg ir.Reg) node {
	if in.nodes[reg] == 0 {
		if in.nodes[reg] = g.node(); !g.Strict {
			g.restrict(in.nodes[reg], in.types[reg])
		}
	}
	return in.nodes[reg]
}

func (g *generator) local(in *instance, index int32) *Object {
	if in.objects[index] == nil {
		v := &in.locals[index]
		in.objects[index] = g.object(Object{
			Kind: Stack, Symbol: in.symbol, Local: index, Name: v.Name, Pos: v.Pos,
			Type: shape.Of(in.symbol.Unit.Unit, v.Type), Size: v.Size, Context: in.context,
		})
	}
	return in.objects[index]
}

func (g *generator) extra(in *instance) *Object {
	if in.extra == nil {
		in.extra = g.object(Object{Kind: buffer, Symbol: in.symbol, Name: "...", Context: in.context})
	}
	return in.extra
}

// place returns where an operand points, unless it is a register that holds pointers.
func (g *generator) place(in *instance, o ir.Operand) (Place, bool) {
	switch {
	case o.Kind == ir.SymbolAddr:
		return Place{g.symbol(in.symbol.Unit.Linked[o.Index]), at(o.Value)}, true
	case o.Kind == ir.LocalAddr:
		return Place{g.local(in, o.Index), at(o.Value)}, true
	case o.Kind == ir.Null || o.Kind == ir.Const && o.Value == 0:
		return Place{Object: g.special[Null]}, true
	}
	return Place{Object: g.special[Unknown]}, !in.isPointer(o)
}

func (g *generator) value(in *instance, o ir.Operand) node {
	if p, ok := g.place(in, o); ok {
		return g.holding(p)
	}
	return g.register(in, ir.Reg(o.Index))
}

func (g *generator) assign(dst node, in *instance, o ir.Operand) {
	if p, ok := g.place(in, o); ok {
		g.address(dst, p)
	} else {
		g.copy(dst, g.register(in, ir.Reg(o.Index)))
	}
}

func (g *generator) generate(in *instance, s *statement) {
	if g.Strict {
		s.typ = shape.None
	}
	switch s.op {
	case assign:
		if s.span == at(0) {
			g.assign(g.register(in, s.dst), in, s.a)
		} else {
			g.move(g.register(in, s.dst), g.value(in, s.a), s.span)
		}
	case load:
		g.load(g.register(in, s.dst), g.value(in, s.a), s.span, s.typ)
	case store:
		g.store(g.value(in, s.a), g.value(in, s.b), s.span, s.typ)
	case blit:
		to := g.node()
		g.move(to, g.value(in, s.a), s.span)
		g.blit(to, g.value(in, s.b), s.size, g.object(Object{Kind: buffer}))
	case escape:
		g.assign(g.outside(), in, s.a)
	case call:
		g.call(in, s)
	case give:
		g.assign(in.result, in, s.a)
	case varargs:
		g.address(g.register(in, s.dst), Place{Object: g.extra(in)})
	case pun, declare, forget:
	}
	if g.Strict {
		g.scrutinise(in, s)
	}
}

// scrutinise adds what only assertions need: pointers without a value, and those
// that change other than by a store of a pointer.
func (g *generator) scrutinise(in *instance, s *statement) {
	switch {
	case s.op == declare && s.a.Kind == ir.Register:
		g.address(g.value(in, s.a), Place{Object: g.special[Uninit]})
	case s.op == declare:
		for _, span := range s.unset {
			g.put(g.value(in, s.a), g.constant(Uninit), span)
		}
	case s.op == pun:
		g.pun(in, s.a, s.span, s.size)
	case s.volatile:
		g.watch(g.value(in, s.a), func(p Place) { p.Unsteady = true })
	}
}

func (g *generator) pun(in *instance, pointer ir.Operand, span Span, size int64) {
	visit := func(p Place) {
		if p.hasCells() && !p.Unsteady && g.overlapsPointer(p.Object, p.plus(span), size) {
			p.Unsteady = true
			g.obscure(p.Object)
		}
	}
	if p, ok := g.place(in, pointer); ok {
		visit(p)
	} else {
		g.watch(g.value(in, pointer), visit)
	}
}

// run solves until no new function or global turns up.
func (g *generator) run() {
	g.watch(g.outside(), g.onEscape)
	for _, s := range g.program.Symbols {
		switch {
		case s.Decl.Kind == ir.Variable && s.Decl.Defined && !s.Decl.InSystem:
			g.symbol(s)
		case s.HasBody() && !s.System && (s.IsMain() || !s.Called || g.isShared(s)):
			g.enter(s)
		}
	}
	for (g.done < len(g.all) || len(g.unfilled) > 0) && !g.spent() {
		for ; g.done < len(g.all) && !g.spent(); g.done++ {
			in := g.all[g.done]
			for i := range in.statements {
				g.generate(in, &in.statements[i])
			}
		}
		for len(g.unfilled) > 0 {
			o := g.unfilled[0]
			g.unfilled = g.unfilled[1:]
			g.initialise(o)
		}
		g.solve()
	}
}
