package guards

import "slices"

// A Term is a bit vector. The zero Term means none.
type Term int32

// A Guard is a condition. The zero Guard is False.
type Guard int32

// The constant guards.
const (
	False Guard = 0
	True  Guard = 1
)

// Not returns the negation of g.
func (g Guard) Not() Guard { return g ^ 1 }

// Negated reports whether g is the negation of its node.
func (g Guard) Negated() bool { return g&1 != 0 }

// Index numbers g's node. Guards and terms share the numbers below [Builder.Len],
// and a node's operands have lower numbers than the node.
func (g Guard) Index() int32 { return int32(g >> 1) }

// An Op is the operation of a node.
type Op uint8

// The operations of terms, and from Both on those of guards.
const (
	Const Op = iota + 1
	Var
	Addr
	Ite // X if G, else Y
	ZExt
	SExt
	Trunc
	Add
	Sub
	Mul
	UDiv
	SDiv
	URem
	SRem
	And
	Or
	Xor
	Shl
	LShr
	AShr
	Both // G and H
	Eq
	ULt
	SLt
)

// Traits are what is known of a term beyond its value.
type Traits uint8

// The traits. Pointer passes from operands to results.
const (
	Pointer     Traits = 1 << iota // derived from an address, a labelled constant or a pointer variable
	NonZero                        // a variable that is never 0
	NonNegative                    // a variable whose top bit is clear
	Fresh                          // an address that no older variable holds
	Old                            // a variable older than every fresh address, whenever it was made
	Opaque                         // an operation or comparison too large to be worth solving
	known                          // a constant, an address plus a constant, or a choice among such
)

// A Node is the definition of a term or guard.
type Node struct {
	Op     Op
	Bits   uint8
	Traits Traits
	leaves uint8 // the unknowns and constants in the tree below, up to 255
	Label  int32 // the caller's name for a leaf
	X, Y   Term
	G, H   Guard
	Value  uint64 // of a constant
}

// A Builder makes terms and guards. It is not safe for concurrent use.
type Builder struct {
	nodes       []Node
	table       []entry // open addressing over nodes
	moving      []entry // while the table grows
	compared    map[comparison]Guard
	exactLeaves int
	facts       []*Facts
	limit       int
	exceeded    func()
	factsInUse  int
}

// An entry has the hash beside the node, so that a search seldom has to read another node.
type entry struct {
	hash uint32
	node int32
}

const initialTable = 1 << 9

// NewBuilder returns an empty Builder.
func NewBuilder() *Builder {
	b := &Builder{compared: map[comparison]Guard{}}
	b.Reset()
	return b
}

// Reset forgets every term and guard, and keeps the memory.
func (b *Builder) Reset() {
	b.nodes = append(b.nodes[:0], Node{})
	b.exactLeaves, b.factsInUse, b.exceeded = usualExactLeaves, 0, nil
	b.table = zeroed(b.table, initialTable)
	if len(b.compared) > initialTable {
		b.compared = map[comparison]Guard{} // clearing a map costs its capacity
	}
	clear(b.compared)
}

// Interpret sets, until the next Reset, how many leaves an operation or comparison may have before it is left uninterpreted.
func (b *Builder) Interpret(leaves int) { b.exactLeaves = leaves }

// Limit has exceeded called, until the next Reset, before a node is made past the given number.
// It may panic, to end an operation that would make very many. Nil lifts the limit.
func (b *Builder) Limit(nodes int, exceeded func()) { b.limit, b.exceeded = nodes, exceeded }

// Len returns the number of nodes made so far.
func (b *Builder) Len() int { return len(b.nodes) }

// Term returns the definition of t.
func (b *Builder) Term(t Term) Node { return b.nodes[t] }

// Guard returns the definition of g, apart from its negation.
func (b *Builder) Guard(g Guard) Node { return b.nodes[g>>1] }

// Bits returns the width of t.
func (b *Builder) Bits(t Term) uint8 { return b.nodes[t].Bits }

