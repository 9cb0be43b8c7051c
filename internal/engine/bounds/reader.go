package bounds

import (
	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/memory"
)

// A reader turns the terms of one run into sums, and back.
type reader struct {
	m *memory.Machine
	b *guards.Builder
	// chosen has the choices of the case in hand. Strings of unknown length are taken not to be empty.
	chosen   *guards.Facts
	unchosen *guards.Facts                  // the same without any choice
	counters map[guards.Term]memory.Counter // by distance
	rounds   map[*memory.LateRound]guards.Term
	exits    map[guards.Guard]memory.LoopExit  // by each comparison in them; nil until it is asked for
	loops    map[guards.Term]*memory.LateRound // the inverse of rounds
}

func newReader(m *memory.Machine) *reader {
	r := &reader{
		m: m, b: m.B, chosen: guards.NewFacts(m.B), unchosen: guards.NewFacts(m.B),
		counters: map[guards.Term]memory.Counter{}, rounds: map[*memory.LateRound]guards.Term{}, loops: map[guards.Term]*memory.LateRound{},
	}
	for _, s := range m.Measured {
		r.chosen.Assume(s.Empty.Not())
		r.unchosen.Assume(s.Empty.Not())
	}
	for _, c := range m.Counters {
		r.counters[c.Distance] = c
	}
	return r
}

// roundsOf returns the unknown for how many rounds a loop has had beyond those unrolled.
func (r *reader) roundsOf(late *memory.LateRound) guards.Term {
	const bits = 24
	if r.rounds[late] == 0 {
		r.rounds[late] = r.b.Var(bits, 0, 0)
		r.loops[r.rounds[late]] = late
	}
	return r.rounds[late]
}

func (r *reader) distanceOf(c memory.Counter) sum {
	s := sum{addends: []addend{{r.roundsOf(c.Round), c.Step, false}}}
	if c.Ahead {
		return s.moved(-c.Step)
	}
	return s
}

func (r *reader) amount(a memory.Amount) sum {
	if a.Term == 0 {
		return sum{constant: a.Const}
	}
	return r.sumOf(a.Term, true, maxDepth).moved(a.Const)
}

func (r *reader) sumOf(t guards.Term, signed bool, depth int) sum {
	const narrowest = 32 // in fewer bits, wraparound is meant
	t = r.chosen.Select(t)
	n := r.b.Term(t)
	k, byConstant := r.b.Signed(n.Y)
	s := sum{constant: maxNumber}
	switch {
	case n.Op == guards.Const:
		if s.constant, _ = r.b.Signed(t); !signed && n.Bits < r.m.PtrBits {
			s.constant = int64(n.Value)
		}
	case depth == 0:
	case n.Op == guards.ZExt || n.Op == guards.SExt:
		s = r.sumOf(n.X, n.Op == guards.SExt, depth-1)
	case n.Op == guards.Var && r.counters[t].Round != nil:
		s = r.distanceOf(r.counters[t])
	case n.Bits < narrowest:
	case n.Op == guards.Trunc:
		s = r.sumOf(n.X, signed, depth-1)
	case n.Op == guards.Add && byConstant:
		s = r.sumOf(n.X, signed, depth-1).moved(k)
	case n.Op == guards.Add:
		s = r.sumOf(n.X, signed, depth-1).plus(r.sumOf(n.Y, signed, depth-1), 1)
	case n.Op == guards.Sub:
		s = r.sumOf(n.X, signed, depth-1).plus(r.sumOf(n.Y, signed, depth-1), -1)
	case n.Op == guards.Mul && byConstant && modest(k):
		s = r.sumOf(n.X, signed, depth-1).times(k)
	case n.Op == guards.Shl && byConstant && k >= 0 && modest(1<<min(k, narrowest)):
		s = r.sumOf(n.X, signed, depth-1).times(1 << k)
	}
	if !s.isModest() {
		return sum{addends: []addend{{t, 1, signed}}}
	}
	return s
}

func (r *reader) number(n int64) guards.Term { return r.b.Const(r.m.PtrBits, uint64(n)) }

