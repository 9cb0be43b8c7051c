package guards

import (
	"math/bits"

	"github.com/saturnish/saturnish/guards/internal/sat"
)

// A blaster turns one query into clauses. A comparison is a free variable until
// it is refined, which ties it to the bits of its operands.
type blaster struct {
	circuit
	b        *Builder
	encoded  []encoding // by node
	touched  []int32
	words    []word
	atoms    []Guard // the comparisons met so far
	unknowns []Term  // the variables and uninterpreted terms that have bits
	queue    []Guard
	// cut is set if only the part of the cone near the root is encoded. The
	// conjunctions beyond it are free variables, so only a refutation counts.
	cut bool
	// limit is the number of variables past which shared clauses are dropped: every
	// model has to assign them all, also those of queries long past.
	limit sat.Lit
}

type encoding struct {
	lit     sat.Lit // of a guard; for a term, its index in words plus 1
	refined bool
	near    bool // a conjunction that is encoded although the cone is cut
}

func (x *blaster) reset() {
	x.circuit.reset()
	x.limit = 0
	for _, node := range x.touched {
		x.encoded[node] = encoding{}
	}
	x.encoded = grown(x.encoded, x.b.Len())
	x.touched, x.words, x.atoms, x.unknowns = x.touched[:0], x.words[:0], x.atoms[:0], x.unknowns[:0]
}

// assert encodes g as true, with at most the given number of gates, or all if that is 0.
// Its conjuncts become constants first, which folds much of the rest away.
func (x *blaster) assert(g Guard, gates int) {
	x.reset()
	x.queue, x.cut = x.queue[:0], false
	x.settle(g)
	denied := len(x.queue)
	if gates > 0 {
		x.chooseNear(gates)
	}
	for _, g := range x.queue[:denied] {
		n := &x.b.nodes[g>>1]
		x.clause(-x.guard(n.G), -x.guard(n.H))
	}
}

// extend adds g's cone to the clauses, and returns its literal.
func (x *blaster) extend(g Guard) sat.Lit {
	const slack = 2000
	x.encoded = grown(x.encoded, x.b.Len())
	root := x.guard(g)
	if x.limit == 0 {
		x.limit = 2*x.last + slack
	}
	return root
}

// knows reports whether g is a small addition to a conjunction that is encoded already.
func (x *blaster) knows(g Guard) bool {
	n := &x.b.nodes[g>>1]
	encoded := func(h Guard) bool {
		return int(h>>1) < len(x.encoded) && x.encoded[h>>1].lit != 0 && x.b.nodes[h>>1].Op == Both
	}
	return encoded(g) || n.Op == Both && (encoded(n.G) || encoded(n.H))
}

// settle fixes g and its conjuncts, and queues the conjunctions that are denied.
func (x *blaster) settle(g Guard) {
	n, e := &x.b.nodes[g>>1], &x.encoded[g>>1]
	if n.Op != Both || e.lit != 0 {
		x.clause(x.guard(g))
		return
	}
	x.touched = append(x.touched, g.Index())
	if g.Negated() {
		e.lit, e.near, x.queue = zero, true, append(x.queue, g)
		return
	}
	e.lit, e.near = one, true
	x.settle(n.H)
	x.settle(n.G)
}

// chooseNear marks conjunctions breadth first from the queue.
func (x *blaster) chooseNear(gates int) {
	for i := 0; i < len(x.queue); i++ {
		n := &x.b.nodes[x.queue[i]>>1]
		for _, g := range [2]Guard{n.H, n.G} {
			e := &x.encoded[g>>1]
			if e.near || x.b.nodes[g>>1].Op != Both {
				continue
			}
			if gates--; gates < 0 {
				x.cut = true
				return
			}
			e.near, x.queue, x.touched = true, append(x.queue, g), append(x.touched, g.Index())
		}
	}
}

// isCut reports whether g is a conjunction that stands as a free variable.
func (x *blaster) isCut(g Guard) bool { return x.cut && !x.encoded[g>>1].near }

func (x *blaster) guard(g Guard) sat.Lit {
	i := g.Index()
	l := x.encoded[i].lit
	switch n := &x.b.nodes[i]; {
	case i == 0:
		l = zero
	case l != 0:
	default:
		switch {
		case n.Op != Both:
			l, x.atoms = x.fresh(), append(x.atoms, g&^1)
		case x.isCut(g):
			l = x.fresh()
		default:
			l = x.and(x.guard(n.G), x.guard(n.H))
		}
		x.encoded[i].lit = l
		x.touched = append(x.touched, i)
	}
	if g.Negated() {
		return -l
	}
	return l
}

