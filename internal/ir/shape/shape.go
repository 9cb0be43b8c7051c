// Package shape reads C types by byte offset: which member lies where, and what
// the source would call it.
package shape

import (
	"slices"
	"strconv"
	"strings"

	"github.com/saturnish/saturnish/internal/ir"
)

// A Type is a type together with the table that its parts are in. Its fields are
// those of a type without size or members if nothing is known.
type Type struct {
	*ir.Type
	table []ir.Type
}

// None is the type of what has no known type.
var None = Type{Type: &ir.Type{}}

// Of returns a type of u.
func Of(u *ir.Unit, id ir.TypeID) Type { return Type{table: u.Types}.part(id) }

func (t Type) part(id ir.TypeID) Type {
	if id == 0 {
		return None
	}
	return Type{&t.table[id], t.table}
}

// Inner returns what a pointer points to, an array holds or a function returns.
func (t Type) Inner() Type { return t.part(t.Elem) }

// Pointer returns the type of the address of a t. It has no size, since it is never loaded.
func (t Type) Pointer() Type {
	table := append(slices.Clip(t.table), ir.Type{}, *t.Type)
	return Type{&ir.Type{Kind: ir.Pointer, Elem: ir.TypeID(len(table) - 1)}, table}
}

// Param returns the type of a signature's i-th parameter.
func (t Type) Param(i int) Type { return t.part(t.Params[i]) }

// Field returns the type of a record's i-th member.
func (t Type) Field(i int) Type { return t.part(t.Fields[i].Type) }

// Tag returns the name of a record without its keyword.
func (t Type) Tag() string { return t.Name[strings.LastIndexByte(t.Name, ' ')+1:] }

// IsRecord reports whether t is a struct or a union.
func (t Type) IsRecord() bool { return t.Kind == ir.Struct || t.Kind == ir.Union }

// IsFunctionPointer reports whether t points to a function.
func (t Type) IsFunctionPointer() bool { return t.Kind == ir.Pointer && t.Inner().Kind == ir.Signature }

// TakesFunction reports whether a signature has a parameter for a callback.
func (t Type) TakesFunction() bool {
	return slices.ContainsFunc(t.Params, func(id ir.TypeID) bool { return t.part(id).IsFunctionPointer() })
}

// Scalar returns the elements of an array of any rank, or else t.
func (t Type) Scalar() Type {
	for t.Kind == ir.Array {
		t = t.Inner()
	}
	return t
}

// Same reports whether two types, perhaps of different units, are alike but for qualifiers.
func (t Type) Same(u Type) bool {
	if t.Kind != u.Kind || t.Name != u.Name {
		return false
	}
	if t.Kind == ir.Pointer || t.Kind == ir.Array {
		return t.Size == u.Size && t.Inner().Same(u.Inner())
	}
	if t.Kind == ir.Signature {
		alike := func(a, b ir.TypeID) bool { return t.part(a).Same(u.part(b)) }
		return t.Inner().Same(u.Inner()) && slices.EqualFunc(t.Params, u.Params, alike)
	}
	return t.Size == u.Size || t.Size == 0 || u.Size == 0
}

// A Part is a member or element, at any depth.
type Part struct {
	Type
	Off  int64
	Path string // as it follows the name of the whole: ".slots[2].next"
	// Overlaid is set if the part shares its bytes with another member of a union.
	Overlaid bool
}

// Member returns the member of a record with the given name.
func (t Type) Member(name string) (Part, bool) {
	i := slices.IndexFunc(t.Fields, func(f ir.Field) bool { return f.Name == name })
	if i < 0 || t.Fields[i].BitField {
		return Part{}, false
	}
	return Part{Type: t}.member(i), true
}

func (p Part) member(i int) Part {
	f := p.Fields[i]
	m := Part{p.part(f.Type), p.Off + f.Off, p.Path + "." + f.Name, p.Overlaid}
	// The members of an anonymous union are listed as the struct's own.
	for j := range p.Fields {
		g := &p.Fields[j]
		m.Overlaid = m.Overlaid || j != i && !g.BitField && g.Off < f.Off+m.Size && f.Off < g.Off+p.part(g.Type).Size
	}
	m.Overlaid = m.Overlaid || p.Kind == ir.Union && len(p.Fields) > 1
	return m
}

