package ownership

import (
	"regexp"
	"slices"
	"strings"

	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/ir/shape"
	"github.com/saturnish/saturnish/internal/link"
)

// A member is a place that many functions share: a member of a struct by its path from the
// outermost one, a global, or the elements that one of those points to.
type member struct {
	id      int
	name    string // "conn.tcp.host", "table[]"
	field   string // the innermost part, as in [ir.Access.Field]
	inArray bool
	inUnion bool
	isLink  bool // it points to a struct like the one that it is in
	// elements stands for what it points to, and array is the way back.
	elements, array *member
	// inner is the same member of the innermost struct, if that is embedded.
	inner *member
	beliefs
}

// beliefs is what the program shows about a member.
type beliefs struct {
	given    sighting // it gets a new block, or a new reference
	sole     sighting // and nothing else does
	released sighting
	// rests is set if a block is still there when the work that put it there is done.
	rests bool
	// ended is set if it is released other than to make room for the next block.
	ended bool
	// endedAnywhere is set if that is done for more than the objects in some globals.
	endedAnywhere bool
	// destroyed is where a function releases it, and then its holder.
	destroyed sighting
	// passing is set if some function releases the block that it has put there itself.
	passing bool
	// generic is set if it is a void pointer that callers fill in.
	generic bool
	// borrows is set if it is also given pointers that stay somebody else's.
	borrows bool
	// walks is set if it is given the links of a list, as both its head and a cursor are.
	walks bool
	// counted is set if what it is given has a count of references, and so may have other holders.
	counted bool
	// kept is set if something out of sight may hold what it holds.
	kept bool
	// copies lists the members that are given what it holds, while it goes on holding that.
	copies []*member
	// cleanedUp and leftAlone count the local structs in which it is given a block, by what their functions then do.
	cleanedUp, leftAlone int
	counts               sighting // references to its holder
}

// A sighting is a place that is evidence for a belief. The zero value is none.
type sighting struct {
	history.Site
	callee string
}

func (s sighting) seen() bool { return s.Func != "" }

func (s *sighting) note(other sighting) {
	if !s.seen() {
		*s = other
	}
}

// owns reports whether the member is the one that has to release its blocks.
func (m *member) owns() bool {
	return m != nil && (m.given.seen() && (m.released.seen() || m.inner != nil && m.inner.ended && !m.mayHandOn() && !m.counted) || m.sole.seen() && !m.borrows && !m.walks && !m.inUnion && !m.mayHandOn())
}

// staysOwned reports whether the member may still hold a block of its own when its holder goes.
func (m *member) staysOwned() bool {
	return m.owns() && m.rests && !m.isLink && !m.passing && (m.array != nil || !m.generic && (m.inner == nil || !m.inner.generic))
}

// mayHandOn reports whether a block may be released through a copy of the member.
func (m *member) mayHandOn() bool {
	return m.kept || slices.ContainsFunc(m.copies, func(to *member) bool { return to.released.seen() || to.kept })
}

// mayBe reports whether two members may be one place. The first is nil if nothing is known of it.
func (m *member) mayBe(other *member) bool {
	return m == nil || m.field == other.field
}

// onlyBorrows reports whether nothing is ever released by way of the member.
func (m *member) onlyBorrows() bool { return m != nil && !m.released.seen() && !m.mayHandOn() }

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
	members []*member
	byKey   map[memberKey]*member
	places  map[placeKey]*place
	records map[*link.Unit]map[string]shape.Type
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
	return &layout{byKey: map[memberKey]*member{}, places: map[placeKey]*place{}, records: map[*link.Unit]map[string]shape.Type{}}
}

var subscript = regexp.MustCompile(`\[\d+\]`)

// at returns the place at an offset in a type, which is that of a global if one is given.
func (l *layout) at(t shape.Type, global *link.Symbol, off int64) *place {
	key := placeKey{t.Type, global, off}
	p := l.places[key]
	if p != nil {
		return p
	}
	p = &place{off: firstElement(t, off), points: shape.None}
	l.places[key] = p
	part, ok := t.ScalarAt(p.off)
	if !ok || part.IsRecord() || part.IsFunctionPointer() {
		return p
	}
	p.path, p.fields = subscript.ReplaceAllString(part.Path, "[]"), t.FieldsAt(p.off)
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
		p.member.isLink = p.points.IsRecord() && slices.ContainsFunc(t.Around(p.off), func(outer shape.Part) bool { return outer.Same(p.points) })
		if len(p.fields) > 0 {
			p.member.field = p.fields[0]
		}
		l.byKey[id] = p.member
		for _, part := range t.Around(p.off)[1:] {
			if part.Kind == ir.Struct && part.Name != "" && !part.Overlaid {
				p.member.inner = l.at(part.Type, nil, p.off-part.Off).member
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
func firstElement(t shape.Type, off int64) int64 {
	if off == anywhere {
		return off
	}
	if t.Size > 0 && t.Kind == ir.Pointer {
		return 0
	}
	first := off
	for _, part := range t.Around(off) {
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

// A memberSet has a bit for each member.
type memberSet []uint64

func (s memberSet) has(m *member) bool {
	return m != nil && m.id/64 < len(s) && s[m.id/64]>>(m.id%64)&1 != 0
}

func (s *memberSet) add(m *member) {
	s.grow(m.id/64 + 1)
	(*s)[m.id/64] |= 1 << (m.id % 64)
}

func (s *memberSet) addAll(other memberSet) {
	s.grow(len(other))
	for i, word := range other {
		(*s)[i] |= word
	}
}

func (s *memberSet) grow(words int) {
	if words > len(*s) {
		*s = append(*s, make([]uint64, words-len(*s))...)
	}
}

// counterIn finds the count of references in a struct.
func (l *layout) counterIn(t shape.Type) *Counter {
	for _, f := range t.Fields {
		if part, ok := t.ScalarAt(f.Off); ok && part.Kind == ir.Integer {
			if m := l.at(t, nil, f.Off).member; m != nil && m.counts.seen() {
				return &Counter{f.Off, part.Size}
			}
		}
	}
	return nil
}
