package memmodel

import (
	"errors"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/confirm"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/engine/memory"
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/link"
	"github.com/saturnish/saturnish/summaries"
)

// errTooLarge is the panic that unwinds a function which has spent its budget.
var errTooLarge = errors.New("too large: its budget of terms and steps was spent")

// An execution is the state that all frames of one function's run share.
type execution struct {
	*memory.Machine
	ledger
	env           *Env
	calls         *summaries.Caller
	unroll        int
	coarse        bool
	steps         int
	opened        int // instructions of the calls that are opened
	openDepth     int // how many of the calls being inlined are opened
	meetings      []confirm.Meeting
	inlined       int             // instructions of the other calls that are inlined
	inlinedNodes  int             // made by the inlined calls that are over
	inliningSince int             // the first node of the one under way, or 0
	endless       []*memory.State // at the heads of the loops from which the function cannot return
	exits         []exit
	audited       []auditedCall
	nulls         map[nullKey]guards.Term
	opaque        map[opaqueKey]guards.Term
	active        []*link.Symbol // the function and those being inlined
}

// An exit is a return of the function itself.
type exit struct {
	guard guards.Guard
	at    *ir.Instr
}

type nullKey struct {
	at, instr *ir.Instr
}

type opaqueKey struct {
	name string
	a, b guards.Term
	bits uint8
}

// A frame executes one body: the function's own, or an inlined one.
type frame struct {
	*execution
	*plan
	symbol  *link.Symbol
	f       *ir.Func
	base    int32         // where its registers start in the state
	temps   []guards.Term // by register
	derived []bool        // by register: it was last given the result of pointer arithmetic
	counted []bool        // by register: it may have been subtracted from, as far as the run has got
	pending [][]*memory.State
	returns []*memory.State
	varargs guards.Term
	leadsOn []bool // by block, if a question is asked: a call that it may be about is still to come
	block   int32
	rounds  []*round // of the loops being executed, outermost first
}

// run executes f from the current state. It returns the result and leaves the
// machine in the exit state, or reports that f does not return.
func (x *execution) run(symbol *link.Symbol, f *ir.Func, args []guards.Term, varargs guards.Term) (result guards.Term, returns bool) {
	fr := &frame{
		execution: x, plan: newPlan(f, x.unroll, x.coarse), symbol: symbol, f: f, base: int32(len(x.State.Regs)),
		derived: make([]bool, len(f.Regs)), counted: make([]bool, len(f.Regs)), temps: make([]guards.Term, len(f.Regs)), pending: make([][]*memory.State, len(f.Blocks)), varargs: varargs,
	}
	x.active = append(x.active, symbol)
	defer func() { x.active = x.active[:len(x.active)-1] }()
	x.State.Regs = append(x.State.Regs[:fr.base:fr.base], make([]guards.Term, int(fr.stateRegs)+len(f.Locals))...)
	for i, reg := range f.Params {
		fr.set(reg, args[i])
	}
	if x.InlineDepth() == 0 {
		fr.postEntry(args)
		fr.leadsOn = fr.blocksBeforeQuestion()
	}
	fr.pending[0] = []*memory.State{x.State}
	fr.runRegions(fr.regions)
	if len(fr.returns) == 0 {
		return 0, false
	}
	x.Merge(fr.returns)
	result = x.State.Regs[fr.base]
	x.State.Regs = x.State.Regs[:fr.base]
	return result, true
}

func (fr *frame) localPlace(local int32) int32 { return fr.base + fr.stateRegs + local }

func (fr *frame) runRegions(regions []region) {
	for _, r := range regions {
		switch {
		case fr.leadsOn != nil && !fr.leadsOn[r.block]:
		case r.loop != nil:
			fr.runLoop(r.loop)
		default:
			fr.runBlock(r.block)
		}
	}
}

// gather merges the states that wait at a block, and reports whether there were any.
func (fr *frame) gather(block int32) bool {
	states := fr.pending[block]
	if len(states) == 0 {
		return false
	}
	fr.pending[block] = nil
	fr.Merge(states)
	return fr.Guard() != guards.False
}

