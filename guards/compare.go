package guards

import "math"

type comparison struct {
	op   Op
	x, y Term
}

// maxPairs bounds the pairs of choices when two trees of pointers are compared leaf by leaf.
const maxPairs = 144

func truth(holds bool) Guard {
	if holds {
		return True
	}
	return False
}

func compare(op Op, x, y uint64, width uint8) bool {
	switch op {
	case Eq:
		return x == y
	case ULt:
		return x < y
	default:
		return signed(x, width) < signed(y, width)
	}
}

// IsZero returns the guard under which t is 0.
func (b *Builder) IsZero(t Term) Guard { return b.Compare(Eq, t, b.Const(b.Bits(t), 0)) }

// Compare returns x op y, for Eq, ULt or SLt.
func (b *Builder) Compare(op Op, x, y Term) Guard {
	m, n := b.nodes[x], b.nodes[y]
	switch {
	case x == y:
		return truth(op == Eq)
	case m.Op == Const && n.Op == Const:
		return truth(compare(op, m.Value, n.Value, m.Bits))
	case op == Eq && (m.Op == Const || n.Op != Const && y < x):
		return b.Compare(Eq, y, x)
	case m.Op == Const: // k < y is !(y < k+1)
		if !compare(op, m.Value, (m.Value+1)&mask(m.Bits), m.Bits) {
			return False
		}
		return b.Compare(op, y, b.Const(m.Bits, m.Value+1)).Not()
	case n.Op == Const && n.Label != 0:
		return b.Compare(op, x, b.Const(n.Bits, n.Value))
	}
	if m.Op == Ite || n.Op == Ite {
		byLeaf := (m.Traits|n.Traits)&Pointer != 0 || m.Traits&n.Traits&known != 0
		if n.Op == Const || byLeaf && int(m.leaves)*int(n.leaves) <= maxPairs {
			return b.compareChoices(comparison{op, x, y}, &m, &n)
		}
	}
	if g, ok := b.compareBases(op, x, y); ok {
		return g
	}
	// Undoing "+ 1" in a counter that has been through thousands of branches would compare each of its values with thousands of constants.
	if n.Op == Const && (m.Op != Add || m.leaves < math.MaxUint8) {
		if g, ok := b.compareConstant(op, x, &m, n.Value); ok {
			return g
		}
	}
	atom := Node{Op: op, X: x, Y: y}
	if int(m.leaves)+int(n.leaves) > b.exactLeaves {
		atom.Traits = Opaque
	}
	return Guard(b.intern(atom)) << 1
}

func (b *Builder) compareChoices(c comparison, m, n *Node) Guard {
	g, ok := b.compared[c]
	if ok {
		return g
	}
	if m.Op == Ite {
		g = b.Choose(m.G, b.Compare(c.op, m.X, c.y), b.Compare(c.op, m.Y, c.y))
	} else {
		g = b.Choose(n.G, b.Compare(c.op, c.x, n.X), b.Compare(c.op, c.x, n.Y))
	}
	b.compared[c] = g
	return g
}

// compareBases applies the rules of objects to sums of a base and an offset.
func (b *Builder) compareBases(op Op, x, y Term) (Guard, bool) {
	baseX, offX := b.split(x)
	baseY, offY := b.split(y)
	m, n := b.nodes[baseX], b.nodes[baseY]
	pointer := m.Traits&Pointer != 0
	switch {
	case baseX == baseY && (op == Eq || pointer):
		if op == ULt { // offsets within one object do not wrap, and may be negative
			op = SLt
		}
		return b.Compare(op, b.orZero(offX, m.Bits), b.orZero(offY, m.Bits)), true
	case m.Op == Addr && b.nodes[y].Op == Const:
		return truth(op != Eq && compare(op, m.Value, n.Value, m.Bits)), true
	case op != Eq:
		return 0, false
	case m.Op == Addr && n.Op == Addr, b.predates(baseX, baseY), b.predates(baseY, baseX):
		return False, true
	case pointer && offX != 0 && b.nodes[y].Op == Const && n.Value == 0:
		// Arithmetic does not turn a pointer into NULL.
		return b.And(b.IsZero(baseX), b.IsZero(offX)), true
	}
	return 0, false
}

// predates reports whether variable v had its value before the object at addr existed.
func (b *Builder) predates(v, addr Term) bool {
	m, n := &b.nodes[v], &b.nodes[addr]
	return m.Op == Var && n.Op == Addr && n.Traits&Fresh != 0 && (m.Traits&Old != 0 || v < addr)
}

func (b *Builder) compareConstant(op Op, x Term, m *Node, k uint64) (Guard, bool) {
	if op == Eq {
		return b.equalsConstant(m, k)
	}
	nonNegative := m.Op == ZExt || m.Op == Var && m.Traits&NonNegative != 0
	switch {
	case op == ULt && k == 0, op == SLt && nonNegative && signed(k, m.Bits) <= 0:
		return False, true
	case k == 1 && (op == ULt || nonNegative && m.Bits > 1):
		return b.IsZero(x), true
	case m.Op == ZExt:
		if width := b.Bits(m.X); k <= mask(width) {
			return b.Compare(ULt, m.X, b.Const(width, k)), true
		}
		return True, true
	case m.Op == SExt && op == SLt:
		if width := b.Bits(m.X); signed(k, width) == signed(k, m.Bits) {
			return b.Compare(SLt, m.X, b.Const(width, k)), true
		}
		return truth(signed(k, m.Bits) > 0), true
	}
	return 0, false
}

func (b *Builder) equalsConstant(m *Node, k uint64) (Guard, bool) {
	switch m.Op {
	case Var:
		if k == 0 && m.Traits&NonZero != 0 || signed(k, m.Bits) < 0 && m.Traits&NonNegative != 0 {
			return False, true
		}
	case ZExt, SExt:
		width := b.Bits(m.X)
		if convert(m.Op, k&mask(width), width)&mask(m.Bits) != k {
			return False, true
		}
		return b.Compare(Eq, m.X, b.Const(width, k)), true
	case Sub:
		if k == 0 {
			return b.Compare(Eq, m.X, m.Y), true
		}
	case Add, Xor, And, Or:
		if inner := b.nodes[m.Y]; inner.Op == Const {
			return b.undo(m, inner.Value, k)
		}
	default:
	}
	return 0, false
}

// undo solves "m.X op inner == k" where it can.
func (b *Builder) undo(m *Node, inner, k uint64) (Guard, bool) {
	switch {
	case m.Op == Add:
		return b.Compare(Eq, m.X, b.Const(m.Bits, k-inner)), true
	case m.Op == Xor:
		return b.Compare(Eq, m.X, b.Const(m.Bits, k^inner)), true
	case m.Op == And && k&^inner != 0, m.Op == Or && inner&^k != 0:
		return False, true
	case m.Op == And && k == inner && k&(k-1) == 0: // one bit: the same node as its test for 0
		return b.IsZero(b.Binary(And, m.X, m.Y)).Not(), true
	}
	return 0, false
}
