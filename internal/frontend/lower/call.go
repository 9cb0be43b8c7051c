package lower

import (
	"cmp"
	"slices"
	"strings"

	"modernc.org/cc/v4"

	"github.com/saturnish/saturnish/internal/frontend/cpp"
	"github.com/saturnish/saturnish/internal/frontend/ctype"
	"github.com/saturnish/saturnish/internal/frontend/syntax"
	"github.com/saturnish/saturnish/internal/ir"
)

// A callSite is where a call stands and how it reads.
type callSite struct {
	token  int
	text   string
	src    span
	callee string // instead of the text of what is called
}

// calledName returns the token of the identifier that n calls, or 0.
func (l *lowerer) calledName(n *cc.PostfixExpression) int {
	if p, ok := n.PostfixExpression.(*cc.PrimaryExpression); ok && n.Case == cc.PostfixExpressionCall && p.Case == cc.PrimaryExpressionIdent {
		return l.index(&p.Token)
	}
	return 0
}

func (l *lowerer) call(n *cc.PostfixExpression) value {
	if name := l.calledName(n); l.isUnknownCallee(name) {
		return l.unknownUse(between(name, l.index(&n.Token2)))
	}
	var args []cc.ExpressionNode
	for list := n.ArgumentExpressionList; list != nil; list = list.ArgumentExpressionList {
		args = append(args, list.AssignmentExpression)
	}
	var callee value
	if token := l.calledName(n); token == 0 {
		callee = l.expr(n.PostfixExpression)
	} else {
		name := l.sym(token)
		if text := name.String(); strings.HasPrefix(text, "__") {
			c := &builtinCall{lowerer: l, name: text, args: args, src: between(token, l.index(&n.Token2))}
			if v, ok := c.lower(); ok {
				v.src = c.src
				return v
			}
			if twin, ok := libraryTwin(text); ok {
				name = cpp.Intern(twin)
			}
		}
		callee = l.namedCallee(name, token)
	}
	src := between(callee.src.First, l.index(&n.Token2))
	return l.callValue(callee, l.rvalues(args), callSite{token: src.First, text: l.text(src), src: src})
}

func (l *lowerer) rvalues(args []cc.ExpressionNode) []value {
	values := make([]value, len(args))
	for i, arg := range args {
		values[i] = l.rvalue(l.expr(arg))
	}
	return values
}

// namedCallee returns the function name, which the call at token declares if nothing else does.
func (l *lowerer) namedCallee(name cpp.Sym, token int) value {
	src := between(token, token)
	if o := l.lookup(name); o != nil && o.kind != typeName && (name == l.sym(token) || o.typ.Kind == ctype.Func) {
		if o.entity != nil && o.entity.nested != nil {
			return l.nestedUse(o, src)
		}
		return l.objectValue(o, src)
	}
	return l.implicitFunction(name, l.librarySignature(name.String()), src)
}

func (l *lowerer) implicitFunction(name cpp.Sym, t *ctype.Type, src span) value {
	if l.uncompiled {
		l.failf(src.First, "%s is not declared", name)
	}
	e := l.linked(name, t, src.First)
	if syntax.IsLibrary(name.String()) {
		e.symbol.InSystem = true
	}
	return value{typ: e.typ, where: inMemory, op: l.addressOfEntity(e), src: src, at: src.First}
}

// callValue emits a call with arguments that are rvalues.
func (l *lowerer) callValue(callee value, args []value, at callSite) value {
	if isUnknown(callee.typ) {
		return l.callUnknown(l.text(callee.src), args, at.src)
	}
	if callee.op.Kind == ir.SymbolAddr && at.callee == "" && strings.HasPrefix(l.entities[callee.op.Index].symbol.Name, ir.Undeclared) {
		at.callee = ir.Undeclared + l.text(callee.src)
	}
	callee = l.rvalue(callee)
	if callee.typ.Kind != ctype.Pointer || callee.typ.Elem.Kind != ctype.Func {
		l.failf(at.token, "what is called is not a function")
	}
	t := callee.typ.Elem
	site := &ir.CallSite{Args: slices.Grow([]ir.Arg(nil), len(args)), Callee: cmp.Or(at.callee, strings.TrimPrefix(l.text(callee.src), "*"))}
	r := result(t.Elem, ir.Operand{}, at.src)
	if t.Elem.IsAggregate() {
		r = l.temporary(t.Elem, between(at.token, max(at.token, at.src.Last)))
		site.Args = append(site.Args, ir.Arg{Value: r.op, Text: at.text, Pointer: true, Extent: t.Elem.Size()})
	}
	for i, arg := range args {
		param := l.promoted(arg.typ)
		// A scalar for a union is an argument for a transparent one, which is passed as it is.
		if i < len(t.Params) && t.Params[i].IsAggregate() == arg.typ.IsAggregate() {
			param = t.Params[i]
		}
		passed := l.argument(arg, param)
		if i >= len(t.Params) && param.Kind == ctype.Pointer && !l.silent {
			passed.Type = l.types.add(param)
		}
		site.Args = append(site.Args, passed)
	}
	if !l.silent {
		site.Type = l.typeID(t)
	}
	in := ir.Instr{Op: ir.Call, A: callee.op, Call: site, Text: at.text, InMacro: l.inMacro(callee.src.Last)}
	if t.Elem.Kind == ctype.Void || t.Elem.IsAggregate() {
		l.emit(in, at.token)
	} else {
		r.op = l.define(in, t.Elem.Bits(), t.Elem.Kind == ctype.Pointer, at.token)
	}
	if t.NoReturn && callee.op.Kind != ir.SymbolAddr { // no symbol's attributes can say so
		l.terminate(ir.Instr{Op: ir.Unreachable}, at.token)
	}
	return r
}

func (l *lowerer) argument(v value, param *ctype.Type) ir.Arg {
	if v.typ.Kind == ctype.Void {
		l.failf(v.src.First, "this argument has no value")
	}
	text := l.textOf(v)
	if v.alias && v.base != (span{}) && v.op.Kind != ir.Null {
		text = l.text(v.base)
	}
	if !v.typ.IsAggregate() {
		v = l.convert(v, param)
		return ir.Arg{Value: v.op, Text: text, Pointer: param.Kind == ctype.Pointer, Extent: v.extent, InMember: v.decayed}
	}
	// The callee gets a copy, and not the pointer through which the caller reached it.
	if v.op.Kind != ir.LocalAddr {
		v = l.store(l.temporary(v.typ, v.src), v)
	}
	return ir.Arg{Value: l.addressOf(v).op, Text: text, Pointer: true, Extent: v.typ.Size(), ByValue: true}
}
