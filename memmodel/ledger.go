package memmodel

import (
	"slices"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/engine/memory"
	"github.com/saturnish/saturnish/internal/engine/ownership"
	"github.com/saturnish/saturnish/internal/ir"
)

// A ledger notes where a run meets the instructions that the function's debts name. It goes by
// control flow and changes no memory, so it still works where the run has lost track of a block.
type ledger struct {
	accounts []account
	watches  map[ownership.Point][]watch
}

// An account is what has been noted about one debt.
type account struct {
	*ownership.Debt
	starts, gains, settlements []posting
}

// A posting is one execution of an instruction.
type posting struct {
	guard   guards.Guard
	pointer guards.Term // 0 if it is not known
	count   guards.Term // of the block's references, at a start; 0 if it is not known
	stored  guards.Term // at a start that is a store
	at      *ir.Instr
	point   history.Point
	seq     int32
	late    bool
	repeats bool // as in a settlement
}

// A watch says what an instruction is to a debt. Without a settlement or a gain, it is the start.
type watch struct {
	*account
	settlement *ownership.Settlement
	gain       bool
}

func newLedger(debts []ownership.Debt) ledger {
	l := ledger{accounts: make([]account, len(debts)), watches: map[ownership.Point][]watch{}}
	for i := range debts {
		a := &l.accounts[i]
		a.Debt = &debts[i]
		for j, s := range a.Settlements {
			l.watches[s.Point] = append(l.watches[s.Point], watch{account: a, settlement: &a.Settlements[j]})
		}
		l.watches[a.Start] = append(l.watches[a.Start], watch{account: a})
		for _, at := range a.Gains {
			l.watches[at] = append(l.watches[at], watch{account: a, gain: true})
		}
	}
	return l
}

// watching returns the watches on an instruction of the current block.
func (fr *frame) watching(index int) []watch {
	if len(fr.watches) == 0 || fr.InlineDepth() > 0 {
		return nil
	}
	return fr.watches[ownership.Point{Block: fr.block, Index: int32(index)}]
}

func (fr *frame) post(list *[]posting, g guards.Guard, pointer guards.Term) {
	*list = append(*list, posting{guard: fr.When(g), pointer: pointer, at: fr.Instr, point: fr.Point(), seq: fr.Now(), late: fr.Late})
}

func (fr *frame) settle(w watch, g guards.Guard, pointer guards.Term) {
	fr.post(&w.settlements, g, pointer)
	w.settlements[len(w.settlements)-1].repeats = w.settlement.Repeats
}

// postEntry starts the debts that the function has from the outset.
func (fr *frame) postEntry(args []guards.Term) {
	for _, w := range fr.watches[ownership.Entry] {
		fr.post(&w.starts, guards.True, fr.behind(args[w.Pointer.Operand.Index()], w.Pointer))
	}
}

// postBefore notes what an instruction is about to do.
func (fr *frame) postBefore(in *ir.Instr, watches []watch) {
	for _, w := range watches {
		switch s := w.settlement; {
		case w.gain:
			fr.post(&w.gains, guards.True, 0)
		case s == nil && w.Kind != ownership.Acquired:
			fr.post(&w.starts, fr.hasTag(in, w.Tag), fr.locate(in, w.Pointer))
			if in.Op == ir.Store {
				w.starts[len(w.starts)-1].stored = fr.value(in.B)
			}
		case s != nil && in.Op != ir.Branch && s.Unless == ownership.AnyResult:
			fr.settle(w, guards.True, fr.operand(in, s.Operand))
		}
	}
}

// postAfter notes what hangs on the result of a call.
func (fr *frame) postAfter(in *ir.Instr, watches []watch, args []guards.Term) {
	for _, w := range watches {
		switch s := w.settlement; {
		case s != nil && s.Unless != ownership.AnyResult:
			var pointer guards.Term
			if i := s.Operand.Index(); i >= 0 {
				pointer = args[i]
			}
			fr.settle(w, fr.resultIs(in, s.Unless, guards.False).Not(), pointer)
		case s == nil && !w.gain && w.Kind == ownership.Acquired:
			pointer := fr.operand(in, ownership.Result)
			if i := w.Pointer.Operand.Index(); i >= 0 {
				pointer = fr.behind(args[i], w.Pointer)
			}
			fr.post(&w.starts, fr.resultIs(in, w.When, guards.True), pointer)
			if w.Count != nil && pointer != 0 {
				w.starts[len(w.starts)-1].count = fr.Peek(fr.Offset(pointer, w.Count.Off), w.Count.Size, false)
			}
		}
	}
}

