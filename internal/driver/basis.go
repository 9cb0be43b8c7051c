package driver

import (
	"slices"

	"github.com/saturnish/saturnish/internal/engine/confirm"
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/link"
	"github.com/saturnish/saturnish/internal/report/finding"
)

// addBasis lists the code that a finding in f hangs on, so that the gate can tell whether an edit has touched it.
func (a *Analysis) addBasis(found *finding.Finding, f *link.Symbol, c confirm.Candidate) {
	add := func(list *[]finding.Function, s *link.Symbol) {
		function := nameOf(s)
		if !slices.Contains(*list, function) {
			*list = append(*list, function)
		}
	}
	for _, ref := range f.Refs {
		if ref.Decl.Kind != ir.Variable {
			add(&found.Callees, ref)
		}
	}
	// Evidence of ownership comes from all over the program, and only the path itself is the bug.
	for _, step := range c.Steps {
		if step.Depth > 0 {
			add(&found.RestsOn, a.Program.Lookup(step.Func))
		}
	}
	if why := c.Doubt.Approximation; why != nil && why.Site.Func != "" {
		in := a.Program.Lookup(why.Site.Func)
		add(&found.RestsOn, in)
		if i := slices.IndexFunc(in.Refs, func(ref *link.Symbol) bool { return ref.Name() == why.Callee }); i >= 0 {
			add(&found.RestsOn, in.Refs[i])
		}
	}
	found.NeedsCaller = c.Doubt.Rule == confirm.UnseenState || c.Doubt.Rule == confirm.NoSuchCaller
}
