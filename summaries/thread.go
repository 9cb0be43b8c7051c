package summaries

import (
	"slices"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/memory"
	"github.com/saturnish/saturnish/internal/engine/models"
)

// Started returns, for a function that starts a thread, the argument that is its routine and the one that this is passed.
func (s *Summary) Started() (routine, argument int, ok bool) {
	if s == nil || s.model == nil || !s.model.Has(models.Starts) {
		return 0, 0, false
	}
	args := s.model.Find(models.Starts).Args
	return args[0], args[1], true
}

// Dereferences reports whether the function dereferences a parameter whatever else holds.
func (s *Summary) Dereferences(param int) bool {
	return s != nil && slices.ContainsFunc(s.needs, func(n need) bool {
		l := s.leaves[s.nodes[n.pointer].Label]
		return n.guard == guards.True && n.strictness == memory.Dereferenced && l.kind == paramLeaf && l.param == param
	})
}
