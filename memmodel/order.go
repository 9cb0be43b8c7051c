package memmodel

import (
	"slices"

	"github.com/saturnish/saturnish/internal/ir"
)

// A region is a block, or a loop with that block as its head. A list of regions
// is in an order in which control flows only forwards, or back to an enclosing head.
type region struct {
	block int32
	loop  *loop
}

type loop struct {
	parent *loop
	head   int32
	blocks []int32          // all of them, the head and those of inner loops too
	body   []region         // without the head
	rounds int              // how often it is unrolled
	cost   int              // of one round
	drifts map[ir.Reg]drift // made on first use
	exits  int              // the edges that leave it, counted on first use
}

// A plan is how a function is executed.
type plan struct {
	regions []region
	loopOf  []*loop // by block: the innermost loop
	// place gives each register's index in the state, or -1 for a temporary that
	// has one value wherever it is used, and so need not be merged.
	place     []int32
	stateRegs int32 // the addresses of the locals follow them
}

func (l *loop) contains(inner *loop) bool {
	for inner != nil && inner != l {
		inner = inner.parent
	}
	return inner == l
}

// newPlan unrolls inner loops too, unless it is to be coarse.
func newPlan(f *ir.Func, unroll int, coarse bool) *plan {
	p := &plan{loopOf: make([]*loop, len(f.Blocks))}
	s := sorter{f: f, p: p, number: make([]int32, len(f.Blocks)), low: make([]int32, len(f.Blocks))}
	p.regions = s.sort([]int32{0}, nil)
	for _, r := range p.regions {
		if r.loop != nil && coarse {
			unrolling{unroll, 0, 1}.apply(f, r.loop, 0)
		} else if r.loop != nil {
			chooseRounds(f, r.loop, unroll)
		}
	}
	p.placeRegisters(f)
	return p
}

// A sorter splits a graph into strongly connected components, and those again
// without their heads. That also orders loops made of gotos, with several entries.
type sorter struct {
	f           *ir.Func
	p           *plan
	number, low []int32
	next        int32
	stack       []int32
}

const sorted = 1 << 30

func (s *sorter) sort(entries []int32, within *loop) []region {
	var regions []region
	var visit func(b int32)
	visit = func(b int32) {
		s.next++
		s.number[b], s.low[b] = s.next, s.next
		s.stack = append(s.stack, b)
		cyclic := false
		for _, succ := range slices.Backward(s.f.Blocks[b].Succs) {
			if s.p.loopOf[succ] != within || within != nil && succ == within.head {
				continue
			}
			if s.number[succ] == 0 {
				visit(succ)
			}
			s.low[b] = min(s.low[b], s.low[succ])
			cyclic = cyclic || succ == b
		}
		if s.low[b] == s.number[b] {
			regions = append(regions, s.pop(b, cyclic, within))
		}
	}
	for _, b := range slices.Backward(entries) {
		if s.number[b] == 0 && s.p.loopOf[b] == within && (within == nil || b != within.head) {
			visit(b)
		}
	}
	slices.Reverse(regions)
	for _, r := range regions {
		if l := r.loop; l != nil {
			for _, b := range l.blocks {
				s.number[b] = 0
			}
			l.body = s.sort(s.f.Blocks[l.head].Succs, l)
		}
	}
	return regions
}

func (s *sorter) pop(head int32, cyclic bool, within *loop) region {
	at := len(s.stack) - 1
	for s.stack[at] != head {
		at--
	}
	r := region{block: head}
	if cyclic || at < len(s.stack)-1 {
		r.loop = &loop{parent: within, head: head, blocks: slices.Clone(s.stack[at:])}
	}
	for _, b := range s.stack[at:] {
		if s.low[b] = sorted; r.loop != nil {
			s.p.loopOf[b] = r.loop
		}
	}
	s.stack = s.stack[:at]
	return r
}

// An unrolling says how often the loops of a nest are unrolled. Those deeper than levels are not at all.
type unrolling struct{ outer, inner, levels int }

// chooseRounds unrolls a nest of loops as often as its size allows, inner loops less than outer ones.
func chooseRounds(f *ir.Func, l *loop, unroll int) {
	for u := (unrolling{unroll, unroll, len(l.blocks)}); u.apply(f, l, 0) > maxUnrolledCost; {
		switch {
		case u.inner > 1 && u.inner >= u.outer:
			u.inner--
		case u.outer > 1:
			u.outer--
		case u.levels > 1 && l.cost > maxUnrolledCost:
			u.levels = min(u.levels-1, maxUnrolledLevels)
		default:
			return
		}
	}
}

// apply sets the rounds of a loop at the given depth in its nest, and returns the cost of them all.
func (u unrolling) apply(f *ir.Func, l *loop, depth int) int {
	switch {
	case depth == 0:
		l.rounds = u.outer
	case depth < u.levels:
		l.rounds = u.inner
	default:
		l.rounds = 0
	}
	l.cost = blockCost(&f.Blocks[l.head])
	for _, r := range l.body {
		if r.loop != nil {
			l.cost += u.apply(f, r.loop, depth+1)
		} else {
			l.cost += blockCost(&f.Blocks[r.block])
		}
	}
	return min(l.cost*(l.rounds+1), maxSteps)
}

func blockCost(b *ir.Block) int {
	cost := 0
	for i := range b.Instrs {
		if cost += weight(&b.Instrs[i]); b.Instrs[i].Op == ir.Call {
			cost += callCost
		}
	}
	return cost
}

// weight leaves out the instructions that make no terms.
func weight(in *ir.Instr) int {
	if in.Op == ir.Subscript {
		return 0
	}
	return 1
}

func (p *plan) placeRegisters(f *ir.Func) {
	type usage struct {
		loop       *loop
		defs       int32
		met, moves bool // moves: it is met in more than one loop
	}
	usages := make([]usage, len(f.Regs))
	for b := range f.Blocks {
		meet := func(reg int32) {
			u := &usages[reg]
			u.moves = u.moves || u.met && u.loop != p.loopOf[b]
			u.met, u.loop = true, p.loopOf[b]
		}
		read := func(o ir.Operand) {
			if o.Kind == ir.Register {
				meet(o.Index)
			}
		}
		for i := range f.Blocks[b].Instrs {
			in := &f.Blocks[b].Instrs[i]
			usages[in.Dst].defs++
			meet(int32(in.Dst))
			read(in.A)
			read(in.B)
			if in.Call != nil {
				for _, arg := range in.Call.Args {
					read(arg.Value)
				}
			}
		}
	}
	p.place = make([]int32, len(f.Regs))
	for reg, u := range usages {
		if p.place[reg] = -1; reg > 0 && (f.Regs[reg].Name != "" || u.defs > 1 || u.moves) {
			p.place[reg] = p.stateRegs
			p.stateRegs++
		}
	}
}

// returnsAfter reports whether some return can be reached from a block.
func returnsAfter(f *ir.Func, block int32) bool {
	seen := map[int32]bool{block: true}
	for queue := []int32{block}; len(queue) > 0; queue = queue[1:] {
		b := &f.Blocks[queue[0]]
		if b.Instrs[len(b.Instrs)-1].Op == ir.Return {
			return true
		}
		for _, succ := range b.Succs {
			if !seen[succ] {
				seen[succ], queue = true, append(queue, succ)
			}
		}
	}
	return false
}
