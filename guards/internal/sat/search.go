package sat

// restartUnit is the number of conflicts in the shortest run between restarts.
const restartUnit = 64

// Solve implements Interface. Learnt clauses are never deleted: the budget bounds them.
func (s *Solver) Solve(conflicts int) Result {
	defer func() { s.assumptions = s.assumptions[:0] }()
	s.backtrack(0)
	limit := s.conflicts + conflicts
	for run := 1; !s.refuted; run++ {
		result := s.search(min(limit, s.conflicts+restartUnit*luby(run)))
		if result != Unknown || s.conflicts >= limit {
			return result
		}
		s.backtrack(0)
	}
	return Unsat
}

// luby returns the i-th number, from 1, of the sequence 1 1 2 1 1 2 4 ...
func luby(i int) int {
	size := 1
	for size < i {
		size = 2*size + 1
	}
	if size == i {
		return (size + 1) / 2
	}
	return luby(i - size/2)
}

func (s *Solver) search(limit int) Result {
	for {
		if conflict := s.propagate(); conflict != noClause {
			if len(s.levels) == 0 {
				s.refuted = true
				return Unsat
			}
			s.learn(conflict)
			if s.conflicts++; s.conflicts >= limit {
				return Unknown
			}
			continue
		}
		var next lit
		if level := len(s.levels); level < len(s.assumptions) {
			if next = s.assumptions[level]; s.value[next] < 0 {
				return Unsat
			}
		} else if next = s.pick(); next == 0 {
			return Sat
		}
		s.levels = append(s.levels, len(s.trail))
		if s.value[next] == 0 {
			s.assign(next, noClause)
		}
	}
}

// pick returns the most active free variable in its saved phase, or 0.
func (s *Solver) pick() lit {
	for {
		v, ok := s.order.pop()
		if !ok {
			return 0
		}
		if l := lit(v) << 1; v != 0 && s.value[l] == 0 {
			if s.vars[v].phase {
				return l
			}
			return l ^ 1
		}
	}
}

// propagate returns a clause that has become false, if any.
func (s *Solver) propagate() clause {
	for s.head < len(s.trail) {
		falsified := s.trail[s.head] ^ 1
		s.head++
		s.work++
		watches := s.watches[falsified]
		kept := watches[:0]
	visit:
		for i, w := range watches {
			if s.value[w.blocker] > 0 {
				kept = append(kept, w)
				continue
			}
			if w.binary && s.value[w.blocker] == 0 {
				kept = append(kept, w)
				s.assign(w.blocker, w.clause)
				continue
			}
			lits := s.literals(w.clause)
			if lits[0] == falsified {
				lits[0], lits[1] = lits[1], falsified
			}
			w.blocker = lits[0]
			if s.value[lits[0]] > 0 {
				kept = append(kept, w)
				continue
			}
			for k := 2; k < len(lits); k++ {
				if s.value[lits[k]] >= 0 {
					lits[1], lits[k] = lits[k], falsified
					s.watches[lits[1]] = append(s.watches[lits[1]], w)
					continue visit
				}
			}
			kept = append(kept, w)
			if s.value[lits[0]] < 0 {
				kept = append(kept, watches[i+1:]...)
				s.watches[falsified] = kept
				return w.clause
			}
			s.assign(lits[0], w.clause)
		}
		s.watches[falsified] = kept
	}
	return noClause
}

// learn adds the first-UIP clause of a conflict, and jumps back to where it asserts.
func (s *Solver) learn(conflict clause) {
	learnt := s.minimise(s.resolve(conflict))
	s.order.decay()
	if len(learnt) == 1 {
		s.backtrack(0)
		s.assign(learnt[0], noClause)
		return
	}
	for i := 2; i < len(learnt); i++ {
		if s.vars[learnt[i].variable()].level > s.vars[learnt[1].variable()].level {
			learnt[1], learnt[i] = learnt[i], learnt[1]
		}
	}
	s.backtrack(int(s.vars[learnt[1].variable()].level))
	s.assign(learnt[0], s.attach(learnt))
}

// resolve leaves the literals of lower levels marked as seen.
func (s *Solver) resolve(conflict clause) []lit {
	s.learnt = append(s.learnt[:0], 0)
	learnt := s.learnt
	lits, open, at := s.literals(conflict), 0, len(s.trail)
	for {
		for _, l := range lits {
			v := &s.vars[l.variable()]
			if v.seen || v.level == 0 {
				continue
			}
			v.seen = true
			s.order.bump(l.variable())
			if int(v.level) == len(s.levels) {
				open++
			} else {
				learnt = append(learnt, l)
			}
		}
		for at--; !s.vars[s.trail[at].variable()].seen; {
			at--
		}
		v := &s.vars[s.trail[at].variable()]
		v.seen = false
		if open--; open == 0 {
			learnt[0] = s.trail[at] ^ 1
			s.learnt = learnt
			return learnt
		}
		lits = s.causes(s.trail[at].variable())
	}
}

// minimise drops the literals whose reason lies within the clause, and clears the marks.
func (s *Solver) minimise(learnt []lit) []lit {
	s.marked = append(s.marked[:0], learnt[1:]...)
	kept := learnt[:1]
	for _, l := range s.marked {
		if !s.implied(l) {
			kept = append(kept, l)
		}
	}
	for _, l := range s.marked {
		s.vars[l.variable()].seen = false
	}
	return kept
}

// causes returns the other literals of the clause that implied v.
func (s *Solver) causes(v int32) []lit {
	lits := s.literals(s.vars[v].reason)
	if lits[0].variable() != v { // binary clauses are not reordered when they propagate
		return lits[:1]
	}
	return lits[1:]
}

func (s *Solver) implied(l lit) bool {
	if s.vars[l.variable()].reason == noClause {
		return false
	}
	for _, other := range s.causes(l.variable()) {
		if v := s.vars[other.variable()]; !v.seen && v.level > 0 {
			return false
		}
	}
	return true
}
