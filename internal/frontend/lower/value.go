package lower

import (
	"github.com/saturnish/saturnish/internal/frontend/ctype"
	"github.com/saturnish/saturnish/internal/ir"
)

type where uint8

const (
	computed   where = iota // op is the value
	inRegister              // op is a named register
	inMemory                // op plus off is the address; aggregates and functions are always here
)

// A value is the result of an expression, before any load that its use may need.
type value struct {
	typ    *ctype.Type
	where  where
	op     ir.Operand
	off    int64
	object *object // the variable, if the expression is only its name

	src  span
	text string // instead of that of src, for what the program does not spell out
	at   int    // the token of its operator
	base span   // the pointer that a place is reached through, or that a pointer derives from

	field   *ctype.Field  // the innermost member
	owner   *ctype.Record // whose name the member goes by
	array   int64         // Access.Extent
	extent  int64         // Arg.Extent
	decayed bool          // a pointer to the start of an array of known length that is a member
	within  *ir.Instr     // the Subscript for a place in such an array
	last    bool          // a place that ends its struct, so an array there may be open-ended
	alias   bool          // a pointer that is its base but for a cast
	literal bool          // a string literal

	undeclared bool   // a name that nothing declares
	holder     *value // of a member that is not known: the struct
}

func (l *lowerer) textOf(v value) string {
	if v.text != "" {
		return v.text
	}
	return l.text(v.src)
}

func constant(n int64, bits uint8) ir.Operand {
	if bits < 64 {
		n &= 1<<bits - 1
	}
	return ir.Operand{Kind: ir.Const, Bits: bits, Value: n}
}

// extend returns a constant as a number of 64 bits.
func extend(op ir.Operand, signed bool) int64 {
	if shift := 64 - op.Bits; signed {
		return op.Value << shift >> shift
	}
	return op.Value
}

func isConstant(op ir.Operand) bool { return op.Kind == ir.Const || op.Kind == ir.Null }

func isAddress(op ir.Operand) bool { return op.Kind == ir.SymbolAddr || op.Kind == ir.LocalAddr }

func (l *lowerer) null() ir.Operand { return ir.Operand{Kind: ir.Null, Bits: l.unit.PtrBits} }

func result(t *ctype.Type, op ir.Operand, src span) value {
	return value{typ: t, op: op, src: src, base: src, at: src.First}
}

func (l *lowerer) integerConstant(n int64, t *ctype.Type, src span) value {
	return result(t, constant(n, t.Bits()), src)
}

// opaque returns the value of a function that is not modelled.
func (l *lowerer) opaque(t *ctype.Type, name string, src span, operands ...ir.Operand) value {
	if t.Kind == ctype.Void {
		return value{typ: t, src: src}
	}
	var ab [2]ir.Operand
	copy(ab[:], operands)
	op := l.define(ir.Instr{Op: ir.Opaque, Text: name, A: ab[0], B: ab[1]}, t.Bits(), t.Kind == ctype.Pointer, src.First)
	return result(t.Unqualified(), op, src)
}

func (l *lowerer) objectValue(o *object, src span) value {
	v := value{typ: o.typ, where: inMemory, op: o.op, object: o, src: src, at: src.First}
	switch o.kind {
	case enumerator:
		v.where = computed
	case register:
		v.where = inRegister
	case global:
		v.typ = o.entity.typ
	}
	return v
}

// rvalue reads v. An array or function becomes a pointer, and a struct stays in place.
func (l *lowerer) rvalue(v value) value {
	switch {
	case v.where == computed || v.typ.Record != nil:
		return v
	case v.typ.Kind == ctype.Array || v.typ.Kind == ctype.Func:
		p := l.addressOf(v)
		p.typ, p.decayed = l.target.Decay(v.typ), isBoundedMember(v, p)
		return p
	case v.typ.Kind == ctype.Void:
		return value{typ: v.typ, src: v.src}
	case v.holder != nil && l.sym(v.src.First-1).String() == "return":
		l.expose(v) // it may be an array, and then all of the struct is handed back
	}
	r := result(v.typ.Unqualified(), v.op, v.src)
	switch o := v.object; {
	case o != nil && o.known.Kind != ir.None && (o.constexpr || l.static):
		r.op = o.known
	case v.where == inRegister:
	case v.field != nil && v.field.BitField:
		return l.loadBitField(v)
	case v.typ.IsWide():
		l.load(v, uint8(8*min(v.typ.Size(), 8))) // for the access; what it reads is not the number
		return l.opaque(v.typ, "load", v.src)
	default:
		r.op = l.load(v, v.typ.Bits())
	}
	return r
}

// discard evaluates what remains of an expression whose value is not used.
func (l *lowerer) discard(v value) {
	if v.typ.Quals&ctype.Volatile != 0 {
		l.rvalue(v)
	}
}

// addressOf returns a pointer to the place v.
func (l *lowerer) addressOf(v value) value {
	if v.holder != nil {
		l.expose(v)
	}
	switch v.where {
	case computed:
		l.failf(v.src.First, "cannot take the address of this expression")
	case inRegister:
		if l.uncompiled {
			l.failf(v.src.First, "the build never takes this address")
		}
		if !l.silent {
			l.addressed[v.object.token], l.again = true, true
		}
		return l.opaque(l.target.PointerTo(v.typ), "address", v.src)
	}
	p := v
	p.holder, p.undeclared, p.decayed = nil, false, false
	p.typ, p.where, p.off, p.object, p.alias, p.literal = l.target.PointerTo(v.typ), computed, 0, nil, false, false
	if p.op.Kind == ir.Null {
		p.op = constant(0, p.op.Bits) // the offsetof idiom: a number, which nothing dereferences
	}
	p.op = l.offset(p.op, constant(v.off, l.unit.PtrBits), v.src.First)
	if p.extent = 0; v.typ.Kind != ctype.Array || !v.last || v.typ.Len > 1 {
		p.extent = v.typ.Size()
	}
	return p
}