func (n *Node) hash() uint32 {
	h := uint64(n.Op) | uint64(n.Bits)<<8 | uint64(uint32(n.Label))<<16
	h = (h ^ uint64(n.X)<<32 ^ uint64(n.Y)) * 0x9e3779b97f4a7c15
	h = (h>>29 ^ h ^ uint64(n.G)<<32 ^ uint64(n.H)) * 0xbf58476d1ce4e5b9
	h = (h>>29 ^ h ^ n.Value) * 0x94d049bb133111eb
	return uint32(h >> 32)
}

func (b *Builder) resize(size int) {
	b.moving = b.moving[:0]
	for _, e := range b.table {
		if e.node != 0 {
			b.moving = append(b.moving, e)
		}
	}
	b.table = zeroed(b.table, size)
	for _, e := range b.moving {
		at := e.hash & uint32(size-1)
		for b.table[at].node != 0 {
			at = (at + 1) & uint32(size-1)
		}
		b.table[at] = e
	}
}

func zeroed[T comparable](s []T, size int) []T {
	if cap(s) < size {
		return make([]T, size)
	}
	clear(s[:size])
	return s[:size]
}

// grown returns s with at least size elements, the new ones zero.
func grown[T comparable](s []T, size int) []T {
	if size > cap(s) {
		s = slices.Grow(s, 2*size-len(s)) // append's own steps of a quarter copy too often
	}
	if len(s) < size {
		s = append(s, make([]T, size-len(s))...)
	}
	return s
}

func (b *Builder) intern(n Node) int32 {
	if 2*len(b.nodes) > len(b.table) {
		size := 2 * len(b.table)
		for size < 3*len(b.nodes) {
			size *= 2
		}
		b.resize(size)
		b.nodes = slices.Grow(b.nodes, size/2+1-len(b.nodes))
	}
	hash, last := n.hash(), uint32(len(b.table)-1)
	at := hash & last
	for ; b.table[at].node != 0; at = (at + 1) & last {
		if e := b.table[at]; e.hash == hash && b.nodes[e.node] == n {
			return e.node
		}
	}
	if b.exceeded != nil && len(b.nodes) >= b.limit {
		b.exceeded()
	}
	b.table[at] = entry{hash, int32(len(b.nodes))}
	b.nodes = append(b.nodes, n)
	return b.table[at].node
}

func mask(bits uint8) uint64 { return ^uint64(0) >> (64 - bits) }

func signed(v uint64, bits uint8) int64 { return int64(v<<(64-bits)) >> (64 - bits) }

// Const returns the low bits of v.
func (b *Builder) Const(bits uint8, v uint64) Term { return b.Labelled(bits, v, 0) }

// Labelled returns a constant that remembers where it came from: the label
// survives choices and pointer arithmetic. Label 0 is no label.
func (b *Builder) Labelled(bits uint8, v uint64, label int32) Term {
	n := Node{Op: Const, Bits: bits, Traits: known, leaves: 1, Label: label, Value: v & mask(bits)}
	if label != 0 {
		n.Traits |= Pointer
	}
	return Term(b.intern(n))
}

// Var returns a new unknown.
func (b *Builder) Var(bits uint8, traits Traits, label int32) Term {
	b.nodes = append(b.nodes, Node{Op: Var, Bits: bits, Traits: traits, leaves: 1, Label: label})
	return Term(len(b.nodes) - 1)
}

// Addr returns the address of the object with the given label. It is positive and
// aligned, and no offset makes it equal to a constant or to another object's address.
func (b *Builder) Addr(bits uint8, traits Traits, label int32) Term {
	value := uint64(label+1) << (bits/2 - 2) & mask(bits-1)
	return Term(b.intern(Node{Op: Addr, Bits: bits, Traits: traits | Pointer | known, leaves: 1, Label: label, Value: value}))
}

// Signed returns the value of a constant term as a signed number.
func (b *Builder) Signed(t Term) (v int64, isConst bool) {
	n := &b.nodes[t]
	if n.Op != Const {
		return 0, false
	}
	return signed(n.Value, n.Bits), true
}

// Leaves measures t: the unknowns and constants in it, counted as in a tree, up to 255.
// It also reports whether t is only a choice among constants and addresses.
func (b *Builder) Leaves(t Term) (count int, constant bool) {
	return int(b.nodes[t].leaves), b.nodes[t].Traits&known != 0
}
