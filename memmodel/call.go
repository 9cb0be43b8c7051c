package memmodel

import (
	"slices"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/confirm"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/engine/memory"
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/link"
	"github.com/saturnish/saturnish/summaries"
)

func (fr *frame) call(in *ir.Instr, index int) {
	site := fr.evaluate(in)
	fr.noteAudited(in, site)
	var result guards.Term
	if in.A.Kind == ir.SymbolAddr {
		result = fr.callDirect(fr.symbol.Unit.Linked[in.A.Index], site)
	} else {
		result = fr.callIndirect(in, index, site)
	}
	if in.Dst != 0 && result != 0 {
		fr.NoteCallValue(result)
		fr.set(in.Dst, result)
	}
}

func (fr *frame) evaluate(in *ir.Instr) *history.Call {
	types, dst := fr.symbol.Unit.Types, &fr.f.Regs[in.Dst]
	signature := &types[in.Call.Type]
	site := &history.Call{Text: in.Call.Callee, Args: make([]history.Arg, len(in.Call.Args)), ResultBits: dst.Bits, ResultPointer: dst.Pointer}
	hidden := 0
	if kind := types[signature.Elem].Kind; kind == ir.Struct || kind == ir.Union {
		hidden = 1 // the address for the result
	}
	for i, from := range in.Call.Args {
		arg := &site.Args[i]
		*arg = history.Arg{Value: fr.value(from.Value), Text: from.Text, Extent: from.Extent, Pointer: from.Pointer, ByValue: from.ByValue, InMember: from.InMember, Counted: fr.isCounted(from.Value)}
		switch declared := i - hidden; {
		case declared >= len(signature.Params):
			arg.Extra = len(signature.Params) > 0
		case declared >= 0 && types[signature.Params[declared]].Kind == ir.Pointer:
			param := &types[signature.Params[declared]]
			elem := &types[param.Elem]
			arg.Const, arg.Points, arg.Chars = param.ElemConst, elem.Kind, elem.Kind == ir.Integer && elem.Size == 1
			arg.Unit = elem.Size
		}
		if arg.Pointer {
			fr.HandOver(arg.Value)
		} else {
			fr.NoteCallValue(arg.Value)
		}
	}
	return site
}

func (fr *frame) callDirect(callee *link.Symbol, site *history.Call) guards.Term {
	fr.meet(callee, site)
	summary, recursive := fr.env.Summary(callee)
	site.Recursive, site.Rough = recursive, false
	if !callee.HasBody() {
		if !fr.startThread(summary, site) {
			return 0
		}
		return fr.calls.Apply(summary, callee, site)
	}
	made := history.CallMade{Callee: callee, Point: fr.Point(), Guard: fr.Guard(), Args: site.Args, First: fr.Now()}
	if body := fr.bodyToInline(summary, callee, site); body != nil {
		made.Result = fr.inline(callee, body, site)
	} else {
		made.Result = fr.calls.Apply(summary, callee, site)
		made.Rough = site.Rough
	}
	made.Counts, made.Last = fr.countsBehind(site.Args), fr.Now()
	fr.Calls = append(fr.Calls, made)
	return made.Result
}

func (fr *frame) countsBehind(args []history.Arg) (counts []guards.Term) {
	for _, arg := range args {
		if arg.Points != ir.Integer || arg.Const || arg.Chars || fr.B.Term(arg.Value).Op != guards.Addr {
			continue
		}
		if c := fr.CellOf(arg.Value); c.Kind == memory.Local && c.Var.Size == arg.Unit {
			counts = append(counts, fr.Peek(arg.Value, arg.Unit, false))
		}
	}
	return counts
}

