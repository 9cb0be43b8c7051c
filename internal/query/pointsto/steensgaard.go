package pointsto

import "github.com/saturnish/saturnish/internal/ir/shape"

// A unification solves Steensgaard's constraints: an assignment makes the targets
// of both sides one class. It does not tell the parts of an object apart.
type unification struct {
	classes []class
	of      map[*Object]node
	pending [][2]node
	escaped node
	budget  int
}

// A class is a set of objects. A pointer's node is the class that it points to.
type class struct {
	leader   node
	contents node // what the pointers in the objects point to
	objects  []*Object
	// Values lists the objects that are no memory, such as null. They join no two classes.
	values   [Unknown]*Object
	watchers []func(Place)
}

func newUnification(unknown *Object, budget int) *unification {
	s := &unification{classes: make([]class, 1), of: map[*Object]node{}, budget: budget}
	s.escaped = s.node()
	s.classes[s.escaped].contents = s.escaped
	s.address(s.escaped, Place{Object: unknown})
	return s
}

func (s *unification) outside() node { return s.escaped }
func (s *unification) spent() bool   { return s.budget < 0 }

func (s *unification) restrict(node, shape.Type) {}

func (s *unification) node() node {
	s.classes = append(s.classes, class{leader: node(len(s.classes))})
	s.budget -= workOfNode
	return node(len(s.classes) - 1)
}

func (s *unification) find(n node) node {
	for s.classes[n].leader != n {
		s.classes[n].leader = s.classes[s.classes[n].leader].leader
		n = s.classes[n].leader
	}
	return n
}

func (s *unification) contents(n node) node {
	if n = s.find(n); s.classes[n].contents == 0 {
		contents := s.node()
		s.classes[n].contents = contents
	}
	return s.classes[n].contents
}

func (s *unification) address(dst node, p Place) {
	if p.Kind < Unknown {
		s.classes[s.find(dst)].values[p.Kind] = p.Object
		return
	}
	if s.of[p.Object] == 0 {
		n := s.node()
		s.of[p.Object], s.classes[n].objects = n, []*Object{p.Object}
	}
	s.copy(dst, s.of[p.Object])
}

func (s *unification) copy(dst, src node)                        { s.pending = append(s.pending, [2]node{dst, src}) }
func (s *unification) move(dst, src node, _ Span)                { s.copy(dst, src) }
func (s *unification) load(dst, ptr node, _ Span, _ shape.Type)  { s.copy(dst, s.contents(ptr)) }
func (s *unification) store(ptr, src node, _ Span, _ shape.Type) { s.copy(s.contents(ptr), src) }

func (s *unification) blit(dst, src node, _ int64, _ *Object) {
	s.copy(s.contents(dst), s.contents(src))
}

func (s *unification) watch(n node, f func(Place)) {
	c := &s.classes[s.find(n)]
	c.watchers = append(c.watchers, f)
	s.tell([]func(Place){f}, c.objects)
}

func (s *unification) tell(watchers []func(Place), objects []*Object) {
	s.budget -= len(watchers) * len(objects) / scansPerWork
	for _, f := range watchers {
		for _, o := range objects {
			f(Place{o, everywhere})
		}
	}
}

func (s *unification) solve() {
	for len(s.pending) > 0 && !s.spent() {
		pair := s.pending[len(s.pending)-1]
		s.pending = s.pending[:len(s.pending)-1]
		s.unite(s.find(pair[0]), s.find(pair[1]))
	}
}

func (s *unification) unite(a, b node) {
	if a == b {
		return
	}
	x, y := s.classes[a], s.classes[b]
	if len(x.objects)+len(x.watchers) < len(y.objects)+len(y.watchers) {
		a, b, x, y = b, a, y, x
	}
	united := x
	united.objects, united.watchers = append(united.objects, y.objects...), append(united.watchers, y.watchers...)
	for kind, o := range y.values {
		if o != nil {
			united.values[kind] = o
		}
	}
	if x.contents == 0 {
		united.contents = y.contents
	} else if y.contents != 0 {
		s.copy(x.contents, y.contents)
	}
	s.classes[a], s.classes[b] = united, class{leader: a}
	s.tell(x.watchers, y.objects)
	s.tell(y.watchers, x.objects)
}

func (s *unification) places(n node) []Place {
	var places []Place
	c := &s.classes[s.find(n)]
	for _, o := range append(c.values[:len(c.values):len(c.values)], c.objects...) {
		if o != nil {
			places = append(places, Place{Object: o})
		}
	}
	return places
}

func (s *unification) cells(o *Object) []cell {
	if s.of[o] == 0 {
		return nil
	}
	return []cell{{typ: shape.None, node: s.contents(s.of[o])}}
}
