package memmodel

import (
	"slices"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/memory"
	"github.com/saturnish/saturnish/internal/ir"
)

// A drift is how the assignments in a loop move a register.
type drift uint8

const (
	rises drift = 1 << iota
	falls
	jumps = rises | falls
)

// drifts returns, by register, how the loop changes it.
func (fr *frame) drifts(l *loop) map[ir.Reg]drift {
	if l.drifts != nil {
		return l.drifts
	}
	drifts := map[ir.Reg]drift{}
	l.drifts = drifts
	for _, block := range l.blocks {
		instrs := fr.f.Blocks[block].Instrs
		for i := range instrs {
			if in := &instrs[i]; in.Dst != 0 && fr.place[in.Dst] >= 0 {
				d, _ := driftOf(instrs[:i], in, in.Dst)
				drifts[in.Dst] |= d
			}
		}
	}
	return drifts
}

// driftOf follows the value that in computes back to "reg plus a constant", and also returns the size of that.
func driftOf(earlier []ir.Instr, in *ir.Instr, reg ir.Reg) (d drift, step int64) {
	for {
		added := in.B.Value << (64 - in.B.Bits) >> (64 - in.B.Bits)
		switch {
		case in.A.Kind != ir.Register:
			return jumps, 0
		case in.Op == ir.Move || in.Op == ir.ZExt || in.Op == ir.SExt:
		case in.B.Kind != ir.Const || in.Op != ir.Add && in.Op != ir.Sub && in.Op != ir.PtrAdd:
			return jumps, 0
		case added >= 0 == (in.Op != ir.Sub):
			d |= rises
		default:
			d |= falls
		}
		step += max(added, -added)
		source := ir.Reg(in.A.Index)
		if source == reg && d != 0 {
			return d, step
		}
		at := len(earlier) - 1
		for at >= 0 && earlier[at].Dst != source {
			at--
		}
		if at < 0 {
			return jumps, 0
		}
		earlier, in = earlier[:at], &earlier[at]
	}
}

// stepOf returns how far every round of a loop moves a register that only rises or only falls, or 0 if they may differ.
// It also reports whether the blocks of the test move it, which have been run once more than the others.
func (fr *frame) stepOf(l *loop, reg ir.Reg) (step int64, ahead bool) {
	for _, block := range l.blocks {
		instrs := fr.f.Blocks[block].Instrs
		for i := range instrs {
			if instrs[i].Dst != reg {
				continue
			}
			inTest := l.rounds > 0 && slices.Contains(fr.testBlocks(l), block)
			if fr.loopOf[block] != l || fr.canSkip(l, block) || step != 0 && inTest != ahead {
				return 0, false
			}
			_, moved := driftOf(instrs[:i], &instrs[i], reg)
			step, ahead = step+moved, inTest
		}
	}
	return step, ahead
}

// canSkip reports whether a round can get back to the head of its loop without passing a block.
func (fr *frame) canSkip(l *loop, block int32) bool {
	seen := map[int32]bool{block: true}
	for queue := []int32{l.head}; len(queue) > 0 && block != l.head; queue = queue[1:] {
		for _, succ := range fr.f.Blocks[queue[0]].Succs {
			if succ == l.head {
				return true
			}
			if !seen[succ] && l.contains(fr.loopOf[succ]) {
				seen[succ], queue = true, append(queue, succ)
			}
		}
	}
	return false
}

// varyRegisters gives each register that the loop assigns a value that stands for any later round.
func (fr *frame) varyRegisters(r *round, before []guards.Term) {
	drifts, why := fr.drifts(r.loop), r.why
	for reg := range ir.Reg(len(fr.f.Regs)) { // not over the map, whose order would number the unknowns
		place := fr.base + fr.place[reg]
		d, assigned := drifts[reg]
		if !assigned || fr.State.Regs[place] == 0 {
			continue
		}
		v := fr.Facts.Select(fr.State.Regs[place])
		bits := fr.B.Bits(v)
		switch {
		case d != jumps:
			// Counters are taken not to wrap around.
			op, distance := guards.Add, fr.Invent(min(bits-2, 40), 0, why)
			if step, ahead := fr.stepOf(r.loop, reg); step != 0 {
				fr.Counters = append(fr.Counters, memory.Counter{Distance: distance, Step: step, Ahead: ahead, Round: r.late})
			}
			if d == falls {
				op = guards.Sub
			}
			v = fr.B.Binary(op, v, fr.B.Convert(guards.ZExt, distance, bits))
		case before != nil && fr.staysWithin(v, before[place]):
			v = fr.B.Binary(guards.Add, fr.WithoutEvidence(v), fr.Invent(bits, 0, why))
		default:
			v = fr.Vary(v, nil, why)
		}
		fr.State.Regs[place] = v
	}
}

// staysWithin reports whether a pointer has moved, but only inside the one cell that it pointed into before.
func (fr *frame) staysWithin(now, before guards.Term) bool {
	if before == 0 || now == fr.Facts.Select(before) || fr.B.Term(now).Traits&guards.Pointer == 0 {
		return false
	}
	var only *memory.Cell
	for _, p := range [2]guards.Term{now, before} {
		for _, t := range fr.Targets(p) {
			if t.Cell == nil || only != nil && t.Cell.Whole() != only {
				return false
			}
			only = t.Cell.Whole()
		}
	}
	return true
}
