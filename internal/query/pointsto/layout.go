package pointsto

import (
	"cmp"

	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/ir/shape"
)

// A member is a pointer in a type, with all the elements of the arrays around it as one.
type member struct {
	Span
	typ shape.Type
}

// layouts remembers the pointers of each type.
type layouts map[*ir.Type][]member

func (l layouts) of(t shape.Type) []member {
	members, ok := l[t.Type]
	if ok {
		return members
	}
	switch {
	case t.Kind == ir.Pointer:
		members = []member{{at(0), t}}
	case t.Kind == ir.Array && t.Inner().Size > 0:
		for _, m := range l.of(t.Inner()) {
			members = append(members, member{m.plus(elements(t)), m.typ})
		}
	}
	for i, f := range t.Fields {
		for _, m := range l.of(t.Field(i)) {
			members = append(members, member{m.plus(at(f.Off)), m.typ})
		}
	}
	if len(members) > maxListedPointers {
		members = []member{{everywhere, shape.None}}
	}
	l[t.Type] = members
	return members
}

// narrow calls visit with the parts of p that can hold a pointer of type want, which may be None.
//
// Without it, an object that reaches a pointer of another type, as through a void
// pointer that many callers share, hands its members to whoever reads that offset,
// and soon everything points everywhere.
func (l layouts) narrow(p Place, want shape.Type, visit func(Span)) {
	if !p.typed {
		visit(p.Span)
		return
	}
	if p.isPool() {
		if want.Kind != ir.Void {
			visit(everywhere)
		}
		return
	}
	for _, m := range l.of(p.Type) {
		span := m.Span
		if p.Kind == Heap && p.Size != p.Type.Size {
			span = span.plus(every(p.Type.Size))
		}
		switch {
		case !span.meets(p.Span) || !interchangeable(m.typ, want):
		case p.Exact():
			visit(p.Span)
			return
		default:
			visit(span)
		}
	}
}

// isPool reports whether o is an array of characters, which other objects may be carved from.
func (o *Object) isPool() bool {
	return (o.Type.Kind == ir.Array || o.Kind == Heap) && o.Type.Scalar().Size == 1
}

// typeOf returns the type of the pointers in a cell, if that is plain.
func (l layouts) typeOf(o *Object, c cell) shape.Type {
	t := c.typ
	for _, m := range l.of(o.Type) {
		if o.typed && m.meets(c.Span) {
			if t.Kind != ir.Void && t.Type != m.typ.Type {
				return shape.None
			}
			t = m.typ
		}
	}
	return t
}

// pointerClass is the same for the pointer types that C lets stand for one another.
// It is empty for those that stand for any.
func pointerClass(t shape.Type) string {
	for t.Kind == ir.Pointer || t.Kind == ir.Array {
		t = t.Inner()
	}
	switch {
	case t.Kind == ir.Void:
		return ""
	case t.Kind == ir.Signature:
		return "()"
	case t.IsRecord():
		return cmp.Or(t.Name, "{}")
	}
	return "0"
}

// interchangeable reports whether a pointer stored as one type may be loaded as the other.
func interchangeable(a, b shape.Type) bool {
	x, y := pointerClass(a), pointerClass(b)
	return x == y || x == "" || y == ""
}
