package query

import (
	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/engine/memory"
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/summaries"
)

// call applies the summary of w's function as a caller would, to a new machine and with
// the function's own parameters for arguments. It returns a watch of that, and the result.
func (w *watch) call(s *summaries.Summary) (*watch, guards.Term) {
	m := memory.New(guards.NewBuilder(), w.analysis.Program, w.f)
	caller := w.newWatch(w.f, m)
	caller.body = w.vocabulary()
	site := &history.Call{Text: w.f.Name()}
	for i, reg := range m.Body.Params {
		v := &m.Body.Regs[reg]
		site.Args = append(site.Args, history.Arg{Value: m.NewParam(i, v), Text: v.Name, Pointer: v.Pointer})
	}
	if w.f.Type().Variadic {
		v := &ir.Var{Name: "...", Bits: m.PtrBits, Pointer: true}
		site.Args = append(site.Args, history.Arg{Value: m.NewParam(len(site.Args), v), Pointer: true, Extra: true})
	}
	for _, b := range m.Body.Blocks {
		if last := &b.Instrs[len(b.Instrs)-1]; last.Op == ir.Return && last.A.Kind != ir.None {
			site.ResultBits, site.ResultPointer = last.A.Bits, w.f.Type().Inner().Kind == ir.Pointer
		}
	}
	return caller, summaries.NewCaller(m, false).Apply(s, w.f, site)
}

// A vocabulary has a function's own words for the conditions in its summary, which keeps only terms.
type vocabulary struct {
	tests           map[string]string // the source of a test, by how [watch.comparison] spells it
	fails, succeeds string            // of an allocation
}

func (w *watch) vocabulary() *vocabulary {
	v := &vocabulary{tests: map[string]string{}, fails: "an allocation fails", succeeds: "allocations succeed"}
	w.learnBranches()
	for _, br := range w.m.Branches {
		for _, test := range []guards.Guard{br.Cond, br.Cond.Not()} {
			if w.texts[test] == "" {
				continue
			}
			if spelled, exact := w.comparison(test); exact && v.tests[spelled] == "" {
				v.tests[spelled] = w.texts[test]
			}
		}
	}
	// A summary does not say which allocation it means, so only the sole one can be named.
	if len(w.m.Successes) == 1 {
		success := w.m.Successes[0]
		if fails := w.conjunction([]guards.Guard{success.Not()}); fails != "" {
			v.fails, v.succeeds = fails, w.conjunction([]guards.Guard{success})
		}
	}
	return v
}