// startThread checks the argument of a thread's routine, and reports whether the path survives.
// Nothing else of the routine is applied, since it runs at a time of its own.
func (fr *frame) startThread(starter *summaries.Summary, site *history.Call) bool {
	routine, passed, ok := starter.Started()
	if !ok || max(routine, passed) >= len(site.Args) {
		return true
	}
	for _, t := range fr.Targets(site.Args[routine].Value) {
		if !isFunction(t) {
			continue
		}
		step := history.Trail{Act: history.Needed, Text: t.Cell.Symbol.Name(), Arg: site.Args[passed].Text}
		if s, _ := fr.env.Summary(t.Cell.Symbol); s.Dereferences(0) && !fr.Use(site.Args[passed].Value, t.Guard, memory.Dereferenced, step) {
			return false
		}
	}
	return true
}

func isFunction(t memory.Target) bool {
	return t.Cell != nil && t.Cell.Kind == memory.Global && t.Cell.Symbol.Decl.Kind == ir.Function
}

// meet evaluates the question that the run is to answer, if this call is what it asks about.
func (fr *frame) meet(callee *link.Symbol, site *history.Call) {
	if q := fr.env.Question; q != nil && q.Callee == callee {
		conditions := fr.calls.Evaluate(q.Entry.Conditions, callee, site)
		fr.meetings = append(fr.meetings, confirm.Meeting{Path: fr.Guard(), Paths: conditions[0], Needs: conditions[1], Seq: fr.Now()})
	}
}

// blocksBeforeQuestion tells the blocks from which a call that the question may be about can be reached.
// Without a question it returns nil.
func (fr *frame) blocksBeforeQuestion() []bool {
	q := fr.env.Question
	if q == nil {
		return nil
	}
	before := make([]bool, len(fr.f.Blocks))
	for i, block := range fr.f.Blocks {
		before[i] = slices.ContainsFunc(block.Instrs, func(in ir.Instr) bool {
			return in.Op == ir.Call && (in.A.Kind != ir.SymbolAddr && q.Callee.AddressTaken || in.A.Kind == ir.SymbolAddr && fr.symbol.Unit.Linked[in.A.Index] == q.Callee)
		})
	}
	for grew := true; grew; {
		grew = false
		for i, block := range slices.Backward(fr.f.Blocks) {
			if !before[i] && slices.ContainsFunc(block.Succs, func(s int32) bool { return before[s] }) {
				before[i], grew = true, true
			}
		}
	}
	return before
}

// callIndirect calls each function that the pointer is known to hold, and for the rest asks the call graph.
func (fr *frame) callIndirect(in *ir.Instr, index int, site *history.Call) guards.Term {
	p := fr.value(in.A)
	if !fr.Use(p, guards.True, memory.Dereferenced, history.Trail{Act: history.Used, Text: in.Call.Callee}) {
		return 0
	}
	fr.calls.NoteCallback(p)
	var conds []guards.Guard
	var callees []*link.Symbol
	known, limit := guards.False, 2*maxCallees
	if fr.env.Focus.Opens(history.WholeFunction) {
		limit = maxOpenedCallees
	}
	for _, t := range fr.Targets(p) {
		if isFunction(t) && len(callees) < limit {
			conds, callees, known = append(conds, t.Guard), append(callees, t.Cell.Symbol), fr.B.Or(known, t.Guard)
		}
	}
	if len(callees) < len(fr.Targets(p)) {
		conds = append(conds, known.Not())
	}
	return fr.EachWay(conds, func(i int) guards.Term {
		if i < len(callees) {
			return fr.callDirect(callees[i], site)
		}
		return fr.callPossible(index, site)
	})
}

// calledGlobal returns the global variable through which, or through whose member, the call at an index of the current block is made.
func (fr *frame) calledGlobal(index int) *link.Symbol {
	instrs := fr.f.Blocks[fr.block].Instrs
	called := instrs[index].A
	for i := index - 1; i >= 0 && called.Kind == ir.Register; i-- {
		if in := &instrs[i]; int32(in.Dst) == called.Index {
			if in.Op == ir.Load && in.A.Kind == ir.SymbolAddr {
				return fr.symbol.Unit.Linked[in.A.Index]
			}
			break
		}
	}
	return nil
}

