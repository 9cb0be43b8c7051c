package memmodel

import (
	"slices"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/engine/memory"
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/link"
	"github.com/saturnish/saturnish/summaries"
)

// bodyToInline returns the callee's body if this call is to run it in place of the summary.
func (fr *frame) bodyToInline(summary *summaries.Summary, callee *link.Symbol, site *history.Call) *ir.Func {
	spent, maxSize, maxTotal := &fr.inlined, maxInlinedSize, maxInlinedTotal
	switch {
	case fr.env.Focus.Opens(fr.Point()):
		spent, maxSize, maxTotal = &fr.opened, maxOpenedSize, maxOpenedTotal
	case fr.InlineDepth()-fr.openDepth >= maxInlineDepth || slices.Contains(fr.active, callee) || !fr.calls.NeedsContext(summary, callee, site):
		return nil
	case fr.coarse || fr.madeByInlining() > maxInlinedNodes:
		site.Rough = true // a finding that hangs on the call will open it
		return nil
	}
	body := fr.env.Body(callee)
	if body == nil {
		return nil
	}
	size := size(body)
	declared := len(site.Args)
	for declared > 0 && site.Args[declared-1].Extra {
		declared--
	}
	if size > maxSize || *spent+size > maxTotal || len(body.Params) != declared {
		return nil
	}
	*spent += size
	return body
}

func (fr *frame) inline(callee *link.Symbol, body *ir.Func, site *history.Call) (result guards.Term) {
	args := make([]guards.Term, len(body.Params))
	for i, reg := range body.Params {
		args[i] = fr.B.Convert(guards.SExt, site.Args[i].Value, body.Regs[reg].Bits)
	}
	if fr.env.Focus.Opens(fr.Point()) {
		fr.openDepth++
		defer func() { fr.openDepth-- }()
	} else if fr.inliningSince == 0 {
		fr.inliningSince = fr.B.Len()
		defer func() { fr.inlinedNodes, fr.inliningSince = fr.madeByInlining(), 0 }()
	}
	varargs, firstTest := fr.Pack(site.Args[len(args):]), len(fr.InlinedTests)
	fr.Inline(callee, site.Args, fr.Guard(), func() {
		var returns bool
		if result, returns = fr.run(callee, body, args, varargs); !returns || callee.Attrs.NoReturn {
			fr.Assume(guards.False)
		}
	})
	switch {
	case site.ResultBits == 0:
		return 0
	case result == 0:
		return fr.NewUnknown(site.ResultBits, memory.PointerTrait(site.ResultPointer))
	}
	return fr.B.Convert(guards.SExt, fr.WithTestedNulls(result, fr.InlinedTests[firstTest:], site.Args), site.ResultBits)
}

// madeByInlining counts the nodes that inlined calls have made so far, but for those that are opened.
func (fr *frame) madeByInlining() int {
	if fr.inliningSince == 0 {
		return fr.inlinedNodes
	}
	return fr.inlinedNodes + fr.B.Len() - fr.inliningSince
}

// size counts the instructions of a function.
func size(f *ir.Func) (n int) {
	for i := range f.Blocks {
		for j := range f.Blocks[i].Instrs {
			n += weight(&f.Blocks[i].Instrs[j])
		}
	}
	return n
}