func (fr *frame) runBlock(block int32) {
	if !fr.gather(block) {
		return
	}
	fr.block = block
	instrs := fr.f.Blocks[block].Instrs
	for i := range instrs {
		in := &instrs[i]
		if fr.steps++; fr.steps > maxSteps {
			panic(errTooLarge)
		}
		fr.Execute(in, int(block), i)
		if fr.env.Watch != nil && fr.InlineDepth() == 0 {
			fr.env.Watch(fr.Machine, int(block), i, fr.value)
		}
		watches := fr.watching(i)
		args := fr.arguments(in, watches)
		if fr.postBefore(in, watches); in.Op.IsTerminator() {
			fr.leave(in, i)
			return
		}
		if fr.step(in, i); fr.Guard() == guards.False {
			return
		}
		fr.postAfter(in, watches, args)
	}
}

func (fr *frame) send(s *memory.State, arm int) {
	to := fr.f.Blocks[fr.block].Succs[arm]
	fr.pending[to] = append(fr.pending[to], s)
	for _, r := range fr.rounds {
		if r.last && !r.contains(fr.loopOf[to]) {
			r.exits = append(r.exits, s)
		}
	}
}

func (fr *frame) leave(in *ir.Instr, index int) {
	switch in.Op {
	case ir.Jump:
		fr.send(fr.State, 0)
	case ir.Branch:
		cond := fr.compare(in, true)
		fr.noteCounting(in, cond)
		fr.noteLoopTest(in, cond)
		fr.postArms(in, index, cond)
		fr.branch(cond, cond.Not())
	case ir.Switch:
		conds := fr.cases(in)
		// An enum is taken to hold one of its constants, as a switch that lists them all does.
		if last := len(conds) - 1; in.Size > 0 && conds[last] != guards.True {
			if !fr.Assume(conds[last].Not()) {
				return
			}
			conds[last] = guards.False
		}
		fr.branch(conds...)
	case ir.Return:
		result := fr.Facts.Select(fr.value(in.A))
		for local := 0; local < len(fr.f.Locals) && fr.InlineDepth() > 0; local++ {
			fr.forget(ir.Operand{Kind: ir.LocalAddr, Index: int32(local)})
		}
		// Of the frame only the result lives on, and a function may have thousands of exits.
		fr.State.Regs = append(fr.State.Regs[:fr.base:fr.base], result)
		if fr.InlineDepth() == 0 {
			fr.exits = append(fr.exits, exit{fr.Guard(), in})
		}
		fr.returns = append(fr.returns, fr.State)
	default:
	}
}

func (fr *frame) branch(conds ...guards.Guard) {
	from := fr.State
	var operands [2]guards.Term
	for i, o := range [2]ir.Operand{fr.Instr.A, fr.Instr.B} {
		if o.Kind == ir.Register && fr.InlineDepth() == 0 {
			operands[i] = fr.value(o)
		}
	}
	for arm, s := range fr.Split(conds...) {
		if s == nil {
			continue
		}
		if s != from {
			fr.NoteBranch(s, history.Branch{Arm: int32(arm), Operands: operands, LoopTest: fr.inLoopTest(), Skips: fr.skipsLoop(arm)})
			fr.Equate(s, conds[arm])
		}
		fr.send(s, arm)
	}
}

func (fr *frame) cases(in *ir.Instr) []guards.Guard {
	b, v := fr.B, fr.value(in.A)
	conds := make([]guards.Guard, len(in.Cases)+1)
	for i, c := range in.Cases {
		low := b.Const(in.A.Bits, uint64(c.Lo))
		if conds[i] = b.Compare(guards.Eq, v, low); c.Lo != c.Hi {
			conds[i] = b.Compare(guards.ULt, b.Const(in.A.Bits, uint64(c.Hi-c.Lo)), b.Binary(guards.Sub, v, low)).Not()
		}
	}
	conds[len(in.Cases)] = noneOf(b, conds[:len(in.Cases)])
	return conds
}

// noneOf builds a balanced conjunction, so that a huge switch makes no deep guard.
func noneOf(b *guards.Builder, conds []guards.Guard) guards.Guard {
	switch len(conds) {
	case 0:
		return guards.True
	case 1:
		return conds[0].Not()
	}
	return b.And(noneOf(b, conds[:len(conds)/2]), noneOf(b, conds[len(conds)/2:]))
}
