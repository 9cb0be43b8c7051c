package guards

import (
	"testing"

	"pgregory.net/rapid"
)

type integer interface {
	~uint8 | ~uint16 | ~uint32 | ~uint64
}

type signedInteger interface {
	~int8 | ~int16 | ~int32 | ~int64
}

// native is Go's own arithmetic at one width.
func native[U integer, S signedInteger](op Op, a, b uint64) uint64 {
	x, y := U(a), U(b)
	return uint64(map[Op]func() U{
		Add: func() U { return x + y }, Sub: func() U { return x - y }, Mul: func() U { return x * y },
		UDiv: func() U { return x / y }, URem: func() U { return x % y },
		SDiv: func() U { return U(S(x) / S(y)) }, SRem: func() U { return U(S(x) % S(y)) },
		And: func() U { return x & y }, Or: func() U { return x | y }, Xor: func() U { return x ^ y },
		Shl: func() U { return x << y }, LShr: func() U { return x >> y }, AShr: func() U { return U(S(x) >> y) },
		Eq:  func() U { return U(truth(x == y)) },
		ULt: func() U { return U(truth(x < y)) }, SLt: func() U { return U(truth(S(x) < S(y))) },
	}[op]())
}

var natives = map[uint8]func(Op, uint64, uint64) uint64{
	8: native[uint8, int8], 16: native[uint16, int16], 32: native[uint32, int32], 64: native[uint64, int64],
}

var binaryOps = []Op{Add, Sub, Mul, UDiv, SDiv, URem, SRem, And, Or, Xor, Shl, LShr, AShr}

func needsConstant(op Op) bool { return op >= Mul && op <= SRem }

func drawValue(t *rapid.T, width uint8) uint64 {
	return uint64(rapid.Int64().Draw(t, "value")) & mask(width)
}

// Each operator, on unknowns pinned to values, can give Go's result and no other.
func TestOperatorsAgainstGo(t *testing.T) {
	for _, op := range append([]Op{Eq, ULt, SLt}, binaryOps...) {
		rapid.Check(t, func(t *rapid.T) {
			width := rapid.SampledFrom([]uint8{8, 16, 32, 64}).Draw(t, "width")
			a, k := drawValue(t, width), drawValue(t, width)
			b := NewBuilder()
			x, y := b.Var(width, 0, 0), b.Var(width, 0, 0)
			if needsConstant(op) {
				k = max(k, 1)
				y = b.Const(width, k)
			}
			pinned := b.And(b.Compare(Eq, x, b.Const(width, a)), b.Compare(Eq, y, b.Const(width, k)))
			want := natives[width](op, a, k)
			var right Guard
			if op >= Eq {
				right = b.Compare(op, x, y) ^ Guard(want^1)
			} else {
				right = b.Compare(Eq, b.Binary(op, x, y), b.Const(width, want))
			}
			s := NewSolver(b)
			if s.Solve(b.And(pinned, right.Not())) != Unsatisfiable || s.Solve(b.And(pinned, right)) != Satisfiable {
				t.Fatalf("op %d on %#x and %#x should give only %#x", op, a, k, want)
			}
		})
	}
}

// A formula is a random term or guard over two bytes, with its meaning as a Go function.
type formula struct {
	term  Term
	guard Guard
	eval  func(x, y uint64) uint64
}

type generator struct {
	t    *rapid.T
	b    *Builder
	x, y Term
}

func (g generator) constant(width uint8, least uint64) formula {
	k := max(drawValue(g.t, width), least)
	return formula{term: g.b.Const(width, k), eval: func(_, _ uint64) uint64 { return k }}
}

