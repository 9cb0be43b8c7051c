package lower

import (
	"modernc.org/cc/v4"

	"github.com/saturnish/saturnish/internal/frontend/cpp"
	"github.com/saturnish/saturnish/internal/frontend/ctype"
	"github.com/saturnish/saturnish/internal/ir"
)

// functionHeader declares the function that def defines.
func (l *lowerer) functionHeader(def *cc.FunctionDefinition) {
	s := l.declSpecifiers(def.DeclarationSpecifiers, true)
	d := l.declarator(s.typ, def.Declarator, s.attrsOf(0))
	if d.typ.Kind != ctype.Func {
		l.failf(d.name, "%s has a body but is not a function", l.sym(d.name))
	}
	if !d.typ.HasPrototype() {
		d.typ = &ctype.Type{Kind: ctype.Func, Elem: d.typ.Elem, NoReturn: d.typ.NoReturn}
		l.scope = &scope{parent: l.scope, prototype: true}
		for _, param := range l.oldStyleParameters(def) {
			d.typ.Params = append(d.typ.Params, l.promoted(param.typ))
		}
		l.scope = l.fileScope
	}
	e := l.linkedDeclaration(&s, d, initial{})
	if e.body < 0 || e.definedExternInline {
		e.body, e.definition, e.token, e.definedExternInline = l.position, d.typ, d.name, s.extern && s.inline
	}
}

// parameterList returns the part of a definition's declarator that has its parameters.
func parameterList(def *cc.FunctionDefinition) (list *cc.DirectDeclarator) {
	for dd := def.Declarator.DirectDeclarator; dd.Case != cc.DirectDeclaratorIdent; {
		if dd.Case == cc.DirectDeclaratorDecl {
			dd = dd.Declarator.DirectDeclarator
		} else {
			list, dd = dd, dd.DirectDeclarator
		}
	}
	return list
}

func (l *lowerer) oldStyleParameters(def *cc.FunctionDefinition) []declared {
	types := map[cpp.Sym]*ctype.Type{}
	for list := def.DeclarationList; list != nil; list = list.DeclarationList {
		s := l.declSpecifiers(list.Declaration.DeclarationSpecifiers, false)
		for each := list.Declaration.InitDeclaratorList; each != nil; each = each.InitDeclaratorList {
			d := l.declarator(s.typ, each.InitDeclarator.Declarator, nil)
			types[l.sym(d.name)] = l.adjusted(d.typ)
			l.scope.bind(l.sym(d.name), &object{kind: slot, typ: l.adjusted(d.typ), op: l.null()})
		}
	}
	var params []declared
	for list := parameterList(def).IdentifierList; list != nil; list = list.IdentifierList {
		d := declared{name: l.index(&list.Token2), typ: l.target.Int}
		if t := types[l.sym(d.name)]; t != nil {
			d.typ = t
		}
		params = append(params, d)
	}
	return params
}

// function lowers the body of e, and reports whether it could.
func (l *lowerer) function(e *entity) bool {
	f := &ir.Func{Name: e.symbol.Name, Symbol: e.index, Pos: l.pos(e.token), InSystem: l.file.InSystem(e.token)}
	err := l.try(func() {
		l.last = e.token
		n := e.nested
		if n == nil {
			tree, err := l.file.Parse(e.body, true)
			check(err)
			n = &nested{tree: tree, position: e.body, def: tree.Root.FunctionDefinition, scope: l.fileScope}
		}
		var entry int32
		for again := true; again; again = l.again {
			l.reset()
			entry = l.newBlock()
			l.site = site{tree: n.tree, position: n.position, scope: &scope{parent: n.scope}, block: entry, last: e.token}
			l.owner = e
			l.body(n.def)
		}
		f.End = l.pos(l.index(&n.def.CompoundStatement.Token2))
		l.placeAssumptions(entry)
		l.finish(f, entry)
		for _, inner := range l.inner {
			l.publish(inner)
		}
	})
	if err != nil {
		l.drop(e.token, err)
		return false
	}
	l.unit.Funcs = append(l.unit.Funcs, f)
	return true
}

func (l *lowerer) body(def *cc.FunctionDefinition) {
	if l.result = l.owner.definition.Elem; l.result.IsAggregate() {
		l.resultAt = l.addRegister(local{bits: l.unit.PtrBits, pointer: true})
		l.params = append(l.params, ir.Reg(l.resultAt.Index))
	}
	l.parameters(def)
	// The parser starts a body with a definition of __func__ that has no tokens.
	items := def.CompoundStatement.BlockItemList
	if l.owner.nested == nil || items != nil && definesFunc(items.BlockItem) {
		items = items.BlockItemList
	}
	l.blockItems(items)
	end := l.index(&def.CompoundStatement.Token2)
	ret := ir.Instr{Op: ir.Return, Text: "}", InMacro: l.inMacro(end)}
	if l.owner.symbol.Name == "main" && l.result.IsInteger() {
		ret.A = constant(0, l.result.Bits())
	}
	l.cleanUp(end)
	l.terminate(ret, end)
	l.resolveGotos()
}

func definesFunc(item *cc.BlockItem) bool {
	d := item.Declaration
	return d != nil && d.InitDeclaratorList != nil && d.InitDeclaratorList.InitDeclarator.Declarator.Name() == "__func__"
}

func (l *lowerer) parameters(def *cc.FunctionDefinition) {
	if list := parameterList(def).ParameterTypeList; list != nil {
		for params := list.ParameterList; params != nil; params = params.ParameterList {
			if d := l.parameter(params.ParameterDeclaration); d.typ.Kind != ctype.Void {
				l.receive(d, d.typ)
			}
		}
		return
	}
	saved := l.site
	l.scope, l.silent = &scope{parent: l.scope, prototype: true}, true
	params := l.oldStyleParameters(def)
	l.resume(saved)
	for i, d := range params {
		passed := l.promoted(d.typ)
		if i < len(l.owner.typ.Params) && !d.typ.IsAggregate() {
			passed = l.owner.typ.Params[i] // a prototype says how it is passed
		}
		l.receive(d, passed)
	}
}

// receive declares a parameter whose argument arrives with type passed.
func (l *lowerer) receive(d declared, passed *ctype.Type) {
	arg := value{typ: passed, src: between(d.name, d.name), at: d.name}
	if passed.IsAggregate() {
		passed, arg.where = l.target.PointerTo(passed), inMemory
	}
	if d.name == 0 {
		l.params = append(l.params, ir.Reg(l.newRegister(passed, 0).Index))
		return
	}
	o := l.newLocal(d)
	if arg.op = o.op; o.kind == slot || passed.Bits() != d.typ.Bits() {
		arg.op = l.newRegister(passed, d.name)
		if o.kind == slot {
			l.emit(ir.Instr{Op: ir.Declare, A: o.op}, d.name)
		}
		l.store(l.objectValue(o, arg.src), l.convert(arg, d.typ))
	}
	l.params = append(l.params, ir.Reg(arg.op.Index))
}
