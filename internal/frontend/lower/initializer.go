package lower

import (
	"strconv"

	"modernc.org/cc/v4"

	"github.com/saturnish/saturnish/internal/frontend/ctype"
	"github.com/saturnish/saturnish/internal/ir"
)

// An initial is an initialiser, with its value if that had to be computed for its type.
type initial struct {
	node  *cc.Initializer
	value *value
}

// An entry gives a part of an object its value.
type entry struct {
	place value // its type, offset, member and text; the address is added later
	value value
}

// An initialization is an initialiser flattened to entries, in the order written.
type initialization struct {
	typ     *ctype.Type // with the length of an unsized array filled in
	name    string
	entries []entry
	partial bool  // some entries were left out
	length  int64 // the number of elements that were reached, if typ is an array
}

// A cursor is the next element or member to initialise in an aggregate.
type cursor struct {
	place value
	index int64
}

// initializer evaluates init for an object of type t that goes by name.
func (l *lowerer) initializer(t *ctype.Type, init initial, name string) *initialization {
	in := &initialization{typ: t, name: name}
	place := value{typ: t, where: inMemory, text: name}
	switch {
	case init.value != nil:
		l.initialize(in, place, *init.value)
	case init.node.Case == cc.InitializerExpr:
		l.initialize(in, place, l.expr(init.node.AssignmentExpression))
	default:
		if count, ok := l.tree.Table(l.index(&init.node.Token)); ok {
			in.partial, in.length = true, count
		} else {
			l.list(in, place, init.node.InitializerList, true)
		}
	}
	if t.Kind == ctype.Array && t.Len == ctype.Unsized {
		in.typ = ctype.ArrayOf(t.Elem, in.length)
	}
	return in
}

// takesWhole reports whether v initialises all of an aggregate of type t, and not
// only its first part.
func takesWhole(t *ctype.Type, v value) bool {
	if t.Kind == ctype.Array {
		return v.typ.Kind == ctype.Array && (v.literal && t.Elem.IsInteger() || !t.Elem.IsAggregate() && t.Elem.Kind != ctype.Pointer && ctype.Compatible(t, v.typ))
	}
	return t.Record == v.typ.Record
}

// initialize adds the entries by which v sets all of place.
func (l *lowerer) initialize(in *initialization, place, v value) {
	switch t := place.typ; {
	case t.Kind == ctype.Array && v.typ.Kind != ctype.Array:
		l.failf(v.src.First, "an array needs braces or a string")
	case t.Kind == ctype.Array && v.literal:
		l.initializeText(in, place, v)
	case t.Kind == ctype.Array:
		in.entries = append(in.entries, entry{place, v})
	default:
		in.entries = append(in.entries, entry{place, l.convert(l.rvalue(v), t)})
	}
	if place.typ == in.typ && v.typ.Kind == ctype.Array {
		in.length = v.typ.Len
	}
}

func (l *lowerer) initializeText(in *initialization, place, v value) {
	contents, width := l.entities[v.op.Index].contents, place.typ.Elem.Size()
	count := int64(len(contents)) / width
	if place.typ.Len >= 0 {
		count = min(count, place.typ.Len)
	}
	if count > maxConstants || len(in.entries) > maxEntries || width > 4 {
		in.partial = true
		return
	}
	for i := range count {
		var unit int64
		for j := range width {
			unit |= int64(contents[i*width+j]) << (8 * j)
		}
		in.entries = append(in.entries, entry{l.part(cursor{place, i}), l.integerConstant(unit, place.typ.Elem, v.src)})
	}
}