func (g generator) term(width uint8, depth int) formula {
	switch shape := rapid.IntRange(0, 7).Draw(g.t, "shape"); {
	case shape == 0:
		return g.constant(width, 0)
	case depth <= 0 && width == 8 && shape%2 == 0:
		return formula{term: g.x, eval: func(x, _ uint64) uint64 { return x }}
	case depth <= 0 && width == 8:
		return formula{term: g.y, eval: func(_, y uint64) uint64 { return y }}
	case depth <= 0 || shape == 1:
		op, from := rapid.SampledFrom([]Op{ZExt, SExt}).Draw(g.t, "extension"), 24-width
		p := g.term(from, depth-1)
		return formula{term: g.b.Convert(op, p.term, width), eval: func(x, y uint64) uint64 {
			if op == SExt && from == 8 {
				return uint64(uint16(int8(p.eval(x, y))))
			}
			return p.eval(x, y) & 0xff
		}}
	case shape <= 3:
		c, p, q := g.guard(depth-1), g.term(width, depth-1), g.term(width, depth-1)
		return formula{term: g.b.Ite(c.guard, p.term, q.term), eval: func(x, y uint64) uint64 {
			if c.eval(x, y) != 0 {
				return p.eval(x, y)
			}
			return q.eval(x, y)
		}}
	}
	op := rapid.SampledFrom(binaryOps).Draw(g.t, "op")
	p, q := g.term(width, depth-1), g.constant(width, 1)
	if !needsConstant(op) && rapid.Bool().Draw(g.t, "unknown operand") {
		q = g.term(width, depth-1)
	}
	return formula{term: g.b.Binary(op, p.term, q.term), eval: func(x, y uint64) uint64 {
		return apply(op, p.eval(x, y), q.eval(x, y), width)
	}}
}

func (g generator) guard(depth int) formula {
	flip := Guard(rapid.IntRange(0, 1).Draw(g.t, "negate"))
	if depth > 0 && rapid.Bool().Draw(g.t, "conjunction") {
		p, q := g.guard(depth-1), g.guard(depth-1)
		return formula{guard: g.b.And(p.guard, q.guard) ^ flip, eval: func(x, y uint64) uint64 {
			return p.eval(x, y)&q.eval(x, y) ^ uint64(flip)
		}}
	}
	op, width := rapid.SampledFrom([]Op{Eq, ULt, SLt}).Draw(g.t, "comparison"), rapid.SampledFrom([]uint8{8, 16}).Draw(g.t, "width")
	p, q := g.term(width, depth-1), g.term(width, depth-1)
	return formula{guard: g.b.Compare(op, p.term, q.term) ^ flip, eval: func(x, y uint64) uint64 {
		return uint64(truth(compare(op, p.eval(x, y), q.eval(x, y), width)) ^ flip)
	}}
}

func newGenerator(t *rapid.T) generator {
	b := NewBuilder()
	return generator{t, b, b.Var(8, 0, 0), b.Var(8, 0, 0)}
}

func TestFoldingAndSolvingAgainstBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := newGenerator(t)
		f := g.guard(4)
		s := NewSolver(g.b)
		for flip := range Guard(2) {
			switch s.Solve(f.guard ^ flip) {
			case Satisfiable:
				if f.eval(s.Value(g.x), s.Value(g.y)) == uint64(flip) {
					t.Fatal("the model is wrong")
				}
			case Unsatisfiable:
				for v := range uint64(1 << 16) {
					if f.eval(v&0xff, v>>8) != uint64(flip) {
						t.Fatalf("refuted, but true for %#x", v)
					}
				}
			case Undecided:
				t.Fatal("undecided")
			}
		}
	})
}

func TestReduceKeepsMeaningUnderTheFacts(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := newGenerator(t)
		b, facts := g.b, NewFacts(g.b)
		p, q, r := g.guard(2).guard, g.guard(1).guard, g.guard(2).guard
		assumed, asked := b.And(p, b.Or(p.Not(), q)), b.Choose(q, b.And(p, r), r.Not())
		facts.Assume(assumed)
		reduced := facts.Reduce(asked)
		if NewSolver(b).Solve(b.And(assumed, b.Choose(asked, reduced.Not(), reduced))) != Unsatisfiable {
			t.Fatal("the reduced guard differs where the facts hold")
		}
		if facts.Undo(0); facts.Reduce(asked) != asked {
			t.Fatal("Undo left a fact behind")
		}
	})
}

func TestReduceKeepsMeaningAsFactsComeAndGo(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		b := NewBuilder()
		pool := randomGraph(t, b, 6, 30)
		facts, s := NewFacts(b), NewSolver(b)
		assumed, marks := []Guard{True}, []int{}
		for range 30 {
			g := rapid.SampledFrom(pool).Draw(t, "guard")
			if n := len(marks); n > 0 && rapid.IntRange(0, 2).Draw(t, "undo") == 0 {
				facts.Undo(marks[n-1])
				assumed, marks = assumed[:n], marks[:n-1]
			} else {
				assumed, marks = append(assumed, b.And(assumed[n], g)), append(marks, facts.Mark())
				facts.Assume(g)
			}
			for _, asked := range pool {
				reduced := facts.Reduce(asked)
				if s.Solve(b.And(assumed[len(marks)], b.Choose(asked, reduced.Not(), reduced))) != Unsatisfiable {
					t.Fatal("a reduced guard differs where the facts hold")
				}
			}
		}
	})
}

