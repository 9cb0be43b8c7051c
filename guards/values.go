package guards

import (
	"slices"

	"github.com/saturnish/saturnish/guards/internal/sat"
)

// blastConflicts bounds one call of the SAT solver. Nearly all need a few
// conflicts; those that need thousands are arithmetic puzzles.
const blastConflicts = 1500

// maxQuickBlasted is the most comparisons that a quick look bit-blasts together.
const maxQuickBlasted = 2

// findValues looks for values of the unknowns that make the relevant comparisons true.
// If there are none, it leaves some comparisons and choices that clash as the skeleton's conflict.
func (s *Solver) findValues(limit int) Answer {
	s.model.reset()
	s.skeleton.work += len(s.skeleton.atoms)
	if s.guess() {
		return Satisfiable
	}
	for _, l := range s.skeleton.atoms {
		if s.violates(l) {
			if answer := s.solveAround(l, limit); answer != Satisfiable {
				return answer
			}
		}
	}
	return Satisfiable
}

// solveAround makes a comparison true, and keeps true those that are. Of the ones that share
// unknowns with it, directly or not, it bit-blasts only as many as go wrong otherwise.
func (s *Solver) solveAround(seed Guard, limit int) Answer {
	related := s.related(seed)
	if s.tryEarlierValues(related) {
		return Satisfiable
	}
	if s.findClash(related) {
		return Unsatisfiable
	}
	if s.quick && len(related) > maxQuickBlasted {
		return Undecided
	}
	x := &s.blaster
	x.reset(s.skeleton.branch)
	s.blasted = true
	defer func() { s.skeleton.work += x.work() }()
	var taken []Guard
	for next := seed; s.skeleton.work+x.work() <= limit; {
		taken = append(taken, next)
		switch x.solve(taken) {
		case sat.Unknown:
			return Undecided
		case sat.Unsat:
			s.explain(taken)
			return Unsatisfiable
		case sat.Sat:
		}
		for _, t := range x.unknowns {
			s.model.fix(t, x.value(t))
		}
		if next = s.firstViolated(related); next == False {
			for _, t := range s.relatedUnknowns {
				s.earlier[t] = s.model.unknown(t)
			}
			return Satisfiable
		}
	}
	return Undecided
}

// firstViolated mends what guessing can, and returns a comparison that is false even so, or False.
func (s *Solver) firstViolated(atoms []Guard) Guard {
	for range 2 {
		for _, l := range atoms {
			if s.violates(l) && !s.mend(l) {
				return l
			}
		}
	}
	if i := slices.IndexFunc(atoms, s.violates); i >= 0 {
		return atoms[i]
	}
	return False
}

// tryEarlierValues reports whether the values that bit-blasting last found do again. Successive queries differ little.
func (s *Solver) tryEarlierValues(related []Guard) bool {
	known := false
	for _, t := range s.relatedUnknowns {
		if v, ok := s.earlier[t]; ok && !s.model.isFixed(t) {
			s.model.assign(t, v)
			known = true
		}
	}
	return known && s.firstViolated(related) == False
}

// related returns the relevant comparisons that hang together with one through their unknowns, and lists those.
func (s *Solver) related(seed Guard) []Guard {
	s.startWalk()
	s.relatedUnknowns, s.literals = s.relatedUnknowns[:0], s.literals[:0]
	for grew := true; grew; {
		grew = false
		s.skeleton.work += len(s.skeleton.atoms)
		for _, l := range s.skeleton.atoms {
			n, joins := &s.b.nodes[l>>1], l == seed
			if n.Traits&Opaque != 0 || s.visited[l>>1] == s.walk {
				continue
			}
			if s.eachPart(n, func(t Term) { joins = joins || s.visited[t] == s.walk }, nil); !joins {
				continue
			}
			s.visited[l>>1], s.literals = s.walk, append(s.literals, l)
			s.eachPart(n, func(t Term) {
				if s.first(int32(t)) {
					s.relatedUnknowns, grew = append(s.relatedUnknowns, t), true
				}
			}, nil)
		}
	}
	return s.literals
}

// eachPart visits the unknowns below a relevant node, and the true conditions that lead to them. Either function may be nil.
func (s *Solver) eachPart(n *Node, unknown func(Term), condition func(Guard)) {
	operands := [2]Term{n.X, n.Y}
	if n.Op == Ite {
		if operands = [2]Term{s.skeleton.branch(n)}; condition != nil {
			condition(n.G ^ truth(s.skeleton.truth(n.G) < 0))
		}
	}
	for _, t := range operands {
		switch below := &s.b.nodes[t]; {
		case below.Op != Var && !s.b.uninterpreted(below):
			if below.Op > Addr {
				s.eachPart(below, unknown, condition)
			}
		case unknown != nil:
			unknown(t)
		}
	}
}

// explain makes the conflict from comparisons that cannot all be true, although all but the last can.
// The less it names, the more paths it rules out.
func (s *Solver) explain(taken []Guard) {
	x, k := &s.blaster, &s.skeleton
	for i := len(taken) - 2; i >= 0; i-- {
		if fewer := slices.Delete(slices.Clone(taken), i, i+1); x.solve(fewer) == sat.Unsat {
			taken = fewer
		}
	}
	s.blame(taken)
	if len(k.conflict) > len(taken) && len(taken) > 1 {
		// They may clash whatever is chosen, as "n < size" and "size < n" do.
		k.work += x.work()
		if x.reset(func(*Node) Term { return 0 }); x.solve(taken) == sat.Unsat {
			k.conflict = k.conflict[:len(taken)]
		}
	}
}
