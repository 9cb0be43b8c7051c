package pointsto

import (
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/shape"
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
		elements := every(t.Inner().Size)
		if t.Size > 0 {
			elements.Last = t.Size - elements.Stride
		}
		for _, m := range l.of(t.Inner()) {
			members = append(members, member{m.plus(elements), m.typ})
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
	if t := p.Type.Scalar(); t.Kind == ir.Integer && t.Size == 1 { // may be a pool that objects are carved from
		if want.Kind != ir.Void {
			visit(p.Span)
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

// interchangeable reports whether a pointer stored as one type may be loaded as the other.
func interchangeable(a, b shape.Type) bool {
	for a.Kind == ir.Pointer && b.Kind == ir.Pointer {
		a, b = a.Inner(), b.Inner()
	}
	untyped := func(t shape.Type) bool { return t.Kind == ir.Void || t.Kind == ir.Integer && t.Size == 1 && !t.Signed }
	return untyped(a) || untyped(b) || a.Kind == b.Kind && (!a.IsRecord() || a.Name == b.Name)
}

// memberTypes gives the type of each member of a unit's records, by its name in [ir.Access.Field].
func memberTypes(u *ir.Unit) map[string]shape.Type {
	types := map[string]shape.Type{}
	var add func(owner string, t shape.Type)
	add = func(owner string, t shape.Type) {
		for i, f := range t.Fields {
			m := t.Field(i).Scalar()
			if _, twice := types[owner+"."+f.Name]; m.IsRecord() && m.Name == "" {
				add(owner, m)
			} else if twice && !types[owner+"."+f.Name].Same(m) {
				types[owner+"."+f.Name] = shape.None // as in two lists that one struct is on
			} else if m.Kind == ir.Pointer {
				types[owner+"."+f.Name] = m
			}
		}
	}
	for id := range u.Types {
		if t := shape.Of(u, ir.TypeID(id)); t.IsRecord() && t.Name != "" {
			add(t.Tag(), t)
		}
	}
	return types
}
