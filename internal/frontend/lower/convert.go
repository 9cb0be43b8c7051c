package lower

import (
	"math"

	"github.com/saturnish/saturnish/internal/frontend/ctype"
	"github.com/saturnish/saturnish/internal/ir"
)

// convert converts an rvalue, as a cast or an assignment does.
func (l *lowerer) convert(v value, to *ctype.Type) value {
	from := v.typ
	to = to.Unqualified()
	r := value{typ: to, op: v.op, src: v.src, text: v.text, at: v.at, base: v.base}
	switch token := v.src.First; {
	case to.Kind == ctype.Void:
		r.op = ir.Operand{}
	case to.IsAggregate() && from.IsAggregate():
		return v
	case to.IsAggregate() && isUnknown(from) || from.IsAggregate() && isUnknown(to):
		return l.unknownAggregate(v, to)
	case to.IsAggregate() || from.IsAggregate() || from.Kind == ctype.Void || to.Kind == ctype.Func:
		l.failf(token, "cannot convert this expression to the type it needs")
	case to.Kind == ctype.Bool && from.Kind != ctype.Bool:
		r.op = l.materialize(l.truth(v, token), to.Bits())
	case to.Kind == ctype.Pointer && from.Kind == ctype.Pointer:
		r.extent, r.array, r.alias = v.extent, v.array, v.alias || v.base == v.src
		r.decayed = v.decayed && (to.Elem.Kind == ctype.Void || to.Elem.Size() == from.Elem.Size())
	case isExact(from) && isExact(to):
		r.op = l.convertExact(v, to)
	case from.Kind == to.Kind && from.Size() == to.Size():
	case v.op.Kind == ir.Const && to.Kind == ctype.Float && to.Size() > 2 && isFoldable(from):
		r.op = floatConstant(numberOf(v), to)
	case v.op.Kind == ir.Const && to.Kind == ctype.Int && isExact(to) && isFoldable(from):
		if r.op = constant(int64(numberOf(v)), to.Bits()); numberOf(v) >= math.MaxInt64 {
			r.op = constant(int64(uint64(numberOf(v))), to.Bits())
		}
	default:
		r.op = l.opaque(to, from.Name+" to "+to.Name, v.src, v.op).op
	}
	return r
}

// isExact reports whether the IR computes exactly with values of t.
func isExact(t *ctype.Type) bool { return t.Kind == ctype.Pointer || t.IsInteger() && !t.IsWide() }

// isFoldable reports whether a constant of t is a number that numberOf can read.
func isFoldable(t *ctype.Type) bool { return isExact(t) || t.Kind == ctype.Float && t.Size() > 2 }

// numberOf returns a constant as a float. That of a long double is kept as a double.
func numberOf(v value) float64 {
	switch {
	case v.typ.Kind == ctype.Float && v.op.Bits == 32:
		return float64(math.Float32frombits(uint32(v.op.Value)))
	case v.typ.Kind == ctype.Float:
		return math.Float64frombits(uint64(v.op.Value))
	case v.typ.Signed:
		return float64(extend(v.op, true))
	}
	return float64(uint64(v.op.Value))
}

func floatConstant(x float64, t *ctype.Type) ir.Operand {
	if t.Bits() == 32 {
		return constant(int64(math.Float32bits(float32(x))), 32)
	}
	return constant(int64(math.Float64bits(x)), t.Bits())
}

// convertExact converts among integers and pointers.
func (l *lowerer) convertExact(v value, to *ctype.Type) ir.Operand {
	pointer := to.Kind == ctype.Pointer
	op := l.resize(v.op, to.Bits(), v.typ.Signed, v.src.First)
	switch {
	case isConstant(op) && op.Value == 0 && pointer:
		return l.null()
	case op.Kind == ir.Null:
		return constant(0, op.Bits)
	case op.Kind == ir.Register && l.regs[op.Index].pointer != pointer:
		return l.define(ir.Instr{Op: ir.Move, A: op, Text: l.textOf(v)}, op.Bits, pointer, v.src.First)
	}
	return op
}

func (l *lowerer) resize(op ir.Operand, bits uint8, signed bool, token int) ir.Operand {
	in := ir.Instr{Op: ir.ZExt, A: op}
	switch {
	case op.Bits == bits:
		return op
	case isConstant(op):
		return constant(extend(op, signed), bits)
	case bits < op.Bits:
		in.Op = ir.Trunc
	case signed:
		in.Op = ir.SExt
	}
	return l.define(in, bits, false, token)
}

// promoted returns the type in which an argument without a parameter is passed.
func (l *lowerer) promoted(t *ctype.Type) *ctype.Type {
	if t.Kind == ctype.Float && t.Size() < l.target.Double.Size() {
		return l.target.Double
	}
	return l.target.Promote(t).Unqualified()
}
