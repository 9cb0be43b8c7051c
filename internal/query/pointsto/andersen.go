package pointsto

import (
	"slices"

	"golang.org/x/tools/container/intsets"

	"github.com/saturnish/saturnish/internal/ir/shape"
)

// An inclusion solves Andersen's constraints. It works in waves: it merges the
// cycles that the changed nodes lie on or lead to, and then sends along each edge,
// in topological order, only the places that have not gone that way before.
type inclusion struct {
	nodes   []*setNode
	changed []node
	known   []Place // by number
	numbers map[Place]int
	memory  []*memory // by object
	layouts layouts
	filters filters
	scratch intsets.Sparse
	budget  int
	// maxDerived bounds the places that arithmetic makes in one object.
	maxDerived int
	// maxTargets, if not 0, bounds what a node passes on. The rest escapes, and Unknown stands for it.
	maxTargets int

	unknown, escaped node
	wave, visited    int32
	stack, order     []node
}

type setNode struct {
	set, sent   intsets.Sparse
	succs       intsets.Sparse
	filter      *intsets.Sparse // nil if it may hold any place
	rules       []rule
	leader      node // of the cycle that it was merged into; itself otherwise
	wave        int32
	number, low int32
	changed     bool
}

// A rule is a constraint that acts on each place that a node comes to hold.
type rule struct {
	op    op // assign, load or store; else visit is called
	other node
	span  Span
	typ   shape.Type
	visit func(Place)
}

func newInclusion(unknown *Object, l layouts, budget int) *inclusion {
	s := &inclusion{nodes: []*setNode{nil}, numbers: map[Place]int{}, layouts: l, maxDerived: maxDerivedPlaces, budget: budget}
	s.filters.byTag = map[string]*intsets.Sparse{}
	s.unknown, s.escaped = s.node(), s.node()
	s.address(s.unknown, Place{Object: unknown})
	return s
}

func (s *inclusion) outside() node { return s.escaped }

func (s *inclusion) node() node {
	n := node(len(s.nodes))
	s.nodes = append(s.nodes, &setNode{leader: n})
	s.budget -= workOfNode
	return n
}

func (s *inclusion) restrict(n node, t shape.Type) { s.nodes[n].filter = s.filters.of(t) }

func (s *inclusion) spent() bool { return s.budget < 0 }

func (s *inclusion) find(n node) node {
	for s.nodes[n].leader != n {
		s.nodes[n].leader = s.nodes[s.nodes[n].leader].leader
		n = s.nodes[n].leader
	}
	return n
}

func (s *inclusion) touch(n node) {
	if !s.nodes[n].changed {
		s.nodes[n].changed, s.changed = true, append(s.changed, n)
	}
}

func (s *inclusion) address(dst node, p Place) {
	number, ok := s.numbers[p]
	if !ok {
		number = len(s.known)
		s.numbers[p], s.known = number, append(s.known, p)
		s.filters.add(number, p)
	}
	dst = s.find(dst)
	if to := s.nodes[dst]; (to.filter == nil || to.filter.Has(number)) && to.set.Insert(number) {
		s.touch(dst)
	}
}

func (s *inclusion) send(dst node, places *intsets.Sparse) {
	to := s.nodes[dst]
	if to.filter != nil {
		s.scratch.Intersection(places, to.filter)
		places = &s.scratch
	}
	if !places.SubsetOf(&to.set) {
		to.set.UnionWith(places)
		s.touch(dst)
	}
}

func (s *inclusion) copy(dst, src node) {
	if dst, src = s.find(dst), s.find(src); dst == src || !s.nodes[src].succs.Insert(int(dst)) {
		return
	}
	s.budget -= workOfEdge
	s.send(dst, &s.nodes[src].sent)
}

func (s *inclusion) move(dst, src node, by Span) {
	s.attach(src, rule{op: assign, other: dst, span: by})
}
func (s *inclusion) watch(n node, f func(Place)) { s.attach(n, rule{op: call, visit: f}) }

func (s *inclusion) load(dst, ptr node, at Span, t shape.Type) {
	s.attach(ptr, rule{op: load, other: dst, span: at, typ: t})
}

