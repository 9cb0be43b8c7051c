package ctype

import "github.com/saturnish/saturnish/internal/ir"

// Kind is the shape of a type.
type Kind uint8

// The shapes of type. An enum is an Int.
const (
	Void Kind = iota
	Bool
	Int
	Float
	Complex
	Vector
	Pointer
	Array
	Struct
	Union
	Func
)

// Quals is a set of qualifiers.
type Quals uint8

// The qualifiers that matter.
const (
	Const Quals = 1 << iota
	Volatile
	Atomic
)

// The lengths of an array that are not numbers.
const (
	Unsized  = -1
	Variable = -2
)

// A Type is immutable once built, but for a Record, which is completed later.
type Type struct {
	Kind     Kind
	Quals    Quals
	Signed   bool
	Variadic bool // of a function; also set if it has no prototype
	NoReturn bool
	Guessed  bool   // a missing header has the truth: an Int may be any type, and an Array any length
	Name     string // of an arithmetic type
	Elem     *Type  // of a pointer, array, vector or complex number; the result of a function
	Len      int64
	Bytes    ir.Operand // of a Variable array: its size, where the program has computed it
	Params   []*Type
	Record   *Record
	Values   []int64 // of an enum: its constants

	size, align int64
	rank        int
	basic       *Type // the standard type that an arithmetic type is a variant of
	pointer     *Type // remembers Target.PointerTo
}

// IsInteger reports whether t is an integer type.
func (t *Type) IsInteger() bool { return t.Kind == Bool || t.Kind == Int }

// IsAggregate reports whether values of t exist only in memory.
func (t *Type) IsAggregate() bool { return t.Kind == Array || t.Record != nil }

// IsGuessed reports whether the size of t depends on a missing header.
func (t *Type) IsGuessed() bool {
	if t.Record != nil {
		return t.Record.Complete().guessed
	}
	return t.Guessed || t.Kind == Array && t.Elem.IsGuessed()
}

// IsWide reports whether t is a number that the IR does not model.
func (t *Type) IsWide() bool {
	return t.Kind == Complex || t.Kind == Vector || (t.Kind == Int || t.Kind == Float) && t.size > 8
}

// IsVariable reports whether the size of t is known only when the program runs.
func (t *Type) IsVariable() bool { return t.Kind == Array && t.Len == Variable }

// Size returns the size of t in bytes, or 0 if it is incomplete or variable.
func (t *Type) Size() int64 {
	if t.Record != nil {
		return t.Record.Complete().size
	}
	if t.Kind == Array {
		return max(t.Len, 0) * t.Elem.Size()
	}
	return t.size
}

// Align returns the alignment of t as a member.
func (t *Type) Align() int64 {
	switch {
	case t.align != 0:
		return t.align
	case t.Record != nil:
		return max(t.Record.Complete().align, 1)
	case t.Kind == Array:
		return t.Elem.Align()
	}
	return 1
}

// Bits returns the width of a register that holds a value of t. A wide number has a
// stand-in of 64 bits.
func (t *Type) Bits() uint8 {
	if t.IsWide() {
		return 64
	}
	return uint8(8 * t.size)
}

func (t *Type) clone() *Type {
	c := *t
	c.pointer = nil
	return &c
}

// Qualified returns t with more qualifiers. Those of an array go to its elements.
func (t *Type) Qualified(q Quals) *Type {
	if t.Quals&q == q || t.Kind == Func {
		return t
	}
	c := t.clone()
	if c.Quals |= q; t.Kind == Array {
		c.Elem = t.Elem.Qualified(q)
	}
	return c
}

// Unqualified returns t without qualifiers of its own.
func (t *Type) Unqualified() *Type {
	if t.Quals == 0 {
		return t
	}
	c := t.clone()
	c.Quals = 0
	return c
}

// Aligned returns t with another alignment.
func (t *Type) Aligned(align int64) *Type {
	c := t.clone()
	c.align = align
	return c
}

// Named returns the enum of that name whose values have type t.
func (t *Type) Named(name string) *Type {
	c := t.clone()
	c.Name = name
	return c
}

// NotReturning returns a function type, or a pointer to one, marked noreturn.
func (t *Type) NotReturning() *Type {
	c := t.clone()
	if c.NoReturn = t.Kind == Func; t.Kind == Pointer {
		c.Elem = t.Elem.NotReturning()
	}
	return c
}

// ArrayOf returns an array of length n, which may be Unsized or Variable.
func ArrayOf(elem *Type, n int64) *Type {
	return &Type{Kind: Array, Elem: elem, Len: n, Quals: elem.Quals}
}

// VectorOf returns a vector of size bytes.
func VectorOf(elem *Type, size int64) *Type {
	return &Type{Kind: Vector, Name: "vector of " + elem.Name, Elem: elem, Len: size / max(elem.size, 1), size: size, align: size}
}

// ComplexOf returns the complex type whose parts have type part.
func ComplexOf(part *Type) *Type {
	return &Type{Kind: Complex, Name: "_Complex " + part.Name, Elem: part, Len: 2, size: 2 * part.size, align: part.align}
}

// Compatible reports whether a and b are one type for _Generic, their own qualifiers aside.
func Compatible(a, b *Type) bool {
	if a.Kind != b.Kind {
		return false
	}
	switch a.Kind {
	case Pointer:
		return a.Elem.Quals == b.Elem.Quals && Compatible(a.Elem, b.Elem)
	case Array, Vector, Complex:
		return (a.Len == b.Len || a.Len < 0 || b.Len < 0) && Compatible(a.Elem, b.Elem)
	case Func:
		return Compatible(a.Elem, b.Elem) && (!a.HasPrototype() || !b.HasPrototype() || sameParams(a, b))
	}
	return a.basic == b.basic && a.Record == b.Record
}

// HasPrototype reports whether a function type says anything about its parameters.
func (t *Type) HasPrototype() bool { return len(t.Params) > 0 || !t.Variadic }

func sameParams(a, b *Type) bool {
	if len(a.Params) != len(b.Params) || a.Variadic != b.Variadic {
		return false
	}
	for i, param := range a.Params {
		if !Compatible(param, b.Params[i]) {
			return false
		}
	}
	return true
}
