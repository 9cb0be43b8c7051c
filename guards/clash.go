package guards

import "slices"

// Once its choices are made, a comparison often folds to the opposite of another:
//
//	(c ? n : 0) + 1 < size    !(n + 1 < size)
//
// Seeing that costs a hundredth of bit-blasting them.

// findClash reports whether some relevant comparisons plainly cannot all be true, and makes them the conflict.
func (s *Solver) findClash(atoms []Guard) bool {
	clear(s.equalities)
	if s.findPair(atoms) {
		return true
	}
	for i, g := range s.folded {
		switch n := &s.b.nodes[g>>1]; {
		case n.Op != Eq || g.Negated():
		case s.b.nodes[n.Y].Op == Var:
			s.equalities[n.Y] = equality{n.X, atoms[i]}
		case s.b.nodes[n.X].Op == Var && (s.equalities[n.X].term == 0 || s.b.nodes[n.Y].Op == Const):
			s.equalities[n.X] = equality{n.Y, atoms[i]}
		}
	}
	return len(s.equalities) > 0 && s.findPair(atoms)
}

// An equality is the term that a comparison gives an unknown.
type equality struct {
	term Term
	by   Guard
}

// findPair folds each comparison, and looks for one that is false or that rules out an earlier one.
func (s *Solver) findPair(atoms []Guard) bool {
	s.folded = s.folded[:0]
	for _, l := range atoms {
		n := s.b.nodes[l>>1]
		g := s.b.Compare(n.Op, s.fold(n.X), s.fold(n.Y)) ^ l&1
		s.skeleton.work += 4 + len(s.folded)/8
		other := slices.IndexFunc(s.folded, func(h Guard) bool { return s.b.excludes(g, h) })
		if s.folded = append(s.folded, g); g != False && other < 0 {
			continue
		}
		clashing := []Guard{l}
		if g != False {
			clashing = append(clashing, atoms[other])
		}
		for _, l := range clashing {
			s.eachPart(&s.b.nodes[l>>1], func(t Term) {
				if e, ok := s.equalities[t]; ok && !slices.Contains(clashing, e.by) {
					clashing = append(clashing, e.by)
				}
			}, nil)
		}
		s.blame(clashing)
		return true
	}
	return false
}

// fold returns a relevant term with its choices made, and with the terms that its unknowns equal.
func (s *Solver) fold(t Term) Term {
	switch n := s.b.nodes[t]; {
	case n.Op == Var && s.equalities[t].term != 0:
		return s.equalities[t].term
	case n.Op <= Addr || s.b.uninterpreted(&n):
		return t
	case n.Op == Ite:
		return s.fold(s.skeleton.branch(&n))
	case n.Op == SExt:
		return s.b.Convert(SExt, s.fold(n.X), n.Bits)
	case n.Op <= Trunc:
		return s.b.Convert(ZExt, s.fold(n.X), n.Bits)
	default:
		return s.b.Binary(n.Op, s.fold(n.X), s.fold(n.Y))
	}
}

// excludes reports whether two guards plainly cannot both be true.
func (b *Builder) excludes(g, h Guard) bool {
	m, n := &b.nodes[g>>1], &b.nodes[h>>1]
	switch {
	case g == h.Not():
		return true
	case m.Op <= Both || n.Op <= Both:
		return false
	case m.X == n.Y && m.Y == n.X || m.X == n.X && m.Y == n.Y && m.Op != n.Op:
		// Of x < y, x == y and y < x, only one is so.
		return !g.Negated() && !h.Negated() && (m.Op == Eq || n.Op == Eq || m.Op == n.Op)
	}
	subject, values := b.arcOf(g)
	if subject == 0 {
		return false
	}
	same, others := b.arcOf(h)
	return same == subject && !values.meets(others)
}

// blame makes the conflict from comparisons, and the conditions that choose their operands.
func (s *Solver) blame(clashing []Guard) {
	k := &s.skeleton
	k.conflict = append(k.conflict[:0], clashing...)
	for _, l := range clashing {
		s.eachPart(&s.b.nodes[l>>1], nil, func(g Guard) {
			if !slices.Contains(k.conflict, g) {
				k.conflict = append(k.conflict, g)
			}
		})
	}
}