// dereference returns the place that p points to.
func (l *lowerer) dereference(p value, operator int, src span) value {
	if p = l.asPointer(p); p.typ.Kind != ctype.Pointer {
		l.failf(operator, "%s is applied to what is not a pointer", l.sym(operator))
	}
	v := value{typ: p.typ.Elem, where: inMemory, op: p.op, src: src, at: operator, base: p.base, field: p.field, owner: p.owner, array: p.array, within: p.within}
	v.last = !isAddress(p.op) && p.field == nil
	return v
}

// access returns an instruction with what it takes to address the place v.
func (l *lowerer) access(op ir.Op, v value, size int64) ir.Instr {
	if l.silent {
		return ir.Instr{}
	}
	l.noteSubscript(v)
	a := &ir.Access{
		Base: l.text(v.base), Pointer: v.typ.Kind == ctype.Pointer, Extent: v.array,
		Volatile: v.typ.Quals&(ctype.Volatile|ctype.Atomic) != 0,
	}
	if v.field != nil && v.owner.Name() != "" {
		a.Field = v.owner.Name() + "." + v.field.Name
	}
	return ir.Instr{Op: op, A: v.op, Off: v.off, Size: size, Text: l.textOf(v), Access: a, InMacro: l.inMacro(v.at)}
}

func (l *lowerer) load(v value, bits uint8) ir.Operand {
	return l.define(l.access(ir.Load, v, int64(bits/8)), bits, v.typ.Kind == ctype.Pointer, v.src.First)
}

func (l *lowerer) havoc(v value) { l.emit(l.access(ir.Havoc, v, v.typ.Size()), v.src.First) }

// store assigns v, which has been converted, to the place dst. It returns the value
// that the assignment has.
func (l *lowerer) store(dst, v value) value {
	r := result(dst.typ.Unqualified(), v.op, dst.src)
	if dst.holder != nil {
		l.expose(dst)
	}
	if dst.undeclared { // a variable after all
		l.entities[dst.op.Index].typ = dst.typ
	}
	switch {
	case dst.where == computed || dst.typ.Kind == ctype.Func || dst.typ.Kind == ctype.Void || dst.typ.IsAggregate() != v.typ.IsAggregate():
		l.failf(dst.src.First, "cannot assign to this expression")
	case dst.where == inRegister:
		l.emit(ir.Instr{Op: ir.Move, Dst: ir.Reg(dst.op.Index), A: v.op, Text: l.textOf(v), InMacro: l.inMacro(dst.at)}, dst.src.First)
		r.op = dst.op
	case dst.typ.IsAggregate():
		if in := l.access(ir.Copy, dst, dst.typ.Size()); in.Size > 0 {
			l.noteSubscript(v)
			in.B, in.Access.Source = v.op, l.text(v.base)
			if v.op.Kind != ir.Null {
				in.B = l.offset(v.op, constant(v.off, l.unit.PtrBits), v.src.First)
			}
			l.emit(in, dst.src.First)
		}
		return dst
	case dst.field != nil && dst.field.BitField:
		return l.storeBitField(dst, v)
	case dst.typ.IsWide():
		l.havoc(dst)
	default:
		in := l.access(ir.Store, dst, dst.typ.Size())
		in.B = v.op
		l.emit(in, dst.src.First)
	}
	return r
}

func (l *lowerer) loadBitField(v value) value {
	f := v.field
	unit := l.load(v, uint8(8*f.Unit))
	return l.bitFieldValue(v, unit, f.Shift)
}

// bitFieldValue returns the value of the field v, whose bits start at shift in op.
func (l *lowerer) bitFieldValue(v value, op ir.Operand, shift int64) value {
	f, token, bits := v.field, v.src.First, op.Bits
	if spare := int64(bits) - f.Width; v.typ.Signed {
		op = l.operate(ir.AShr, l.operate(ir.Shl, op, constant(spare-shift, bits), token), constant(spare, bits), token)
	} else {
		op = l.operate(ir.And, l.operate(ir.LShr, op, constant(shift, bits), token), constant(1<<f.Width-1, bits), token)
	}
	t := v.typ.Unqualified()
	if f.Width < int64(l.target.Int.Bits()) && t.Size() >= l.target.Int.Size() {
		t = l.target.Int
	}
	return result(t, l.resize(op, t.Bits(), v.typ.Signed, token), v.src)
}

func (l *lowerer) storeBitField(dst, v value) value {
	f, token, bits := dst.field, dst.src.First, uint8(8*dst.field.Unit)
	mask := int64(1<<f.Width-1) << f.Shift
	low := l.resize(v.op, bits, false, token)
	field := l.operate(ir.And, l.operate(ir.Shl, low, constant(f.Shift, bits), token), constant(mask, bits), token)
	others := l.operate(ir.And, l.load(dst, bits), constant(^mask, bits), token)
	in := l.access(ir.Store, dst, f.Unit)
	in.B = l.operate(ir.Or, others, field, token)
	l.emit(in, token)
	return l.bitFieldValue(dst, low, 0)
}
