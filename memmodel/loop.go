package memmodel

import (
	"cmp"
	"slices"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/engine/memory"
	"github.com/saturnish/saturnish/internal/ir"
)

// A round is one pass over a loop's body.
type round struct {
	*loop
	counting    bool // a test that could leave the loop was decided, and will soon go the other way
	opened      bool // it is unrolled further, to confirm a finding
	first, last bool
	exits       []*memory.State   // of the last round
	late        *memory.LateRound // the same, for the bounds of accesses
	why         *history.Mark     // of what is forgotten for the last round
}

func (fr *frame) runLoop(l *loop) {
	r := &round{loop: l, opened: fr.env.Focus.Opens(fr.LoopPoint(int(l.head)))}
	fr.rounds = append(fr.rounds, r)
	fr.Loops++
	byChance := fr.ByChance
	if fr.Loops == 1 {
		defer func() { fr.InLoopSince = 0 }()
	}
	defer func() { fr.rounds, fr.Loops, fr.ByChance = fr.rounds[:len(fr.rounds)-1], fr.Loops-1, byChance }()

	firstCell, firstNode := int32(len(fr.Cells)), fr.B.Len()
	var starts []int         // where each round starts in the list of writes
	var before []guards.Term // the registers at the head, a round ago
	// A jump into the middle of the loop has to be brought to the head first.
	entered := len(fr.pending[l.head]) > 0
	start := fr.Now()
	var entry *memory.Way
	for n := 0; !entered || fr.unrolls(r, n, firstNode); n++ {
		if entered {
			if !fr.gather(l.head) {
				return
			}
			if entry == nil {
				entry = new(fr.Way())
				fr.InLoopSince = cmp.Or(fr.InLoopSince, entry.Depth()+1)
			}
			fr.ByChance = fr.ByChance || !r.counting && fr.Guard() != entry.Guard()
			if n == 1 {
				fr.Again = fr.B.Or(fr.Again, fr.Guard())
			}
			before = append(before[:0], fr.State.Regs...)
			fr.pending[l.head] = []*memory.State{fr.State}
		}
		r.first = n == 0
		entered, r.counting, starts = true, false, append(starts, len(fr.Written))
		fr.runBlock(l.head)
		fr.runRegions(l.body)
	}
	if len(fr.rounds) == 1 && fr.InlineDepth() == 0 && len(fr.Allocations) > 0 && !returnsAfter(fr.f, l.head) && fr.gather(l.head) {
		fr.endless, fr.pending[l.head] = append(fr.endless, fr.State.Clone()), []*memory.State{fr.State}
	}
	firstAllocation := len(fr.Allocations)
	r.first = false
	if fr.ByChance = fr.ByChance || !r.counting; l.rounds > 0 {
		fr.runTest(l)
	}
	if !fr.gather(l.head) {
		return
	}
	r.why = fr.Mark(history.Mark{
		Approximation: history.Approximation{Reason: history.LongLoop, Site: fr.SiteOf(fr.f.Blocks[l.head].Instrs[0].Pos)},
		Point:         fr.LoopPoint(int(l.head)),
	})
	for _, a := range fr.Allocations[firstAllocation:] { // the body that would have dealt with them is skipped
		fr.Escape(a.Cell.Term, guards.True, r.why)
	}
	fr.NoteLongRun(guards.True, r.why, start)
	r.late, fr.ByChance = fr.newLateRound(l, entry, len(starts)), byChance
	fr.varyRegisters(r, before)
	forgotten := map[memory.Write]bool{}
	for _, w := range fr.repeatedWrites(starts, firstCell) {
		if !forgotten[w] {
			forgotten[w] = true
			fr.ForgetWrite(w, r.why)
		}
	}
	fr.runLastRound(r, forgotten)
}

// unrolls reports whether a loop that began at firstNode gets its n-th round.
func (fr *frame) unrolls(r *round, n, firstNode int) bool {
	made := fr.B.Len() - firstNode
	switch {
	case r.opened:
		return (n < max(openedRounds, 2*fr.unroll) || r.counting && n < maxOpenedRounds) && (n == 0 || made < maxOpenedLoopNodes)
	case r.counting && n < maxCountedRounds && r.cost <= maxCountedCost:
		return true
	}
	room := 1
	if fr.env.Focus != nil { // what is opened must not crowd out the rounds that the first run had
		room = focusedRoom
	}
	return n < r.rounds && (n == 0 || firstNode <= room*hurriedNodes && made < room*maxLoopNodes)
}

// testBlocks returns the blocks at the head of a loop that are its condition.
func (fr *frame) testBlocks(l *loop) []int32 {
	leaves := func(block int32) bool {
		return slices.ContainsFunc(fr.f.Blocks[block].Succs, func(s int32) bool { return !l.contains(fr.loopOf[s]) })
	}
	blocks, count := []int32{l.head}, 0
	for _, r := range l.body[:min(len(l.body), maxTestBlocks-1)] {
		if r.loop != nil {
			break
		}
		blocks = append(blocks, r.block)
	}
	for i, block := range blocks {
		if leaves(block) {
			count = i + 1
		} else if count > 0 {
			break
		}
	}
	return blocks[:count]
}

// inLoopTest reports whether the current block is part of a loop's condition, at its head or at its end.
func (fr *frame) inLoopTest() bool {
	l := fr.loopOf[fr.block]
	return l != nil && (slices.Contains(fr.f.Blocks[fr.block].Succs, l.head) || slices.Contains(fr.conditionBlocks(l), fr.block))
}

// skipsLoop reports whether an arm of the current branch leaves a loop at its head, before any round.
func (fr *frame) skipsLoop(arm int) bool {
	if len(fr.rounds) == 0 {
		return false
	}
	r, succs := fr.rounds[len(fr.rounds)-1], fr.f.Blocks[fr.block].Succs
	return r.first && fr.block == r.head && !r.contains(fr.loopOf[succs[arm]]) && !slices.Contains(succs, r.head)
}

