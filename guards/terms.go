package guards

import "math/bits"

const (
	// maxLifted bounds the choices that an operation is pushed into. Lifting lets
	// constants fold, but each lifted operation copies the tree.
	maxLifted = 16
	// usualExactLeaves bounds the leaves below an operation or comparison that is solved exactly.
	// Larger ones are cursors and totals summed over many paths: costly, and seldom decisive.
	usualExactLeaves = 16
	// alignment is that of every Addr, and so the room for tag bits in a pointer.
	alignment = 16
)

// Ite returns x where g holds, and y elsewhere.
func (b *Builder) Ite(g Guard, x, y Term) Term {
	if g.Negated() {
		g, x, y = g.Not(), y, x
	}
	if g == False {
		return y
	}
	if n := &b.nodes[x]; n.Op == Ite && n.G == g {
		x = n.X
	}
	if n := &b.nodes[y]; n.Op == Ite && n.G == g {
		y = n.Y
	}
	if x == y {
		return x
	}
	m, n := b.nodes[x], b.nodes[y]
	switch {
	case m.Op == Ite && m.Y == y:
		return b.Ite(b.And(g, m.G), m.X, y)
	case m.Op == Ite && m.X == y:
		return b.Ite(b.And(g, m.G.Not()), m.Y, y)
	case n.Op == Ite && n.X == x:
		return b.Ite(b.Or(g, n.G), x, n.Y)
	case n.Op == Ite && n.Y == x:
		return b.Ite(b.Or(g, n.G.Not()), x, n.X)
	}
	return Term(b.intern(Node{
		Op: Ite, Bits: m.Bits, G: g, X: x, Y: y,
		Traits: (m.Traits|n.Traits)&Pointer | m.Traits&n.Traits&known,
		leaves: uint8(min(int(m.leaves)+int(n.leaves), 255)),
	}))
}

// Convert returns x in another width. Op is ZExt or SExt, and says how to widen.
func (b *Builder) Convert(op Op, x Term, width uint8) Term {
	n := b.nodes[x]
	if width < n.Bits {
		op = Trunc
	}
	switch {
	case width == n.Bits:
		return x
	case n.Op == Const:
		return b.Const(width, convert(op, n.Value, n.Bits))
	case n.Op == Ite && n.leaves <= maxLifted:
		return b.Ite(n.G, b.Convert(op, n.X, width), b.Convert(op, n.Y, width))
	case n.Op == ZExt, n.Op == SExt && op != ZExt, n.Op == Trunc && op == Trunc:
		return b.Convert(n.Op, n.X, width)
	}
	return Term(b.intern(Node{Op: op, Bits: width, X: x, leaves: n.leaves}))
}

func convert(op Op, v uint64, from uint8) uint64 {
	if op == SExt {
		return uint64(signed(v, from))
	}
	return v
}

// Binary returns x op y, for an op from Add to AShr. Division by zero gives all
// ones and leaves x as the remainder; a shift by the width or more shifts everything out.
func (b *Builder) Binary(op Op, x, y Term) Term {
	m, n := b.nodes[x], b.nodes[y]
	if commutes(op) && (rank(&n) > rank(&m) || rank(&n) == rank(&m) && y < x) {
		x, y, m, n = y, x, n, m
	}
	if m.Op == Const && n.Op == Const {
		var label int32
		if n.Label == 0 && keepsObject(op, &n) {
			label = m.Label
		}
		return b.Labelled(m.Bits, apply(op, m.Value, n.Value, m.Bits), label)
	}
	if n.Op == Const {
		if t := b.withConstant(op, x, &m, &n); t != 0 {
			return t
		}
	}
	if int(m.leaves)*int(n.leaves) <= maxLifted && n.Traits&known != 0 {
		if m.Op == Ite && (m.Traits&(known|Pointer) != 0 || op >= And && n.Op == Const) {
			return b.Ite(m.G, b.Binary(op, m.X, y), b.Binary(op, m.Y, y))
		}
		if n.Op == Ite && m.Traits&known != 0 {
			return b.Ite(n.G, b.Binary(op, x, n.X), b.Binary(op, x, n.Y))
		}
	}
	if t := b.regroup(op, x, y, &m, &n); t != 0 {
		return t
	}
	result := Node{Op: op, Bits: m.Bits, X: x, Y: y, leaves: m.leaves}
	switch {
	case int(m.leaves)+int(n.leaves) > b.exactLeaves && (op < And || n.Op != Const):
		result.Traits, result.leaves = Opaque, 1
	case n.Op != Const:
		result.leaves = uint8(min(int(m.leaves)+int(n.leaves), 255))
	}
	if n.Traits&Pointer == 0 && keepsObject(op, &n) {
		result.Traits |= m.Traits & Pointer
	}
	if op == Add && m.Op == Addr && n.Op == Const {
		result.Traits |= known
	}
	return Term(b.intern(result))
}

func commutes(op Op) bool { return op == Add || op == Mul || op == And || op == Or || op == Xor }

// rank puts pointers on the left of an operation and plain constants on the right.
func rank(n *Node) int {
	switch {
	case n.Traits&Pointer != 0:
		return 2
	case n.Op == Const:
		return 0
	}
	return 1
}

