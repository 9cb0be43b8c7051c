package memory

import (
	"strings"

	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/ir/shape"
)

// TypeOf returns the type of the memory that a cell names, as far as the function's own declarations tell.
func (m *Table) TypeOf(c *Cell) shape.Type {
	unit := m.Func.Unit.Unit
	switch c.Kind {
	case Global:
		return shape.Of(c.Symbol.Unit.Unit, c.Symbol.Decl.Type)
	case Param:
		return shape.Of(unit, c.Var.Type).Inner()
	case Local:
		for i := range m.Body.Locals { // one of an inlined callee has its type in another table
			if c.Var == &m.Body.Locals[i] {
				return shape.Of(unit, c.Var.Type)
			}
		}
	case Loaded:
		if part, ok := m.TypeOf(c.Parent).ScalarAt(c.Off); ok && part.Kind == ir.Pointer {
			return part.Inner()
		}
	default:
	}
	return shape.None
}

// Hole stands for the parameter in an access path.
const Hole = "\x00"

// AccessPath returns C for a pointer that was loaded from behind a parameter or from a global, or "" if the types do not tell.
func (m *Table) AccessPath(c *Cell) string {
	if c.Kind != Loaded {
		return ""
	}
	part, ok := m.TypeOf(c.Parent).ScalarAt(c.Off)
	holder := m.AccessPath(c.Parent)
	switch {
	case !ok || part.Kind != ir.Pointer:
		return ""
	case c.Parent.Kind == Global:
		name := c.Parent.Symbol.Name()
		return name[strings.LastIndexByte(name, '.')+1:] + part.Path // a static local is "function.name"
	case c.Parent.Kind == Param:
		holder = Hole
	case holder == "":
		return ""
	}
	return history.Behind(holder, part.Path)
}

// IntegerMember returns the name of the member that c was loaded from, if it is an integer behind a parameter, or else "".
func (m *Table) IntegerMember(c *Cell) string {
	part, ok := m.TypeOf(c.Parent).ScalarAt(c.Off)
	if !ok || part.Kind != ir.Integer || c.Root().Kind != Param {
		return ""
	}
	name, _, _ := strings.Cut(part.Path[strings.LastIndexByte(part.Path, '.')+1:], "[")
	return name
}
