package confirm

import (
	"slices"
	"strings"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/memory"
	"github.com/saturnish/saturnish/internal/ir"
)

// unknownNames objects to a path that hangs on what a missing header says. The solver
// is free to choose that, but the header is not:
//
//	if (rc == OK) free(p);
//	if (rc == FAILED) free(p);      twice, if OK equals FAILED
//
// A test that shares no unknown with another is let pass if it comes before the
// origin, or compares an unknown constant with one of the program's values. That a
// call at the end of an arm returns is never let pass.
func (x *examination) unknownNames() *objection {
	if !x.meetsUnknownName() {
		return nil
	}
	tests := map[guards.Term][]guards.Guard{}
	reasons := slices.Concat(x.path.reasons, x.path.core)
	for _, reason := range reasons {
		for _, t := range x.unknowns(reason) {
			if !slices.Contains(tests[t], reason) {
				tests[t] = append(tests[t], reason)
			}
		}
	}
	paths := guards.False
	for _, reason := range reasons {
		var constant, computed, own, shared, returns bool
		for _, t := range x.unknowns(reason) {
			switch c, mark := x.named(t), x.m.MarkOf(t); {
			case mark != nil && strings.HasPrefix(mark.Callee, ir.Undeclared):
				computed = true
			case c != nil && isUndeclared(c.Root()):
				constant, returns = true, returns || strings.HasSuffix(c.Root().Symbol.Name(), ir.Returns)
			default:
				own = true
			}
			shared = shared || len(tests[t]) > 1
		}
		br := x.path.tested[reason]
		early := br != nil && br.Seq < x.Start && !slices.Contains(x.path.core, reason)
		if returns || (constant || computed) && (shared || !early && (computed || !own)) {
			paths = x.b.Or(paths, reason)
		}
	}
	if paths == guards.False {
		return nil
	}
	return &objection{paths: paths, doubt: Doubt{Rule: UnknownName}}
}

func isUndeclared(c *memory.Cell) bool {
	return c != nil && c.Kind == memory.Global && strings.HasPrefix(c.Symbol.Name(), ir.Undeclared)
}

func (x *examination) meetsUnknownName() bool {
	for _, mark := range x.m.Marks() {
		if strings.HasPrefix(mark.Callee, ir.Undeclared) {
			return true
		}
	}
	return slices.ContainsFunc(x.m.Cells, isUndeclared)
}
