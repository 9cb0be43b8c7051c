package ownership

import (
	"cmp"
	"math"
	"strings"

	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/ir/shape"
	"github.com/saturnish/saturnish/internal/link"
)

// A valueID indexes the values of one function. Zero is none.
type valueID int32

// An origin is where a pointer comes from.
type origin uint8

const (
	parameter origin = iota + 1
	result           // of a call
	local            // the address of one
	global           // likewise
	content          // whatever a place holds, at any time
	distant          // the same, for a member of an object that has no name here
)

// anywhere is the offset of the content that stands for all contents of a holder.
const anywhere = math.MinInt32

// A value is a pointer as one function names it.
type value struct {
	origin origin
	depth  uint8
	// blurred is set if some register that may hold it has too many values to list it.
	blurred bool
	parent  valueID // the holder of a content
	index   int64   // the number of a parameter, or the offset of a content
	points  shape.Type
	name    string
	member  *member
	home    *member // where the function stores it, if it is an array of pointers
	symbol  *link.Symbol
}

// array returns the member whose elements a value points to, or nil.
func (v *value) array() *member { return cmp.Or(v.member, v.home) }

// A ref is a pointer into what a value points to. A variable index counts as 0.
type ref struct {
	value valueID
	// inside is set if it has been moved by arithmetic, other than to a member.
	inside bool
	off    int64
}

func refAt(id valueID, off int64) ref { return ref{value: id, off: off} }

// A valueTable makes the values of one function.
type valueTable struct {
	*layout
	values   []value
	contents contentTable
	distants map[*member]valueID
}

func (t *valueTable) newValue(v value) valueID {
	t.values = append(t.values, v)
	return valueID(len(t.values) - 1)
}

func (t *valueTable) placeAt(at ref) *place {
	holder := &t.values[at.value]
	return t.at(holder.points, holder.symbol, at.off)
}

// content returns the value that is held at a place. If the holder's type does not say which member that is, the hint does.
func (t *valueTable) content(at ref, hint *member) valueID {
	if id := t.contents.at(at.value, at.off); id != 0 {
		if t.values[id].member == nil {
			t.values[id].member = hint
		}
		return id
	}
	holder, p := t.values[at.value], t.placeAt(at)
	m := p.member
	if m == nil && at.off != anywhere {
		if m = hint; holder.array() != nil && holder.points.Kind == ir.Pointer {
			m = t.elementsOf(holder.array())
		}
	}
	id := t.contents.at(at.value, p.off)
	switch {
	case id != 0:
	case m != nil && holder.member == m && t.values[holder.parent].member == m: // the rest of a list
		id = at.value
	case holder.depth >= maxDepth:
		id = t.distant(m, p.points)
	default:
		id = t.newValue(value{origin: content, depth: holder.depth + 1, parent: at.value, index: p.off, points: p.points, member: m})
	}
	t.contents.set(at.value, at.off, id)
	t.contents.set(at.value, p.off, id)
	return id
}

func (t *valueTable) distant(m *member, points shape.Type) valueID {
	if t.distants[m] == 0 {
		t.distants[m] = t.newValue(value{origin: distant, depth: maxDepth, points: points, member: m})
	}
	return t.distants[m]
}

// root returns the start of a value's access path.
func (t *valueTable) root(id valueID) valueID {
	for t.values[id].parent != 0 {
		id = t.values[id].parent
	}
	return id
}

// inLocal reports whether a value is held by a local variable.
func (t *valueTable) inLocal(id valueID) bool { return t.values[t.values[id].parent].origin == local }

// nameOf returns how the source can refer to a value, or "".
func (t *valueTable) nameOf(id valueID) string {
	v := &t.values[id]
	if v.name != "" || v.origin != content {
		return v.name
	}
	holder, path := t.nameOf(v.parent), t.placeAt(refAt(v.parent, v.index)).path
	switch from := t.values[v.parent].origin; {
	case holder == "":
		return ""
	case from == local || from == global:
		return holder + path
	case path == "" && t.values[v.parent].member != nil:
		return holder + "[]"
	case strings.HasPrefix(holder, "*"):
		return history.Behind("("+holder+")", path)
	}
	return history.Behind(holder, path)
}

// retype notes that a value is used as a pointer to to. Of a struct and one that is derived from it, the larger counts.
func (t *valueTable) retype(id valueID, to shape.Type) {
	v := &t.values[id]
	switch {
	case v.origin == local || v.origin == global:
	case !v.points.IsRecord() && v.points.Kind != ir.Pointer && (to.IsRecord() || to.Kind == ir.Pointer), v.points.Kind == ir.Void:
		v.points = to
	case to.IsRecord() && to.Size > v.points.Size:
		if base, ok := to.At(0, v.points); v.points.Size == 0 || ok && base.Same(v.points) {
			v.points = to
		}
	}
}