func (s *inclusion) store(ptr, src node, at Span, t shape.Type) {
	s.attach(ptr, rule{op: store, other: src, span: at, typ: t})
}

func (s *inclusion) attach(n node, r rule) {
	at := s.nodes[s.find(n)]
	at.rules = append(at.rules, r)
	s.apply(r, at.sent.AppendTo(nil))
}

func (s *inclusion) apply(r rule, places []int) {
	s.budget -= len(places)
	for _, number := range places {
		switch p := s.known[number]; {
		case r.visit != nil:
			r.visit(p)
		case r.op == assign:
			if p, ok := s.moved(p, r.span); ok {
				s.address(r.other, p)
			}
		default:
			s.access(Place{p.Object, p.plus(r.span)}, r.typ, r.other, r.op == store)
		}
	}
}

func (s *inclusion) solve() {
	var fresh intsets.Sparse
	var places, succs []int
	for len(s.changed) > 0 && !s.spent() {
		s.wave++
		s.order = s.order[:0]
		roots := s.changed
		s.changed = nil
		for _, n := range roots {
			if n = s.find(n); s.nodes[n].changed && s.nodes[n].wave != s.wave {
				s.visit(n)
			}
		}
		for _, n := range slices.Backward(s.order) {
			at := s.nodes[n]
			if !at.changed || s.spent() {
				continue
			}
			at.changed = false
			fresh.Difference(&at.set, &at.sent)
			at.sent.UnionWith(&fresh)
			if s.maxTargets > 0 && n != s.escaped && at.sent.Len() > s.maxTargets {
				s.giveUp(at, &fresh)
			}
			places, succs = fresh.AppendTo(places[:0]), at.succs.AppendTo(succs[:0])
			s.budget -= len(succs) * (1 + len(places)/scansPerWork)
			for _, succ := range succs {
				s.send(s.find(node(succ)), &fresh)
			}
			for _, r := range at.rules {
				s.apply(r, places)
			}
		}
	}
}

// giveUp lets the fresh places of a node escape, and puts Unknown in their stead unless that has been sent.
func (s *inclusion) giveUp(at *setNode, fresh *intsets.Sparse) {
	s.send(s.escaped, fresh)
	unknown := s.nodes[s.unknown].set.Min()
	again := !fresh.Has(unknown) && !at.sent.Insert(unknown)
	if fresh.Clear(); !again {
		fresh.Insert(unknown)
		at.set.Insert(unknown)
	}
}

// visit is Tarjan's search. It merges each cycle into the node at which it was
// entered, unless its nodes have different filters.
func (s *inclusion) visit(n node) {
	at := s.nodes[n]
	s.visited++
	at.wave, at.number, at.low = s.wave, s.visited, s.visited
	start := len(s.stack)
	s.stack = append(s.stack, n)
	for _, succ := range at.succs.AppendTo(nil) {
		to := s.find(node(succ))
		if s.budget--; s.nodes[to].wave != s.wave {
			s.visit(to)
		}
		if other := s.nodes[to]; other.number != 0 {
			at.low = min(at.low, other.low)
		}
	}
	if at.low < at.number {
		return
	}
	members := s.stack[start+1:]
	alike := !slices.ContainsFunc(members, func(m node) bool { return s.nodes[m].filter != at.filter })
	for _, member := range slices.Backward(members) {
		other := s.nodes[member]
		if !alike {
			other.number, s.order = 0, append(s.order, member)
			continue
		}
		at.set.UnionWith(&other.set)
		at.sent.IntersectionWith(&other.sent)
		at.succs.UnionWith(&other.succs)
		at.rules, at.changed = append(at.rules, other.rules...), true
		*other = setNode{leader: n, wave: s.wave}
	}
	at.number, s.stack, s.order = 0, s.stack[:start], append(s.order, n)
}

func (s *inclusion) places(n node) []Place {
	numbers := s.nodes[s.find(n)].set.AppendTo(nil)
	places := make([]Place, len(numbers))
	for i, number := range numbers {
		places[i] = s.known[number]
	}
	return places
}
