package lower

import (
	"strings"

	"modernc.org/cc/v4"

	"github.com/saturnish/saturnish/internal/frontend/ctype"
	"github.com/saturnish/saturnish/internal/ir"
)

// expr lowers an expression, short of reading the place that it may designate.
func (l *lowerer) expr(e cc.ExpressionNode) value {
	switch n := e.(type) {
	case *cc.PrimaryExpression:
		return l.primary(n)
	case *cc.PostfixExpression:
		return l.postfix(n)
	case *cc.UnaryExpression:
		return l.unary(n)
	case *cc.CastExpression:
		return l.cast(n)
	case *cc.RelationalExpression:
		return l.comparisonValue(n.RelationalExpression, n.ShiftExpression, &n.Token)
	case *cc.EqualityExpression:
		return l.comparisonValue(n.EqualityExpression, n.RelationalExpression, &n.Token)
	case *cc.LogicalAndExpression, *cc.LogicalOrExpression:
		return l.logicalValue(e)
	case *cc.ConditionalExpression:
		return l.choice(n)
	case *cc.AssignmentExpression:
		return l.assignment(n)
	case *cc.ConstantExpression:
		return l.expr(n.ConditionalExpression)
	case *cc.ExpressionList:
		return l.sequence(n)
	}
	return l.binary(e)
}

func binaryParts(e cc.ExpressionNode) (left, right cc.ExpressionNode, operator *cc.Token) {
	switch n := e.(type) {
	case *cc.MultiplicativeExpression:
		return n.MultiplicativeExpression, n.CastExpression, &n.Token
	case *cc.AdditiveExpression:
		return n.AdditiveExpression, n.MultiplicativeExpression, &n.Token
	case *cc.ShiftExpression:
		return n.ShiftExpression, n.AdditiveExpression, &n.Token
	case *cc.AndExpression:
		return n.AndExpression, n.EqualityExpression, &n.Token
	case *cc.ExclusiveOrExpression:
		return n.ExclusiveOrExpression, n.AndExpression, &n.Token
	case *cc.InclusiveOrExpression:
		return n.InclusiveOrExpression, n.ExclusiveOrExpression, &n.Token
	}
	return nil, nil, nil
}

func (l *lowerer) binary(e cc.ExpressionNode) value {
	left, right, operator := binaryParts(e)
	if operator == nil {
		l.failf(l.last, "an expression is missing")
	}
	a := l.rvalue(l.expr(left))
	b := l.rvalue(l.expr(right))
	return l.arithmetic(l.sym(l.index(operator)).String(), a, b, between(a.src.First, b.src.Last))
}

// unevaluated returns the type of e and its value if constant, and emits nothing.
func (l *lowerer) unevaluated(e cc.ExpressionNode) value {
	saved := l.site
	l.block, l.silent = l.newBlock(), true
	v := l.expr(e)
	l.resume(saved)
	return v
}

// constant evaluates what should be a constant expression.
func (l *lowerer) constant(e cc.ExpressionNode) value {
	saved := l.site
	l.block, l.silent, l.static = l.newBlock(), true, true
	v := l.rvalue(l.expr(e))
	l.resume(saved)
	return v
}

func (l *lowerer) integer(e cc.ExpressionNode) int64 { return l.integerValue(l.constant(e)) }

func (l *lowerer) integerValue(v value) int64 {
	if !isConstant(v.op) || !isExact(v.typ) {
		l.failf(v.src.First, "this is not an integer constant")
	}
	return extend(v.op, v.typ.Signed)
}

// leading lowers all operands of a comma but the last, which it returns with the first token.
func (l *lowerer) leading(n *cc.ExpressionList) (last cc.ExpressionNode, first int) {
	for ; n.ExpressionList != nil; n = n.ExpressionList {
		v := l.expr(n.AssignmentExpression)
		if l.discard(v); first == 0 {
			first = v.src.First
		}
	}
	return n.AssignmentExpression, first
}

func (l *lowerer) sequence(n *cc.ExpressionList) value {
	last, first := l.leading(n)
	v := l.rvalue(l.expr(last))
	v.src.First = first
	return v
}

func (l *lowerer) primary(n *cc.PrimaryExpression) value {
	if n.Case == cc.PrimaryExpressionGeneric {
		return l.generic(n.GenericSelection)
	}
	switch token := l.index(&n.Token); n.Case {
	case cc.PrimaryExpressionIdent:
		return l.identifier(token)
	case cc.PrimaryExpressionExpr:
		v := l.expr(n.ExpressionList)
		v.alias = v.alias || v.where == computed && v.base == v.src
		v.src = between(token, l.index(&n.Token2))
		return v
	case cc.PrimaryExpressionStmt:
		return l.statementExpression(n.CompoundStatement, between(token, l.index(&n.Token2)))
	default:
		return l.literal(token)
	}
}

