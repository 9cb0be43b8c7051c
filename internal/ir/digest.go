package ir

import (
	"crypto/sha256"
	"encoding/binary"
	"sync"
)

// Digest returns a hash of f that stays the same when f moves up or down in its file
// or the rest of u changes. Symbols count by name alone: their attributes, contents and
// bodies are not part of f.
func Digest(u *Unit, f *Func) [32]byte {
	room := buffers.Get().(*[]byte)
	defer buffers.Put(room)
	d := digester{u: u, f: f, buf: (*room)[:0], records: map[TypeID]int{}}
	d.text(f.Name)
	d.numbers(int64(u.PtrBits), int64(f.Pos.Col), flagBits(f.InSystem), int64(len(f.Params)), int64(len(f.Regs)), int64(len(f.Locals)))
	d.pos(f.End)
	d.typ(u.Symbols[f.Symbol].Type, true)
	for _, r := range f.Params {
		d.numbers(int64(r))
	}
	for _, vars := range [][]Var{f.Regs, f.Locals} {
		for i := range vars {
			d.variable(&vars[i])
		}
	}
	for _, b := range f.Blocks {
		d.numbers(int64(len(b.Instrs)), int64(len(b.Succs)))
		for _, s := range b.Succs {
			d.numbers(int64(s))
		}
		for i := range b.Instrs {
			d.instr(&b.Instrs[i])
		}
	}
	*room = d.buf
	return sha256.Sum256(d.buf)
}

var buffers = sync.Pool{New: func() any { return new([]byte) }}

type digester struct {
	u       *Unit
	f       *Func
	buf     []byte
	records map[TypeID]int // those whose fields were written, numbered in that order
}

func (d *digester) numbers(list ...int64) {
	for _, n := range list {
		d.buf = binary.AppendVarint(d.buf, n)
	}
}

func (d *digester) text(s string) {
	d.buf = append(binary.AppendUvarint(d.buf, uint64(len(s))), s...)
}

func (d *digester) pos(p Pos) {
	if p.File == d.f.Pos.File {
		d.numbers(0, int64(p.Line-d.f.Pos.Line), int64(p.Col))
		return
	}
	d.numbers(1, int64(p.Line), int64(p.Col))
	d.text(d.u.Files[p.File])
}

func (d *digester) variable(v *Var) {
	d.text(v.Name)
	d.numbers(int64(v.Bits), flagBits(v.Pointer), v.Size)
	d.typ(v.Type, true)
	if v.Name != "" {
		d.pos(v.Pos)
		d.pos(Pos{File: v.Pos.File, Line: v.LastLine})
	}
}

// typ writes a type, with the fields of a record only if deep. Beyond what a variable
// or signature points to, whether a record is complete depends on the rest of the unit.
func (d *digester) typ(id TypeID, deep bool) {
	if id == 0 {
		d.numbers(-1)
		return
	}
	t := &d.u.Types[id]
	d.numbers(int64(t.Kind), flagBits(t.Signed, t.ElemConst, t.Variadic), int64(len(t.Params)))
	d.text(t.Name)
	if t.Kind != Struct && t.Kind != Union {
		d.numbers(t.Size)
		d.typ(t.Elem, deep && (t.Elem == 0 || d.u.Types[t.Elem].Kind != Signature))
		for _, param := range t.Params {
			d.typ(param, deep)
		}
		return
	}
	if !deep {
		return
	}
	if d.numbers(int64(d.records[id])); d.records[id] == 0 {
		d.records[id] = len(d.records) + 1
		d.numbers(t.Size, int64(len(t.Fields)))
		for _, field := range t.Fields {
			d.text(field.Name)
			d.numbers(field.Off, int64(d.u.Types[field.Type].Kind))
		}
	}
}

func (d *digester) operand(op Operand) {
	d.numbers(int64(op.Kind), int64(op.Bits), op.Value)
	if op.Kind != SymbolAddr {
		d.numbers(int64(op.Index))
		return
	}
	s := &d.u.Symbols[op.Index]
	d.text(s.Name)
	d.numbers(int64(s.Kind), flagBits(s.Static))
}

func (d *digester) instr(in *Instr) {
	d.numbers(int64(in.Op), int64(in.Cmp), flagBits(in.InMacro), int64(in.Dst), in.Off, in.Size, int64(len(in.Cases)))
	d.pos(in.Pos)
	d.operand(in.A)
	d.operand(in.B)
	d.text(in.Text)
	d.typ(in.Type, false)
	for _, c := range in.Cases {
		d.numbers(c.Lo, c.Hi)
		d.text(c.Text)
	}
	if w := in.Wording; w != nil {
		d.text(w.Text)
		d.numbers(int64(w.Arms[0]), int64(w.Arms[1]), flagBits(w.Partial))
	}
	if a := in.Access; a != nil {
		d.text(a.Base)
		d.text(a.Source)
		d.text(a.Field)
		d.numbers(flagBits(a.Pointer, a.Volatile), a.Extent)
	}
	if c := in.Call; c != nil {
		d.text(c.Callee)
		d.typ(c.Type, false)
		d.numbers(int64(len(c.Args)))
		for _, arg := range c.Args {
			d.operand(arg.Value)
			d.text(arg.Text)
			d.typ(arg.Type, false)
			d.numbers(flagBits(arg.Pointer, arg.ByValue, arg.InMember), arg.Extent)
		}
	}
}
