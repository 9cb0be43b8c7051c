package guards

import (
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
	// queryWork bounds one query, in the units of [Stats]. A very large graph may have workPerNode.
	queryWork   = 600_000
	workPerNode = 30
	// quickWork bounds a quick look. Those that refute their guard take 200 on average.
	quickWork = 1000
	// restartConflicts is after how many conflicts the search first starts again, from the nodes that had a part in them.
	restartConflicts = 100
)

// Stats counts queries by the step that settled them, and the work done.
type Stats struct {
	Constant  int // the guard was True or False
	Stored    int // the previous model satisfied it
	Quick     int // a quick look
	Skeleton  int // no comparison had to be blasted
	Blasted   int
	Undecided int
	Work      int // nodes visited, gates made and literals propagated; it stands in for time, and repeats
}

// A Solver decides the guards of one Builder.
type Solver struct {
	b        *Builder
	skeleton skeleton
	blaster  blaster
	model    model
	hasModel bool
	blasted  bool // in this query
	quick    bool // the query is a quick look
	stats    Stats
	limit    int // of the work

	earlier         map[Term]uint64 // the values that bit-blasting has found
	relatedUnknowns []Term
	folded          []Guard
	equalities      map[Term]equality

	visited  []uint32 // by node: the walk that last reached it
	walk     uint32
	literals []Guard
}

// NewSolver returns a solver for b's guards.
func NewSolver(b *Builder) *Solver {
	s := &Solver{b: b, skeleton: skeleton{b: b}, blaster: newBlaster(b, new(sat.Solver)), model: model{b: b, epoch: 1}, earlier: map[Term]uint64{}, equalities: map[Term]equality{}}
	s.Reset()
	return s
}

// Reset forgets the model and the statistics. Call it after resetting the Builder.
func (s *Solver) Reset() {
	s.model.reset()
	s.skeleton.reset()
	clear(s.earlier)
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
	answer := s.search(g, max(queryWork, workPerNode*s.b.Len()))
	switch s.hasModel = answer == Satisfiable; {
	case answer == Undecided:
		s.stats.Undecided++
	case s.blasted:
		s.stats.Blasted++
	default:
		s.stats.Skeleton++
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
	s.hasModel = false
	return s.search(g, quickWork) == Unsatisfiable
}

// search justifies g in the skeleton, until the comparisons that this takes can all be true.
func (s *Solver) search(g Guard, work int) Answer {
	k := &s.skeleton
	defer func() { s.stats.Work = k.work }()
	k.begin()
	s.blasted, s.quick = false, work == quickWork
	first := k.conflicts
	for limit, restart := min(s.limit, k.work+work), first+restartConflicts; k.work <= limit; {
		switch {
		case k.conflicts >= restart:
			k.backtrack(1)
			linked := restart > first+restartConflicts
			if restart += restart - first; linked || s.linkCone(g) {
				continue
			}
		case !k.propagate():
		case len(k.levels) == 0:
			if k.truth(g) < 0 {
				return Unsatisfiable
			}
			k.decide(g)
			continue
		default:
			if k.require(g.Index()); k.advance() {
				continue
			}
			if answer := s.findValues(limit); answer != Unsatisfiable {
				return answer
			}
			k.remember()
		}
		if !k.learn() {
			return Unsatisfiable
		}
	}
	return Undecided
}

// linkCone lets all the conjunctions below g take part in propagation, for a query that has turned out to be hard.
// One about the thousands of exits of a function then needs no conflict for each. It returns false at a conflict.
func (s *Solver) linkCone(g Guard) bool {
	k := &s.skeleton
	var visit func(g Guard) bool
	visit = func(g Guard) bool {
		n := &s.b.nodes[g>>1]
		if n.Op != Both || !s.first(g.Index()) {
			return true
		}
		k.work++
		k.link(g.Index(), n.G.Index(), n.H.Index())
		return visit(n.G) && visit(n.H) && k.settle(g.Index())
	}
	s.startWalk()
	return visit(g)
}
