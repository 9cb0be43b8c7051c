package ownership

import (
	"fmt"
	"slices"

	"github.com/saturnish/saturnish/internal/engine/history"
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
	// staged is set if some function hands its block on to a callee, and clears it.
	staged bool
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
	return m.owns() && m.rests && !m.isLink && !m.passing && (m.ended || !m.staged && !m.mayHandOn()) && (m.array != nil || !m.generic && (m.inner == nil || !m.inner.generic))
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

// shareBeliefs lets the members of embedded structs and those of the structs themselves learn from each other.
func (l *layout) shareBeliefs() {
	for _, m := range l.members {
		if m.inner != nil && m.inner.passing && !m.inner.ended {
			m.passing = true
		}
	}
	for _, m := range l.members { // a struct may only ever be filled and emptied as part of a larger one
		if inner := m.inner; inner != nil && !m.passing {
			inner.ended, inner.rests = inner.ended || m.ended, inner.rests || m.rests
			if !inner.given.seen() {
				inner.given, inner.sole = m.given, m.sole
			}
		}
	}
}

// evidence cites why a member is believed to own its blocks.
func (m *member) evidence() []history.Step {
	given := m.sole
	given.note(m.given)
	note := fmt.Sprintf("'%s' is given a block here", m.name)
	if given.callee != "" {
		note = fmt.Sprintf("'%s' is given a block by %s()", m.name, given.callee)
	}
	steps := []history.Step{{Site: given.Site, Note: note}}
	if m.released.seen() {
		steps = append(steps, history.Step{Site: m.released.Site, Note: fmt.Sprintf("%s() releases it here, so it owns the block", m.released.callee)})
	}
	return steps
}
