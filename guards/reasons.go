package guards

// Reasons returns comparisons, true in the model, that together make g true there.
// The slice is valid until the solver is next used.
func (s *Solver) Reasons(g Guard) []Guard {
	s.startWalk()
	s.literals = s.literals[:0]
	s.explainGuard(g)
	return s.literals
}

func (s *Solver) startWalk() {
	s.walk++
	s.visited = grown(s.visited, s.b.Len())
}

// first reports whether the walk comes to a node for the first time.
func (s *Solver) first(node int32) bool {
	if node == 0 || s.visited[node] == s.walk {
		return false
	}
	s.visited[node] = s.walk
	return true
}

// explainGuard lists the reasons for g, which holds.
func (s *Solver) explainGuard(g Guard) {
	if !s.first(g.Index()) {
		return
	}
	switch n := &s.b.nodes[g>>1]; {
	case n.Op != Both:
		s.literals = append(s.literals, g)
		if n.Traits&Opaque == 0 {
			s.explainTerm(n.X)
			s.explainTerm(n.Y)
		}
	case !g.Negated():
		s.explainGuard(n.G)
		s.explainGuard(n.H)
	case s.Holds(n.G) || !s.Holds(n.H) && s.visited[n.H>>1] == s.walk:
		s.explainGuard(n.H.Not())
	default:
		s.explainGuard(n.G.Not())
	}
}

// explainTerm lists the reasons for the choices within t.
func (s *Solver) explainTerm(t Term) {
	if !s.first(int32(t)) {
		return
	}
	switch n := &s.b.nodes[t]; {
	case s.b.uninterpreted(n):
	case n.Op != Ite:
		s.explainTerm(n.X)
		s.explainTerm(n.Y)
	case s.Holds(n.G):
		s.explainGuard(n.G)
		s.explainTerm(n.X)
	default:
		s.explainGuard(n.G.Not())
		s.explainTerm(n.Y)
	}
}
