package summaries

import (
	"slices"

	"github.com/saturnish/saturnish/guards"
)

type role uint8

const (
	noRole role = iota
	allocator
	releaser
	reallocator
)

// role says whether a function is plainly one of an allocator's three.
func (s *Summary) role() role {
	var r role
	switch {
	case s == nil:
	case s.model != nil:
		if s.model.has(allocates) || s.model.has(reallocates) {
			r |= allocator
		}
		if s.model.has(releases) || s.model.has(reallocates) {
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

// Hook reports whether the targets of an indirect call are all allocators or all
// releasers, and which one stands for them. Whatever replaces such a hook has to do the same.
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

// Interchangeable reports whether ownership is the same whichever of the targets is called:
// none of them takes anything from its caller.
func Interchangeable(targets []*Summary) bool {
	return !slices.ContainsFunc(targets, func(s *Summary) bool {
		switch {
		case s == nil:
			return true
		case s.model != nil:
			return s.role() != noRole || s.model.has(keeps) || s.model.has(adopts)
		}
		return len(s.releases)+len(s.escapes) > 0 || slices.ContainsFunc(s.stores, func(st store) bool {
			return st.Pointer && s.nodes[st.Value].Op != guards.Const
		})
	})
}
