package lower

import (
	"strings"

	"github.com/saturnish/saturnish/internal/frontend/ctype"
	"github.com/saturnish/saturnish/internal/ir"
)

var atomicOperators = map[string]string{"add": "+", "sub": "-", "and": "&", "or": "|", "xor": "^", "nand": "&"}

// atomic lowers the __atomic, __sync and __c11_atomic builtins to volatile accesses.
func (c *builtinCall) atomic() (value, bool) {
	var name string
	for _, family := range []string{"__atomic_", "__sync_", "__c11_atomic_"} {
		if rest, ok := strings.CutPrefix(c.name, family); ok && c.lookup(c.sym(c.src.First)) == nil {
			name = strings.TrimRight(rest, "_12468")
		}
	}
	// Without _n, gcc's own family passes values through pointers.
	name, direct := strings.CutSuffix(name, "_n")
	indirect := !direct && strings.HasPrefix(c.name, "__atomic_") && strings.HasSuffix(c.name, name)
	switch {
	case name == "":
		return value{}, false
	case strings.HasSuffix(name, "fence") || name == "synchronize":
		return c.nothing(), true
	case strings.HasSuffix(name, "lock_free"):
		return c.integerConstant(1, c.target.Bool, c.src), true
	}
	place := c.pointee(0)
	if place.typ.Kind == ctype.Void || name == "test_and_set" || name == "clear" {
		place.typ = c.target.Bool
	}
	place.typ = place.typ.Qualified(ctype.Atomic)
	return c.atomicOperation(name, place, indirect), true
}

func (c *builtinCall) pointee(i int) value {
	p := c.arg(i)
	v := c.dereference(p, c.src.First, p.src)
	if text, isAddress := strings.CutPrefix(c.text(p.src), "&"); isAddress {
		v.text = text
	} else {
		v.text = "*" + text
	}
	return v
}

func (c *builtinCall) atomicOperation(name string, place value, indirect bool) value {
	operand := func(i int) value {
		if indirect {
			return c.convert(c.rvalue(c.pointee(i)), place.typ)
		}
		return c.convert(c.arg(i), place.typ)
	}
	deliver := func(v value, i int) value {
		if indirect {
			c.store(c.pointee(i), v)
			return c.nothing()
		}
		return v
	}
	switch name {
	case "load":
		return deliver(c.rvalue(place), 1)
	case "store", "init":
		c.store(place, operand(1))
		return c.nothing()
	case "clear", "lock_release":
		c.store(place, c.convert(c.number(0), place.typ))
		return c.nothing()
	case "test_and_set":
		return c.exchange(place, c.convert(c.number(1), place.typ))
	case "exchange", "lock_test_and_set", "swap":
		return deliver(c.exchange(place, operand(1)), 2)
	case "compare_exchange", "compare_exchange_strong", "compare_exchange_weak":
		expected := c.pointee(1)
		old, swapped := c.compareAndSwap(place, c.rvalue(expected), operand(2))
		c.store(expected, old)
		return swapped
	case "val_compare_and_swap":
		old, _ := c.compareAndSwap(place, operand(1), operand(2))
		return old
	case "bool_compare_and_swap":
		_, swapped := c.compareAndSwap(place, operand(1), operand(2))
		return swapped
	}
	// Counting is followed like any other arithmetic, or a reference count would never be seen to reach zero.
	place.typ = place.typ.Unqualified()
	return c.fetchAndOperate(name, place)
}

func (c *builtinCall) exchange(place, v value) value {
	old := c.rvalue(place)
	c.store(place, v)
	return old
}

func (c *builtinCall) compareAndSwap(place, expected, desired value) (old, swapped value) {
	old = c.rvalue(place)
	a, b := old, expected
	if place.typ.IsAggregate() {
		a, b = c.opaque(c.target.Int, "compare", c.src), c.number(0)
	}
	equal := c.comparison("==", a, b, c.src.First, c.src)
	swap, done := c.newBlock(), c.newBlock()
	assumed := c.assumed
	c.assumed = true // the comparison is not the programmer's test for NULL
	swapped = result(c.target.Bool, c.materialize(equal, c.target.Bool.Bits()), c.src)
	c.branch(equal, swap, done)
	c.block, c.assumed = swap, assumed
	c.store(place, desired)
	c.fallInto(done, c.src.First)
	return old, swapped
}

// fetchAndOperate lowers fetch_add, add_and_fetch and their like.
func (c *builtinCall) fetchAndOperate(name string, place value) value {
	kind, before := strings.CutPrefix(name, "fetch_")
	kind = strings.TrimPrefix(strings.TrimSuffix(strings.TrimSuffix(kind, "_fetch"), "_and"), "and_")
	operator, ok := atomicOperators[kind]
	if !ok {
		c.failf(c.src.First, "%s is not supported", c.name)
	}
	operand, old := c.arg(1), c.rvalue(place)
	left := old
	if old.typ.Kind == ctype.Pointer && !strings.HasPrefix(c.name, "__c11") {
		left, operand = c.convert(old, c.target.Size), c.convert(operand, c.target.Size) // gcc does not scale
	}
	next := c.arithmetic(operator, left, operand, c.src)
	if kind == "nand" {
		next.op = c.operate(ir.Xor, next.op, constant(-1, next.op.Bits), c.src.First)
	}
	if next = c.store(place, c.convert(next, place.typ)); before {
		return old
	}
	return next
}
