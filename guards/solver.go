package guards

import (
	"io"
	"math"

	"github.com/saturnish/saturnish/guards/internal/sat"
)

// An Answer says whether a guard can hold.
type Answer uint8

// The answers. Undecided means that the budget ran out.
const (
	Undecided Answer = iota
	Satisfiable
	Unsatisfiable
)

const (
	// For lazyRounds in a row only violated comparisons are blasted.
	lazyRounds = 8
	maxRounds  = 64
	// smallGates is the largest cone that is solved on its own.
	smallGates = 400
	// queryConflicts and queryVariables bound one query. Nearly all need a few
	// conflicts; those that need thousands are arithmetic puzzles.
	queryConflicts = 1500
	queryVariables = 150_000
	// A quick look encodes this many gates, and gives up after this many conflicts and rounds.
	// Most contradictions lie among the last few conditions of a guard.
	quickGates     = 160
	quickConflicts = 50
	quickRounds    = 3
)

// Stats counts queries by the step that settled them, and the work done.
type Stats struct {
	Constant  int // the guard was True or False
	Stored    int // the previous model satisfied it
	Quick     int // a quick look at the top of the guard
	Skeleton  int // no comparison had to be blasted
	Blasted   int
	Undecided int
	Work      int // gates made and literals propagated; it stands in for time, and repeats
}

// A Solver decides the guards of one Builder.
type Solver struct {
	b *Builder
	// A small query gets clauses of its own. Large ones share most of their cones, and
	// so are assumptions on one growing set of clauses.
	small, large blaster
	blaster      *blaster // the one in use
	model        model
	hasModel     bool
	stats        Stats
	limit        int // of stats.Work

	visited  []uint32 // by node: the walk that last reached it
	walk     uint32
	literals []Guard
}

// NewSolver returns a solver for b's guards.
func NewSolver(b *Builder) *Solver {
	s := &Solver{b: b, model: model{b: b, epoch: 1}}
	s.small = blaster{circuit: circuit{out: new(sat.Solver)}, b: b}
	s.large = blaster{circuit: circuit{out: new(sat.Solver)}, b: b}
	s.Reset()
	return s
}

// Reset forgets the model and the statistics. Call it after resetting the Builder.
func (s *Solver) Reset() {
	s.model.reset()
	s.large.reset()
	s.hasModel, s.stats, s.limit = false, Stats{}, math.MaxInt
}

// Allow lets the queries from now on do this much work together, in the units of [Stats].
// Past it, a query that needs a search is Undecided, and a quick look refutes nothing. Reset lifts the limit.
func (s *Solver) Allow(work int) { s.limit = s.stats.Work + work }

// Stats returns the counts since the last Reset.
func (s *Solver) Stats() Stats { return s.stats }

// Holds reports whether g is true in the model of the last query, which must have been Satisfiable.
func (s *Solver) Holds(g Guard) bool { return s.model.holds(g) }

// Value returns the value of t in that model.
func (s *Solver) Value(t Term) uint64 { return s.model.value(int32(t)) }

// Solve decides whether some values of the unknowns make g true.
func (s *Solver) Solve(g Guard) Answer {
	switch {
	case g == False:
		s.stats.Constant++
		return Unsatisfiable
	case g == True:
		s.stats.Constant++
		return Satisfiable
	case s.hasModel && s.model.holds(g):
		s.stats.Stored++
		return Satisfiable
	case s.stats.Work > s.limit:
		s.stats.Undecided++
		return Undecided
	}
	large := s.large.knows(g)
	if !large {
		s.blaster = &s.small
		if s.small.assert(g, smallGates); s.small.cut {
			if large = true; s.refute(g) {
				s.stats.Quick++
				return Unsatisfiable
			}
		}
	}
	before := 0
	if large {
		s.blaster = &s.large
		if s.large.last > s.large.limit {
			s.large.reset()
		}
		before = s.large.work()
	}
	answer, rounds := s.search(g, large)
	s.hasModel = answer == Satisfiable
	s.stats.Work += s.blaster.work() - before
	switch {
	case answer == Undecided:
		s.stats.Undecided++
	case rounds == 1:
		s.stats.Skeleton++
	default:
		s.stats.Blasted++
	}
	return answer
}

// Refutes takes a quick look at g, whatever its size, and reports whether that shows it to be false.
// It leaves no model.
func (s *Solver) Refutes(g Guard) bool {
	if g == False || g == True {
		s.stats.Constant++
		return g == False
	}
	if s.stats.Work > s.limit {
		return false
	}
	s.stats.Quick++
	s.blaster = &s.small
	s.small.assert(g, quickGates)
	return s.refute(g)
}

// refute blasts only simple comparisons, and only those that contradict each other's guesses.
func (s *Solver) refute(g Guard) bool {
	x := s.blaster
	s.hasModel = false
	defer func() { s.stats.Work += x.work() }()
	for range quickRounds {
		if result := x.out.Solve(quickConflicts); result != sat.Sat {
			return result == sat.Unsat
		}
		literals := s.justify(g, s.inSkeleton, func(Term) bool { return false }, x.isCut)
		s.readModel()
		s.guess(literals)
		if !s.refineSimple(literals) {
			break
		}
	}
	return false
}

