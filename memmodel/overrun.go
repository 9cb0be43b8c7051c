package memmodel

import (
	"slices"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/bounds"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/engine/memory"
	"github.com/saturnish/saturnish/internal/ir"
)

// This file records what package bounds needs to know of a run, and turns its answers into events.

// noteSubtraction keeps track of the registers that may hold a count less something. Memory may hold anything.
func (fr *frame) noteSubtraction(in *ir.Instr) {
	negative := in.B.Kind == ir.Const && in.B.Value<<(64-in.B.Bits) < 0
	subtracts := in.Op == ir.Sub || in.Op == ir.Load && !in.Access.Pointer || negative && (in.Op == ir.Add || in.Op == ir.PtrAdd)
	if in.Dst != 0 && in.Op != ir.Call && (subtracts || in.Op != ir.Load && (fr.isCounted(in.A) || fr.isCounted(in.B))) {
		fr.counted[in.Dst] = true
	}
}

func (fr *frame) isCounted(o ir.Operand) bool { return o.Kind == ir.Register && fr.counted[o.Index] }

// noteAccess records one side of the current instruction, whose operand has come to p.
func (fr *frame) noteAccess(o ir.Operand, p guards.Term, write bool, text string) {
	a := memory.Access{Width: memory.Amount{Const: fr.Instr.Size}, Write: write, Counted: fr.isCounted(o) || fr.Instr.Off < 0, When: guards.True}
	fr.NoteAccess(p, a, history.Trail{Act: history.Overran, Text: text})
}

func (fr *frame) subscript(in *ir.Instr, index int) {
	rest := fr.f.Blocks[fr.block].Instrs[index:]
	at := slices.IndexFunc(rest, func(next ir.Instr) bool { return next.Access != nil })
	if at < 0 {
		return
	}
	access := &rest[at]
	fr.NoteAccessTo(memory.Access{
		Object: memory.Object{Size: memory.Amount{Const: in.Size}, Name: in.Text},
		Offset: memory.Amount{Term: fr.value(in.A)}, Width: memory.Amount{Const: in.Off},
		Write: access.Op != ir.Load && access.Pos == in.Pos, Counted: fr.isCounted(in.A), Points: guards.True, When: guards.True,
	}, history.Trail{Act: history.Overran, Text: access.Text})
}

// noteLoopTest records the condition of a branch that may leave a loop.
func (fr *frame) noteLoopTest(in *ir.Instr, cond guards.Guard) {
	if len(fr.rounds) == 0 || cond == guards.True || cond == guards.False {
		return
	}
	r, succs := fr.rounds[len(fr.rounds)-1], fr.f.Blocks[fr.block].Succs
	leaving := slices.IndexFunc(succs, func(s int32) bool { return !r.contains(fr.loopOf[s]) })
	if leaving < 0 {
		return
	}
	if fr.Exits = append(fr.Exits, memory.LoopExit{Cond: cond, Only: fr.hasOneExit(r.loop)}); leaving == 0 {
		cond = cond.Not()
	}
	if r.last && len(r.late.Tests) < maxTestBlocks && !fr.canSkip(r.loop, fr.block) {
		r.late.Tests = append(r.late.Tests, memory.LoopTest{Holds: fr.Facts.Reduce(cond), Trail: fr.Here(history.Allowed, history.Condition(in, 1-leaving))})
	}
}

// newLateRound is called at the head of a loop that was entered on some way, and has had its unrolled rounds.
func (fr *frame) newLateRound(l *loop, entry *memory.Way, unrolled int) *memory.LateRound {
	late := &memory.LateRound{Outer: fr.Round, Unrolled: int64(unrolled), Began: fr.Way().Depth(), FirstNode: guards.Term(fr.B.Len()), OneExit: fr.hasOneExit(l)}
	if late.Entered = late.Began; entry != nil {
		late.Entered = entry.Depth()
	}
	return late
}

func (fr *frame) hasOneExit(l *loop) bool {
	for i, counted := 0, l.exits > 0; i < len(l.blocks) && !counted; i++ {
		for _, succ := range fr.f.Blocks[l.blocks[i]].Succs {
			if !l.contains(fr.loopOf[succ]) {
				l.exits++
			}
		}
	}
	return l.exits == 1
}

func (r *Run) overruns() (events []Event) {
	found := bounds.Find(r.x.Machine, r.solver)
	for i := range found {
		o := &found[i]
		e := r.event(Event{
			Kind: Overrun, Guard: o.Guard, Overrun: o, trail: o.Trail, origin: o.Origin, at: o.At, seq: o.Seq,
			path: o.Way.Guard(), late: o.Round != nil, anyRounds: o.AnyRounds,
		})
		if e.core = o.Core; o.Trail.Act == history.Overran && o.Trail.Arg != "" {
			e.Action.Callee = o.Trail.Text
		} else if o.Trail.Act == history.Overran {
			e.Subject, e.Action.Text = o.Trail.Text, o.Trail.Text
		}
		events = append(events, e)
	}
	return events
}