// callPossible follows the call graph, whose targets are merely possible.
func (fr *frame) callPossible(index int, site *history.Call) guards.Term {
	callees, open := fr.env.Callees(fr.symbol, int(fr.block), index)
	site.Recursive = false
	global := fr.calledGlobal(index)
	if global != nil {
		if model, _ := fr.env.Summary(global); model != nil {
			return fr.calls.Apply(model, nil, site)
		}
	}
	if q := fr.env.Question; q != nil && slices.Contains(callees, q.Callee) {
		fr.meet(q.Callee, site)
	}
	if len(callees) == 0 || len(callees) > maxSurveyed {
		return fr.calls.Apply(nil, nil, site)
	}
	targets := make([]*summaries.Summary, len(callees))
	for i, callee := range callees {
		targets[i], _ = fr.env.Summary(callee)
	}
	hook := summaries.Hook
	if global != nil {
		hook = summaries.GlobalHook
	}
	if i, isHook := hook(targets); isHook {
		site.Hook = true
		return fr.calls.Apply(targets[i], callees[i], site)
	}
	if len(callees) == 1 && !open {
		return fr.callDirect(callees[0], site)
	}
	if open || len(callees) > maxCallees {
		return fr.callOneOfMany(targets, site)
	}
	// What any target takes is no leak on the paths through the others.
	for i, arg := range site.Args {
		if arg.ByValue {
			fr.Share(arg.Value, memory.Bytes(arg.Extent), guards.True, fr.Approximate(history.GuessedTarget))
		} else if slices.ContainsFunc(targets, func(s *summaries.Summary) bool { return s.Takes()>>i&1 != 0 }) {
			fr.Escape(arg.Value, guards.True, fr.Approximate(history.GuessedTarget))
		}
	}
	conds, remaining := make([]guards.Guard, len(callees)), guards.True
	for i := range conds {
		if conds[i] = remaining; i < len(conds)-1 {
			choice := fr.InventChoice(fr.Approximate(history.GuessedTarget))
			conds[i], remaining = fr.B.And(remaining, choice), fr.B.And(remaining, choice.Not())
		}
	}
	fr.Guessing = true
	defer func() { fr.Guessing = false }()
	return fr.EachWay(conds, func(i int) guards.Term { return fr.calls.Apply(targets[i], callees[i], site) })
}

// callOneOfMany is an unknown call, but for what most of its known targets agree on.
func (fr *frame) callOneOfMany(targets []*summaries.Summary, site *history.Call) guards.Term {
	total := len(targets)
	targets = slices.DeleteFunc(targets, func(s *summaries.Summary) bool { return s == nil })
	if len(targets) < max(2, min(total/2, enoughSurveyed)) {
		return fr.calls.Apply(nil, nil, site)
	}
	site.Lent = lent(targets)
	result := fr.calls.Apply(nil, nil, site)
	var nulls []*history.Trail
	for _, s := range targets {
		if origin := summaries.NullResult(s); origin != nil {
			nulls = append(nulls, origin)
		}
	}
	if !site.ResultPointer || len(targets) <= maxCallees || 2*len(nulls) <= len(targets) {
		return result
	}
	null := fr.Null(fr.Step(history.Trail{Act: history.Called, Text: site.Text, Inner: nulls[0]}))
	return fr.B.Ite(fr.B.IsZero(result), null, result)
}

// lent returns, as bits, the arguments that the many targets of one call only borrow.
// They share a contract, so a few that seem to keep one only show the limits of their summaries.
func lent(targets []*summaries.Summary) (lent uint64) {
	const dissent = 8 // one in this many
	var takers [64]int
	for _, s := range targets {
		for i, takes := 0, s.Takes(); takes != 0; i, takes = i+1, takes>>1 {
			takers[i] += int(takes & 1)
		}
	}
	for i, n := range takers {
		if n*dissent <= len(targets) {
			lent |= 1 << i
		}
	}
	return lent
}
