package summaries

import (
	"cmp"
	"slices"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/engine/models"
)

type role uint8

const (
	noRole role = iota
	allocator
	releaser
	reallocator
	fatalHandler
)

// role says whether a function is plainly one of an allocator's three, or a handler that never returns.
func (s *Summary) role() role {
	var r role
	switch {
	case s == nil:
	case s.model != nil && s.model.Has(models.Exits), s.model == nil && s.returns == guards.False:
		r = fatalHandler
	case s.model != nil:
		if s.model.Has(models.Allocates) || s.model.Has(models.Reallocates) {
			r |= allocator
		}
		if s.model.Has(models.Releases) || s.model.Has(models.Reallocates) {
			r |= releaser
		}
	default:
		if s.result != 0 && s.hasLeaf(objectLeaf) {
			r |= allocator
		}
		if len(s.releases) == 1 && s.leaves[s.nodes[s.releases[0].pointer].Label].kind == paramLeaf {
			r |= releaser
		}
		if len(s.releases) > 1 || s.params > 4 || slices.ContainsFunc(s.stores, func(st store) bool { return st.Pointer }) {
			r = noRole
		}
	}
	return r
}

func (s *Summary) hasLeaf(kind leafKind) bool {
	return slices.ContainsFunc(s.leaves, func(l leaf) bool { return l.kind == kind })
}

// Hook reports whether the targets of an indirect call are all allocators, all releasers or all
// fatal handlers, and which one stands for them. Whatever replaces such a hook has to do the same.
func Hook(targets []*Summary) (index int, ok bool) {
	for i, s := range targets {
		if s.role() == noRole || s.role() != targets[0].role() {
			return 0, false
		}
		if s.model != nil {
			index = i
		}
	}
	return index, len(targets) > 0
}

// Takes returns, as bits, the parameters that the function may release or keep. Without a summary, that is all.
func (s *Summary) Takes() uint64 {
	if s == nil {
		return ^uint64(0)
	}
	if s.model == nil {
		outline := s.Outline()
		return (outline>>releasedAt|outline>>escapedAt|outline>>storedAt)&(1<<outlined-1) | ^uint64(1<<outlined-1)
	}
	var taken uint64
	for _, cl := range s.model.Clauses {
		for _, i := range cl.Args {
			if cl.Verb == models.Releases || cl.Verb == models.Reallocates || cl.Verb == models.Keeps || cl.Verb == models.Adopts {
				taken |= 1 << i
			}
		}
	}
	return taken
}

// NullResult returns the origin of a NULL that a function plainly can return, or nil.
func NullResult(s *Summary) *history.Trail {
	if s == nil || s.model != nil {
		return nil
	}
	var find func(t guards.Term, depth int) *history.Trail
	find = func(t guards.Term, depth int) *history.Trail {
		switch n := &s.nodes[t]; {
		case n.Op == guards.Const:
			return s.leaves[n.Label].origin
		case n.Op == guards.Ite && depth > 0:
			return cmp.Or(find(n.X, depth-1), find(n.Y, depth-1))
		}
		return nil
	}
	return find(s.result, simplifyDepth)
}