// refine reports whether the comparison was still free.
func (x *blaster) refine(atom Guard) bool {
	i := atom.Index()
	if x.encoded[i].refined || x.b.nodes[i].Traits&Opaque != 0 {
		return false
	}
	x.encoded[i].refined = true
	var exact sat.Lit
	if n := &x.b.nodes[i]; n.Op == Eq {
		exact = x.equal(x.term(n.X), x.term(n.Y))
	} else {
		exact = x.less(x.term(n.X), x.term(n.Y), n.Op == SLt)
	}
	x.clause(-x.encoded[i].lit, exact)
	x.clause(x.encoded[i].lit, -exact)
	return true
}

func (x *blaster) refineAll() {
	for done := 0; done < len(x.atoms); { // refining meets more atoms
		x.refine(x.atoms[done])
		done++
	}
}

func (x *blaster) hasBits(t Term) bool { return x.encoded[t].lit != 0 }

func (x *blaster) term(t Term) word {
	if !x.hasBits(t) {
		w := x.operation(t)
		x.words = append(x.words, w)
		x.encoded[t].lit = sat.Lit(len(x.words))
		x.touched = append(x.touched, int32(t))
	}
	return x.words[x.encoded[t].lit-1]
}

func (x *blaster) operation(t Term) word {
	n := &x.b.nodes[t]
	width := int(n.Bits)
	switch {
	case n.Op == Const || n.Op == Addr:
		return constant(n.Value, width)
	case n.Op == Var || x.b.uninterpreted(n):
		return x.unknown(t, n)
	case n.Op == Ite:
		return x.choose(x.guard(n.G), x.term(n.X), x.term(n.Y))
	case n.Op == ZExt || n.Op == Trunc:
		return shifted(x.term(n.X), 0, width, zero)
	case n.Op == SExt:
		w := x.term(n.X)
		return shifted(w, 0, width, w[len(w)-1])
	}
	return x.binary(n, x.term(n.X), x.term(n.Y))
}

func (x *blaster) unknown(t Term, n *Node) word {
	x.unknowns = append(x.unknowns, t)
	w := build(int(n.Bits), func(int) sat.Lit { return x.fresh() })
	if n.Traits&NonNegative != 0 {
		w[len(w)-1] = zero
	}
	if n.Traits&NonZero != 0 {
		x.clause(w...)
	}
	return w
}

func (x *blaster) binary(n *Node, v, w word) word {
	switch n.Op {
	case Add:
		return x.add(v, w, zero)
	case Sub:
		return x.add(v, inverted(w), one)
	case Mul:
		if k := &x.b.nodes[n.X]; k.Op == Const {
			return x.multiply(w, k.Value)
		}
		return x.multiply(v, x.b.nodes[n.Y].Value)
	case And:
		return build(len(v), func(i int) sat.Lit { return x.and(v[i], w[i]) })
	case Or:
		return build(len(v), func(i int) sat.Lit { return x.or(v[i], w[i]) })
	case Xor:
		return build(len(v), func(i int) sat.Lit { return x.xor(v[i], w[i]) })
	case Shl, LShr, AShr:
		return x.shift(n.Op, v, w)
	default:
		return x.division(n, v, x.b.nodes[n.Y].Value)
	}
}

// division divides magnitudes, then restores the sign.
func (x *blaster) division(n *Node, v word, k uint64) word {
	wantQuotient := n.Op == UDiv || n.Op == SDiv
	if k == 0 {
		if wantQuotient {
			return constant(^uint64(0), len(v))
		}
		return v
	}
	negative := zero
	if n.Op == SDiv || n.Op == SRem {
		negative = v[len(v)-1]
		v = x.choose(negative, x.negate(v), v)
		if signed(k, n.Bits) < 0 {
			k = -k & mask(n.Bits)
			if wantQuotient {
				negative = -negative
			}
		}
	}
	quotient, result := x.divide(v, k, bits.Len64(k))
	if wantQuotient {
		result = quotient
	}
	if negative == zero {
		return result
	}
	return x.choose(negative, x.negate(result), result)
}
