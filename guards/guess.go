package guards

// maxSweeps is how often the comparisons are gone through. A sweep mends what the one before has broken.
const maxSweeps = 5

// guess tries to make the relevant comparisons true by changing one unknown at a time,
// which does for most conditions of real programs. It reports whether all are true.
func (s *Solver) guess() bool {
	for _, l := range s.skeleton.atoms {
		switch n := &s.b.nodes[l>>1]; {
		case n.Traits&Opaque != 0:
			s.model.assign(Term(l>>1), uint64(truth(!l.Negated())))
		case n.Op == Eq && !l.Negated() && s.b.nodes[n.Y].Op == Const && s.b.nodes[n.X].Op == Var:
			s.model.fix(n.X, s.b.nodes[n.Y].Value)
		}
	}
	for range maxSweeps {
		violated, mended := false, false
		for _, l := range s.skeleton.atoms {
			if s.violates(l) {
				violated, mended = true, s.mend(l) || mended
			}
		}
		if !mended {
			return !violated
		}
	}
	return false
}

// mend changes one unknown so that l is true, and reports whether it could.
func (s *Solver) mend(l Guard) bool {
	n := &s.b.nodes[l>>1]
	x, y := s.peek(n.X), s.peek(n.Y)
	// Raising the greater side comes first, so that a chain of bounds settles.
	switch {
	case n.Op == Eq && l.Negated():
		return s.steer(l, n.X, y+s.lowestBit(n.X)) || s.steer(l, n.Y, x+s.lowestBit(n.Y)) || s.steer(l, n.X, 0)
	case n.Op == Eq && x == 0: // a chain of equalities settles on what is not the default
		return s.steer(l, n.X, y) || s.steer(l, n.Y, x)
	case n.Op == Eq:
		return s.b.nodes[n.Y].Op != Const && s.steer(l, n.Y, x) || s.steer(l, n.X, y)
	case l.Negated():
		return s.steer(l, n.X, y) || s.steer(l, n.Y, x)
	}
	return s.steer(l, n.Y, x+1) || s.steer(l, n.X, y-1) || s.steer(l, n.X, 0)
}

func (s *Solver) lowestBit(t Term) uint64 {
	if n := &s.b.nodes[t]; n.Op == And && s.b.nodes[n.Y].Op == Const {
		k := s.b.nodes[n.Y].Value
		return k & -k
	}
	return 1
}

// peek evaluates a relevant term, with the choices that the skeleton has made.
// It does without the model's memo, which a guess would outdate.
func (s *Solver) peek(t Term) uint64 {
	switch n := &s.b.nodes[t]; {
	case n.Op == Const || n.Op == Addr:
		return n.Value
	case n.Op == Var || s.b.uninterpreted(n):
		return s.model.unknown(t)
	case n.Op == Ite:
		return s.peek(s.skeleton.branch(n))
	case n.Op <= Trunc:
		return convert(n.Op, s.peek(n.X), s.b.Bits(n.X)) & mask(n.Bits)
	default:
		s.skeleton.work++
		return apply(n.Op, s.peek(n.X), s.peek(n.Y), n.Bits)
	}
}

// branch returns the operand that a relevant choice takes.
func (k *skeleton) branch(n *Node) Term {
	if k.truth(n.G) > 0 {
		return n.X
	}
	return n.Y
}

// steer makes l true by giving t, which is part of it, the wanted value. If it cannot, it changes nothing.
func (s *Solver) steer(l Guard, t Term, want uint64) bool {
	n := &s.b.nodes[t]
	want &= mask(n.Bits)
	if n.Op == Var || s.b.uninterpreted(n) {
		if s.model.isFixed(t) || want == 0 && n.Traits&NonZero != 0 || signed(want, n.Bits) < 0 && n.Traits&NonNegative != 0 {
			return false
		}
		old := s.model.unknown(t)
		if s.model.assign(t, want); s.violates(l) {
			s.model.assign(t, old)
			return false
		}
		return true
	}
	switch n.Op {
	case Ite:
		return s.steer(l, s.skeleton.branch(n), want)
	case ZExt, SExt, Trunc:
		return s.steer(l, n.X, want)
	case Or:
		return s.steer(l, n.X, want) || s.steer(l, n.Y, want)
	case Add:
		return s.steer(l, n.Y, want-s.peek(n.X)) || s.steer(l, n.X, want-s.peek(n.Y))
	case Sub:
		return s.steer(l, n.X, want+s.peek(n.Y)) || s.steer(l, n.Y, s.peek(n.X)-want)
	case Xor:
		return s.steer(l, n.X, want^s.peek(n.Y))
	case Mul:
		k := max(s.peek(n.Y), 1)
		return s.steer(l, n.X, want/k) || s.steer(l, n.X, want/k+1)
	case UDiv, SDiv:
		return s.steer(l, n.X, want*s.peek(n.Y))
	case URem, SRem:
		return s.steer(l, n.X, want)
	case Shl:
		return s.steer(l, n.X, want>>s.peek(n.Y)) || s.steer(l, n.X, want>>s.peek(n.Y)+1)
	case LShr, AShr:
		return s.steer(l, n.X, want<<s.peek(n.Y))
	case And:
		k := s.peek(n.Y)
		return s.steer(l, n.X, s.peek(n.X)&^k|want&k)
	default:
		return false
	}
}

// violates reports whether a relevant comparison is false as things stand.
func (s *Solver) violates(l Guard) bool {
	n := &s.b.nodes[l>>1]
	return n.Traits&Opaque == 0 && compare(n.Op, s.peek(n.X), s.peek(n.Y), s.b.Bits(n.X)) == l.Negated()
}
