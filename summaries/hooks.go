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
// So an allocator's stand-ins do not count: one that always fails, or one that is not understood.
func Hook(targets []*Summary) (index int, ok bool) {
	return hook(targets, func(chosen, other *Summary) bool {
		return chosen.role()&allocator != 0 && (other.alwaysFails() || other.role() == noRole && chosen.allocatesBySize())
	})
}

// GlobalHook is Hook for a pointer that the whole program shares. There a releaser has stand-ins too,
// whereas a container's destructor that does nothing means that the elements are not its own.
func GlobalHook(targets []*Summary) (index int, ok bool) {
	if index, ok = Hook(targets); ok {
		return index, true
	}
	return hook(targets, func(chosen, other *Summary) bool {
		return chosen.role()&releaser != 0 && len(chosen.needs) == 0 && other != nil && (other.role() == noRole || other.role()&^chosen.role() == 0)
	})
}

// hook chooses the plainest of the targets that have a role.
func hook(targets []*Summary, standsIn func(chosen, other *Summary) bool) (index int, ok bool) {
	index = -1
	for i, s := range targets {
		if s.role() != noRole && (index < 0 || s.intricacy() <= targets[index].intricacy()) {
			index = i
		}
	}
	if index < 0 {
		return 0, false
	}
	chosen := targets[index]
	return index, !slices.ContainsFunc(targets, func(s *Summary) bool { return s.role() != chosen.role() && !standsIn(chosen, s) })
}

// intricacy ranks the targets of a hook. One that hides a header before its blocks comes last, since it only goes with its own releaser.
func (s *Summary) intricacy() int {
	const header = 1 << 20
	var inside func(t guards.Term, depth int) bool
	inside = func(t guards.Term, depth int) bool {
		n := &s.nodes[t]
		return n.Op == guards.Add || n.Op == guards.Ite && depth > 0 && (inside(n.X, depth-1) || inside(n.Y, depth-1))
	}
	if s.model == nil && s.result != 0 && inside(s.result, simplifyDepth) {
		return header + len(s.nodes)
	}
	return len(s.nodes)
}

func (s *Summary) alwaysFails() bool {
	return s != nil && s.model == nil && s.result != 0 && s.nodes[s.result].Op == guards.Const && s.nodes[s.result].Value == 0
}

// allocatesBySize reports whether the function is like malloc or calloc. One that copies an argument
// may well share a hook with a function that returns the argument itself.
func (s *Summary) allocatesBySize() bool {
	if s.model != nil {
		return s.role() == allocator && s.model.Arity == 0
	}
	return s.role() == allocator && len(s.needs) == 0 && !s.writes()
}

// Takes returns, as bits, the parameters that the function may release or keep. Without a summary, that is all.
func (s *Summary) Takes() uint64 {
	if s == nil || s.model != nil && s.model.Has(models.Borrows) {
		return ^uint64(0)
	}
	if s.model == nil {
		outline := s.Outline()
		return (outline>>releasedAt|outline>>escapedAt|outline>>storedAt)&(1<<outlined-1) | ^uint64(1<<outlined-1)
	}
	var taken uint64
	for _, cl := range s.model.Clauses {
		for _, i := range cl.Args {
			if cl.Takes() {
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