func (r *reader) widened(a addend) guards.Term {
	if a.signed {
		return r.b.Convert(guards.SExt, a.unknown, r.m.PtrBits)
	}
	return r.b.Convert(guards.ZExt, a.unknown, r.m.PtrBits)
}

func (r *reader) termOf(s sum) guards.Term {
	t := r.number(s.constant)
	for _, a := range s.addends {
		op := guards.Add
		if a.factor < 0 {
			op, a.factor = guards.Sub, -a.factor
		}
		t = r.b.Binary(op, t, r.b.Binary(guards.Mul, r.widened(a), r.number(a.factor)))
	}
	return t
}

// exact returns an amount as the run has it.
func (r *reader) exact(a memory.Amount) guards.Term {
	if a.Term == 0 {
		return r.number(a.Const)
	}
	return r.m.Offset(r.b.Convert(guards.ZExt, a.Term, r.m.PtrBits), a.Const)
}

// A fact is a comparison that holds, as a sum that is at most 0. If unequal is set, the sum is only not 0.
type fact struct {
	sum
	unequal bool
	guard   guards.Guard
}

// facts appends the comparisons that a guard is the conjunction of.
func (r *reader) facts(found []fact, g guards.Guard) []fact {
	g = r.chosen.Reduce(g)
	n := r.b.Guard(g)
	switch {
	case g == guards.True || g == guards.False || len(found) >= maxFacts || n.Op == guards.Both && g.Negated():
		return found
	case n.Op == guards.Both:
		return r.facts(r.facts(found, n.H), n.G)
	}
	x, y := r.sumOf(n.X, n.Op != guards.ULt, maxDepth), r.sumOf(n.Y, n.Op != guards.ULt, maxDepth)
	switch difference := x.plus(y, -1); {
	case difference.isConstant():
	case n.Op == guards.Eq && g.Negated():
		found = append(found, fact{difference, true, g})
	case n.Op == guards.Eq:
		found = append(found, fact{difference, false, g}, fact{difference.times(-1), false, g})
	case !g.Negated():
		found = append(found, fact{difference.moved(1).tightened(), false, g})
	case n.Op == guards.SLt || x.constant >= 0 || !y.isConstant(): // "c - '0' > 9u" also holds for a small c
		found = append(found, fact{difference.times(-1).tightened(), false, g})
	}
	return found
}

// cone visits the comparisons and the unknowns that a guard rests on, and reports whether those were all.
func (r *reader) cone(g guards.Guard, comparison func(guards.Guard), unknown func(guards.Term)) bool {
	left := maxCone
	var visit func(node int32, n guards.Node)
	visit = func(node int32, n guards.Node) {
		if node == 0 || left < 0 || !r.m.Visit(node) {
			return
		}
		switch left--; {
		case n.Op > guards.Both && comparison != nil:
			comparison(guards.Guard(node) << 1)
			return
		case n.Op == guards.Var && unknown != nil:
			unknown(guards.Term(node))
		}
		visit(n.G.Index(), r.b.Guard(n.G))
		visit(n.H.Index(), r.b.Guard(n.H))
		visit(int32(n.X), r.b.Term(n.X))
		visit(int32(n.Y), r.b.Term(n.Y))
	}
	r.m.StartWalk()
	visit(g.Index(), r.b.Guard(g))
	return left >= 0
}

func (r *reader) indexExits() {
	if r.exits != nil {
		return
	}
	r.exits = map[guards.Guard]memory.LoopExit{}
	for _, exit := range r.m.Exits {
		r.cone(exit.Cond, func(g guards.Guard) { r.exits[g] = exit }, nil)
	}
}

// onlyEndsLoops reports whether a condition is about nothing but when loops are left. With only set, those have no other exit.
func (r *reader) onlyEndsLoops(g guards.Guard, only bool) bool {
	r.indexExits()
	all := true
	return r.cone(g, func(comparison guards.Guard) {
		exit, ok := r.exits[comparison]
		all = all && ok && (exit.Only || !only)
	}, nil) && all
}

// measured returns the string that an unknown is the length of, or nil.
func (r *reader) measured(unknown guards.Term) *memory.Measured {
	for i := range r.m.Measured {
		if r.m.Measured[i].Length == unknown {
			return &r.m.Measured[i]
		}
	}
	return nil
}
