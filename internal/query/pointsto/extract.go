package pointsto

import (
	"slices"

	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/ir/shape"
	"github.com/saturnish/saturnish/internal/link"
)

// A code is what one function does with pointers. It holds no part of the body.
type code struct {
	symbol     *link.Symbol
	params     []ir.Reg
	regs       []ir.Var
	locals     []ir.Var
	types      []shape.Type // by register, as far as they are known
	statements []statement  // by block, and in order
	blocks     []block
	wrapper    verdict
	shifts     bool // a wrapper may return a pointer into its block, as behind a header
}

type block struct {
	first, end int // its statements
	succs      []int32
	// If it ends in a test of a pointer variable for NULL, these are the variable and the way taken if it is.
	tested ir.Reg
	ifNull int
}

type verdict uint8

const (
	undecided verdict = iota
	no
	yes
)

type op uint8

// The operations. A value that is no pointer, where one is wanted, is Unknown.
const (
	assign  op = iota // dst = a + span
	load              // dst = *(a + span)
	store             // *(a + span) = b
	blit              // size bytes at b are copied to a + span
	pun               // size bytes at a + span are read or written as a number
	escape            // a is turned into a number, or handed to what is not modelled
	declare           // the variable a comes into scope; unset lists the pointers not set at once
	forget            // it goes out of scope
	call              // dst = a(site.args...)
	give              // return a
	varargs           // dst = the address of the variable arguments
)

type statement struct {
	op       op
	volatile bool
	index    int32 // of the instruction in its block
	dst      ir.Reg
	pos      ir.Pos
	a, b     ir.Operand
	span     Span
	size     int64
	typ      shape.Type // of the pointer that is loaded or stored, if the member is known
	site     *callSite
	unset    []Span
}

type callSite struct {
	block, index int32
	pos          ir.Pos
	signature    shape.Type
	args         []ir.Arg
	// used is what the result is taken to point to, if that is characters or an argument is its size.
	used   shape.Type
	single bool // and the arguments ask for one of them
}

// A derivation says how a temporary was computed from another pointer.
type derivation struct {
	root      ir.Operand
	fixed     int64
	stride    int64
	variables int // the steps that are not constant
}

type extractor struct {
	*code
	body    *ir.Func
	members map[string]shape.Type
	defs    []*ir.Instr // of temporaries: the latest
	derived map[int32]derivation
	numbers map[int32]ir.Operand // temporaries that are pointers cast to integers
	index   int32
	in      *ir.Instr
}

func extract(f *link.Symbol, members map[string]shape.Type) *code {
	body := f.Body()
	x := extractor{
		code: &code{symbol: f, params: slices.Clone(body.Params), regs: slices.Clone(body.Regs), locals: slices.Clone(body.Locals)},
		body: body, members: members, defs: make([]*ir.Instr, len(body.Regs)), derived: map[int32]derivation{}, numbers: map[int32]ir.Operand{},
	}
	for _, v := range body.Regs {
		x.types = append(x.types, shape.Of(f.Unit.Unit, v.Type))
	}
	for b, from := range body.Blocks {
		first := len(x.statements)
		for i := range from.Instrs {
			x.index, x.in = int32(i), &from.Instrs[i]
			x.instruction(int32(b), from.Instrs[i+1:])
			if dst := x.in.Dst; dst != 0 && x.regs[dst].Name == "" {
				if x.defs[dst] != nil { // the arms of a conditional expression
					x.defs[dst] = &ir.Instr{}
				} else {
					x.defs[dst] = x.in
				}
			}
		}
		made := block{first: first, end: len(x.statements), succs: slices.Clone(from.Succs)}
		if in := x.in; in.Op == ir.Branch && in.Cmp <= ir.Ne && in.A.Kind == ir.Register && in.B.Kind == ir.Null && x.regs[in.A.Index].Name != "" {
			made.tested, made.ifNull = ir.Reg(in.A.Index), int(in.Cmp-ir.Eq)
		}
		x.blocks = append(x.blocks, made)
	}
	return x.code
}

func (x *extractor) emit(s statement) {
	if s.index, s.pos = x.index, x.in.Pos; s.typ.Type == nil {
		s.typ = shape.None
	}
	x.statements = append(x.statements, s)
}

