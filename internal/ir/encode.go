package ir

import (
	"encoding/binary"
	"hash/crc32"
)

// The encoding of a unit is a checksum, a table of its strings, and then its fields in
// the order they are declared, as varints. It has no version: a cache keeps the entries
// of different builds apart.

var checksumTable = crc32.MakeTable(crc32.Castagnoli)

// Which optional parts of an instruction follow it. Most have few.
const (
	hasMacro = 1 << iota
	hasDst
	hasText
	hasAccess
	hasCall
	hasCmp
	hasCases
	hasRange // Off and Size
	hasFile
	hasType
	hasWording
)

// Encode returns u as bytes. Equal units give equal bytes.
func Encode(u *Unit) []byte {
	e := &encoder{index: map[string]int64{"": 0}}
	e.text(u.Path)
	encodeList(e, u.Files, func(s *string) { e.text(*s) })
	e.numbers(int64(u.PtrBits))
	encodeList(e, u.Types, e.typ)
	encodeList(e, u.Symbols, e.symbol)
	encodeList(e, u.Funcs, func(f **Func) { e.function(*f) })
	encodeList(e, u.Dropped, func(d *Dropped) {
		e.text(d.Name)
		e.pos(d.Pos)
		e.text(d.Reason)
	})
	e.text(u.Missing)
	out := binary.AppendVarint(make([]byte, crc32.Size, 32+len(e.lengths)+len(e.strings)+len(e.buf)), int64(len(e.strings)))
	out = binary.AppendVarint(append(out, e.strings...), int64(len(e.index)-1))
	out = append(append(out, e.lengths...), e.buf...)
	binary.LittleEndian.PutUint32(out, crc32.Checksum(out[crc32.Size:], checksumTable))
	return out
}

type encoder struct {
	buf, strings, lengths []byte
	index                 map[string]int64
	last                  Pos // of the instruction before
}

func flagBits(flags ...bool) (bits int64) {
	for i, set := range flags {
		if set {
			bits |= 1 << i
		}
	}
	return bits
}

func (e *encoder) numbers(list ...int64) {
	for _, n := range list {
		e.buf = binary.AppendVarint(e.buf, n)
	}
}

func (e *encoder) text(s string) {
	n, ok := e.index[s]
	if !ok {
		n = int64(len(e.index))
		e.index[s], e.strings, e.lengths = n, append(e.strings, s...), binary.AppendVarint(e.lengths, int64(len(s)))
	}
	e.numbers(n)
}

func encodeList[T any](e *encoder, list []T, each func(*T)) {
	e.numbers(int64(len(list)))
	for i := range list {
		each(&list[i])
	}
}

func encodeIndexes[T ~int32](e *encoder, list []T) {
	encodeList(e, list, func(n *T) { e.numbers(int64(*n)) })
}

func (e *encoder) pos(p Pos) { e.numbers(int64(p.File), int64(p.Line), int64(p.Col)) }

func (e *encoder) operand(op Operand) {
	e.numbers(int64(op.Kind) | int64(op.Bits/8)<<3)
	if op.Kind == Register || op.Kind >= SymbolAddr {
		e.numbers(int64(op.Index))
	}
	if op.Kind == Const || op.Kind >= SymbolAddr {
		e.numbers(op.Value)
	}
}

func (e *encoder) typ(t *Type) {
	e.text(t.Name)
	e.numbers(int64(t.Kind), t.Size, int64(t.Elem), flagBits(t.Signed, t.ElemConst, t.Variadic))
	encodeList(e, t.Fields, func(f *Field) {
		e.text(f.Name)
		e.numbers(f.Off, int64(f.Type), flagBits(f.BitField))
	})
	encodeIndexes(e, t.Params)
}

func (e *encoder) symbol(s *Symbol) {
	a := &s.Attrs
	e.text(s.Name)
	e.numbers(int64(s.Kind), int64(s.Type), s.Size,
		flagBits(s.Static, s.Defined, s.Weak, s.Const, s.InSystem, s.InitPartial, a.NoReturn, a.ReturnsNonNull, a.Pure, a.Format))
	e.pos(s.Pos)
	encodeList(e, s.Init, func(init *Init) {
		e.numbers(init.Off)
		e.operand(init.Value)
	})
	e.numbers(int64(a.NonNull), int64(a.Released), int64(a.Held))
	e.text(a.Allocates)
	e.text(a.Releases)
}

func (e *encoder) variable(v *Var) {
	rest := *v != Var{Bits: v.Bits, Pointer: v.Pointer}
	if e.numbers(flagBits(v.Pointer, rest) | int64(v.Bits/8)<<2); rest {
		e.text(v.Name)
		e.numbers(int64(v.Type), v.Size, int64(v.LastLine))
		e.pos(v.Pos)
	}
}

func (e *encoder) function(f *Func) {
	e.text(f.Name)
	instrs, accesses := 0, 0
	for _, b := range f.Blocks {
		for i := range b.Instrs {
			if instrs++; b.Instrs[i].Access != nil {
				accesses++
			}
		}
	}
	e.numbers(int64(f.Symbol), flagBits(f.InSystem), int64(instrs), int64(accesses))
	e.pos(f.Pos)
	e.pos(f.End)
	encodeIndexes(e, f.Params)
	encodeList(e, f.Regs, e.variable)
	encodeList(e, f.Locals, e.variable)
	e.last = f.Pos
	encodeList(e, f.Blocks, func(b *Block) {
		encodeList(e, b.Instrs, e.instr)
		encodeIndexes(e, b.Succs)
	})
}

func (e *encoder) instr(in *Instr) {
	parts := flagBits(in.InMacro, in.Dst != 0, in.Text != "", in.Access != nil, in.Call != nil, in.Cmp != 0,
		len(in.Cases) > 0, in.Off != 0 || in.Size != 0, in.Pos.File != e.last.File, in.Type != 0, in.Wording != nil)
	e.numbers(int64(in.Op), parts, int64(in.Pos.Line-e.last.Line), int64(in.Pos.Col))
	e.last = in.Pos
	e.operand(in.A)
	e.operand(in.B)
	if parts&hasFile != 0 {
		e.numbers(int64(in.Pos.File))
	}
	if parts&hasDst != 0 {
		e.numbers(int64(in.Dst))
	}
	if parts&hasType != 0 {
		e.numbers(int64(in.Type))
	}
	if parts&hasCmp != 0 {
		e.numbers(int64(in.Cmp))
	}
	if parts&hasRange != 0 {
		e.numbers(in.Off, in.Size)
	}
	if parts&hasText != 0 {
		e.text(in.Text)
	}
	if a := in.Access; a != nil {
		e.text(a.Base)
		e.text(a.Source)
		e.text(a.Field)
		e.numbers(a.Extent, flagBits(a.Pointer, a.Volatile))
	}
	if c := in.Call; c != nil {
		e.text(c.Callee)
		e.numbers(int64(c.Type))
		encodeList(e, c.Args, func(arg *Arg) {
			e.operand(arg.Value)
			e.text(arg.Text)
			e.numbers(arg.Extent, int64(arg.Type), flagBits(arg.Pointer, arg.ByValue, arg.InMember))
		})
	}
	if w := in.Wording; w != nil {
		e.text(w.Text)
		e.numbers(int64(w.Arms[0]), int64(w.Arms[1]), flagBits(w.Partial))
	}
	if parts&hasCases != 0 {
		encodeList(e, in.Cases, func(c *Case) {
			e.numbers(c.Lo, c.Hi)
			e.text(c.Text)
		})
	}
}