// postArms notes the arms of a branch on which a block turns out to be NULL, or somebody else's.
func (fr *frame) postArms(in *ir.Instr, index int, cond guards.Guard) {
	for _, w := range fr.watching(index) {
		if s := w.settlement; s != nil {
			fr.settle(w, cond^guards.Guard(s.Arm), fr.operand(in, s.Operand))
		}
	}
}

// arguments returns those of a call that is watched, before its result can replace one.
func (fr *frame) arguments(in *ir.Instr, watches []watch) (args []guards.Term) {
	if in.Op == ir.Call && len(watches) > 0 {
		for i := range in.Call.Args {
			args = append(args, fr.operand(in, ownership.Argument(i)))
		}
	}
	return args
}

// resultIs returns where the result of the call just made is of a class. If it is ignored, the answer is given.
func (fr *frame) resultIs(in *ir.Instr, class ownership.Class, ignored guards.Guard) guards.Guard {
	result := fr.operand(in, ownership.Result)
	if result == 0 || class == ownership.AnyResult {
		return ignored
	}
	return isOfClass(fr.B, result, class)
}

func isOfClass(b *guards.Builder, result guards.Term, class ownership.Class) guards.Guard {
	zero := b.Const(b.Bits(result), 0)
	switch class {
	case ownership.Negative:
		return b.Compare(guards.SLt, result, zero)
	case ownership.Positive:
		return b.Compare(guards.SLt, zero, result)
	case ownership.NonZero:
		return b.IsZero(result).Not()
	default:
		return b.IsZero(result)
	}
}

// operand returns a value that an instruction has, or 0.
func (fr *frame) operand(in *ir.Instr, o ownership.Operand) guards.Term {
	switch {
	case o == ownership.Result && in.Dst != 0:
		return fr.value(ir.Operand{Kind: ir.Register, Index: int32(in.Dst), Bits: fr.f.Regs[in.Dst].Bits})
	case o == ownership.First:
		return fr.value(in.A)
	case o == ownership.Second:
		return fr.value(in.B)
	case o.Index() >= 0 && in.Op == ir.Call:
		return fr.value(in.Call.Args[o.Index()].Value)
	}
	return 0
}

// hasTag returns where a load is about to give a tag's value.
func (fr *frame) hasTag(in *ir.Instr, tag ownership.Tag) guards.Guard {
	if tag.Size == 0 {
		return guards.True
	}
	value := fr.Peek(fr.Offset(fr.value(in.A), in.Off), in.Size, false)
	return fr.B.Compare(guards.Eq, value, fr.B.Const(fr.B.Bits(value), uint64(tag.Value)))
}

func (fr *frame) locate(in *ir.Instr, at ownership.Location) guards.Term {
	if at.Operand == ownership.NoOperand {
		return fr.NewUnknown(fr.PtrBits, guards.Pointer|guards.NonZero)
	}
	if at.Operand == ownership.First {
		at.Off += in.Off
	}
	return fr.behind(fr.operand(in, at.Operand), at)
}

func (fr *frame) behind(operand guards.Term, at ownership.Location) guards.Term {
	if !at.Behind || operand == 0 {
		return operand
	}
	if fr.B.Bits(operand) != fr.PtrBits {
		return 0
	}
	// A NULL that is released holds nothing.
	return fr.B.Ite(fr.B.IsZero(operand), fr.B.Const(fr.PtrBits, 0), fr.Peek(fr.Offset(operand, at.Off), int64(fr.PtrBits/8), true))
}

// trailOf returns the trail of the call of a posting.
func (r *Run) trailOf(p *posting, act history.Act) *history.Trail {
	if i := slices.IndexFunc(r.x.Allocations, func(a memory.Allocation) bool { return a.At == p.at }); i >= 0 && act == history.Allocated {
		if origin := r.x.Allocations[i].Cell.Origin; origin.Text == p.at.Call.Callee {
			return origin
		}
	}
	if p.at.Op != ir.Call {
		return r.exit.There(p.at, act, "")
	}
	return r.exit.There(p.at, act, p.at.Call.Callee)
}
