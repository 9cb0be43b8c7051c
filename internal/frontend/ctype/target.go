package ctype

import (
	"strconv"
	"strings"
)

// A Target holds the basic types of a machine. It belongs to one unit, since types
// remember what was derived from them.
type Target struct {
	Void, Bool, Char                   *Type
	Half, Float, Double, LongDouble    *Type
	Quad                               *Type
	Int, Long, Size, Ptrdiff, WideChar *Type
	MaxAlign                           int64
	ShortEnums                         bool

	integers    [rankCount][2]*Type // unsigned, signed
	pointerSize int64
}

// The ranks of the integer types.
const (
	RankChar = iota
	RankShort
	RankInt
	RankLong
	RankLongLong
	Rank128
	rankCount
)

// NewTarget returns the target that a compiler's predefined macros describe.
func NewTarget(macros map[string]string) *Target {
	number := func(name string, otherwise int64) int64 {
		if n, err := strconv.ParseInt(macros[name], 10, 64); err == nil && n > 0 {
			return n
		}
		return otherwise
	}
	t := &Target{pointerSize: number("__SIZEOF_POINTER__", 8), MaxAlign: number("__BIGGEST_ALIGNMENT__", 16)}
	basic := func(kind Kind, name string, size int64, rank int, signed bool) *Type {
		align := min(size&-size, t.MaxAlign)
		if size == 8 && macros["__i386__"] != "" && macros["_WIN32"] == "" {
			align = 4
		}
		b := &Type{Kind: kind, Name: name, Signed: signed, size: size, align: align, rank: rank}
		b.basic = b
		return b
	}
	sizes := []int64{1, number("__SIZEOF_SHORT__", 2), number("__SIZEOF_INT__", 4), number("__SIZEOF_LONG__", 8), 8, 16}
	for rank, name := range []string{"char", "short", "int", "long", "long long", "__int128"} {
		t.integers[rank] = [2]*Type{basic(Int, "unsigned "+name, sizes[rank], rank, false), basic(Int, name, sizes[rank], rank, true)}
	}
	t.integers[RankChar][1].Name = "signed char"
	t.Void = &Type{Kind: Void, Name: "void"}
	t.Bool = basic(Bool, "_Bool", 1, -1, false)
	t.Char = basic(Int, "char", 1, RankChar, macros["__CHAR_UNSIGNED__"] == "")
	t.Half = basic(Float, "_Float16", 2, 0, true)
	t.Float = basic(Float, "float", 4, 1, true)
	t.Double = basic(Float, "double", number("__SIZEOF_DOUBLE__", 8), 2, true)
	t.LongDouble = basic(Float, "long double", number("__SIZEOF_LONG_DOUBLE__", 16), 3, true)
	t.Quad = basic(Float, "_Float128", 16, 4, true)
	t.Int, t.Long = t.Integer(RankInt, true), t.Integer(RankLong, true)
	t.Size, t.Ptrdiff, t.WideChar = t.spelled(macros["__SIZE_TYPE__"]), t.spelled(macros["__PTRDIFF_TYPE__"]), t.spelled(macros["__WCHAR_TYPE__"])
	t.ShortEnums = macros["__ARM_SIZEOF_MINIMAL_ENUM"] == "1"
	return t
}

// spelled returns the integer type that a predefined macro spells out.
func (t *Target) spelled(words string) *Type {
	rank := RankInt + min(strings.Count(words, "long"), 2)
	if strings.Contains(words, "short") {
		rank = RankShort
	}
	return t.Integer(rank, !strings.Contains(words, "unsigned"))
}

// Integer returns the integer type of a rank.
func (t *Target) Integer(rank int, signed bool) *Type {
	if signed {
		return t.integers[rank][1]
	}
	return t.integers[rank][0]
}

// Sized returns the first integer type of at least size bytes.
func (t *Target) Sized(size int64, signed bool) *Type {
	rank := RankChar
	for rank < Rank128 && t.integers[rank][0].size < size {
		rank++
	}
	return t.Integer(rank, signed)
}

// PointerBits returns the width of an address.
func (t *Target) PointerBits() uint8 { return uint8(8 * t.pointerSize) }

// PointerTo returns the type of a pointer to elem.
func (t *Target) PointerTo(elem *Type) *Type {
	if elem.pointer == nil {
		elem.pointer = &Type{Kind: Pointer, Elem: elem, size: t.pointerSize, align: min(t.pointerSize, t.MaxAlign)}
	}
	return elem.pointer
}

// Decay returns the type of the value of an expression of type of.
func (t *Target) Decay(of *Type) *Type {
	switch of.Kind {
	case Array:
		return t.PointerTo(of.Elem)
	case Func:
		return t.PointerTo(of)
	}
	return of.Unqualified()
}

// Promote applies the integer promotions.
func (t *Target) Promote(of *Type) *Type {
	switch {
	case !of.IsInteger():
		return of
	case of.rank >= RankInt:
		return of.basic
	}
	return t.Integer(RankInt, of.Signed || of.size < t.Int.size)
}

// Common applies the usual arithmetic conversions.
func (t *Target) Common(a, b *Type) *Type {
	a, b = t.Promote(a), t.Promote(b)
	for _, kind := range []Kind{Vector, Complex, Float} {
		if a.Kind == kind && (b.Kind != kind || a.rank >= b.rank && a.size >= b.size) {
			return a
		}
		if b.Kind == kind {
			return b
		}
	}
	if a.rank < b.rank {
		a, b = b, a
	}
	if a.Signed && !b.Signed && a.size == b.size {
		return t.Integer(a.rank, false)
	}
	return a
}
