package lower

import (
	"sync"

	"github.com/saturnish/saturnish/internal/frontend/cpp"
	"github.com/saturnish/saturnish/internal/frontend/ctype"
	"github.com/saturnish/saturnish/internal/ir"
)

// A builder holds the function being lowered. Its instructions lie in one slice that
// the next function reuses, and each block is a list threaded through it.
type builder struct {
	instrs []ir.Instr
	next   []int32 // the instruction that follows in the block, or -1
	blocks []block
	regs   []local
	locals []local
	params []ir.Reg

	owner    *entity
	result   *ctype.Type
	resultAt ir.Operand // where an aggregate result goes
	labels   map[cpp.Sym]*label
	gotos    []pendingGoto
	computed computedGoto
	statics  map[string]int // how often each name of a static local is taken

	inner []*entity // its nested functions

	assumptions  []assumption
	bodyBranches []bodyBranch // those that no use of a macro has worded yet
	branches     int          // how many were emitted

	// addressed holds the declarations whose address is taken. If that happens to a
	// register, again is set and the function is lowered once more.
	addressed map[int]bool
	again     bool
}

type block struct {
	first, last int32 // -1 while it is empty
	succs       []int32
}

// A local is a register or a slot.
type local struct {
	typ     *ctype.Type // nil for a temporary register
	name    int         // its token, or 0
	end     int         // the last token of its scope
	bits    uint8
	pointer bool
}

var builders = sync.Pool{New: func() any { return new(builder) }}

func newBuilder() *builder {
	b := builders.Get().(*builder)
	b.addressed = map[int]bool{}
	return b
}

func (b *builder) release() {
	b.reset()
	clear(b.instrs[:cap(b.instrs)])
	builders.Put(b)
}

func (b *builder) reset() {
	clear(b.regs)
	clear(b.locals)
	b.labels, b.statics = emptied(b.labels), emptied(b.statics)
	*b = builder{
		instrs: b.instrs[:0], next: b.next[:0], blocks: b.blocks[:0], regs: append(b.regs[:0], local{}), locals: b.locals[:0],
		labels: b.labels, statics: b.statics, addressed: b.addressed,
	}
}

// emptied spares a new map for each of the thousands of declarations that put nothing in it.
func emptied[K comparable, V any](m map[K]V) map[K]V {
	if m == nil || len(m) > 0 {
		return map[K]V{}
	}
	return m
}

func (b *builder) newBlock() int32 {
	b.blocks = append(b.blocks, block{first: -1, last: -1})
	return int32(len(b.blocks) - 1)
}

// emit adds an instruction, placed at token.
func (l *lowerer) emit(in ir.Instr, token int) {
	if l.silent {
		return
	}
	if len(l.instrs) == maxInstrs {
		l.failf(token, "it is longer than the limit of %d instructions", maxInstrs)
	}
	in.Pos = l.pos(token)
	n, b := int32(len(l.instrs)), &l.blocks[l.block]
	l.instrs, l.next = append(l.instrs, in), append(l.next, -1)
	if b.first < 0 {
		b.first = n
	} else {
		l.next[b.last] = n
	}
	b.last = n
}

// terminate ends the current block. What follows is unreachable until a block is entered.
func (l *lowerer) terminate(in ir.Instr, token int, succs ...int32) {
	l.emit(in, token)
	l.blocks[l.block].succs = succs
	l.block = l.newBlock()
}

func (l *lowerer) jump(to int32, token int) { l.terminate(ir.Instr{Op: ir.Jump}, token, to) }

// fallInto jumps to a block and continues there.
func (l *lowerer) fallInto(to int32, token int) {
	l.jump(to, token)
	l.block = to
}

func (b *builder) addRegister(r local) ir.Operand {
	b.regs = append(b.regs, r)
	return ir.Operand{Kind: ir.Register, Bits: r.bits, Index: int32(len(b.regs) - 1)}
}

func (b *builder) newRegister(t *ctype.Type, name int) ir.Operand {
	return b.addRegister(local{typ: t, name: name, bits: t.Bits(), pointer: t.Kind == ctype.Pointer})
}

func (l *lowerer) newSlot(t *ctype.Type, name int) ir.Operand {
	l.locals = append(l.locals, local{typ: t, name: name})
	return ir.Operand{Kind: ir.LocalAddr, Bits: l.unit.PtrBits, Index: int32(len(l.locals) - 1)}
}

// define emits an instruction whose result is a new temporary.
func (l *lowerer) define(in ir.Instr, bits uint8, pointer bool, token int) ir.Operand {
	dst := l.addRegister(local{bits: bits, pointer: pointer})
	in.Dst = ir.Reg(dst.Index)
	l.emit(in, token)
	return dst
}

// snapshot returns op in a form that later assignments do not change.
func (l *lowerer) snapshot(op ir.Operand, pointer bool, token int) ir.Operand {
	if op.Kind != ir.Register || l.regs[op.Index].typ == nil {
		return op
	}
	return l.define(ir.Instr{Op: ir.Move, A: op, Text: l.sym(l.regs[op.Index].name).String()}, op.Bits, pointer, token)
}

// temporary returns a new slot without a name.
func (l *lowerer) temporary(t *ctype.Type, src span) value {
	addr := l.newSlot(t, 0)
	l.emit(ir.Instr{Op: ir.Declare, A: addr}, src.First)
	return value{typ: t.Unqualified(), where: inMemory, op: addr, src: src, at: src.First}
}
