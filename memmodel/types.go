package memmodel

import (
	"slices"

	"github.com/saturnish/saturnish/internal/engine/memory"
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/ir/shape"
)

// inArray reports whether the value that c names lies in an element of an array.
func (r *Run) inArray(c *memory.Cell) bool {
	return c.Parent != nil && slices.ContainsFunc(r.x.TypeOf(c.Parent).Around(c.Off), func(p shape.Part) bool { return p.Kind == ir.Array })
}

// memberAt returns the member that lies at off behind one of the caller's pointers, as "tag.name". It is
// empty for a variable, and for an out-parameter. A member of a struct that is not known is ".".
func (r *Run) memberAt(c *memory.Cell, off int64) string {
	t := r.x.TypeOf(c)
	switch members := t.FieldsAt(off); {
	case c.Kind == memory.Global || t.Kind == ir.Pointer:
		return ""
	case len(members) > 0:
		return members[0]
	}
	return "."
}
