package guards

// guess tries to make each literal true by changing one unknown that has no bits
// yet. It handles what most conditions are: an unknown, perhaps converted, masked
// or offset, against a constant or another such. The caller checks the outcome.
func (s *Solver) guess(literals []Guard) {
	for range 2 { // the second sweep mends what a later literal broke
		for _, l := range literals {
			if !s.violates(l) {
				continue
			}
			n := &s.b.nodes[l>>1]
			x, _ := s.peek(n.X)
			y, _ := s.peek(n.Y)
			wantX, wantY := y, x // makes them equal, which also refutes x < y
			switch {
			case n.Op == Eq && l.Negated():
				wantX, wantY = y+s.lowestBit(n.X), x+1
			case n.Op != Eq && !l.Negated():
				wantX, wantY = y-1, x+1
			}
			if !s.steer(n.X, wantX) {
				s.steer(n.Y, wantY)
			}
		}
	}
}

func (s *Solver) lowestBit(t Term) uint64 {
	if n := &s.b.nodes[t]; n.Op == And {
		k := s.b.nodes[n.Y].Value
		return k & -k
	}
	return 1
}

// peek evaluates a chain of simple operations without the model's memo, which a guess would outdate.
func (s *Solver) peek(t Term) (value uint64, simple bool) {
	n := &s.b.nodes[t]
	switch {
	case n.Op == Const || n.Op == Addr:
		return n.Value, true
	case n.Op == Var || s.b.uninterpreted(n):
		return s.model.unknown(t), true
	case n.Op == Ite:
		return 0, false
	case n.Op <= Trunc:
		v, simple := s.peek(n.X)
		return convert(n.Op, v, s.b.Bits(n.X)) & mask(n.Bits), simple
	case s.b.nodes[n.Y].Op != Const:
		return 0, false
	}
	v, simple := s.peek(n.X)
	return apply(n.Op, v, s.b.nodes[n.Y].Value, n.Bits), simple
}

// steer tries to give a simple term the wanted value, and reports whether it changed anything.
func (s *Solver) steer(t Term, want uint64) bool {
	n := &s.b.nodes[t]
	want &= mask(n.Bits)
	if n.Op == Var || s.b.uninterpreted(n) {
		if s.blaster.hasBits(t) || want == 0 && n.Traits&NonZero != 0 || signed(want, n.Bits) < 0 && n.Traits&NonNegative != 0 {
			return false
		}
		s.model.assign(t, want)
		return true
	}
	k := s.b.nodes[n.Y].Value
	switch n.Op {
	case ZExt, SExt, Trunc, Or:
		return s.steer(n.X, want)
	case Add:
		return s.steer(n.X, want-k)
	case Xor:
		return s.steer(n.X, want^k)
	case LShr, AShr:
		return s.steer(n.X, want<<k)
	case And:
		old, _ := s.peek(n.X)
		return s.steer(n.X, old&^k|want&k)
	default:
		return false
	}
}

// core returns the leaf at the bottom of a simple term, or 0 if the term is not simple.
func (s *Solver) core(t Term) Term {
	switch n := &s.b.nodes[t]; {
	case n.Op <= Addr || s.b.uninterpreted(n):
		return t
	case n.Op == Ite || n.Op > Trunc && s.b.nodes[n.Y].Op != Const:
		return 0
	default:
		return s.core(n.X)
	}
}

// violates reports whether l is simple, and false as things stand.
func (s *Solver) violates(l Guard) bool {
	n := &s.b.nodes[l>>1]
	x, simpleX := s.peek(n.X)
	y, simpleY := s.peek(n.Y)
	return simpleX && simpleY && n.Traits&Opaque == 0 && compare(n.Op, x, y, s.b.Bits(n.X)) == l.Negated()
}