// refineSimple blasts the simple literals that share an unknown with one that is violated.
func (s *Solver) refineSimple(literals []Guard) (progress bool) {
	for _, l := range literals {
		if !s.violates(l) {
			continue
		}
		unknown := s.core(s.b.nodes[l>>1].X)
		for _, other := range literals {
			n := &s.b.nodes[other>>1]
			if x, y := s.core(n.X), s.core(n.Y); x != 0 && y != 0 && (x == unknown || y == unknown) && s.blaster.refine(other) {
				progress = true
			}
		}
	}
	return progress
}

func (s *Solver) inSkeleton(g Guard) bool { return s.blaster.out.Value(s.blaster.guard(g)) }

// search solves the skeleton and refines it until a model holds. Unless g is to be assumed, it is asserted.
func (s *Solver) search(g Guard, assume bool) (answer Answer, rounds int) {
	x, root, before := s.blaster, one, s.blaster.work()
	if assume {
		root = x.extend(g)
	}
	for start, spare := x.last, s.limit-s.stats.Work; x.last-start < queryVariables && x.work()-before <= spare; {
		rounds++
		x.out.Assume(root)
		switch x.out.Solve(queryConflicts) {
		case sat.Unsat:
			return Unsatisfiable, rounds
		case sat.Unknown:
			return Undecided, rounds
		case sat.Sat:
		}
		literals := s.justify(g, s.inSkeleton, x.hasBits, x.isCut)
		s.readModel()
		s.guess(literals)
		if s.model.holds(g) {
			return Satisfiable, rounds
		}
		progress := s.refineSimple(literals)
		for _, l := range literals {
			if !s.model.holds(l) && x.refine(l) {
				progress = true
			}
		}
		// A query that keeps finding new violations is done sooner with all its comparisons.
		if !progress || rounds%lazyRounds == 0 {
			for _, l := range literals {
				progress = x.refine(l) || progress
			}
		}
		if !progress || rounds == maxRounds {
			break
		}
	}
	return Undecided, rounds
}

func (s *Solver) readModel() {
	s.model.reset()
	for _, atom := range s.blaster.atoms {
		if s.b.nodes[atom>>1].Traits&Opaque != 0 {
			s.model.assign(Term(atom>>1), uint64(truth(s.inSkeleton(atom))))
		}
	}
	for _, t := range s.blaster.unknowns {
		var v uint64
		for i, bit := range s.blaster.term(t) {
			if s.blaster.out.Value(bit) {
				v |= 1 << i
			}
		}
		s.model.assign(t, v)
	}
}

// Reasons returns comparisons, true in the model, that together make g true there.
// The slice is valid until the solver is next used.
func (s *Solver) Reasons(g Guard) []Guard {
	return s.justify(g, s.model.holds, func(Term) bool { return true }, func(Guard) bool { return false })
}

// justify collects the comparisons that g's truth rests on, with those that choose
// within the terms that open allows it to enter.
func (s *Solver) justify(g Guard, holds func(Guard) bool, open func(Term) bool, cut func(Guard) bool) []Guard {
	s.walk++
	s.visited = grown(s.visited, s.b.Len())
	s.literals = s.literals[:0]
	j := justifier{s, holds, open, cut}
	j.guard(g)
	return s.literals
}

type justifier struct {
	*Solver
	holds func(Guard) bool
	open  func(Term) bool
	cut   func(Guard) bool
}

func (j *justifier) first(node int32) bool {
	if node == 0 || j.visited[node] == j.walk {
		return false
	}
	j.visited[node] = j.walk
	return true
}

// guard explains g, which holds.
func (j *justifier) guard(g Guard) {
	if !j.first(g.Index()) {
		return
	}
	switch n := &j.b.nodes[g>>1]; {
	case n.Op != Both:
		j.literals = append(j.literals, g)
		if n.Traits&Opaque == 0 {
			j.term(n.X)
			j.term(n.Y)
		}
	case j.cut(g):
	case !g.Negated():
		j.guard(n.G)
		j.guard(n.H)
	case j.holds(n.G) || !j.holds(n.H) && j.visited[n.H>>1] == j.walk:
		j.guard(n.H.Not())
	default:
		j.guard(n.G.Not())
	}
}

func (j *justifier) term(t Term) {
	if t == 0 || !j.open(t) || !j.first(int32(t)) {
		return
	}
	switch n := &j.b.nodes[t]; {
	case j.b.uninterpreted(n):
	case n.Op != Ite:
		j.term(n.X)
		j.term(n.Y)
	case j.holds(n.G):
		j.guard(n.G)
		j.term(n.X)
	default:
		j.guard(n.G.Not())
		j.term(n.Y)
	}
}

// WriteDIMACS writes g, fully bit-blasted, for another solver to decide.
func (b *Builder) WriteDIMACS(w io.Writer, g Guard) error {
	var problem sat.Recorder
	x := blaster{circuit: circuit{out: &problem}, b: b}
	x.assert(g, 0)
	x.refineAll()
	return problem.WriteDIMACS(w)
}