func (c *code) isPointer(o ir.Operand) bool {
	return o.Kind == ir.SymbolAddr || o.Kind == ir.LocalAddr || o.Kind == ir.Register && c.regs[o.Index].Pointer
}

// pointerIn returns the pointer that o is, or was cast from.
func (x *extractor) pointerIn(o ir.Operand) (ir.Operand, bool) {
	if p, ok := x.numbers[o.Index]; ok && o.Kind == ir.Register {
		return p, true
	}
	return o, x.isPointer(o)
}

// number notes that o is used as a number.
func (x *extractor) number(o ir.Operand) {
	if p, ok := x.pointerIn(o); ok {
		x.emit(statement{op: escape, a: p})
	}
}

func (x *extractor) instruction(block int32, rest []ir.Instr) {
	in := x.in
	dst := &x.regs[in.Dst]
	switch in.Op {
	case ir.Move:
		switch {
		case dst.Pointer:
			if !x.isPointer(in.A) {
				x.number(in.A)
			}
			x.emit(statement{op: assign, dst: in.Dst, a: in.A})
		case dst.Name == "" && x.defs[in.Dst] == nil && x.isPointer(in.A):
			x.numbers[int32(in.Dst)] = in.A
		default:
			x.number(in.A)
		}
	case ir.PtrAdd:
		x.advance(rest)
	case ir.Load, ir.Store, ir.Copy, ir.Zero, ir.Havoc:
		x.access()
	case ir.Declare, ir.Forget:
		x.scope(rest)
	case ir.Call:
		x.call(block, &rest[0])
	case ir.VaStart:
		x.emit(statement{op: varargs, dst: in.Dst})
	case ir.VaArg:
		if dst.Pointer {
			x.emit(statement{op: load, dst: in.Dst, a: in.A, span: everywhere})
		}
	case ir.Return:
		if x.symbol.Type().Inner().Kind == ir.Pointer && in.A.Kind != ir.None {
			x.emit(statement{op: give, a: in.A})
		} else {
			x.number(in.A)
		}
	case ir.Compare, ir.Branch, ir.Switch, ir.Subscript:
	default:
		_, first := x.pointerIn(in.A)
		if _, second := x.pointerIn(in.B); in.Op == ir.Sub && first && second {
			return // the distance between two pointers leads to neither
		}
		x.number(in.A)
		x.number(in.B)
		if dst.Pointer {
			x.emit(statement{op: assign, dst: in.Dst})
		}
	}
}

// strideOf returns a number that divides every value of o.
func (x *extractor) strideOf(o ir.Operand) int64 {
	if o.Kind == ir.Const {
		return gcd(signed(o), 0)
	}
	if o.Kind != ir.Register || x.defs[o.Index] == nil {
		return 1
	}
	switch def := x.defs[o.Index]; {
	case def.Op == ir.Mul && def.B.Kind == ir.Const:
		return x.strideOf(def.B)
	case def.Op == ir.Sub && def.A.Kind == ir.Const && def.A.Value == 0:
		return x.strideOf(def.B)
	}
	return 1
}

func signed(o ir.Operand) int64 { return o.Value << (64 - o.Bits) >> (64 - o.Bits) }

func (x *extractor) advance(rest []ir.Instr) {
	in := x.in
	x.number(in.B)
	d, ok := x.derived[in.A.Index]
	if !ok || in.A.Kind != ir.Register {
		d = derivation{root: in.A}
	}
	by := every(1)
	if stride := x.strideOf(in.B); stride > 0 && stride < far {
		by = every(stride)
	}
	if in.B.Kind == ir.Const && by.Stride == x.strideOf(in.B) && !x.steps(&rest[0]) {
		by = at(signed(in.B))
		if d.fixed += by.Lo; by.Lo < 0 {
			d.variables += 2 // it may come back from behind the end of an array
		}
	} else {
		d.stride, d.variables = by.Stride, d.variables+1
	}
	if x.regs[in.Dst].Name == "" {
		x.derived[int32(in.Dst)] = d
	}
	x.emit(statement{op: assign, dst: in.Dst, a: in.A, span: by})
}

