package lower

import (
	"strings"

	"modernc.org/cc/v4"

	"github.com/saturnish/saturnish/internal/frontend/ctype"
	"github.com/saturnish/saturnish/internal/ir"
)

// outcomes is the set of ways that a condition can go.
type outcomes uint8

const (
	canHold outcomes = 1 << iota
	canFail
	either = canHold | canFail
)

func outcome(holds bool) outcomes {
	if holds {
		return canHold
	}
	return canFail
}

func (o outcomes) negated() outcomes { return o>>1 | o&canHold<<1 }

// A test is a comparison that has yet to become a branch or a value.
type test struct {
	cmp      ir.Cmp
	a, b     ir.Operand
	src      span
	operator int // the token that asks for it
}

// truth returns the test of whether the rvalue v is not zero.
func (l *lowerer) truth(v value, operator int) test {
	return l.comparison("!=", v, l.integerConstant(0, l.target.Int, v.src), operator, v.src)
}

func (l *lowerer) comparison(operator string, a, b value, token int, src span) test {
	t := a.typ
	switch {
	case b.typ.Kind == ctype.Pointer:
		t = b.typ
	case a.typ.Kind != ctype.Pointer && (!isNumber(a.typ) || !isNumber(b.typ)):
		l.failf(token, "this cannot be compared or tested")
	case a.typ.Kind == ctype.Pointer:
	case b.op.Kind == ir.Const && b.op.Value == 0 && isExact(t) && isExact(b.typ) && (operator == "!=" || operator == "=="):
		b = l.integerConstant(0, t, b.src) // whether a number is zero does not depend on its width
	default:
		t = l.target.Common(a.typ, b.typ)
	}
	a, b = l.convert(a, t), l.convert(b, t)
	if operator[0] == '>' {
		a, b, operator = b, a, "<"+operator[1:]
	}
	c := test{cmp: ir.Ne, a: a.op, b: b.op, src: src, operator: token}
	if operator == "==" {
		c.cmp = ir.Eq
	}
	switch {
	case !isExact(t):
		return l.inexactComparison(c, operator, a, b)
	case operator[0] == '<':
		if c.cmp = ir.ULt; t.Signed {
			c.cmp = ir.SLt
		}
		c.cmp += ir.Cmp(len(operator) - 1)
	case isConstant(c.a):
		c.a, c.b = c.b, c.a
	}
	return c
}

// inexactComparison tests an opaque result. One function serves both == and !=.
func (l *lowerer) inexactComparison(c test, operator string, a, b value) test {
	if c.cmp == ir.Eq {
		operator = "!="
	}
	c.b = constant(0, l.target.Int.Bits())
	if a.op.Kind != ir.Const || b.op.Kind != ir.Const || !isFoldable(a.typ) {
		c.a = l.opaque(l.target.Int, a.typ.Name+" "+operator, c.src, a.op, b.op).op
		return c
	}
	x, y := numberOf(a), numberOf(b)
	if c.a = c.b; operator == "!=" && x != y || operator == "<" && x < y || operator == "<=" && x <= y {
		c.a.Value = 1
	}
	return c
}

// decide returns the ways that c can go.
func (l *lowerer) decide(c test) outcomes {
	if isAddress(c.a) && isConstant(c.b) && c.b.Value == 0 && c.cmp <= ir.Ne {
		if c.a.Kind == ir.LocalAddr || !l.entities[c.a.Index].symbol.Weak {
			return outcome(c.cmp == ir.Ne)
		}
	}
	if !isConstant(c.a) || !isConstant(c.b) {
		return either
	}
	if c.a.Value == c.b.Value {
		return outcome(c.cmp == ir.Eq || c.cmp == ir.ULe || c.cmp == ir.SLe)
	}
	if c.cmp >= ir.SLt {
		return outcome(extend(c.a, true) < extend(c.b, true))
	}
	return outcome(c.cmp == ir.Ne || c.cmp != ir.Eq && uint64(c.a.Value) < uint64(c.b.Value))
}

func (l *lowerer) instruction(op ir.Op, c test) ir.Instr {
	return ir.Instr{Op: op, Cmp: c.cmp, A: c.a, B: c.b, Text: l.text(c.src), InMacro: l.inMacro(c.operator)}
}

// materialize returns the result of c as 1 or 0.
func (l *lowerer) materialize(c test, bits uint8) ir.Operand {
	if o := l.decide(c); o != either {
		return constant(int64(o&canHold), bits)
	}
	return l.define(l.instruction(ir.Compare, c), bits, false, c.src.First)
}

