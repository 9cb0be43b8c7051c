package memmodel

import (
	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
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
				drifts[in.Dst] |= driftOf(instrs[:i], in, in.Dst)
			}
		}
	}
	return drifts
}

// driftOf follows the value that in computes back to "reg plus a constant".
func driftOf(earlier []ir.Instr, in *ir.Instr, reg ir.Reg) drift {
	var d drift
	for {
		switch {
		case in.A.Kind != ir.Register:
			return jumps
		case in.Op == ir.Move || in.Op == ir.ZExt || in.Op == ir.SExt:
		case in.B.Kind != ir.Const || in.Op != ir.Add && in.Op != ir.Sub && in.Op != ir.PtrAdd:
			return jumps
		case in.B.Value<<(64-in.B.Bits) >= 0 == (in.Op != ir.Sub):
			d |= rises
		default:
			d |= falls
		}
		source := ir.Reg(in.A.Index)
		if source == reg && d != 0 {
			return d
		}
		at := len(earlier) - 1
		for at >= 0 && earlier[at].Dst != source {
			at--
		}
		if at < 0 {
			return jumps
		}
		earlier, in = earlier[:at], &earlier[at]
	}
}

// varyRegisters gives each register that the loop assigns a value that stands for any later round.
func (fr *frame) varyRegisters(l *loop, before []guards.Term, why *history.Mark) {
	drifts := fr.drifts(l)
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
			op, distance := guards.Add, fr.B.Convert(guards.ZExt, fr.Invent(min(bits-2, 40), 0, why), bits)
			if d == falls {
				op = guards.Sub
			}
			v = fr.B.Binary(op, v, distance)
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
