package summaries

import (
	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/wire"
)

// MarshalBinary returns a function's summary in a form that only the same build can read.
func (s *Summary) MarshalBinary() ([]byte, error) {
	c := &codec{Codec: new(wire.Codec), numbers: map[*history.Trail]int{}}
	c.summary(s)
	return c.Bytes(), nil
}

// UnmarshalBinary reads what MarshalBinary wrote.
func (s *Summary) UnmarshalBinary(data []byte) error {
	c := &codec{Codec: wire.Reader(data)}
	c.summary(s)
	return c.Finish()
}

// A codec keeps shared trails shared, since a NULL is told from another by its trail.
type codec struct {
	*wire.Codec
	numbers map[*history.Trail]int
	trails  []*history.Trail
}

func (c *codec) summary(s *Summary) {
	w := c.Codec
	wire.Int(w, &s.params)
	wire.Bool(w, &s.pure, &s.readsGlobals, &s.abstracted, &s.roughReturn, &s.storesBlindly)
	wire.Int(w, &s.returns, &s.beyond, &s.globals[0], &s.globals[1])
	wire.Int(w, &s.result)
	s.globalsWhy.Code(w)
	c.graph(&s.graph)
	wire.List(w, &s.releases, c.release)
	wire.List(w, &s.fatalReleases, c.release)
	wire.List(w, &s.escapes, func(e *escape) {
		c.guarded(&e.pointer, &e.guard)
		wire.Bool(w, &e.kept)
		e.why.Code(w)
	})
	wire.List(w, &s.fills, func(f *fill) {
		c.guarded(&f.pointer, &f.guard)
		wire.Int(w, &f.Lo, &f.Hi, &f.Size, &f.Stride, &f.Phase)
		wire.Bool(w, &f.KeepsPointers, &f.unbroken)
		wire.Int(w, &f.kind)
		wire.Int(w, &f.source)
		c.trail(&f.origin)
		f.why.Code(w)
	})
	wire.List(w, &s.stores, c.store)
	wire.List(w, &s.needs, func(n *need) {
		c.guarded(&n.pointer, &n.guard)
		wire.Int(w, &n.strictness)
		wire.Bool(w, &n.rough)
		c.trail(&n.trail)
		c.place(&n.place)
	})
	wire.List(w, &s.callbacks, func(t *guards.Term) { wire.Int(w, t) })
	wire.List(w, &s.conditions, func(g *guards.Guard) { wire.Int(w, g) })
	c.extents(s)
}

func (c *codec) extents(s *Summary) {
	w, present := c.Codec, s.extents != nil
	if wire.Bool(w, &present); !present {
		return
	}
	if w.Reading() {
		s.extents = &extents{Summary: Summary{params: s.params}}
	}
	c.graph(&s.extents.graph)
	wire.List(w, &s.extents.reaches, func(r *reach) {
		c.guarded(&r.pointer, &r.guard)
		wire.Int(w, &r.offset, &r.width, &r.size)
		wire.Bool(w, &r.write, &r.counted)
		wire.String(w, &r.name)
		c.trail(&r.origin)
		c.trail(&r.trail)
	})
}

func (c *codec) guarded(t *guards.Term, g *guards.Guard) {
	wire.Int(c.Codec, t)
	wire.Int(c.Codec, g)
}

func (c *codec) graph(g *graph) {
	w := c.Codec
	wire.List(w, &g.nodes, func(n *guards.Node) {
		wire.Int(w, &n.Op)
		if n.Op == guards.Both {
			wire.Int(w, &n.G, &n.H)
			return
		}
		wire.Int(w, &n.Bits)
		wire.Int(w, &n.Traits)
		wire.Int(w, &n.Label)
		wire.Int(w, &n.X, &n.Y)
		wire.Int(w, &n.G)
		wire.Int(w, &n.Value)
	})
	wire.List(w, &g.leaves, func(l *leaf) {
		wire.Int(w, &l.kind)
		wire.Int(w, &l.param)
		wire.String(w, &l.name)
		wire.Bool(w, &l.zeroed)
		wire.Int(w, &l.size)
		c.trail(&l.origin)
		history.CodeOptional(w, &l.why)
	})
}

func (c *codec) release(r *release) {
	c.guarded(&r.pointer, &r.guard)
	wire.String(c.Codec, &r.family)
	c.trail(&r.trail)
	c.place(&r.place)
}

func (c *codec) place(p *place) {
	wire.Int(c.Codec, &p.order)
	wire.String(c.Codec, &p.path)
	wire.Int(c.Codec, &p.param)
}

func (c *codec) store(s *store) {
	w := c.Codec
	wire.Int(w, &s.pointer, &s.Value)
	wire.Int(w, &s.Off, &s.Size)
	named := s.Name != nil
	if wire.Bool(w, &s.Pointer, &named); !named {
		return
	}
	if w.Reading() {
		s.Name = new(string)
	}
	wire.String(w, s.Name)
}

// trail codes 0 for none, the number of an earlier trail, or the next number and then its steps.
func (c *codec) trail(at **history.Trail) {
	w := c.Codec
	number, seen := c.numbers[*at]
	if *at != nil && !seen {
		number = len(c.trails) + 1
		c.numbers[*at] = number
	}
	switch wire.Int(w, &number); {
	case number == 0:
		return
	case number < 0 || number > len(c.trails)+1:
		w.Fail()
		return
	case number <= len(c.trails):
		if w.Reading() {
			*at = c.trails[number-1]
		}
		return
	case w.Reading():
		*at = new(history.Trail)
	}
	t := *at
	c.trails = append(c.trails, t)
	t.Code(w)
	wire.Int(w, &t.Act)
	wire.String(w, &t.Text, &t.Arg, &t.Member)
	wire.Bool(w, &t.OutOfMemory, &t.Rough, &t.InMacro, &t.Guess)
	c.trail(&t.Inner)
}