func (p Part) element(i int64) Part {
	return Part{p.Inner(), p.Off + i*p.Inner().Size, p.Path + "[" + strconv.FormatInt(i, 10) + "]", p.Overlaid}
}

func (t Type) holds(f *ir.Field, off int64) bool {
	if f.BitField || off < f.Off {
		return false
	}
	m := t.part(f.Type)
	return off < f.Off+m.Size || m.Kind == ir.Array && m.Size == 0
}

// Around returns the parts that the byte at off lies in: t itself, and then from the outside in.
func (t Type) Around(off int64) []Part { return Part{Type: t}.around(make([]Part, 0, 3), off) }

func (p Part) around(parts []Part, off int64) []Part {
	parts = append(parts, p)
	if within := off - p.Off; p.Kind == ir.Array && p.Inner().Size > 0 && within >= 0 && (within < p.Size || p.Size == 0) {
		return p.element(within/p.Inner().Size).around(parts, off)
	}
	for i := range p.Fields {
		if p.holds(&p.Fields[i], off-p.Off) {
			parts = p.member(i).around(parts, off)
		}
	}
	return parts
}

// At returns the part that starts at off and that a pointer to want designates. If no
// part there has that type, it is the outermost one.
func (t Type) At(off int64, want Type) (part Part, ok bool) {
	for _, p := range t.Around(off) {
		switch {
		case p.Off != off:
		case p.Same(want):
			return p, true
		case !ok:
			part, ok = p, true
		}
	}
	return part, ok
}

// ScalarAt returns the innermost part that starts at off, a pointer if there is a choice.
func (t Type) ScalarAt(off int64) (part Part, ok bool) { return ScalarAmong(t.Around(off), off) }

// ScalarAmong is [Type.ScalarAt] for a caller that has the parts around off.
func ScalarAmong(around []Part, off int64) (part Part, ok bool) {
	for _, p := range around {
		if p.Off == off && (!ok || part.Kind != ir.Pointer) {
			part, ok = p, true
		}
	}
	return part, ok
}

// HasPointers reports whether any part of t is a pointer.
func (t Type) HasPointers() bool {
	t = t.Scalar()
	return t.Kind == ir.Pointer || slices.ContainsFunc(t.Fields, func(f ir.Field) bool { return t.part(f.Type).HasPointers() })
}

// Pointers returns up to limit of the pointers in t, and whether those are all.
func (t Type) Pointers(limit int) (parts []Part, all bool) {
	var visit func(p Part) bool
	visit = func(p Part) bool {
		switch {
		case p.Kind == ir.Pointer:
			parts = append(parts, p)
			return len(parts) <= limit
		case p.Kind == ir.Array && p.HasPointers():
			for i := int64(0); i*p.Inner().Size < p.Size; i++ {
				if !visit(p.element(i)) {
					return false
				}
			}
			return p.Size > 0
		}
		for i, f := range p.Fields {
			if p.part(f.Type).HasPointers() && !visit(p.member(i)) {
				return false
			}
		}
		return true
	}
	all = visit(Part{Type: t})
	return parts[:min(len(parts), limit)], all
}

// FieldsAt returns the members that hold a pointer at off, named as in [ir.Access.Field].
func (t Type) FieldsAt(off int64) []string { return t.fieldsAt(nil, off, "") }

func (t Type) fieldsAt(names []string, off int64, owner string) []string {
	if t = t.Scalar(); t.Size > 0 {
		off %= t.Size
	}
	if t.Name != "" {
		owner = t.Tag()
	}
	for _, f := range t.Fields {
		switch m := t.part(f.Type).Scalar(); {
		case !t.holds(&f, off):
		case m.IsRecord():
			names = m.fieldsAt(names, off-f.Off, owner)
		case m.Kind == ir.Pointer && owner != "":
			names = append(names, owner+"."+f.Name)
		}
	}
	return names
}
