package guards

import (
	"io"
	"math/bits"

	"github.com/saturnish/saturnish/guards/internal/sat"
)

// A blaster turns guards and terms into clauses.
type blaster struct {
	circuit
	b *Builder
	// branch, if set, returns the operand that a choice takes, or 0 to leave it an unknown.
	branch   func(*Node) Term
	words    map[int32]word // by node; a guard has one bit
	unknowns []Term         // the variables and uninterpreted terms among them
}

func newBlaster(b *Builder, out sat.Interface) blaster {
	return blaster{circuit: circuit{out: out}, b: b, words: map[int32]word{}}
}

func (x *blaster) reset(branch func(*Node) Term) {
	x.circuit.reset()
	clear(x.words)
	x.branch, x.unknowns = branch, x.unknowns[:0]
}

// solve asks whether some guards can all be true.
func (x *blaster) solve(all []Guard) sat.Result {
	for _, g := range all {
		x.out.Assume(x.guard(g))
	}
	return x.out.Solve(blastConflicts)
}

// value returns that of an unknown in the last solution.
func (x *blaster) value(t Term) (v uint64) {
	for i, bit := range x.term(t) {
		if x.out.Value(bit) {
			v |= 1 << i
		}
	}
	return v
}

func (x *blaster) guard(g Guard) sat.Lit {
	w := x.words[g.Index()]
	if w == nil {
		w = word{x.condition(&x.b.nodes[g>>1])}
		x.words[g.Index()] = w
	}
	return w[0] * sat.Lit(sign(g))
}

func (x *blaster) condition(n *Node) sat.Lit {
	switch {
	case n.Op == 0:
		return zero
	case n.Op == Both:
		return x.and(x.guard(n.G), x.guard(n.H))
	case n.Traits&Opaque != 0:
		return x.fresh()
	case n.Op == Eq:
		return x.equal(x.term(n.X), x.term(n.Y))
	}
	return x.less(x.term(n.X), x.term(n.Y), n.Op == SLt)
}

func (x *blaster) term(t Term) word {
	w := x.words[int32(t)]
	if w == nil {
		w = x.operation(t)
		x.words[int32(t)] = w
	}
	return w
}

func (x *blaster) operation(t Term) word {
	n := &x.b.nodes[t]
	width := int(n.Bits)
	switch {
	case n.Op == Const || n.Op == Addr:
		return constant(n.Value, width)
	case n.Op == Var || x.b.uninterpreted(n) || n.Op == Ite && x.branch != nil && x.branch(n) == 0:
		return x.unknown(t, n)
	case n.Op == Ite && x.branch != nil:
		return x.term(x.branch(n))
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

// WriteDIMACS writes g, fully bit-blasted, for another solver to decide.
func (b *Builder) WriteDIMACS(w io.Writer, g Guard) error {
	var problem sat.Recorder
	x := newBlaster(b, &problem)
	x.reset(nil)
	x.clause(x.guard(g))
	return problem.WriteDIMACS(w)
}