func (l *lowerer) identifier(token int) value {
	src := between(token, token)
	if o := l.lookup(l.sym(token)); o != nil && o.entity != nil && o.entity.nested != nil {
		return l.nestedUse(o, src)
	} else if o != nil && o.kind != typeName {
		return l.objectValue(o, src)
	}
	switch name := l.sym(token).String(); {
	case name == "__func__" || name == "__FUNCTION__" || name == "__PRETTY_FUNCTION__":
		return l.functionName(src)
	case l.opts.C23 && name == "nullptr":
		return result(l.target.PointerTo(l.target.Void), l.null(), src)
	case l.opts.C23 && name == "true":
		return l.integerConstant(1, l.target.Bool, src)
	case l.opts.C23 && name == "false":
		return l.integerConstant(0, l.target.Bool, src)
	case l.external[l.sym(token)] != nil: // declared by a call
		return l.implicitFunction(l.sym(token), l.external[l.sym(token)].typ, src)
	case l.lacksHeader():
		return l.undeclaredValue(token)
	}
	l.failf(token, "%s is not declared", l.sym(token))
	return value{}
}

func (l *lowerer) generic(n *cc.GenericSelection) value {
	t := l.target.Decay(l.unevaluated(n.AssignmentExpression).typ)
	var chosen cc.ExpressionNode
	for list := n.GenericAssociationList; list != nil; list = list.GenericAssociationList {
		a := list.GenericAssociation
		if a.TypeName == nil {
			chosen = a.AssignmentExpression
		} else if option := l.typeName(a.TypeName); option.Quals == 0 && ctype.Compatible(t, option) {
			chosen = a.AssignmentExpression
			break
		}
	}
	if chosen == nil {
		l.failf(l.index(&n.Token), "no choice of _Generic matches")
	}
	v := l.expr(chosen)
	v.src = between(l.index(&n.Token), l.index(&n.Token4))
	return v
}

func (l *lowerer) postfix(n *cc.PostfixExpression) value {
	switch n.Case {
	case cc.PostfixExpressionCall:
		return l.call(n)
	case cc.PostfixExpressionComplit:
		return l.compoundLiteral(n)
	case cc.PostfixExpressionIndex:
		return l.subscript(n)
	}
	v := l.expr(n.PostfixExpression)
	operator := l.index(&n.Token)
	if n.Case == cc.PostfixExpressionInc || n.Case == cc.PostfixExpressionDec {
		return l.increment(v, operator, between(v.src.First, operator))
	}
	name := l.index(&n.Token2)
	if n.Case == cc.PostfixExpressionPSelect {
		v = l.dereference(l.rvalue(v), operator, v.src)
	}
	if l.lacksHeader() && (v.typ.Record == nil || l.findMember(v.typ.Record, name) == nil) {
		return l.unknownMember(v, name)
	}
	if v.typ.Record == nil {
		l.failf(name, "%s is not in a struct or union", l.sym(name))
	}
	path := l.findMember(v.typ.Record, name)
	if path == nil {
		l.failf(name, "there is no member %s", l.sym(name))
	}
	for _, i := range path {
		v = member(v, i)
	}
	v.src.Last = name
	return v
}

func (l *lowerer) findMember(r *ctype.Record, name int) []int {
	l.spend(r.Members / 4)
	return r.Find(l.sym(name).String())
}

// member returns the i-th member of the place v.
func member(v value, i int) value {
	r := v.typ.Record
	f := &r.Fields[i]
	if r.Name() != "" || v.field == nil {
		v.owner = r // the members of a record without a name go by that of the one around it
	}
	v.last = v.last && (i == len(r.Fields)-1 || v.typ.Kind == ctype.Union)
	v.typ, v.off, v.field, v.object, v.text = f.Type.Qualified(v.typ.Quals), v.off+f.Off, f, nil, ""
	return v
}

func (l *lowerer) subscript(n *cc.PostfixExpression) value {
	a := l.expr(n.PostfixExpression)
	if a.typ.Kind == ctype.Vector {
		a = l.parts(a)
	}
	throughNull := a.op.Kind == ir.Null
	if a.holder != nil || a.undeclared { // an array or a pointer
		l.discard(l.expr(n.ExpressionList))
		v := l.unknownMember(a, a.at)
		v.src.Last = l.index(&n.Token2)
		return v
	}
	a = l.asPointer(l.rvalue(a))
	b := l.rvalue(l.expr(n.ExpressionList))
	src := between(a.src.First, l.index(&n.Token2))
	v := l.dereference(l.arithmetic("+", a, b, src), l.index(&n.Token), src)
	if throughNull && v.op.Kind == ir.Const {
		v.op, v.off = l.null(), extend(v.op, true) // still a dereference of NULL, wherever it lands
	}
	return v
}

// parts returns a vector or complex number as an array of its elements.
func (l *lowerer) parts(v value) value {
	if v.where == computed {
		place := l.temporary(v.typ, v.src)
		l.store(place, v)
		v = place
	}
	v.typ, v.object = ctype.ArrayOf(v.typ.Elem, v.typ.Len), nil
	return v
}

