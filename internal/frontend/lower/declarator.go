package lower

import (
	"modernc.org/cc/v4"

	"github.com/saturnish/saturnish/internal/frontend/ctype"
	"github.com/saturnish/saturnish/internal/frontend/syntax"
	"github.com/saturnish/saturnish/internal/ir"
)

// A declared is a name with its type.
type declared struct {
	name  int // its token; 0 for a parameter without one
	typ   *ctype.Type
	attrs []syntax.Attr
}

func (l *lowerer) declarator(t *ctype.Type, n *cc.Declarator, attrs []syntax.Attr) declared {
	t = l.pointers(l.attributed(t, attrs), n.Pointer)
	for dd := n.DirectDeclarator; ; {
		switch dd.Case {
		case cc.DirectDeclaratorIdent:
			if has(attrs, "noreturn") {
				t = t.NotReturning()
			}
			return declared{name: l.index(&dd.Token), typ: t, attrs: attrs}
		case cc.DirectDeclaratorDecl:
			t, dd = l.pointers(t, dd.Declarator.Pointer), dd.Declarator.DirectDeclarator
		case cc.DirectDeclaratorFuncParam, cc.DirectDeclaratorFuncIdent:
			t, dd = l.functionType(t, dd.ParameterTypeList), dd.DirectDeclarator
		default:
			t, dd = l.arrayType(t, dd.AssignmentExpression), dd.DirectDeclarator
		}
	}
}

func (l *lowerer) abstractDeclarator(t *ctype.Type, n *cc.AbstractDeclarator) *ctype.Type {
	if n == nil {
		return t
	}
	t = l.pointers(t, n.Pointer)
	for dd := n.DirectAbstractDeclarator; dd != nil; dd = dd.DirectAbstractDeclarator {
		switch dd.Case {
		case cc.DirectAbstractDeclaratorDecl:
			return l.abstractDeclarator(t, dd.AbstractDeclarator)
		case cc.DirectAbstractDeclaratorFunc:
			t = l.functionType(t, dd.ParameterTypeList)
		default:
			t = l.arrayType(t, dd.AssignmentExpression)
		}
	}
	return t
}

func (l *lowerer) pointers(t *ctype.Type, n *cc.Pointer) *ctype.Type {
	for ; n != nil; n = n.Pointer {
		t = l.target.PointerTo(l.bounded(t))
		for list := n.TypeQualifiers; list != nil; list = list.TypeQualifiers {
			t = t.Qualified(qualifier(list.TypeQualifier))
		}
	}
	return t
}

// bounded returns t, unless it has too many parts to be walked.
func (l *lowerer) bounded(t *ctype.Type) *ctype.Type {
	n := countParts(t, 0)
	if l.spend(n); n > maxTypeParts {
		l.failf(l.last, "a type has more than the limit of %d parts", maxTypeParts)
	}
	return t
}

// countParts adds the parts of t to n, and stops once past the limit.
func countParts(t *ctype.Type, n int) int {
	for ; t != nil && n <= maxTypeParts; t = t.Elem {
		n++
		for _, param := range t.Params {
			n = countParts(param, n)
		}
	}
	return n
}

func (l *lowerer) arrayType(elem *ctype.Type, length cc.ExpressionNode) *ctype.Type {
	if l.bounded(elem); length == nil {
		return ctype.ArrayOf(elem, ctype.Unsized)
	}
	n := l.rvalue(l.expr(length))
	if n.op.Kind == ir.Const && n.typ.IsInteger() && !elem.IsVariable() {
		count := l.integerValue(n)
		if count < 0 && !l.silent {
			l.failf(n.src.First, "the size of an array is negative")
		}
		if count > maxObject/max(elem.Size(), 1) {
			l.failf(n.src.First, "this array is too large")
		}
		return ctype.ArrayOf(elem, max(count, 0))
	}
	if l.lacksHeader() && l.static {
		t := ctype.ArrayOf(elem, guessedLength)
		t.Guessed = true
		return t
	}
	t := ctype.ArrayOf(elem, ctype.Variable)
	if !l.silent {
		t.Bytes = l.snapshot(l.operate(ir.Mul, l.convert(n, l.target.Size).op, l.sizeOf(elem), n.src.First), false, n.src.First)
	}
	return t
}

func (l *lowerer) functionType(result *ctype.Type, list *cc.ParameterTypeList) *ctype.Type {
	result = l.completed(result)
	t := &ctype.Type{Kind: ctype.Func, Elem: l.bounded(result).Unqualified(), Variadic: list == nil && !l.opts.C23}
	if list == nil {
		return t
	}
	saved := l.site
	l.scope, l.block, l.silent = &scope{parent: l.scope, prototype: true}, l.newBlock(), true
	t.Variadic = list.Case == cc.ParameterTypeListVar
	for params := list.ParameterList; params != nil; params = params.ParameterList {
		d := l.parameter(params.ParameterDeclaration)
		if d.typ.Kind == ctype.Void {
			break
		}
		if t.Params = append(t.Params, d.typ.Unqualified()); d.name != 0 { // a later one may be "int a[n]"
			l.scope.bind(l.sym(d.name), &object{kind: slot, typ: d.typ, op: l.null()})
		}
	}
	l.resume(saved)
	return l.bounded(t)
}

// resume ends an excursion within one declaration.
func (l *lowerer) resume(saved site) {
	saved.last = l.last
	l.site = saved
}

func (l *lowerer) parameter(n *cc.ParameterDeclaration) declared {
	s := l.declSpecifiers(n.DeclarationSpecifiers, true)
	d := declared{attrs: s.attrsOf(0)}
	if n.Declarator != nil {
		d = l.declarator(s.typ, n.Declarator, d.attrs)
	} else {
		d.typ = l.abstractDeclarator(l.attributed(s.typ, d.attrs), n.AbstractDeclarator)
	}
	d.typ = l.adjusted(d.typ)
	return d
}

// adjusted returns the type that a parameter declared as t has.
func (l *lowerer) adjusted(t *ctype.Type) *ctype.Type {
	if t.Kind == ctype.Array || t.Kind == ctype.Func {
		return l.target.Decay(t)
	}
	return l.completed(t)
}