// conditionBlocks is testBlocks without a test that comes first in the body, such as "if (found) return".
func (fr *frame) conditionBlocks(l *loop) []int32 {
	blocks, exit := fr.testBlocks(l), int32(-1)
	for i, block := range blocks {
		for _, succ := range fr.f.Blocks[block].Succs {
			if l.contains(fr.loopOf[succ]) {
				continue
			}
			if exit >= 0 && succ != exit {
				return blocks[:i]
			}
			exit = succ
		}
	}
	return blocks
}

// runTest runs the blocks of the loop's condition once more, so that leaving after
// exactly k rounds is exact too. What stays in the loop goes back to the head.
func (fr *frame) runTest(l *loop) {
	for _, block := range fr.testBlocks(l) {
		fr.runBlock(block)
	}
	for _, block := range l.blocks {
		if block != l.head {
			fr.pending[l.head] = append(fr.pending[l.head], fr.pending[block]...)
			fr.pending[block] = nil
		}
	}
}

// repeatedWrites returns what later rounds are likely to write too: what the last one
// wrote, unless no earlier one did, as when each round has its own element of a list.
func (fr *frame) repeatedWrites(starts []int, firstCell int32) []memory.Write {
	if len(starts) == 0 {
		return nil
	}
	last := starts[len(starts)-1]
	earlier := map[memory.Write]bool{}
	for _, w := range fr.Written[starts[0]:last] {
		earlier[w] = true
	}
	return slices.DeleteFunc(fr.newWrites(last, firstCell, map[memory.Write]bool{}), func(w memory.Write) bool {
		return len(starts) > 1 && !earlier[w]
	})
}

// newWrites returns the writes since a point in the record that are not yet in seen, and adds them.
// What the loop itself made is left alone: later rounds make their own.
func (fr *frame) newWrites(firstWrite int, firstCell int32, seen map[memory.Write]bool) []memory.Write {
	var writes []memory.Write
	for _, w := range fr.Written[firstWrite:] {
		if !seen[w] && (w.Cell.ID < firstCell || !w.Cell.Private()) {
			seen[w] = true
			writes = append(writes, w)
		}
	}
	return writes
}

// runLastRound runs the body from a state that stands for any later round. The
// path back to the head is dropped, so what it did is passed on to the exits.
func (fr *frame) runLastRound(r *round, forgotten map[memory.Write]bool) {
	entry, firstCell := fr.Guard(), int32(len(fr.Cells))
	firstWrite, firstRelease, firstShare := len(fr.Written), len(fr.Releases), len(fr.Shares)
	firstAllocation := len(fr.Allocations)
	escaped := make([]guards.Guard, firstCell)
	for i, c := range fr.Cells[1:] {
		escaped[i+1] = fr.Fate(c).Escaped
	}
	wasLate := fr.Late
	r.last, fr.Late, fr.Round = true, true, r.late
	fr.pending[r.head] = []*memory.State{fr.State}
	fr.runBlock(r.head)
	fr.runRegions(r.body)
	fr.Late, fr.Round = wasLate, r.late.Outer
	if len(fr.pending[r.head]) == 0 {
		return
	}
	fr.pending[r.head] = nil

	for _, release := range fr.Releases[firstRelease:] {
		c := release.Cell.Whole()
		moved := c.Kind == memory.Heap && slices.ContainsFunc(fr.Allocations[firstAllocation:], func(a memory.Allocation) bool { return a.At == release.At })
		if (c.ID < firstCell || !c.Private()) && !moved {
			fr.EscapeCell(c, entry, false, r.why)
		}
	}
	for _, c := range fr.Cells[1:] {
		before := guards.False
		if c.ID < firstCell {
			before = escaped[c.ID]
		}
		if now := fr.Fate(c); now.Escaped != before && (c.ID < firstCell || !c.Private()) {
			fr.EscapeCell(c, entry, false, now.Why)
		}
	}
	for i := range fr.Shares[firstShare:] {
		fr.Shares[firstShare+i].Guard = entry
	}
	late := fr.newWrites(firstWrite, firstCell, forgotten)
	late = slices.DeleteFunc(late, func(w memory.Write) bool { return w.Cell.ID >= firstCell && !w.Cell.Interface })
	if len(late) == 0 {
		return
	}
	for _, s := range r.exits {
		fr.Enter(s)
		for _, w := range late {
			fr.ForgetWrite(w, r.why)
		}
	}
}

// noteCounting asks for another round if the branch could leave the loop, is decided,
// and compares numbers that are close or walks a known structure.
func (fr *frame) noteCounting(in *ir.Instr, cond guards.Guard) {
	if len(fr.rounds) == 0 || cond != guards.True && cond != guards.False {
		return
	}
	r := fr.rounds[len(fr.rounds)-1]
	notTaken := fr.f.Blocks[fr.block].Succs[0]
	if cond == guards.True {
		notTaken = fr.f.Blocks[fr.block].Succs[1]
	}
	if r.contains(fr.loopOf[notTaken]) {
		return
	}
	if in.A.Kind == ir.Null || in.B.Kind == ir.Null {
		r.counting = r.counting || fr.block == r.head
		return
	}
	gap, known := fr.B.Signed(fr.B.Binary(guards.Sub, fr.value(in.A), fr.value(in.B)))
	if fr.B.Term(fr.value(in.A)).Traits&guards.Pointer != 0 {
		gap /= int64(fr.PtrBits / 8)
	}
	r.counting = r.counting || r.opened || known && gap > -maxCountedRounds+2 && gap < maxCountedRounds-2
}
