package ir

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
)

var errDamaged = errors.New("the encoding of a unit is damaged")

// Decode is the inverse of Encode. Whatever the bytes, it returns a unit or an error,
// and allocates in proportion to their number.
func Decode(data []byte) (*Unit, error) {
	if len(data) < crc32.Size || binary.LittleEndian.Uint32(data) != crc32.Checksum(data[crc32.Size:], checksumTable) {
		return nil, errDamaged
	}
	d := &decoder{data: data[crc32.Size:], budget: len(data)}
	d.stringTable()
	u := &Unit{Path: d.text()}
	u.Files = decodeList(d, func(s *string) { *s = d.text() })
	u.PtrBits = uint8(d.number())
	u.Types = decodeList(d, d.typ)
	u.Symbols = decodeList(d, d.symbol)
	u.Funcs = decodeList(d, func(f **Func) { *f = d.function() })
	u.Dropped = decodeList(d, func(x *Dropped) { *x = Dropped{d.text(), d.pos(), d.text()} })
	u.Missing = d.text()
	if d.damaged || len(d.data) > 0 {
		return nil, errDamaged
	}
	return u, nil
}

// A decoder yields zeros once it has met damage, so that only its caller need check.
type decoder struct {
	data    []byte
	strings []string
	budget  int // each element of a list takes at least one byte
	damaged bool

	// What is left of the current function's arrays, which its blocks share.
	instrs   []Instr
	accesses []Access
	last     Pos
}

func (d *decoder) fail() { d.damaged, d.data, d.budget = true, nil, 0 }

func (d *decoder) number() int64 {
	if len(d.data) > 0 && d.data[0] < 0x80 {
		b := int64(d.data[0])
		d.data = d.data[1:]
		return b>>1 ^ -(b & 1)
	}
	n, size := binary.Varint(d.data)
	if size <= 0 {
		d.fail()
		return 0
	}
	d.data = d.data[size:]
	return n
}

// upTo reads a number from 0 to limit.
func (d *decoder) upTo(limit int) int {
	n := d.number()
	if n < 0 || n > int64(limit) {
		d.fail()
		return 0
	}
	return int(n)
}

func (d *decoder) count() int {
	n := d.upTo(d.budget)
	d.budget -= n
	return n
}

func (d *decoder) flags(flags ...*bool) {
	bits := d.number()
	for i, flag := range flags {
		*flag = bits&(1<<i) != 0
	}
}

func (d *decoder) stringTable() {
	size := d.upTo(len(d.data) - 1)
	size = min(size, len(d.data))
	all := string(d.data[:size])
	d.data = d.data[size:]
	d.strings = make([]string, 1+d.count())
	for i := range d.strings[1:] {
		n := d.upTo(len(all))
		d.strings[i+1], all = all[:n], all[n:]
	}
}

func (d *decoder) text() string { return d.strings[d.upTo(len(d.strings)-1)] }

func decodeList[T any](d *decoder, each func(*T)) []T {
	n := d.count()
	if n == 0 {
		return nil
	}
	list := make([]T, n)
	for i := range list {
		each(&list[i])
	}
	return list
}

func decodeIndexes[T ~int32](d *decoder) []T {
	return decodeList(d, func(n *T) { *n = T(d.number()) })
}

func (d *decoder) pos() Pos { return Pos{int32(d.number()), int32(d.number()), int32(d.number())} }

func (d *decoder) operand() Operand {
	head := d.number()
	op := Operand{Kind: OperandKind(head & 7), Bits: uint8(head>>3) * 8}
	if op.Kind == Register || op.Kind >= SymbolAddr {
		op.Index = int32(d.number())
	}
	if op.Kind == Const || op.Kind >= SymbolAddr {
		op.Value = d.number()
	}
	return op
}

func (d *decoder) typ(t *Type) {
	*t = Type{Name: d.text(), Kind: TypeKind(d.number()), Size: d.number(), Elem: TypeID(d.number())}
	d.flags(&t.Signed, &t.ElemConst, &t.Variadic)
	t.Fields = decodeList(d, func(f *Field) { *f = Field{d.text(), d.number(), TypeID(d.number()), d.number() != 0} })
	t.Params = decodeIndexes[TypeID](d)
}