// increment lowers ++ and --, before or after their operand.
func (l *lowerer) increment(v value, operator int, src span) value {
	old := l.rvalue(v)
	postfix, before := operator == src.Last, old.op
	if postfix {
		before = l.snapshot(old.op, old.typ.Kind == ctype.Pointer, src.First)
	}
	r := l.update(v, l.sym(operator).String()[:1], old, l.integerConstant(1, l.target.Int, src), src)
	if postfix {
		r.op = before
	}
	return r
}

// update stores "old operator operand" in the place v, which held old.
func (l *lowerer) update(v value, operator string, old, operand value, src span) value {
	r := l.store(v, l.convert(l.arithmetic(operator, old, operand, src), v.typ))
	r.src = src
	return r
}

func (l *lowerer) assignment(n *cc.AssignmentExpression) value {
	dst := l.expr(n.UnaryExpression)
	v := l.rvalue(l.expr(n.AssignmentExpression))
	operator, src := l.index(&n.Token), between(dst.src.First, v.src.Last)
	if dst.where == inRegister {
		dst.at = operator
	}
	if n.Case != cc.AssignmentExpressionAssign {
		return l.update(dst, strings.TrimSuffix(l.sym(operator).String(), "="), l.rvalue(dst), v, src)
	}
	r := l.store(dst, l.convert(v, dst.typ))
	r.src = src
	return r
}

func (l *lowerer) unary(n *cc.UnaryExpression) value {
	operator := l.index(&n.Token)
	switch n.Case {
	case cc.UnaryExpressionSizeofExpr, cc.UnaryExpressionSizeofType, cc.UnaryExpressionAlignofExpr, cc.UnaryExpressionAlignofType:
		return l.measure(n, operator)
	case cc.UnaryExpressionLabelAddr:
		name := l.index(&n.Token2)
		return result(l.target.PointerTo(l.target.Void), l.labelAddress(name), between(operator, name))
	}
	operand := n.CastExpression
	if operand == nil {
		operand = n.UnaryExpression
	}
	v := l.expr(operand)
	src := between(operator, v.src.Last)
	switch n.Case {
	case cc.UnaryExpressionInc, cc.UnaryExpressionDec:
		return l.increment(v, operator, src)
	case cc.UnaryExpressionAddrof:
		v = l.addressOf(v)
	case cc.UnaryExpressionDeref:
		return l.dereference(l.rvalue(v), operator, src)
	case cc.UnaryExpressionNot:
		c := l.truth(l.rvalue(v), operator)
		c.cmp, c.src = ir.Eq, src
		return result(l.target.Int, l.materialize(c, l.target.Int.Bits()), src)
	case cc.UnaryExpressionReal, cc.UnaryExpressionImag:
		v = l.complexPart(v, n.Case == cc.UnaryExpressionImag)
	default:
		return l.unaryArithmetic(l.sym(operator).String(), l.rvalue(v), src)
	}
	v.src = src
	return v
}

func (l *lowerer) complexPart(v value, imaginary bool) value {
	switch {
	case v.typ.Kind == ctype.Complex:
		v = l.parts(v)
		if v.typ = v.typ.Elem; imaginary {
			v.off += v.typ.Size()
		}
	case imaginary:
		return l.convert(l.integerConstant(0, l.target.Int, v.src), v.typ)
	}
	return v
}

// measure lowers sizeof and _Alignof.
func (l *lowerer) measure(n *cc.UnaryExpression, keyword int) value {
	var v value
	if n.TypeName != nil {
		v.typ, v.src.Last = l.typeName(n.TypeName), l.index(&n.Token3)
	} else {
		v = l.unevaluated(n.UnaryExpression)
	}
	src := between(keyword, v.src.Last)
	if l.lacksHeader() && l.completed(v.typ).IsGuessed() {
		return l.unknownSize(src)
	}
	if isIncomplete(v.typ) {
		l.failf(keyword, "%s is applied to an incomplete type", l.sym(keyword))
	}
	if n.Case == cc.UnaryExpressionSizeofExpr || n.Case == cc.UnaryExpressionSizeofType {
		return result(l.target.Size, l.sizeOf(v.typ), src)
	}
	return l.integerConstant(v.typ.Align(), l.target.Size, src)
}

func (l *lowerer) cast(n *cc.CastExpression) value {
	t := l.typeName(n.TypeName)
	v := l.expr(n.CastExpression)
	src := between(l.index(&n.Token), v.src.Last)
	switch {
	case t.Kind == ctype.Void:
		l.discard(v)
		return value{typ: t.Unqualified(), src: src}
	case t.Kind == ctype.Union && v.typ.Record != t.Record:
		v = l.rvalue(v)
		union := l.temporary(t, src)
		part := union
		part.typ = v.typ
		l.store(part, v)
		return union
	}
	v = l.convert(l.rvalue(v), t)
	v.src = src
	return v
}
