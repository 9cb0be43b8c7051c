package pointsto

import (
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/ir/shape"
)

// accessed returns the type of the pointer that a load or store accesses, or None.
func (x *extractor) accessed(in *ir.Instr) shape.Type {
	if in.Access.Field != "" {
		if t, ok := x.members[in.Access.Field]; ok {
			return t
		}
		return shape.None
	}
	base := in.A
	if d, ok := x.derived[base.Index]; ok && base.Kind == ir.Register {
		base = d.root
	}
	switch u := x.symbol.Unit; base.Kind {
	case ir.Register:
	case ir.LocalAddr:
		return pointerOrNone(shape.Of(u.Unit, x.locals[base.Index].Type).Scalar())
	case ir.SymbolAddr:
		return pointerOrNone(u.Linked[base.Index].Type().Scalar())
	default:
		return shape.None
	}
	// A cast on the way is not to be seen, so only a pointer to pointers is believed.
	return pointerOrNone(x.types[base.Index].Inner())
}

func pointerOrNone(t shape.Type) shape.Type {
	if t.Kind != ir.Pointer {
		return shape.None
	}
	return t
}

// usedAs returns the type of the variable, member or result that next puts the current result in.
func (x *extractor) usedAs(next *ir.Instr) shape.Type {
	isResult := func(o ir.Operand) bool { return o.Kind == ir.Register && o.Index == int32(x.in.Dst) }
	switch {
	case next.Op == ir.Move && isResult(next.A):
		return x.types[next.Dst]
	case next.Op == ir.Store && isResult(next.B):
		return x.accessed(next)
	case next.Op == ir.Return && isResult(next.A):
		return x.symbol.Type().Inner()
	}
	return shape.None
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
