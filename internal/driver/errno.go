package driver

import (
	"slices"

	"github.com/saturnish/saturnish/internal/engine/models"
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/link"
)

// How far behind a call, and how many callers up, a reading of errno is taken to be about that call.
const (
	maxErrnoBlocks  = 3
	maxErrnoCallers = 2
)

// errnoIsReadAfter reports whether the next thing that some caller of f calls reads errno.
func (a *Analysis) errnoIsReadAfter(f *link.Symbol, depth int) bool {
	return depth > 0 && slices.ContainsFunc(a.functions[f.ID].callers, func(caller *link.Symbol) bool {
		body, returns := caller.Body(), false
		var reads func(block, from, left int) bool
		reads = func(block, from, left int) bool {
			instrs := body.Blocks[block].Instrs
			for i := from; i < len(instrs); i++ {
				switch in := &instrs[i]; in.Op {
				case ir.Call:
					// "errno = EINVAL" is no reading.
					return in.A.Kind == ir.SymbolAddr && readsErrno(caller.Unit.Linked[in.A.Index]) && instrs[i+1].Op != ir.Store
				case ir.Return:
					returns = true
				default:
				}
			}
			return left > 0 && slices.ContainsFunc(body.Blocks[block].Succs, func(next int32) bool { return reads(int(next), 0, left-1) })
		}
		for block := range body.Blocks {
			for i, in := range body.Blocks[block].Instrs {
				if in.Op == ir.Call && in.A.Kind == ir.SymbolAddr && caller.Unit.Linked[in.A.Index] == f && reads(block, i+1, maxErrnoBlocks) {
					return true
				}
			}
		}
		return returns && a.errnoIsReadAfter(caller, depth-1)
	})
}

// readsErrno also takes a function that reports errno and does not return, such as a project's own fatal().
func readsErrno(f *link.Symbol) bool {
	isReader := func(s *link.Symbol) bool { return !s.HasBody() && models.ReadsErrno(s.Name()) }
	return isReader(f) || f.Attrs.NoReturn && slices.ContainsFunc(f.Refs, isReader)
}
