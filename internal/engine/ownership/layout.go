package ownership

import (
	"regexp"
	"slices"
	"strings"

	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/ir/shape"
	"github.com/saturnish/saturnish/internal/link"
)

// A place is what lies at an offset behind a pointer.
type place struct {
	off    int64 // with each index into an array taken as 0
	path   string
	points shape.Type
	fields []string
	member *member // nil unless it is part of a struct with a name, or of a global
}

// A layout knows the members of all types.
type layout struct {
	members  []*member
	byKey    map[memberKey]*member
	places   map[placeKey]*place
	records  map[*link.Unit]map[string]shape.Type
	integers map[*ir.Type][]integer
	// embedded has the structs that are also members of others.
	embedded map[memberKey]bool
}

// A memberKey is the same in every unit. The size tells apart structs of different files that share a tag.
type memberKey struct {
	holder    string
	size, off int64
}

type placeKey struct {
	holder *ir.Type
	global *link.Symbol
	off    int64
}

func newLayout() *layout {
	return &layout{
		integers: map[*ir.Type][]integer{}, byKey: map[memberKey]*member{}, places: map[placeKey]*place{}, records: map[*link.Unit]map[string]shape.Type{},
		embedded: map[memberKey]bool{},
	}
}

var subscript = regexp.MustCompile(`\[\d+\]`)

// at returns the place at an offset in a type, which is that of a global if one is given.
func (l *layout) at(t shape.Type, global *link.Symbol, off int64) *place {
	key := placeKey{t.Type, global, off}
	p := l.places[key]
	if p != nil {
		return p
	}
	around := t.Around(off)
	p = &place{off: firstElement(t, around, off), points: shape.None}
	if l.places[key] = p; p.off != off {
		around = t.Around(p.off)
	}
	part, ok := shape.ScalarAmong(around, p.off)
	if !ok || part.IsRecord() || part.IsFunctionPointer() {
		return p
	}
	if p.path, p.fields = part.Path, t.FieldsAt(p.off); strings.Contains(p.path, "[") {
		p.path = subscript.ReplaceAllString(p.path, "[]")
	}
	if part.Kind == ir.Pointer {
		p.points = part.Inner()
	}
	holder, name := t.Name, t.Tag()
	if global != nil {
		holder, name = global.Key, variableName(global)
	} else if !t.IsRecord() || holder == "" {
		return p
	}
	id := memberKey{holder, t.Size, p.off}
	if p.member = l.byKey[id]; p.member == nil {
		p.member = l.add(member{name: name + p.path, inArray: strings.Contains(p.path, "["), inUnion: part.Overlaid})
		p.member.isLink = p.points.IsRecord() && slices.ContainsFunc(around, func(outer shape.Part) bool { return outer.Same(p.points) })
		if len(p.fields) > 0 {
			p.member.field = p.fields[0]
		}
		l.byKey[id] = p.member
		for _, part := range around[1:] {
			if part.Kind == ir.Struct && part.Name != "" && !part.Overlaid {
				p.member.inner, l.embedded[keyOf(part.Type)] = l.at(part.Type, nil, p.off-part.Off).member, true
			}
		}
	}
	return p
}

// variableName returns a global's name without that of the function which a static local is in.
func variableName(s *link.Symbol) string { return s.Name()[strings.LastIndexByte(s.Name(), '.')+1:] }

func (l *layout) add(m member) *member {
	m.id = len(l.members)
	l.members = append(l.members, &m)
	return &m
}

// elementsOf returns the one member that stands for all pointers in the array that m points to.
func (l *layout) elementsOf(m *member) *member {
	if m.elements == nil {
		m.elements = l.add(member{name: m.name + "[]", field: m.field, inArray: true, inUnion: m.inUnion, array: m})
	}
	return m.elements
}

// firstElement returns where an offset would lie if every array around it had one element.
func firstElement(t shape.Type, around []shape.Part, off int64) int64 {
	if off == anywhere {
		return off
	}
	if t.Size > 0 && t.Kind == ir.Pointer {
		return 0
	}
	first := off
	for _, part := range around {
		if size := part.Inner().Size; part.Kind == ir.Array && size > 0 && off >= part.Off && (part.Size == 0 || off < part.Off+part.Size) {
			first -= (off - part.Off) / size * size
		}
	}
	return first
}

// record returns the struct of a unit that has a tag.
func (l *layout) record(u *link.Unit, tag string) (shape.Type, bool) {
	if l.records[u] == nil {
		l.records[u] = map[string]shape.Type{}
		for id := range u.Types {
			if t := shape.Of(u.Unit, ir.TypeID(id)); t.IsRecord() && t.Size > 0 {
				l.records[u][t.Tag()] = t
			}
		}
	}
	t, ok := l.records[u][tag]
	return t, ok
}

// counterIn finds the count of references in a struct.
func (l *layout) counterIn(t shape.Type) *Counter {
	if len(t.Fields) == 0 {
		return nil
	}
	integers, ok := l.integers[t.Type]
	if !ok {
		for _, f := range t.Fields {
			if part, ok := t.ScalarAt(f.Off); ok && part.Kind == ir.Integer {
				integers = append(integers, integer{Counter: Counter{f.Off, part.Size}})
			}
		}
		l.integers[t.Type] = integers
	}
	for i := range integers {
		n := &integers[i]
		if n.place == nil {
			n.place = l.at(t, nil, n.Off)
		}
		if m := n.place.member; m != nil && m.counts.seen() {
			return &Counter{n.Off, n.Size}
		}
	}
	return nil
}

// An integer is a member of a struct that could be its count.
type integer struct {
	Counter
	place *place
}