func (l *lowerer) branch(c test, yes, no int32) outcomes {
	o := l.decide(c)
	switch o {
	case canHold:
		l.jump(yes, c.src.First)
	case canFail:
		l.jump(no, c.src.First)
	default:
		in := l.instruction(ir.Branch, c)
		l.wordBranch(&in, c.src, yes, no)
		l.terminate(in, c.src.First, yes, no)
	}
	return o
}

// branchOn is condition, without the wording of its branches.
func (l *lowerer) branchOn(e cc.ExpressionNode, yes, no int32, asker int) (outcomes, span) {
	switch n := e.(type) {
	case *cc.PrimaryExpression:
		if n.Case == cc.PrimaryExpressionExpr {
			o, _ := l.condition(n.ExpressionList, yes, no, asker)
			return o, between(l.index(&n.Token), l.index(&n.Token2))
		}
	case *cc.UnaryExpression:
		if n.Case == cc.UnaryExpressionNot {
			return l.negation(n, yes, no, asker)
		}
	case *cc.ExpressionList:
		last, first := l.leading(n)
		o, src := l.condition(last, yes, no, asker)
		return o, between(first, src.Last)
	case *cc.LogicalAndExpression:
		return l.logical(n.LogicalAndExpression, n.InclusiveOrExpression, l.index(&n.Token), canHold, yes, no)
	case *cc.LogicalOrExpression:
		return l.logical(n.LogicalOrExpression, n.LogicalAndExpression, l.index(&n.Token), canFail, yes, no)
	case *cc.PostfixExpression:
		if name := l.calledName(n); name != 0 && n.ArgumentExpressionList != nil && strings.HasPrefix(l.sym(name).String(), "__builtin_expect") {
			o, _ := l.condition(n.ArgumentExpressionList.AssignmentExpression, yes, no, asker)
			return o, between(name, l.index(&n.Token2))
		}
	case *cc.EqualityExpression:
		if zero, ok := n.RelationalExpression.(*cc.PrimaryExpression); ok && isBoolean(n.EqualityExpression) && l.sym(l.index(&zero.Token)) == '0' {
			if n.Case == cc.EqualityExpressionEq {
				o, src := l.condition(n.EqualityExpression, no, yes, asker)
				return o.negated(), between(src.First, l.index(&zero.Token))
			}
			o, src := l.condition(n.EqualityExpression, yes, no, asker)
			return o, between(src.First, l.index(&zero.Token))
		}
		c, _ := l.compared(n.EqualityExpression, n.RelationalExpression, &n.Token)
		return l.branch(c, yes, no), c.src
	case *cc.RelationalExpression:
		c, _ := l.compared(n.RelationalExpression, n.ShiftExpression, &n.Token)
		return l.branch(c, yes, no), c.src
	}
	v := l.rvalue(l.expr(e))
	return l.branch(l.truth(v, asker), yes, no), v.src
}

func unparenthesized(e cc.ExpressionNode) cc.ExpressionNode {
	for {
		p, ok := e.(*cc.PrimaryExpression)
		if !ok || p.Case != cc.PrimaryExpressionExpr {
			return e
		}
		e = p.ExpressionList
	}
}

// isBoolean reports whether the form of e makes it 1 or 0.
func isBoolean(e cc.ExpressionNode) bool {
	switch n := unparenthesized(e).(type) {
	case *cc.LogicalAndExpression, *cc.LogicalOrExpression, *cc.EqualityExpression, *cc.RelationalExpression:
		return true
	case *cc.UnaryExpression:
		return n.Case == cc.UnaryExpressionNot
	}
	return false
}

func (l *lowerer) negation(n *cc.UnaryExpression, yes, no int32, asker int) (outcomes, span) {
	not := l.index(&n.Token)
	// The !! that likely() and its kin put around an argument tests nothing of its own.
	if inner, ok := n.CastExpression.(*cc.UnaryExpression); ok && inner.Case == cc.UnaryExpressionNot && l.inMacro(not) && l.inMacro(not+1) {
		o, src := l.condition(inner.CastExpression, yes, no, asker)
		return o, between(not, src.Last)
	}
	o, src := l.condition(n.CastExpression, no, yes, not)
	return o.negated(), between(not, src.Last)
}

// logical lowers && or ||, whose right side runs if the left has the outcome goOn.
func (l *lowerer) logical(left, right cc.ExpressionNode, operator int, goOn outcomes, yes, no int32) (outcomes, span) {
	second := l.newBlock()
	leftYes, leftNo := second, no
	if goOn == canFail {
		leftYes, leftNo = yes, second
	}
	a, first := l.condition(left, leftYes, leftNo, operator)
	l.block = second
	b, last := l.condition(right, yes, no, operator)
	if a&goOn != 0 {
		a = a&^goOn | b
	}
	return a, between(first.First, last.Last)
}

