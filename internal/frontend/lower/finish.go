package lower

import (
	"slices"

	"github.com/saturnish/saturnish/internal/ir"
)

// finish moves what can be reached from the entry into f. It skips blocks that only
// jump, joins straight runs, drops unused results, and numbers what is left.
func (l *lowerer) finish(f *ir.Func, entry int32) {
	order, preds := l.reachable(entry)
	uses := make([]int32, len(l.regs))
	count := 0
	for _, b := range order {
		for i := l.blocks[b].first; i >= 0; i = l.next[i] {
			count++
			l.instrs[i].Operands(func(op *ir.Operand) {
				if op.Kind == ir.Register {
					uses[op.Index]++
				}
			})
		}
	}
	instrs := make([]ir.Instr, 0, count)
	number := make([]int32, len(l.blocks))
	for _, b := range order {
		if preds[b] < 0 {
			continue // joined to its predecessor
		}
		number[b] = int32(len(f.Blocks))
		start := len(instrs)
		for {
			instrs = l.appendUsed(instrs, b, uses)
			succs := l.blocks[b].succs
			if instrs[len(instrs)-1].Op != ir.Jump || preds[succs[0]] != 1 {
				break
			}
			b, preds[succs[0]], instrs = succs[0], -1, instrs[:len(instrs)-1]
		}
		f.Blocks = append(f.Blocks, ir.Block{Instrs: instrs[start:len(instrs):len(instrs)], Succs: l.blocks[b].succs})
	}
	for _, b := range f.Blocks {
		for i, succ := range b.Succs {
			b.Succs[i] = number[succ]
		}
	}
	l.renumber(f, instrs)
}

// appendUsed appends a block's instructions, less those that only compute an unused temporary.
func (l *lowerer) appendUsed(instrs []ir.Instr, b int32, uses []int32) []ir.Instr {
	for i := l.blocks[b].first; i >= 0; i = l.next[i] {
		in := &l.instrs[i]
		if in.Dst != 0 && uses[in.Dst] == 0 && l.regs[in.Dst].typ == nil {
			if in.Op <= ir.Opaque {
				continue
			}
			if in.Op == ir.Call {
				in.Dst = 0
			}
		}
		instrs = append(instrs, *in)
	}
	return instrs
}

// reachable returns the blocks in reverse postorder, and the number of edges into each.
func (l *lowerer) reachable(entry int32) (order, preds []int32) {
	preds = make([]int32, len(l.blocks))
	type visit struct{ block, left int32 }
	for stack := []visit{{entry, int32(len(l.blocks[entry].succs))}}; len(stack) > 0; {
		top := &stack[len(stack)-1]
		if top.left == 0 {
			order, stack = append(order, top.block), stack[:len(stack)-1]
			continue
		}
		top.left--
		succ := &l.blocks[top.block].succs[top.left]
		*succ = l.thread(*succ)
		if preds[*succ]++; preds[*succ] == 1 {
			stack = append(stack, visit{*succ, int32(len(l.blocks[*succ].succs))})
		}
	}
	slices.Reverse(order)
	return order, preds
}

// thread returns the first block from b on that does more than jump, or one of a
// cycle that does nothing else.
func (l *lowerer) thread(b int32) int32 {
	const visiting = ir.Invalid
	var path []int32
	for l.instrs[l.blocks[b].first].Op == ir.Jump {
		l.instrs[l.blocks[b].first].Op = visiting
		path, b = append(path, b), l.blocks[b].succs[0]
	}
	for _, skipped := range path {
		l.instrs[l.blocks[skipped].first].Op, l.blocks[skipped].succs[0] = ir.Jump, b
	}
	return b
}

// renumber gives f the registers and slots that it uses, and publishes its symbols.
func (l *lowerer) renumber(f *ir.Func, instrs []ir.Instr) {
	regs, slots := make([]ir.Reg, len(l.regs)), make([]int32, len(l.locals))
	var usedRegs, usedSlots []local
	reg := func(r ir.Reg) ir.Reg {
		if r != 0 && regs[r] == 0 {
			usedRegs = append(usedRegs, l.regs[r])
			regs[r] = ir.Reg(len(usedRegs))
		}
		return regs[r]
	}
	for _, param := range l.params {
		f.Params = append(f.Params, reg(param))
	}
	for i := range instrs {
		instrs[i].Operands(func(op *ir.Operand) {
			switch op.Kind {
			case ir.Register:
				op.Index = int32(reg(ir.Reg(op.Index)))
			case ir.SymbolAddr:
				op.Index = l.publish(l.entities[op.Index])
			case ir.LocalAddr:
				if slots[op.Index] == 0 {
					usedSlots = append(usedSlots, l.locals[op.Index])
					slots[op.Index] = int32(len(usedSlots))
				}
				op.Index = slots[op.Index] - 1
			}
		})
		instrs[i].Dst = reg(instrs[i].Dst)
	}
	f.Regs = make([]ir.Var, 1, 1+len(usedRegs))
	for _, r := range usedRegs {
		f.Regs = append(f.Regs, l.describe(f, r))
	}
	for _, s := range usedSlots {
		v := l.describe(f, s)
		v.Size = s.typ.Size()
		f.Locals = append(f.Locals, v)
	}
}

func (l *lowerer) describe(f *ir.Func, v local) ir.Var {
	out := ir.Var{Bits: v.bits, Pointer: v.pointer}
	if v.typ != nil {
		out.Type = l.typeID(v.typ)
	}
	if v.name != 0 {
		out.Name, out.Pos, out.LastLine = l.sym(v.name).String(), l.pos(v.name), f.End.Line
	}
	if v.end != 0 {
		out.LastLine = l.pos(v.end).Line
	}
	return out
}