// steps reports whether next puts the moved pointer back where it came from, as
// p++ does. Done again and again, that reaches every multiple of the step.
func (x *extractor) steps(next *ir.Instr) bool {
	from := x.in.A
	if from.Kind != ir.Register {
		return false
	}
	def := x.defs[from.Index]
	if def != nil && def.Op == ir.Move && def.A.Kind == ir.Register {
		from = def.A
	}
	return next.Op == ir.Move && next.Dst == ir.Reg(from.Index) ||
		next.Op == ir.Store && def != nil && def.Op == ir.Load && def.Text == next.Text
}

func (x *extractor) access() {
	in := x.in
	s := statement{a: in.A, span: at(in.Off), size: in.Size, volatile: in.Access.Volatile}
	// An index stays within its array, and leaves the members beside it alone.
	if d := x.derived[in.A.Index]; in.A.Kind == ir.Register && d.variables == 1 && in.Access.Extent > 0 {
		s.a, s.span = d.root, Span{d.fixed + in.Off, d.fixed + in.Off + in.Access.Extent - d.stride, d.stride}
	}
	switch {
	case in.Op == ir.Copy:
		s.op, s.b = blit, in.B
	case in.Op == ir.Zero:
		s.op, s.b, s.span = store, ir.Operand{Kind: ir.Null}, s.span.plus(bytes(0, in.Size))
	case in.Op == ir.Havoc:
		s.op, s.span = store, s.span.plus(bytes(0, in.Size))
	case !in.Access.Pointer:
		s.op = pun
		x.number(in.B)
	case in.Op == ir.Load:
		s.op, s.dst, s.typ = load, in.Dst, x.accessed(in)
		x.types[in.Dst] = s.typ
	default:
		s.op, s.b, s.typ = store, in.B, x.accessed(in)
	}
	x.emit(s)
}

func (x *extractor) scope(rest []ir.Instr) {
	s := statement{op: declare, a: x.in.A}
	if x.in.Op == ir.Forget {
		s.op = forget
	} else if s.a.Kind == ir.LocalAddr {
		s.unset = x.unset(s.a.Index, rest)
	}
	if x.isPointer(s.a) {
		x.emit(s)
	}
}

// unset returns the pointers in a local that its initialiser does not set.
func (x *extractor) unset(local int32, rest []ir.Instr) (spans []Span) {
	parts, all := shape.Of(x.symbol.Unit.Unit, x.locals[local].Type).Pointers(maxListedPointers)
	if !all {
		return []Span{everywhere}
	}
	names := func(o ir.Operand) bool { return o.Kind == ir.LocalAddr && o.Index == local }
	for i := 0; i < len(rest) && len(parts) > 0; i++ {
		in, used := &rest[i], false
		if (in.Op == ir.Store || in.Op == ir.Zero || in.Op == ir.Copy) && names(in.A) {
			from := in.A.Value + in.Off
			parts = slices.DeleteFunc(parts, func(p shape.Part) bool { return p.Off >= from && p.Off+p.Size <= from+in.Size })
			used = names(in.B)
		} else {
			in.Operands(func(o *ir.Operand) { used = used || names(*o) })
		}
		if used {
			break
		}
	}
	for _, p := range parts {
		spans = append(spans, at(p.Off))
	}
	return spans
}

func (x *extractor) call(block int32, next *ir.Instr) {
	in := x.in
	site := &callSite{block, x.index, in.Pos, shape.Of(x.symbol.Unit.Unit, in.Call.Type), slices.Clone(in.Call.Args), shape.None, false}
	used, product := x.usedAs(next).Inner(), int64(1)
	for _, arg := range site.args {
		if !arg.Pointer {
			x.number(arg.Value)
		}
		if arg.Value.Kind == ir.Const && arg.Value.Value == used.Size && used.Size > 1 {
			site.used = used
		}
		if product *= arg.Value.Value; arg.Value.Kind != ir.Const {
			product = 0
		}
	}
	if used.Kind == ir.Integer && used.Size == 1 {
		site.used = used
	}
	site.single = product > 1 && product == used.Size
	s := statement{op: call, a: in.A, site: site}
	if x.regs[in.Dst].Pointer {
		s.dst = in.Dst
	}
	x.emit(s)
}