// compared lowers the operands of a comparison, and returns the type of its result too.
func (l *lowerer) compared(left, right cc.ExpressionNode, operator *cc.Token) (test, *ctype.Type) {
	a := l.rvalue(l.expr(left))
	b := l.rvalue(l.expr(right))
	t, token := l.target.Int, l.index(operator)
	if a.typ.Kind == ctype.Vector {
		t = a.typ
	}
	return l.comparison(l.sym(token).String(), a, b, token, between(a.src.First, b.src.Last)), t
}

func (l *lowerer) comparisonValue(left, right cc.ExpressionNode, operator *cc.Token) value {
	c, t := l.compared(left, right, operator)
	return l.convert(result(l.target.Int, l.materialize(c, l.target.Int.Bits()), c.src), t)
}

// logicalValue returns the value of && or ||.
func (l *lowerer) logicalValue(e cc.ExpressionNode) value {
	yes, no, done := l.newBlock(), l.newBlock(), l.newBlock()
	o, src := l.condition(e, yes, no, l.last)
	t := l.target.Int
	dst := l.addRegister(local{bits: t.Bits()})
	for n, b := range []int32{no, yes} {
		l.block = b
		l.emit(ir.Instr{Op: ir.Move, Dst: ir.Reg(dst.Index), A: constant(int64(n), t.Bits())}, src.First)
		l.jump(done, src.First)
	}
	if l.block = done; o != either {
		return l.integerConstant(int64(o&canHold), t, src)
	}
	return result(t, dst, src)
}

// choice lowers ?:. Each arm is converted once both have shown their types.
func (l *lowerer) choice(n *cc.ConditionalExpression) value {
	operator := l.index(&n.Token)
	ends := [2]int32{l.newBlock(), l.newBlock()}
	var arms [2]value
	var o outcomes
	var src span
	if n.ExpressionList == nil {
		arms[0] = l.rvalue(l.expr(n.LogicalOrExpression))
		o, src = l.branch(l.truth(arms[0], operator), ends[0], ends[1]), arms[0].src
	} else {
		o, src = l.condition(n.LogicalOrExpression, ends[0], ends[1], operator)
		l.block = ends[0]
		arms[0] = l.rvalue(l.expr(n.ExpressionList))
		ends[0] = l.block
	}
	l.block = ends[1]
	arms[1] = l.rvalue(l.expr(n.ConditionalExpression))
	ends[1], src.Last = l.block, arms[1].src.Last

	t := l.choiceType(arms[0], arms[1])
	if o != either {
		taken := o >> 1
		l.block = ends[taken]
		v := l.convert(arms[taken], t)
		v.src, v.object = src, nil
		return v
	}
	r := result(t, ir.Operand{}, src)
	if t.IsAggregate() {
		r.where, r.op, r.base = inMemory, l.newSlot(t, 0), span{}
	} else if t.Kind != ctype.Void {
		r.op = l.addRegister(local{bits: t.Bits(), pointer: t.Kind == ctype.Pointer})
	}
	done := l.newBlock()
	for i, arm := range arms {
		l.block = ends[i]
		if arm = l.convert(arm, t); t.IsAggregate() {
			l.emit(ir.Instr{Op: ir.Declare, A: r.op}, arm.src.First)
			l.store(r, arm)
		} else if t.Kind != ctype.Void {
			l.emit(ir.Instr{Op: ir.Move, Dst: ir.Reg(r.op.Index), A: arm.op, Text: l.text(arm.src), InMacro: l.inMacro(operator)}, arm.src.First)
		}
		l.jump(done, arm.src.First)
	}
	l.block = done
	return r
}

func (l *lowerer) choiceType(a, b value) *ctype.Type {
	isNull := func(v value) bool {
		return v.typ.Kind != ctype.Pointer || v.op.Kind == ir.Null && v.typ.Elem.Kind == ctype.Void
	}
	switch {
	case a.typ.Kind == ctype.Void || b.typ.Kind == ctype.Void:
		return l.target.Void
	case isNumber(a.typ) && isNumber(b.typ):
		return l.target.Common(a.typ, b.typ)
	case a.typ.IsAggregate() || a.typ.Kind == ctype.Pointer && isNull(b):
		return a.typ.Unqualified()
	case isNull(a) || b.typ.Kind != ctype.Pointer:
		return b.typ
	case b.typ.Elem.Kind == ctype.Void:
		a, b = b, a
	}
	return l.target.PointerTo(a.typ.Elem.Qualified(b.typ.Elem.Quals))
}
