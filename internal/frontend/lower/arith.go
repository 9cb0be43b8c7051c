package lower

import (
	"github.com/saturnish/saturnish/internal/frontend/ctype"
	"github.com/saturnish/saturnish/internal/ir"
)

// operations gives the instruction for an operator on unsigned and on signed operands.
var operations = map[string][2]ir.Op{
	"+": {ir.Add, ir.Add}, "-": {ir.Sub, ir.Sub}, "*": {ir.Mul, ir.Mul}, "/": {ir.UDiv, ir.SDiv},
	"%": {ir.URem, ir.SRem}, "&": {ir.And, ir.And}, "|": {ir.Or, ir.Or}, "^": {ir.Xor, ir.Xor},
	"<<": {ir.Shl, ir.Shl}, ">>": {ir.LShr, ir.AShr},
}

// arithmetic applies a binary operator that is not a comparison to two rvalues.
func (l *lowerer) arithmetic(operator string, a, b value, src span) value {
	if operator == "+" && b.typ.Kind == ctype.Pointer {
		a, b = b, a
	}
	switch {
	case a.typ.Kind == ctype.Pointer && b.typ.Kind == ctype.Pointer && operator == "-":
		t := l.target.Ptrdiff
		bytes := l.operate(ir.Sub, l.convert(a, t).op, l.convert(b, t).op, src.First)
		return result(t, l.operate(ir.SDiv, bytes, l.stride(a.typ.Elem), src.First), src)
	case a.typ.Kind == ctype.Pointer && b.typ.IsInteger() && (operator == "+" || operator == "-"):
		return l.advance(a, b, operator == "-", src)
	case !isNumber(a.typ) || !isNumber(b.typ):
		l.failf(src.First, "the operands of %s are not numbers", operator)
	}
	t := l.target.Promote(a.typ)
	if operator != "<<" && operator != ">>" {
		t = l.target.Common(a.typ, b.typ)
	}
	a, b = l.convert(a, t), l.convert(b, t)
	if isExact(t) {
		op := operations[operator][0]
		if t.Signed {
			op = operations[operator][1]
		}
		return result(t, l.operate(op, a.op, b.op, src.First), src)
	}
	if a.op.Kind == ir.Const && b.op.Kind == ir.Const && isFoldable(t) {
		x, y := numberOf(a), numberOf(b)
		return result(t, floatConstant(map[string]float64{"+": x + y, "-": x - y, "*": x * y, "/": x / y}[operator], t), src)
	}
	return l.opaque(t, t.Name+" "+operator, src, a.op, b.op)
}

func isNumber(t *ctype.Type) bool { return t.Kind >= ctype.Bool && t.Kind <= ctype.Vector }

// advance moves pointer p by n elements.
func (l *lowerer) advance(p, n value, backwards bool, src span) value {
	count := l.convert(n, l.target.Ptrdiff).op
	bytes := l.operate(ir.Mul, l.resize(count, p.op.Bits, true, src.First), l.stride(p.typ.Elem), src.First)
	if backwards {
		bytes = l.operate(ir.Sub, constant(0, bytes.Bits), bytes, src.First)
	}
	r := value{typ: p.typ, op: l.offset(p.op, bytes, src.First), src: src, at: src.First, base: p.base, field: p.field, owner: p.owner, array: p.array}
	if p.decayed {
		r.within = l.placeInMember(p, bytes)
	}
	if bytes.Kind != ir.Const && r.array == 0 && p.extent > p.typ.Elem.Size() {
		r.array = p.extent
	}
	return r
}

// stride returns the size of t for pointer arithmetic, in which GNU C gives void a size of 1.
func (l *lowerer) stride(t *ctype.Type) ir.Operand {
	size := l.sizeOf(t)
	if size.Kind == ir.Const && size.Value == 0 {
		size.Value = 1
	}
	return l.resize(size, l.unit.PtrBits, false, l.last)
}

