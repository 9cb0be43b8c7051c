package pointsto

import "github.com/saturnish/saturnish/internal/ir/shape"

// A memory holds the cells of one object, for Andersen's analysis.
type memory struct {
	written, read []cell
	nodes         map[cellKey]node
	spans         int          // the cells that are not for a single offset
	watchers      []func(cell) // of the written cells
	derived       int          // places made by arithmetic
}

// A cell is what has been stored at, or can be loaded from, a span. In an object
// without a type, pointers of each type have their own.
type cell struct {
	Span
	typ  shape.Type
	node node
}

type cellKey struct {
	Span
	typ   string
	write bool
}

// moved bounds the places in one object, since arithmetic on a cycle makes ever new ones.
func (s *inclusion) moved(p Place, by Span) (Place, bool) {
	if !p.hasCells() || p.text && p.typed || p.whole {
		return p, p.Kind != Function
	}
	p.Span = p.plus(by)
	outside := p.Lo < 0 || p.Size > 0 && p.Lo > p.Size
	if outside && p.typed && p.Exact() && p.Type.Scalar().IsRecord() {
		return p, false // the pointer is meant for another type
	}
	if outside || p.text || p.typed && p.isPool() || p.sealed && p.Kind == Heap {
		p.Span = everywhere
	} else if _, ok := s.numbers[p]; !ok {
		m := s.memoryOf(p.Object)
		if m.derived++; m.derived > s.maxDerived {
			p.Span = everywhere
		}
	}
	return p, true
}

func (s *inclusion) memoryOf(o *Object) *memory {
	for o.id >= len(s.memory) {
		s.memory = append(s.memory, nil)
	}
	if s.memory[o.id] == nil {
		s.memory[o.id] = &memory{nodes: map[cellKey]node{}}
	}
	return s.memory[o.id]
}

// access stores what n holds at p, or loads it from there.
func (s *inclusion) access(p Place, t shape.Type, n node, write bool) {
	connect := func(cell node) {
		if write {
			s.copy(cell, n)
		} else {
			s.copy(n, cell)
		}
	}
	switch outside := p.Kind == Unknown || p.sealed; {
	case outside && write:
		connect(s.escaped)
	case outside:
		connect(s.unknown)
	case p.hasCells() && !p.text && (!p.Exact() || p.Lo >= 0 && (p.Kind == Heap || p.Size == 0 || p.Lo < p.Size)):
		s.layouts.narrow(p, t, func(span Span) { connect(s.cell(p.Object, span, t, write)) })
	}
}

// cell returns the node to store into, or to load from.
func (s *inclusion) cell(o *Object, span Span, t shape.Type, write bool) node {
	m := s.memoryOf(o)
	if o.whole {
		span = everywhere
	}
	key, both := cellKey{span, "", write}, false
	if !o.typed || o.isPool() {
		key.typ = pointerClass(t)
	} else if t = shape.None; span.Exact() {
		key.write, both = false, true // one node serves both ways
	}
	if n := m.nodes[key]; n != 0 {
		return n
	}
	if !span.Exact() {
		m.spans++
	}
	if !o.typed && span != everywhere && (m.spans > maxSpans && !span.Exact() || len(m.nodes) > maxCells) {
		return s.cell(o, everywhere, t, write)
	}
	c := cell{span, t, s.node()}
	m.nodes[key] = c.node
	s.budget -= (len(m.read) + len(m.written)) / scansPerWork
	if !write || both {
		for _, from := range m.written {
			if from.meets(span) && interchangeable(from.typ, t) {
				s.copy(c.node, from.node)
			}
		}
		m.read = append(m.read, c)
	}
	if write || both {
		for _, to := range m.read {
			if to.meets(span) && interchangeable(to.typ, t) {
				s.copy(to.node, c.node)
			}
		}
		m.written = append(m.written, c)
		for _, watcher := range m.watchers {
			watcher(c)
		}
	}
	return c.node
}

// blit copies through a buffer, so that each source and each destination costs once
// and not each pair. An object too small for the copy cannot be the one that is meant.
func (s *inclusion) blit(dst, src node, size int64, through *Object) {
	once := func(relay func(Place)) func(Place) {
		seen := map[Place]bool{}
		return func(p Place) {
			large := p.Size == 0 || p.Lo+size <= p.Size || !p.Exact() && size <= p.Size
			if large && !p.text && !seen[p] {
				seen[p] = true
				relay(p)
			}
		}
	}
	s.watch(src, once(func(p Place) { s.relay(p, size, Place{Object: through}) }))
	s.watch(dst, once(func(p Place) { s.relay(Place{Object: through}, size, p) }))
}

// relay copies the cells in size bytes at from, now and as they appear.
func (s *inclusion) relay(from Place, size int64, to Place) {
	if from.Kind == Unknown || from.sealed {
		s.access(Place{to.Object, bytes(0, size)}, shape.None, s.unknown, true)
		return
	}
	if !from.hasCells() || to.typed && len(s.layouts.of(to.Type)) == 0 {
		return
	}
	forward := func(c cell) {
		s.budget--
		within, ok := offsetsIn(c.Span, from.Span, size)
		if !ok {
			return
		}
		s.access(Place{to.Object, to.plus(within)}, s.layouts.typeOf(from.Object, c), c.node, true)
	}
	m := s.memoryOf(from.Object)
	m.watchers = append(m.watchers, forward)
	for _, c := range m.written {
		forward(c)
	}
}

// offsetsIn returns where a cell may lie within the size bytes that start at from.
func offsetsIn(c, from Span, size int64) (Span, bool) {
	stride := gcd(c.Stride, from.Stride)
	if stride == 0 {
		return at(c.Lo - from.Lo), c.Lo >= from.Lo && (size == 0 || c.Lo < from.Lo+size)
	}
	phase := ((c.Lo-from.Lo)%stride + stride) % stride
	within := Span{phase, c.Last - from.Lo, stride}
	if c.Last >= far || from.Last >= far {
		within.Last = far
	} else {
		within.Lo = max(phase, c.Lo-from.Last-((c.Lo-from.Last-phase)%stride))
	}
	if size > 0 {
		within.Last = min(within.Last, size-1)
	}
	if within.Last < within.Lo+stride {
		return at(within.Lo), within.Last >= within.Lo
	}
	return within, true
}

func (s *inclusion) cells(o *Object) []cell { return s.memoryOf(o).written }