// list adds the entries of a list in braces.
func (l *lowerer) list(in *initialization, place value, items *cc.InitializerList, outermost bool) {
	if !place.typ.IsAggregate() {
		l.scalarList(in, place, items)
		return
	}
	stack := []cursor{{place: place}}
	for ; items != nil; items = items.InitializerList {
		var ranges []repeat
		if items.Designation != nil {
			stack, ranges = l.designate(stack[:1], items.Designation.DesignatorList)
		} else if stack = settle(stack); exhausted(stack[0]) {
			return // gcc only warns of excess elements
		}
		first := len(in.entries)
		if init := items.Initializer; init.Case == cc.InitializerInitList {
			part := l.part(stack[len(stack)-1])
			if items.Designation != nil {
				first = in.erase(part)
			}
			_, isTable := l.tree.Table(l.index(&init.Token))
			in.partial = in.partial || isTable
			l.list(in, part, init.InitializerList, false)
		} else if v := l.expr(init.AssignmentExpression); v.literal && len(stack) == 1 && stack[0].index == 0 && items.Designation == nil && takesWhole(place.typ, v) {
			l.initialize(in, place, v) // char s[] = {"text"}
			return
		} else {
			stack = l.element(in, stack, v)
		}
		for _, r := range ranges {
			in.replicate(first, r)
			l.spend(entryCost * (len(in.entries) - first))
		}
		if outermost {
			in.length = max(in.length, stack[0].index+1)
		}
		stack[len(stack)-1].next()
	}
}

// scalarList handles braces around a scalar, and the elements of a vector.
func (l *lowerer) scalarList(in *initialization, place value, items *cc.InitializerList) {
	switch {
	case items == nil:
	case isUnknown(place.typ) && (items.InitializerList != nil || items.Designation != nil):
		l.failf(l.last, "the members of this type are not known")
	case place.typ.Kind == ctype.Vector || place.typ.Kind == ctype.Complex:
		l.list(&initialization{}, l.parts(place), items, false)
		in.partial = true
	case items.Initializer.Case == cc.InitializerInitList:
		l.list(in, place, items.Initializer.InitializerList, false)
	default:
		l.initialize(in, place, l.expr(items.Initializer.AssignmentExpression))
	}
}

// element gives v to the part at the cursor, entering aggregates whose braces are left out.
func (l *lowerer) element(in *initialization, stack []cursor, v value) []cursor {
	for !exhausted(stack[0]) {
		part := l.part(stack[len(stack)-1])
		if !part.typ.IsAggregate() || takesWhole(part.typ, v) {
			l.initialize(in, part, v)
			break
		}
		if part.typ.Size() == 0 && part.typ.Len != ctype.Unsized {
			break // as in gcc, an empty aggregate swallows the value
		}
		stack = settle(append(stack, cursor{place: part}))
	}
	return stack
}

func exhausted(c cursor) bool {
	if t := c.place.typ; t.Kind == ctype.Array {
		return t.Len >= 0 && c.index >= t.Len
	}
	return c.index >= int64(len(c.place.typ.Record.Complete().Fields))
}

func (c *cursor) next() {
	if c.index++; c.place.typ.Kind == ctype.Union {
		c.index = int64(len(c.place.typ.Record.Fields))
	}
}

// settle moves on to the next part that takes a value, leaving aggregates that are full.
func settle(stack []cursor) []cursor {
	for {
		top := &stack[len(stack)-1]
		switch r := top.place.typ.Record; {
		case exhausted(*top) && len(stack) > 1:
			stack = stack[:len(stack)-1]
			stack[len(stack)-1].next()
		case !exhausted(*top) && r != nil && r.Fields[top.index].BitField && r.Fields[top.index].Name == "":
			top.index++
		default:
			return stack
		}
	}
}

// part returns the element or member at c.
func (l *lowerer) part(c cursor) value {
	v := c.place
	if v.typ.Kind == ctype.Array {
		if v.typ, v.off = v.typ.Elem, v.off+c.index*v.typ.Elem.Size(); v.text != "" {
			v.text += "[" + strconv.FormatInt(c.index, 10) + "]"
		}
		return v
	}
	v = member(v, int(c.index))
	if v.text = c.place.text; v.text != "" && v.field.Name != "" {
		v.text += "." + v.field.Name
	}
	return v
}

