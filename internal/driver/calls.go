package driver

import (
	"slices"

	"github.com/saturnish/saturnish/internal/callgraph"
	"github.com/saturnish/saturnish/internal/link"
	"github.com/saturnish/saturnish/summaries"
)

// maxOrderedTargets is the most targets of one indirect call whose summaries are
// applied. With more it is an unknown call, and its edges would only make cycles.
const maxOrderedTargets = 4

// Partial reports whether some of the program's code could not be read.
func (a *Analysis) Partial() bool {
	return len(a.Failures) > 0 || len(a.PartlyRead) > 0 || slices.ContainsFunc(a.Program.Units, func(u *link.Unit) bool { return len(u.Dropped) > 0 })
}

// Whole reports whether the program is all there is, apart from the system's libraries.
func (a *Analysis) Whole() bool {
	return !a.Partial() && callgraph.IsWhole(a.Program, a.hasModel)
}

func (a *Analysis) resolveCalls() {
	defer a.clock.phase("resolve calls")()
	a.indirect = callgraph.ByFields(a.Program, a.Whole())
}

// calls returns the functions whose summaries f is likely to need.
func (a *Analysis) calls(f *link.Symbol) []*link.Symbol {
	callees := slices.Clip(f.Calls)
	for _, call := range a.indirect[f] {
		for _, target := range call.Targets {
			if len(call.Targets) <= maxOrderedTargets && !slices.Contains(callees, target) {
				callees = append(callees, target)
			}
		}
	}
	return callees
}

// Summary returns the summary of f's body that its callers apply, or nil if it could not be analysed.
func (a *Analysis) Summary(f *link.Symbol) *summaries.Summary {
	return a.resultOf(a.functions[f.ID].last()).summary()
}

// callees returns the targets of an indirect call, and whether there may be others.
func (a *Analysis) callees(f *link.Symbol, block, index int) ([]*link.Symbol, bool) {
	call := a.indirect.At(f, block, index)
	return call.Targets, call.Open
}
