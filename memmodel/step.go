package memmodel

import (
	"slices"
	"strings"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/engine/memory"
	"github.com/saturnish/saturnish/internal/ir"
)

var arithmetic = [...]guards.Op{
	ir.Add: guards.Add, ir.Sub: guards.Sub, ir.Mul: guards.Mul,
	ir.UDiv: guards.UDiv, ir.SDiv: guards.SDiv, ir.URem: guards.URem, ir.SRem: guards.SRem,
	ir.And: guards.And, ir.Or: guards.Or, ir.Xor: guards.Xor,
	ir.Shl: guards.Shl, ir.LShr: guards.LShr, ir.AShr: guards.AShr, ir.PtrAdd: guards.Add,
}

// step executes the index-th instruction of a block, which is no terminator.
func (fr *frame) step(in *ir.Instr, index int) {
	b, dst := fr.B, &fr.f.Regs[in.Dst]
	fr.derived[in.Dst] = in.Op == ir.PtrAdd || in.Op == ir.Move && in.A.Kind == ir.Register && fr.derived[in.A.Index]
	fr.noteSubtraction(in)
	switch in.Op {
	case ir.Move:
		fr.set(in.Dst, fr.value(in.A))
	case ir.Compare:
		isEvidence := becomesFlag(in.Dst, fr.f.Blocks[fr.block].Instrs[index+1:])
		fr.set(in.Dst, b.Ite(fr.Facts.Reduce(fr.compare(in, isEvidence)), b.Const(dst.Bits, 1), b.Const(dst.Bits, 0)))
	case ir.ZExt, ir.Trunc:
		fr.set(in.Dst, b.Convert(guards.ZExt, fr.value(in.A), dst.Bits))
	case ir.SExt:
		fr.set(in.Dst, b.Convert(guards.SExt, fr.value(in.A), dst.Bits))
	case ir.Opaque:
		fr.set(in.Dst, fr.uninterpreted(in, dst))
	case ir.Load, ir.Store, ir.Copy, ir.Zero, ir.Havoc:
		fr.access(in)
	case ir.Subscript:
		fr.subscript(in, index)
	case ir.Declare:
		if fr.declare(in.A); in.B.Kind != ir.None {
			fr.CellOf(fr.value(in.A)).Bytes = fr.value(in.B)
		}
	case ir.Forget:
		fr.forget(in.A)
	case ir.Call:
		fr.call(in, index)
	case ir.VaStart:
		fr.set(in.Dst, fr.varargs)
	case ir.VaArg:
		fr.set(in.Dst, fr.Load(fr.value(in.A), int64(dst.Bits/8), dst.Pointer))
	default:
		fr.set(in.Dst, b.Binary(arithmetic[in.Op], fr.value(in.A), fr.value(in.B)))
	}
}

func (fr *frame) set(reg ir.Reg, v guards.Term) {
	place := fr.place[reg]
	if place < 0 {
		fr.temps[reg] = v
		return
	}
	var name *string
	if fr.f.Regs[reg].Name != "" && fr.InlineDepth() == 0 {
		name = &fr.f.Regs[reg].Name
	}
	fr.Assign(fr.base+place, v, name)
}

func (fr *frame) value(o ir.Operand) guards.Term {
	switch o.Kind {
	case ir.Register:
		home := &fr.temps[o.Index]
		if place := fr.place[o.Index]; place >= 0 {
			home = &fr.State.Regs[fr.base+place]
		}
		if *home == 0 {
			*home = fr.NewUnknown(o.Bits, memory.PointerTrait(fr.f.Regs[o.Index].Pointer))
		}
		return fr.Facts.Select(*home)
	case ir.Const:
		return fr.B.Const(o.Bits, uint64(o.Value))
	case ir.Null:
		return fr.null()
	case ir.SymbolAddr:
		return fr.Offset(fr.Address(fr.symbol.Unit.Linked[o.Index]), o.Value)
	case ir.LocalAddr:
		if fr.State.Regs[fr.localPlace(o.Index)] == 0 { // a jump went past its declaration
			fr.declare(o)
		}
		return fr.Offset(fr.State.Regs[fr.localPlace(o.Index)], o.Value)
	default:
		return 0
	}
}

// null returns the NULL written in the current instruction, the same on every round of a loop.
func (fr *frame) null() guards.Term {
	in := fr.Instr
	key := nullKey{fr.At, in}
	if t, ok := fr.nulls[key]; ok {
		return t
	}
	act, text := history.Assigned, fr.f.Regs[in.Dst].Name
	switch in.Op {
	case ir.Return:
		act = history.Returned
	case ir.Store:
		text = in.Text
	case ir.Call:
		act, text = history.Passed, in.Call.Callee
	default:
	}
	fr.nulls[key] = fr.Null(fr.Here(act, text))
	return fr.nulls[key]
}

// becomesFlag reports whether the instructions after a comparison assign its result. One that
// is computed with or passed on is mere data, and one that a macro takes is an assertion.
func becomesFlag(result ir.Reg, rest []ir.Instr) bool {
	holds := func(o ir.Operand) bool { return o.Kind == ir.Register && ir.Reg(o.Index) == result }
	for i := range rest {
		switch in := &rest[i]; {
		case !holds(in.A) && !holds(in.B):
		case in.InMacro:
			return false
		case in.Op == ir.ZExt || in.Op == ir.SExt || in.Op == ir.Trunc || in.Op == ir.Compare && in.B.Kind == ir.Const:
			result = in.Dst
		default:
			return in.Op == ir.Move
		}
	}
	return false
}

