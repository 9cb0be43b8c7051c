package summaries

import (
	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/link"
)

// Conditions returns guards of the function's run in a form that its callers can evaluate
// with [Caller.Evaluate]. It returns nil if the first does not depend on them.
func (c *Caller) Conditions(conditions ...guards.Guard) *Summary {
	d := newDraft(c.m, nil)
	defer projectors.Put(d.projector)
	s := &Summary{params: len(c.m.Body.Params)}
	x := newExporter(d, &s.graph)
	for i, g := range conditions {
		d.walker.start(maxConditionNodes)
		if d.walker.countGuard(g); d.walker.left < 0 {
			g = d.project(g, possibly, fine)
		}
		if i == 0 && (g == guards.True || d.walker.left >= 0 && d.walker.inputs == 0) {
			return nil
		}
		s.conditions = append(s.conditions, x.guard(g))
	}
	return s
}

// Evaluate returns what the conditions of a callee come to at a call that is about to be made.
func (c *Caller) Evaluate(conditions *Summary, callee *link.Symbol, site *history.Call) []guards.Guard {
	in := c.instantiate(conditions, call{Call: site, callee: callee})
	var evaluated []guards.Guard
	for _, g := range conditions.conditions {
		evaluated = append(evaluated, in.guard(g))
	}
	return evaluated
}
