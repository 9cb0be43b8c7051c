package lower

import (
	"modernc.org/cc/v4"

	"github.com/saturnish/saturnish/internal/frontend/ctype"
	"github.com/saturnish/saturnish/internal/ir"
)

// declaration takes in a declaration at file scope or in a block.
func (l *lowerer) declaration(n *cc.Declaration) {
	s := l.declSpecifiers(n.DeclarationSpecifiers, false)
	for i, list := 0, n.InitDeclaratorList; list != nil; i, list = i+1, list.InitDeclaratorList {
		init := initial{node: list.InitDeclarator.Initializer}
		base := s.typ
		if base == nil && init.node != nil && init.node.AssignmentExpression != nil {
			v := l.rvalue(l.expr(init.node.AssignmentExpression))
			base, init.value = v.typ.Unqualified().Qualified(s.quals), &v
		}
		d := l.declarator(base, list.InitDeclarator.Declarator, s.attrsOf(i))
		if !s.typedef && !s.extern {
			d.typ = l.completed(d.typ)
		}
		switch {
		case s.typedef:
			l.typedef(d)
		case d.typ.Kind == ctype.Func || s.extern || l.scope == l.fileScope:
			l.linkedDeclaration(&s, d, init)
		case s.static:
			e := l.unlinked(l.sym(d.name).String(), d.typ, d.name)
			l.defineStatic(l.bindEntity(e, d), d, init)
		default:
			l.local(d, init)
		}
	}
	l.index(&n.Token)
}

func (l *lowerer) typedef(d declared) {
	if r := d.typ.Record; r != nil && r.Name() == "" {
		r.Typedef = l.sym(d.name).String()
	}
	if align := l.alignment(d.attrs); align != 0 {
		d.typ = d.typ.Aligned(align)
	}
	l.scope.bind(l.sym(d.name), &object{kind: typeName, typ: d.typ})
}

func (l *lowerer) bindEntity(e *entity, d declared) *object {
	o := l.scope.objects[l.sym(d.name)]
	if o == nil || o.entity != e {
		o = &object{kind: global, op: l.addressOfEntity(e), entity: e}
		l.scope.bind(l.sym(d.name), o)
	}
	o.typ = e.typ
	return o
}

func (l *lowerer) linkedDeclaration(s *specifiers, d declared, init initial) *entity {
	if l.scope != l.fileScope {
		saved := l.scope
		l.scope = l.fileScope
		l.lookup(l.sym(d.name)) // it may be static, or better described, there
		l.scope = saved
	}
	e := l.linked(l.sym(d.name), d.typ, d.name)
	o := l.bindEntity(e, d)
	e.symbol.Static = e.symbol.Static || s.static || has(d.attrs, "constexpr")
	e.symbol.Weak = e.symbol.Weak || has(d.attrs, "weak") || has(d.attrs, "weakref")
	if l.scope == l.fileScope {
		l.progress[l.position].declares = append(l.progress[l.position].declares, e)
		e.notInline, e.externInline = e.notInline || !s.inline, e.externInline || s.extern
	}
	switch {
	case d.typ.Kind == ctype.Func:
		e.symbol.Attrs.NoReturn = e.symbol.Attrs.NoReturn || s.noReturn || d.typ.NoReturn
		l.promises(e, d.attrs)
	case has(d.attrs, "alias"): // another name for storage that is written under its own
	case init.node != nil || !s.extern && !e.symbol.Defined:
		e.symbol.Defined, e.token = true, d.name
		l.defineStatic(o, d, init)
	}
	return e
}

// defineStatic evaluates the initialiser of a variable with static storage.
func (l *lowerer) defineStatic(o *object, d declared, init initial) {
	if init.node == nil {
		return
	}
	e := o.entity
	err := l.try(func() {
		l.block, l.silent, l.static = l.newBlock(), true, true
		l.setInit(e, l.initializer(e.typ, init, ""))
	})
	if o.typ = e.typ; err != nil || l.lacksHeader() && isUnknown(e.typ) && init.node.Case != cc.InitializerExpr {
		e.symbol.InitPartial = true
		if e.typ.Kind == ctype.Array && e.typ.Len == ctype.Unsized && l.lacksHeader() {
			e.typ = ctype.ArrayOf(e.typ.Elem, guessedLength)
			e.typ.Guessed = true
		}
	} else if len(e.symbol.Init) == 1 {
		o.remember(e.symbol.Init[0].Value, d)
	}
}

// remember notes the value of a const integer.
func (o *object) remember(op ir.Operand, d declared) {
	if d.typ.IsInteger() && d.typ.Quals == ctype.Const && op.Kind == ir.Const {
		o.known, o.constexpr = op, has(d.attrs, "constexpr")
	}
}

// local declares a variable with automatic storage, and initialises it.
func (l *lowerer) local(d declared, init initial) {
	o := l.newLocal(d)
	name := between(d.name, d.name)
	if o.kind == slot || init.node == nil {
		l.emit(ir.Instr{Op: ir.Declare, A: o.op, B: d.typ.Bytes}, d.name)
	}
	if init.node != nil {
		in := l.tolerantInitializer(d.typ, init, name)
		if o.kind == register && len(in.entries) == 0 {
			in.entries = []entry{{value: l.convert(l.integerConstant(0, l.target.Int, name), d.typ)}}
		}
		if o.kind == register {
			l.store(l.objectValue(o, name), in.entries[0].value)
		} else {
			o.typ = in.typ
			l.locals[o.op.Index].typ = in.typ
			l.fill(o.op, in, d.name)
		}
		if len(in.entries) == 1 {
			o.remember(in.entries[0].value.op, d)
		}
	}
	for _, a := range d.attrs {
		if a.Name == "cleanup" && len(a.Args) == 1 {
			l.live = &variable{outer: l.live, depth: l.live.level() + 1, scope: l.scope, object: o, cleanup: l.identifier(a.Args[0].First)}
		}
	}
}

// newLocal puts a register or a slot for d in scope.
func (l *lowerer) newLocal(d declared) *object {
	o := &object{kind: register, typ: d.typ, token: d.name}
	switch {
	case d.typ.Kind == ctype.Void || d.typ.Record != nil && !d.typ.Record.Complete().Defined:
		l.failf(d.name, "%s has an incomplete type", l.sym(d.name))
	case d.typ.IsAggregate() || d.typ.IsWide() || d.typ.Quals&^ctype.Const != 0 || l.addressed[d.name] || has(d.attrs, "cleanup"):
		o.kind, o.op = slot, l.newSlot(d.typ, d.name)
	default:
		o.op = l.newRegister(d.typ, d.name)
	}
	l.scope.bind(l.sym(d.name), o)
	l.enliven(o)
	return o
}