func (fr *frame) compare(in *ir.Instr, isEvidence bool) guards.Guard {
	operand := func(o ir.Operand) guards.Term {
		if o.Kind == ir.Null {
			return fr.B.Const(o.Bits, 0)
		}
		return fr.value(o)
	}
	x, y := operand(in.A), operand(in.B)
	if isEvidence && in.B.Kind == ir.Null {
		fr.noteTest(in.A, x)
	} else if isEvidence && in.A.Kind == ir.Null {
		fr.noteTest(in.B, y)
	}
	switch in.Cmp {
	case ir.Eq:
		return fr.B.Compare(guards.Eq, x, y)
	case ir.Ne:
		return fr.B.Compare(guards.Eq, x, y).Not()
	case ir.ULt:
		return fr.B.Compare(guards.ULt, x, y)
	case ir.ULe:
		return fr.B.Compare(guards.ULt, y, x).Not()
	case ir.SLt:
		return fr.B.Compare(guards.SLt, x, y)
	default:
		return fr.B.Compare(guards.SLt, y, x).Not()
	}
}

// noteTest records the test for NULL of an operand whose value is v.
func (fr *frame) noteTest(o ir.Operand, v guards.Term) {
	if o.Kind == ir.Register && fr.derived[o.Index] && !slices.ContainsFunc(fr.AllTargets(v), func(t memory.Target) bool { return t.Cell == nil }) {
		return // it is for an accessor's own NULL, and says nothing about the array behind it
	}
	roaming := false
	if o.Kind == ir.Register && fr.place[o.Index] >= 0 {
		v = fr.State.Regs[fr.base+fr.place[o.Index]] // with the choices that the path has since decided
		roaming = len(fr.rounds) > 0 && fr.drifts(fr.rounds[len(fr.rounds)-1].loop)[ir.Reg(o.Index)] != 0
	}
	fr.NoteTest(v, roaming)
}

func (fr *frame) uninterpreted(in *ir.Instr, dst *ir.Var) guards.Term {
	key := opaqueKey{in.Text, fr.value(in.A), fr.value(in.B), dst.Bits}
	t, ok := fr.opaque[key]
	if !ok {
		t = fr.Invent(dst.Bits, memory.PointerTrait(dst.Pointer), fr.Approximate(history.Uninterpreted))
		if strings.Contains(in.Text, ir.Overflows) {
			fr.Overflows = append(fr.Overflows, fr.B.IsZero(t).Not())
		}
	}
	for _, operand := range [2]guards.Term{key.a, key.b} {
		if operand != 0 {
			fr.opaque[key] = t
			if fr.B.Term(operand).Traits&guards.Pointer != 0 {
				fr.Escape(operand, guards.True, fr.Approximate(history.RawBytes))
			}
		}
	}
	return t
}

// address returns the pointer of a memory operand, and whether the path survives its use.
func (fr *frame) address(o ir.Operand, text string) (guards.Term, bool) {
	p := fr.value(o)
	if o.Kind == ir.LocalAddr || o.Kind == ir.SymbolAddr {
		return p, true
	}
	return p, fr.Use(p, guards.True, memory.Dereferenced, history.Trail{Act: history.Used, Text: text})
}

func (fr *frame) access(in *ir.Instr) {
	base, alive := fr.address(in.A, in.Access.Base)
	if !alive {
		return
	}
	p := fr.Offset(base, in.Off)
	fr.noteAccess(in.A, p, in.Op != ir.Load, in.Text)
	switch in.Op {
	case ir.Load:
		if in.Access.Volatile && in.A.Kind != ir.LocalAddr {
			fr.Impure = true
			fr.Share(p, memory.Bytes(in.Size), guards.True, fr.Approximate(history.Stored))
			fr.set(in.Dst, fr.Invent(uint8(in.Size*8), memory.PointerTrait(in.Access.Pointer), fr.Approximate(history.Aliasing)))
		} else {
			fr.set(in.Dst, fr.Load(p, in.Size, in.Access.Pointer))
		}
	case ir.Store:
		slot := memory.Slot{Size: in.Size, Value: fr.value(in.B), Pointer: in.Access.Pointer, Name: &in.Text}
		fr.Store(p, slot, guards.True, in.Access.Extent)
	case ir.Copy:
		if source, alive := fr.address(in.B, in.Access.Source); alive && in.Size > 0 {
			fr.noteAccess(in.B, source, false, in.Access.Source)
			fr.Paste(p, fr.Snapshot(source, memory.Bytes(in.Size)), guards.True)
		}
	case ir.Zero:
		fr.Zero(p, memory.Range{Hi: in.Size}, guards.True, fr.Here(history.Cleared, ""))
	default:
		fr.Forget(p, memory.Bytes(in.Size), guards.True, fr.Approximate(history.RawBytes))
	}
}

// declare gives a local a new cell, so that no round of a loop sees the last one's contents.
func (fr *frame) declare(o ir.Operand) {
	if o.Kind == ir.LocalAddr {
		v := &fr.f.Locals[o.Index]
		fr.forget(o)
		fr.State.Regs[fr.localPlace(o.Index)] = fr.NewLocal(v, fr.Here(history.Declared, v.Name))
		return
	}
	var value guards.Term
	if v := &fr.f.Regs[o.Index]; v.Pointer {
		value = fr.NewUninit(fr.Here(history.Declared, v.Name))
	}
	fr.set(ir.Reg(o.Index), value)
}

func (fr *frame) forget(o ir.Operand) {
	if o.Kind == ir.Register {
		fr.set(ir.Reg(o.Index), 0)
		return
	}
	if address := &fr.State.Regs[fr.localPlace(o.Index)]; *address != 0 {
		fr.NoteScopeEnd(*address)
		*address = 0
	}
}