func (d *decoder) symbol(s *Symbol) {
	*s = Symbol{Name: d.text(), Kind: SymbolKind(d.number()), Type: TypeID(d.number()), Size: d.number()}
	a := &s.Attrs
	d.flags(&s.Static, &s.Defined, &s.Weak, &s.Const, &s.InSystem, &s.InitPartial, &a.NoReturn, &a.ReturnsNonNull, &a.Pure, &a.Format)
	s.Pos = d.pos()
	s.Init = decodeList(d, func(init *Init) { *init = Init{d.number(), d.operand()} })
	a.NonNull, a.Released, a.Held = uint64(d.number()), uint64(d.number()), uint64(d.number())
	a.Allocates, a.Releases = d.text(), d.text()
}

func (d *decoder) variable(v *Var) {
	head := d.number()
	if v.Pointer, v.Bits = head&1 != 0, uint8(head>>2)*8; head&2 != 0 {
		v.Name, v.Type, v.Size, v.LastLine, v.Pos = d.text(), TypeID(d.number()), d.number(), int32(d.number()), d.pos()
	}
}

func (d *decoder) function() *Func {
	f := &Func{Name: d.text(), Symbol: int32(d.number()), InSystem: d.number() != 0}
	d.instrs, d.accesses = make([]Instr, d.count()), make([]Access, d.count())
	f.Pos, f.End, f.Params = d.pos(), d.pos(), decodeIndexes[Reg](d)
	f.Regs, f.Locals = decodeList(d, d.variable), decodeList(d, d.variable)
	d.last = f.Pos
	f.Blocks = decodeList(d, func(b *Block) {
		n := d.upTo(len(d.instrs))
		b.Instrs, d.instrs = d.instrs[:n:n], d.instrs[n:]
		for i := range b.Instrs {
			d.instr(&b.Instrs[i])
		}
		b.Succs = decodeIndexes[int32](d)
	})
	return f
}

func (d *decoder) instr(in *Instr) {
	in.Op = Op(d.number())
	parts := d.number()
	d.last.Line, d.last.Col = d.last.Line+int32(d.number()), int32(d.number())
	in.InMacro, in.A, in.B = parts&hasMacro != 0, d.operand(), d.operand()
	if parts&hasFile != 0 {
		d.last.File = int32(d.number())
	}
	if in.Pos = d.last; parts&hasDst != 0 {
		in.Dst = Reg(d.number())
	}
	if parts&hasType != 0 {
		in.Type = TypeID(d.number())
	}
	if parts&hasCmp != 0 {
		in.Cmp = Cmp(d.number())
	}
	if parts&hasRange != 0 {
		in.Off, in.Size = d.number(), d.number()
	}
	if parts&hasText != 0 {
		in.Text = d.text()
	}
	if parts&hasAccess != 0 {
		in.Access = d.access()
	}
	if parts&hasCall != 0 {
		in.Call = &CallSite{Callee: d.text(), Type: TypeID(d.number())}
		in.Call.Args = decodeList(d, func(arg *Arg) {
			*arg = Arg{Value: d.operand(), Text: d.text(), Extent: d.number(), Type: TypeID(d.number())}
			d.flags(&arg.Pointer, &arg.ByValue, &arg.InMember)
		})
	}
	if parts&hasWording != 0 {
		in.Wording = &Wording{Text: d.text(), Arms: [2]Verdict{Verdict(d.number()), Verdict(d.number())}, Partial: d.number() != 0}
	}
	if parts&hasCases != 0 {
		in.Cases = decodeList(d, func(c *Case) { *c = Case{d.number(), d.number(), d.text()} })
	}
}

func (d *decoder) access() *Access {
	if len(d.accesses) == 0 {
		d.fail()
		return nil
	}
	a := &d.accesses[0]
	*a, d.accesses = Access{Base: d.text(), Source: d.text(), Field: d.text(), Extent: d.number()}, d.accesses[1:]
	d.flags(&a.Pointer, &a.Volatile)
	return a
}