// randomGraph returns comparisons of two small unknowns, and conjunctions over them that share their parts.
func randomGraph(t *rapid.T, b *Builder, atoms, conjunctions int) (pool []Guard) {
	unknowns := []Term{b.Var(4, 0, 0), b.Var(4, 0, 0)}
	operand := func() Term {
		moved := b.Binary(Add, rapid.SampledFrom(unknowns).Draw(t, "unknown"), b.Const(4, rapid.Uint64Range(0, 3).Draw(t, "offset")))
		switch rapid.IntRange(0, 2).Draw(t, "operand") {
		case 0:
			return b.Const(4, rapid.Uint64Range(0, 15).Draw(t, "constant"))
		case 1:
			return b.Ite(rapid.SampledFrom(append(pool, True)).Draw(t, "choice"), moved, unknowns[0])
		}
		return moved
	}
	for range atoms {
		pool = append(pool, b.Compare(rapid.SampledFrom([]Op{Eq, ULt, SLt}).Draw(t, "comparison"), operand(), operand()))
	}
	literal := func() Guard {
		return rapid.SampledFrom(pool).Draw(t, "operand") ^ truth(rapid.Bool().Draw(t, "negate"))
	}
	for range conjunctions {
		pool = append(pool, b.And(literal(), literal()).Not())
	}
	return pool
}

// What one query learns must not mislead the next.
func TestSuccessiveQueriesAgainstBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		b := NewBuilder()
		pool, s := randomGraph(t, b, 14, 60), NewSolver(b)
		for range 30 {
			g := True
			for _, part := range rapid.SliceOfN(rapid.SampledFrom(pool), 1, 6).Draw(t, "query") {
				g = b.And(g, part)
			}
			possible := false
			for m, v := (model{b: b}), uint64(0); v < 256 && !possible; v++ {
				m.reset()
				m.assign(1, v&15)
				m.assign(2, v>>4)
				possible = m.holds(g)
			}
			if s.Refutes(g) && possible {
				t.Fatal("a quick look refutes what is possible")
			}
			if answer := s.Solve(g); answer == Undecided || answer == Satisfiable != possible || possible && !s.Holds(g) {
				t.Fatalf("the answer is %v, where possible is %v", answer, possible)
			}
		}
	})
}

func TestALimitEndsAnOperationThatMakesManyNodes(t *testing.T) {
	b := NewBuilder()
	counter, _ := branches(b, 100)
	limit := b.Len() + 10
	b.Limit(limit, func() { panic("limit") })
	defer func() {
		if recover() == nil || b.Len() > limit {
			t.Errorf("%d nodes were made under a limit of %d", b.Len(), limit)
		}
	}()
	b.Compare(Eq, counter, b.Const(b.Bits(counter), 3))
}

func TestAddressesFollowTheRulesOfObjects(t *testing.T) {
	b := NewBuilder()
	k := func(v int64) Term { return b.Const(64, uint64(v)) }
	before, index := b.Var(64, Pointer, 0), b.Var(64, 0, 0)
	p, q := b.Addr(64, Fresh, 1), b.Addr(64, 0, 2)
	after := b.Var(64, Pointer, 0)
	for name, g := range map[string]Guard{
		"two objects":      b.Compare(Eq, b.Binary(Add, p, index), q),
		"null":             b.IsZero(b.Binary(Add, p, index)),
		"older variable":   b.Compare(Eq, p, before),
		"member of a null": b.IsZero(b.Binary(Add, before, k(8))),
		"tag round trip":   b.Compare(Eq, b.Binary(And, b.Binary(Or, p, k(1)), k(-2)), p).Not(),
		"offset and back":  b.Compare(Eq, b.Binary(Sub, b.Binary(Add, p, index), index), p).Not(),
	} {
		if NewSolver(b).Solve(g) != Unsatisfiable {
			t.Errorf("%s: should be impossible", name)
		}
	}
	if NewSolver(b).Solve(b.Compare(Eq, p, after)) != Satisfiable {
		t.Error("a later unknown may hold a fresh address")
	}
	if n := b.Term(b.Binary(Add, b.Labelled(64, 0, 7), k(16))); n.Label != 7 || n.Value != 16 {
		t.Errorf("a moved labelled constant is %+v", n)
	}
}