func (l *lowerer) sizeOf(t *ctype.Type) ir.Operand {
	switch {
	case t.Kind == ctype.Void || t.Kind == ctype.Func:
		return constant(1, l.target.Size.Bits())
	case !t.IsVariable():
		return constant(t.Size(), l.target.Size.Bits())
	case t.Bytes.Kind != ir.None && !l.silent:
		return t.Bytes
	}
	return l.opaque(l.target.Size, "sizeof", between(l.last, l.last)).op
}

// offset returns the address that lies bytes beyond addr.
func (l *lowerer) offset(addr, bytes ir.Operand, token int) ir.Operand {
	switch {
	case bytes.Kind != ir.Const:
	case bytes.Value == 0:
		return addr
	case isConstant(addr):
		return constant(addr.Value+bytes.Value, addr.Bits)
	case isAddress(addr):
		addr.Value += extend(bytes, true)
		return addr
	}
	return l.define(ir.Instr{Op: ir.PtrAdd, A: addr, B: bytes}, addr.Bits, true, token)
}

// operate emits or folds an arithmetic instruction. It never folds x*0, since macros
// use that very expression to ask whether x is constant.
func (l *lowerer) operate(op ir.Op, a, b ir.Operand, token int) ir.Operand {
	if b.Kind == ir.Const {
		if n, ok := fold(op, a, b); ok && a.Kind == ir.Const {
			return constant(n, a.Bits)
		}
		scales := op == ir.Mul || op == ir.UDiv || op == ir.SDiv
		if scales && b.Value == 1 || b.Value == 0 && (op == ir.Add || op == ir.Sub || op >= ir.Or) {
			return a
		}
		if isAddress(a) && op == ir.Add {
			return l.offset(a, b, token)
		}
	}
	if op == ir.Sub && isAddress(a) && a.Kind == b.Kind && a.Index == b.Index {
		return constant(a.Value-b.Value, a.Bits)
	}
	return l.define(ir.Instr{Op: op, A: a, B: b}, a.Bits, false, token)
}

// fold computes with constants, and fails at a division by zero.
func fold(op ir.Op, a, b ir.Operand) (int64, bool) {
	x, y := uint64(a.Value), uint64(b.Value)
	if y == 0 && op >= ir.UDiv && op <= ir.SRem {
		return 0, false
	}
	switch op {
	case ir.Add:
		x += y
	case ir.Sub:
		x -= y
	case ir.Mul:
		x *= y
	case ir.UDiv:
		x /= y
	case ir.URem:
		x %= y
	case ir.SDiv:
		return extend(a, true) / extend(b, true), true
	case ir.SRem:
		return extend(a, true) % extend(b, true), true
	case ir.And:
		x &= y
	case ir.Or:
		x |= y
	case ir.Xor:
		x ^= y
	case ir.Shl:
		x <<= y
	case ir.LShr:
		x >>= y
	case ir.AShr:
		return extend(a, true) >> y, true
	}
	return int64(x), true
}

// unaryArithmetic applies +, - or ~ to an rvalue.
func (l *lowerer) unaryArithmetic(operator string, v value, src span) value {
	if !isNumber(v.typ) {
		l.failf(src.First, "the operand of %s is not a number", operator)
	}
	t := l.target.Promote(v.typ)
	switch v = l.convert(v, t); {
	case operator == "+":
		return result(t, v.op, src)
	case v.op.Kind == ir.Const && t.Kind == ctype.Float && isFoldable(t):
		return result(t, floatConstant(-numberOf(v), t), src)
	case !isExact(t):
		return l.opaque(t, operator+t.Name, src, v.op)
	case operator == "-":
		return result(t, l.operate(ir.Sub, constant(0, t.Bits()), v.op, src.First), src)
	}
	return result(t, l.operate(ir.Xor, v.op, constant(-1, t.Bits()), src.First), src)
}