// A repeat is a range in a designator: count more copies, each stride bytes further back.
type repeat struct{ count, stride int64 }

// designate moves the cursors to the part that a designation names, or the last of a range.
func (l *lowerer) designate(stack []cursor, list *cc.DesignatorList) ([]cursor, []repeat) {
	var ranges []repeat
	for ; list != nil; list = list.DesignatorList {
		d, t := list.Designator, stack[len(stack)-1].place.typ
		var path []int
		switch {
		case t.Kind == ctype.Array && d.ConstantExpression != nil:
			index := l.integer(d.ConstantExpression)
			if d.ConstantExpression2 != nil {
				last := l.integer(d.ConstantExpression2)
				ranges, index = append(ranges, repeat{last - index, t.Elem.Size()}), last
			}
			if index >= 0 && (index < t.Len || t.Len < 0 && index < maxObject/max(t.Elem.Size(), 1)) {
				path = []int{int(index)}
			}
		case t.Record != nil && d.Case == cc.DesignatorField:
			path = l.findMember(t.Record, l.index(&d.Token2))
		case t.Record != nil && d.Case == cc.DesignatorField2:
			path = l.findMember(t.Record, l.index(&d.Token))
		}
		if path == nil {
			l.failf(l.last, "this designator names no part of the object")
		}
		for n, i := range path {
			top := &stack[len(stack)-1]
			if top.index = int64(i); n < len(path)-1 || list.DesignatorList != nil {
				stack = append(stack, cursor{place: l.part(*top)})
			}
		}
	}
	return stack, ranges
}

// erase drops the earlier entries within place, which new braces set afresh, and
// returns how many remain. Tables in rising order, the usual case, cost nothing.
func (in *initialization) erase(place value) int {
	from, to := place.off, place.off+place.typ.Size()
	if n := len(in.entries); n == 0 || n > maxConstants || !place.typ.IsAggregate() {
		return n
	}
	kept := in.entries[:0]
	for _, e := range in.entries {
		if e.place.off < from || e.place.off >= to {
			kept = append(kept, e)
		}
	}
	in.entries = kept
	return len(kept)
}

func (in *initialization) replicate(first int, r repeat) {
	item := in.entries[first:]
	if len(item) == 0 {
		return
	}
	if r.count > (maxEntries-int64(len(in.entries)))/int64(len(item)) {
		in.partial = true
		return
	}
	for i := range r.count {
		for _, e := range item {
			e.place.off -= (i + 1) * r.stride
			in.entries = append(in.entries, e)
		}
	}
}

func (l *lowerer) compoundLiteral(n *cc.PostfixExpression) value {
	t := l.typeName(n.TypeName)
	first := l.index(&n.Token)
	src := between(first, l.file.Closing(l.index(&n.Token3)))
	init := initial{node: &cc.Initializer{Case: cc.InitializerInitList, Token: n.Token3, InitializerList: n.InitializerList}}
	if l.lacksHeader() && isUnknown(l.completed(t)) {
		v := l.temporary(l.unknownType(), src)
		l.store(v, l.unknownUse(src))
		return v
	}
	in := l.initializer(t, init, l.text(src))
	if l.static {
		e := l.unlinked("literal", t, first)
		l.setInit(e, in)
		e.literal = in
		return value{typ: e.typ, where: inMemory, op: l.addressOfEntity(e), src: src, at: first}
	}
	v := l.temporary(in.typ, src)
	l.fill(v.op, in, first)
	if v.typ = in.typ; !l.silent {
		l.enliven(&object{kind: slot, op: v.op})
	}
	if len(in.entries) == 1 && t.IsInteger() && in.entries[0].value.op.Kind == ir.Const {
		v.object = &object{known: in.entries[0].value.op, constexpr: true}
	}
	return v
}
