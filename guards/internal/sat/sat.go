// Package sat is a small incremental CDCL solver: two watched literals,
// first-UIP learning, activity ordering, phase saving, Luby restarts,
// assumptions, and a budget counted in conflicts so that answers repeat.
package sat

// A Lit is a literal as in DIMACS: variable v is v, and its negation is -v.
type Lit int32

// A Result is the three-valued answer to Solve.
type Result uint8

// The answers. Unknown means that the budget ran out.
const (
	Unknown Result = iota
	Sat
	Unsat
)

// Interface is the part of a solver that its callers may rely on. It follows IPASIR.
type Interface interface {
	// Add appends a literal to the clause being built; 0 ends the clause.
	Add(Lit)
	// Assume makes a literal true for the next Solve only.
	Assume(Lit)
	// Solve gives up after the given number of conflicts.
	Solve(conflicts int) Result
	// Value reports whether a literal is true in the model of the last Solve.
	Value(Lit) bool
	// Work returns the literals propagated since the last Reset.
	Work() int
	// Reset forgets every clause and keeps the memory.
	Reset()
}

// lit is 2*variable, plus 1 if negated.
type lit int32

func encode(l Lit) lit {
	if l < 0 {
		return lit(-l)<<1 | 1
	}
	return lit(l) << 1
}

func (l lit) variable() int32 { return int32(l >> 1) }

// clause is an offset into Solver.arena, which holds the length and then the literals.
type clause int32

const noClause clause = -1

type watch struct {
	clause  clause
	blocker lit  // if true, the clause need not be visited
	binary  bool // the blocker is the only other literal
}

type variable struct {
	reason clause
	level  int32
	phase  bool
	seen   bool
}

// Solver implements Interface. The zero value is an empty solver.
type Solver struct {
	arena   []lit
	watches [][]watch // by literal: the clauses to visit when it becomes false
	value   []int8    // by literal: 1 true, -1 false
	vars    []variable
	order   activityHeap

	trail  []lit
	levels []int // where each decision level starts in the trail
	head   int   // the trail is propagated up to here

	pending, assumptions, learnt, marked []lit

	refuted   bool
	conflicts int
	work      int
}

// Work implements Interface.
func (s *Solver) Work() int { return s.work }

// Reset implements Interface.
func (s *Solver) Reset() {
	s.arena, s.watches, s.value, s.vars = s.arena[:0], s.watches[:0], s.value[:0], s.vars[:0]
	s.trail, s.levels, s.pending, s.assumptions = s.trail[:0], s.levels[:0], s.pending[:0], s.assumptions[:0]
	s.order.reset()
	s.head, s.refuted, s.conflicts, s.work = 0, false, 0, 0
}

func (s *Solver) declare(l lit) {
	for int(l.variable()) >= len(s.vars) {
		s.vars = append(s.vars, variable{reason: noClause})
		s.value = append(s.value, 0, 0)
		n := len(s.watches)
		if n == cap(s.watches) {
			s.growWatches()
		}
		s.watches = s.watches[:n+2]
		s.watches[n], s.watches[n+1] = s.watches[n][:0], s.watches[n+1][:0]
		s.order.addVariable()
	}
}

// growWatches doubles the spare lists. They start in one block, since most stay short.
func (s *Solver) growWatches() {
	const short = 4
	n := len(s.watches)
	lists, block := make([][]watch, 2*n+2), make([]watch, short*(n+2))
	copy(lists, s.watches)
	for i := range n + 2 {
		lists[n+i] = block[short*i : short*i : short*(i+1)]
	}
	s.watches = lists[:n]
}

// Add implements Interface.
func (s *Solver) Add(l Lit) {
	if l != 0 {
		e := encode(l)
		s.declare(e)
		s.pending = append(s.pending, e)
		return
	}
	s.backtrack(0)
	lits, satisfied := s.withoutSettled(s.pending)
	s.pending = s.pending[:0]
	switch {
	case satisfied:
	case len(lits) == 0:
		s.refuted = true
	case len(lits) == 1:
		s.assign(lits[0], noClause)
	default:
		s.attach(lits)
	}
}

// withoutSettled drops false and repeated literals in place.
func (s *Solver) withoutSettled(lits []lit) (kept []lit, satisfied bool) {
	kept = lits[:0]
next:
	for _, l := range lits {
		if s.value[l] > 0 {
			return nil, true
		}
		if s.value[l] < 0 {
			continue
		}
		for _, k := range kept {
			if k == l {
				continue next
			}
			if k == l^1 {
				return nil, true
			}
		}
		kept = append(kept, l)
	}
	return kept, false
}

func (s *Solver) attach(lits []lit) clause {
	c := clause(len(s.arena))
	s.arena = append(append(s.arena, lit(len(lits))), lits...)
	s.watches[lits[0]] = append(s.watches[lits[0]], watch{c, lits[1], len(lits) == 2})
	s.watches[lits[1]] = append(s.watches[lits[1]], watch{c, lits[0], len(lits) == 2})
	return c
}

func (s *Solver) literals(c clause) []lit {
	return s.arena[c+1 : c+1+clause(s.arena[c])]
}

// Assume implements Interface.
func (s *Solver) Assume(l Lit) {
	e := encode(l)
	s.declare(e)
	s.assumptions = append(s.assumptions, e)
}

// Value implements Interface. A variable that no clause mentions is false.
func (s *Solver) Value(l Lit) bool {
	if e := encode(l); int(e) < len(s.value) {
		return s.value[e] > 0
	}
	return l < 0
}

func (s *Solver) assign(l lit, reason clause) {
	s.value[l], s.value[l^1] = 1, -1
	v := &s.vars[l.variable()]
	v.reason, v.level = reason, int32(len(s.levels))
	s.trail = append(s.trail, l)
}

func (s *Solver) backtrack(level int) {
	if len(s.levels) <= level {
		return
	}
	start := s.levels[level]
	for _, l := range s.trail[start:] {
		s.value[l], s.value[l^1] = 0, 0
		s.vars[l.variable()].phase = l&1 == 0
		s.order.insert(l.variable())
	}
	s.trail, s.levels, s.head = s.trail[:start], s.levels[:level], start
}
