package guards

import (
	"slices"

	"github.com/saturnish/saturnish/guards/internal/sat"
)

// The constant literals. Variable 1 is asserted in every problem.
const (
	one  sat.Lit = 1
	zero sat.Lit = -1
)

// A word is a bit vector of literals, lowest bit first.
type word []sat.Lit

// A circuit writes gates as clauses, and folds those with constant inputs.
type circuit struct {
	out  sat.Interface
	last sat.Lit
}

func (c *circuit) reset() {
	c.out.Reset()
	c.last = one
	c.clause(one)
}

// work weighs making a gate as a few propagations.
func (c *circuit) work() int { return 4*int(c.last) + c.out.Work() }

func (c *circuit) fresh() sat.Lit {
	c.last++
	return c.last
}

func (c *circuit) clause(lits ...sat.Lit) {
	for _, l := range lits {
		c.out.Add(l)
	}
	c.out.Add(0)
}

func (c *circuit) and(x, y sat.Lit) sat.Lit {
	switch {
	case x == zero || y == zero || x == -y:
		return zero
	case x == one || x == y:
		return y
	case y == one:
		return x
	}
	r := c.fresh()
	c.clause(-r, x)
	c.clause(-r, y)
	c.clause(r, -x, -y)
	return r
}

func (c *circuit) or(x, y sat.Lit) sat.Lit { return -c.and(-x, -y) }

func (c *circuit) xor(x, y sat.Lit) sat.Lit { return c.mux(x, -y, y) }

func (c *circuit) mux(cond, x, y sat.Lit) sat.Lit {
	switch {
	case cond == one || x == y:
		return x
	case cond == zero:
		return y
	case x == one || x == cond:
		return c.or(cond, y)
	case x == zero || x == -cond:
		return c.and(-cond, y)
	case y == one || y == -cond:
		return c.or(-cond, x)
	case y == zero || y == cond:
		return c.and(cond, x)
	}
	r := c.fresh()
	c.clause(-cond, -x, r)
	c.clause(-cond, x, -r)
	c.clause(cond, -y, r)
	c.clause(cond, y, -r)
	return r
}

// all returns the conjunction of lits, which it overwrites.
func (c *circuit) all(lits word) sat.Lit {
	if slices.Contains(lits, zero) {
		return zero
	}
	lits = slices.DeleteFunc(lits, func(l sat.Lit) bool { return l == one })
	if len(lits) == 0 {
		return one
	}
	r := c.fresh()
	for i, l := range lits {
		c.clause(-r, l)
		lits[i] = -l
	}
	c.clause(append(lits, r)...)
	return r
}

func build(width int, bit func(i int) sat.Lit) word {
	w := make(word, width)
	for i := range w {
		w[i] = bit(i)
	}
	return w
}

func constant(v uint64, width int) word {
	return build(width, func(i int) sat.Lit {
		if v>>i&1 != 0 {
			return one
		}
		return zero
	})
}

func inverted(x word) word { return build(len(x), func(i int) sat.Lit { return -x[i] }) }

// shifted returns width bits of x from bit "from" on, with fill where x has none.
func shifted(x word, from, width int, fill sat.Lit) word {
	return build(width, func(i int) sat.Lit {
		if i+from < 0 || i+from >= len(x) {
			return fill
		}
		return x[i+from]
	})
}

func (c *circuit) choose(cond sat.Lit, x, y word) word {
	return build(len(x), func(i int) sat.Lit { return c.mux(cond, x[i], y[i]) })
}

func (c *circuit) add(x, y word, carry sat.Lit) word {
	return build(len(x), func(i int) sat.Lit {
		differ := c.xor(x[i], y[i])
		sum := c.xor(differ, carry)
		carry = c.mux(differ, carry, y[i])
		return sum
	})
}

func (c *circuit) negate(x word) word { return c.add(inverted(x), constant(0, len(x)), one) }

func (c *circuit) equal(x, y word) sat.Lit {
	return c.all(build(len(x), func(i int) sat.Lit { return -c.xor(x[i], y[i]) }))
}

func (c *circuit) less(x, y word, isSigned bool) sat.Lit {
	less := zero
	for i := range x {
		wins := y[i]
		if isSigned && i == len(x)-1 {
			wins = -wins
		}
		less = c.mux(c.xor(x[i], y[i]), wins, less)
	}
	return less
}

// multiply takes a run of ones in k as one subtraction and one addition.
func (c *circuit) multiply(x word, k uint64) word {
	product := constant(0, len(x))
	for i := 0; i < len(x) && k != 0; i, k = i+1, k>>1 {
		switch part := shifted(x, -i, len(x), zero); k & 3 {
		case 1:
			product = c.add(product, part, zero)
		case 3:
			product = c.add(product, inverted(part), one)
			k++
		}
	}
	return product
}

// divide is long division by k, which is not 0. The remainder is only as wide as k needs.
func (c *circuit) divide(x word, k uint64, kWidth int) (quotient, remainder word) {
	divisor := constant(k, kWidth+1)
	quotient, remainder = make(word, len(x)), constant(0, kWidth+1)
	for i := len(x) - 1; i >= 0; i-- {
		remainder = append(word{x[i]}, remainder[:kWidth]...)
		quotient[i] = -c.less(remainder, divisor, false)
		remainder = c.choose(quotient[i], c.add(remainder, inverted(divisor), one), remainder)
	}
	return quotient, shifted(remainder[:kWidth], 0, len(x), zero)
}

func (c *circuit) shift(op Op, x, count word) word {
	fill, direction := zero, 1
	if op == AShr {
		fill = x[len(x)-1]
	}
	if op == Shl {
		direction = -1
	}
	for i, bit := range count {
		x = c.choose(bit, shifted(x, direction<<min(i, 7), len(x), fill), x)
	}
	return x
}