// keepsObject reports whether "pointer op operand" still points into the same object.
func keepsObject(op Op, operand *Node) bool {
	if op == And && operand.Op == Const {
		return bits.OnesCount64(operand.Value) > int(operand.Bits)/2
	}
	return op == Add || op == Sub || op == Or || op == Xor || op == And
}

// split returns t as a base and an offset, which is 0 if there is none.
func (b *Builder) split(t Term) (base, offset Term) {
	if n := &b.nodes[t]; n.Op == Add && (n.Traits&Pointer != 0 || b.nodes[n.Y].Op == Const) {
		return n.X, n.Y
	}
	return t, 0
}

func (b *Builder) orZero(t Term, width uint8) Term {
	if t == 0 {
		return b.Const(width, 0)
	}
	return t
}

// regroup keeps sums in the form base + (variable part + constant). It returns 0 if no rule applies.
func (b *Builder) regroup(op Op, x, y Term, m, n *Node) Term {
	switch {
	case x == y && (op == And || op == Or):
		return x
	case x == y && (op == Sub || op == Xor):
		return b.Const(m.Bits, 0)
	case op != Add && op != Sub:
		return 0
	}
	baseX, offX := b.split(x)
	baseY, offY := b.split(y)
	pointerX, pointerY := m.Traits&Pointer != 0, n.Traits&Pointer != 0
	switch {
	case op == Sub && baseX == baseY:
		return b.Binary(Sub, b.orZero(offX, m.Bits), b.orZero(offY, m.Bits))
	case pointerY:
		return 0
	case pointerX && offX != 0:
		return b.Binary(Add, baseX, b.Binary(op, offX, y))
	case pointerX && op == Sub:
		return b.Binary(Add, x, b.Binary(Sub, b.Const(m.Bits, 0), y))
	case pointerX:
		return 0
	case offX != 0 && n.Op == Const:
		return b.Binary(Add, baseX, b.Binary(op, offX, y))
	case offX != 0:
		return b.Binary(Add, b.Binary(op, baseX, y), offX)
	case offY != 0:
		return b.Binary(op, b.Binary(op, x, baseY), offY)
	}
	return 0
}

// withConstant simplifies x op k. It returns 0 if no rule applies.
func (b *Builder) withConstant(op Op, x Term, m, n *Node) Term {
	k, width := n.Value, m.Bits
	var inner uint64
	nested := m.Y != 0 && m.Op != Ite && b.nodes[m.Y].Op == Const
	if nested {
		inner = b.nodes[m.Y].Value
	}
	switch {
	case k == 0 && (op == And || op == Mul):
		return b.Const(width, 0)
	case k == 0 && (op == Add || op == Sub || op >= Or),
		k == 1 && (op == Mul || op == UDiv || op == SDiv),
		k == mask(width) && op == And:
		return x
	case op == Sub && n.Label == 0:
		return b.Binary(Add, x, b.Const(width, -k))
	case op == Mul && nested && m.Op == Add && m.Traits&Pointer == 0:
		return b.Binary(Add, b.Binary(Mul, m.X, b.Const(width, k)), b.Const(width, inner*k))
	case nested && m.Op == op && op != Add && commutes(op):
		return b.Binary(op, m.X, b.Const(width, apply(op, inner, k, width)))
	case op == And && nested && m.Op == Or:
		return b.Binary(Or, b.Binary(And, m.X, b.Const(width, k&^inner)), b.Const(width, k&inner))
	case m.Traits&known != 0 && m.Op != Ite && (op == And || op == Or || op == Xor):
		return b.tagBits(op, x, inner, k)
	}
	return 0
}

// tagBits folds the setting, clearing and testing of the low bits of an address plus offset.
func (b *Builder) tagBits(op Op, x Term, offset, k uint64) Term {
	base, _ := b.split(x)
	width := b.Bits(x)
	low := b.Const(width, apply(op, offset, k, width))
	switch {
	case op == And && k < alignment:
		return low
	case op == And && ^k&mask(width) < alignment, op != And && k < alignment:
		return b.Binary(Add, base, low)
	}
	return 0
}

// apply computes a binary operation on values of the given width.
func apply(op Op, x, y uint64, width uint8) uint64 {
	var r uint64
	switch op {
	case Add:
		r = x + y
	case Sub:
		r = x - y
	case Mul:
		r = x * y
	case UDiv, SDiv, URem, SRem:
		r = divide(op, x, y, width)
	case And:
		r = x & y
	case Or:
		r = x | y
	case Xor:
		r = x ^ y
	case Shl:
		r = x << y
	case LShr:
		r = x >> y
	case AShr:
		r = uint64(signed(x, width) >> y)
	default:
		panic("guards: not a binary operation")
	}
	return r & mask(width)
}

func divide(op Op, x, y uint64, width uint8) uint64 {
	switch {
	case y == 0 && (op == UDiv || op == SDiv):
		return ^uint64(0)
	case y == 0:
		return x
	case op == UDiv:
		return x / y
	case op == URem:
		return x % y
	case op == SDiv:
		return uint64(signed(x, width) / signed(y, width))
	}
	return uint64(signed(x, width) % signed(y, width))
}

// uninterpreted reports whether the solver treats n as an unknown of its own.
func (b *Builder) uninterpreted(n *Node) bool {
	return n.Traits&Opaque != 0 || n.Op >= Mul && n.Op <= SRem && b.nodes[n.Y].Op != Const && (n.Op != Mul || b.nodes[n.X].Op != Const)
}
