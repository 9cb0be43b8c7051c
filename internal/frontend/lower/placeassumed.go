package lower

import (
	"slices"

	"github.com/saturnish/saturnish/internal/ir"
)

// placeAssumptions puts the assumptions of a function that is otherwise complete into its graph.
func (l *lowerer) placeAssumptions(entry int32) {
	if len(l.assumptions) == 0 {
		return
	}
	// Each is judged by the function as the compiler sees it, without any of the others.
	ways, loaded := l.waysIn(entry), l.loadedTexts()
	for i := range l.assumptions {
		a := &l.assumptions[i]
		retested := l.nextComparisons(a.after, loaded)
		a.claims = slices.DeleteFunc(a.claims, func(c claim) bool {
			return l.hidesArm(a, ways) || slices.ContainsFunc(c, func(in ir.Instr) bool { return retested[comparisonOf(&in, loaded)] })
		})
	}
	for _, a := range l.assumptions {
		l.block = l.newBlock()
		l.blocks[a.before].succs[0] = l.block
		for _, in := range slices.Concat(a.claims...) {
			if in.Op != ir.Branch {
				l.emit(in, a.token)
				continue
			}
			holds, fails := l.newBlock(), l.newBlock()
			l.terminate(in, a.token, holds, fails)
			l.block = fails
			l.terminate(ir.Instr{Op: ir.Unreachable, InMacro: true}, a.token)
			l.block = holds
		}
		l.jump(a.after, a.token)
	}
}

// A comparand is an operand in a form that is equal wherever the same thing is compared.
type comparand struct {
	op   ir.Operand
	text string // instead, for a value from memory
}

// A comparison is the two sides of a test, whatever its operator.
type comparison [2]comparand

// loadedTexts maps each temporary that is loaded from memory to the source of its place.
func (l *lowerer) loadedTexts() map[int32]string {
	texts := map[int32]string{}
	for i := range l.instrs {
		if in := &l.instrs[i]; in.Op == ir.Load {
			texts[int32(in.Dst)] = in.Text
		}
	}
	return texts
}

func comparisonOf(in *ir.Instr, loaded map[int32]string) (c comparison) {
	if in.Op != ir.Branch && in.Op != ir.Compare {
		return c
	}
	for i, op := range []ir.Operand{in.A, in.B} {
		if c[i].op = op; op.Kind == ir.Register && loaded[op.Index] != "" {
			c[i] = comparand{text: loaded[op.Index]}
		}
	}
	return c
}

// nextComparisons returns what the function tests from block start on, before it stores or calls.
// Such a test shows that the release build is ready for the assertion to fail:
//
//	ASSERT(p);
//	if (!p) return -1;
func (l *lowerer) nextComparisons(start int32, loaded map[int32]string) map[comparison]bool {
	found := map[comparison]bool{}
	queue := []int32{start}
	for n := 0; n < len(queue) && n < maxRetestBlocks; n++ {
		b := &l.blocks[queue[n]]
		i := b.first
		for i != b.last && l.instrs[i].Op != ir.Store && l.instrs[i].Op != ir.Call {
			i = l.next[i]
		}
		if i != b.last || i < 0 {
			continue
		}
		if c := comparisonOf(&l.instrs[i], loaded); l.instrs[i].Op == ir.Branch {
			found[c], found[comparison{c[1], c[0]}] = true, true
		}
		for _, succ := range b.succs {
			if succ = l.landing(succ); !slices.Contains(queue, succ) {
				queue = append(queue, succ)
			}
		}
	}
	return found
}

// waysIn describes how a block is entered.
type waysIn struct {
	edges  int
	jumped bool // some block that does more than jump ends in a jump that lands here
}

func (l *lowerer) waysIn(entry int32) []waysIn {
	ways := make([]waysIn, len(l.blocks))
	for queue := []int32{entry}; len(queue) > 0; queue = queue[1:] {
		b := &l.blocks[queue[0]]
		if l.instrs[b.last].Op == ir.Jump && (b.first != b.last || queue[0] == entry) {
			ways[l.landing(b.succs[0])].jumped = true
		}
		for _, succ := range b.succs {
			if ways[succ].edges++; ways[succ].edges == 1 {
				queue = append(queue, succ)
			}
		}
	}
	return ways
}

// landing returns the first block from b on that does more than jump. It gives up on a long chain.
func (l *lowerer) landing(b int32) int32 {
	for n := 0; n < maxJumpChain && l.onlyJumps(b); n++ {
		b = l.blocks[b].succs[0]
	}
	return b
}

func (l *lowerer) onlyJumps(b int32) bool {
	return l.blocks[b].first >= 0 && l.instrs[l.blocks[b].first].Op == ir.Jump
}

// hidesArm reports whether a would come between an arm of a branch and a place that only such
// arms lead to. A finding there has those arms in its fingerprint, which must not change.
//
//	if (n > 0) ASSERT(p);
//	return;                    reached by "n > 0 || n <= 0"
func (l *lowerer) hidesArm(a *assumption, ways []waysIn) bool {
	end := l.landing(a.after)
	if ways[end].jumped {
		return false
	}
	for b := a.after; b != end; {
		if b = l.blocks[b].succs[0]; ways[b].edges > 1 {
			return true
		}
	}
	return false
}
