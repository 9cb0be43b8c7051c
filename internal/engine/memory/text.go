package memory

import (
	"slices"
	"strconv"
	"strings"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/ir"
)

// A Measured is a string whose length the run does not know. That is 0 where Empty holds, and else the unknown Length.
type Measured struct {
	Pointer, Length guards.Term
	Empty           guards.Guard
	Unit            int64  // the size of a character
	Text            string // the source of the pointer
	// AtEntry is set if it is the caller's, and unchanged.
	AtEntry bool
	version int32
}

// StringLength returns the number of characters at p before a NUL. It is the same term as long as the string is.
func (m *Machine) StringLength(p guards.Term, unit int64, text string) guards.Term {
	p = m.Facts.Select(p)
	if known := m.knownLength(p, unit); known != 0 {
		return known
	}
	version := m.Version(p)
	i := slices.IndexFunc(m.Measured, func(s Measured) bool { return s.Pointer == p && s.Unit == unit && s.version == version })
	empty := m.B.IsZero(m.Load(p, unit, false))
	if i < 0 {
		length := m.Invent(m.PtrBits, guards.NonNegative|guards.NonZero, m.Approximate(history.PureCall))
		i, m.Measured = len(m.Measured), append(m.Measured, Measured{p, length, empty, unit, text, m.isAsAtEntry(p), version})
	}
	return m.B.Ite(empty, m.B.Const(m.PtrBits, 0), m.Measured[i].Length)
}

func (m *Contents) isAsAtEntry(p guards.Term) bool {
	set := m.AllTargets(p)
	c := set[0].Cell
	return len(set) == 1 && c != nil && c.Interface && c.Kind != Element && len(m.Slots(c))+len(c.layers) == 0
}

// knownLength returns 0 unless what has been written at p tells.
func (m *Contents) knownLength(p guards.Term, unit int64) (length guards.Term) {
	for _, t := range m.AllTargets(p) {
		if t.Cell == nil || m.Facts.Reduce(t.Guard) == guards.False {
			continue
		}
		mark := m.Facts.Mark()
		m.Facts.Assume(t.Guard)
		n := m.lengthFrom(t.Cell, t.Off, unit, maxStringChoices)
		if m.Facts.Undo(mark); n == 0 {
			return 0
		}
		if length != 0 {
			n = m.B.Ite(m.Facts.Reduce(t.Guard), n, length)
		}
		length = n
	}
	return length
}

// A stretch is what some characters in a row are known to be.
type stretch struct {
	bytes   int64        // how many are not NUL
	rest    guards.Term  // if it is set, so many more characters follow before the NUL
	hangsOn guards.Guard // if it is set, nothing is known until this is
}

func (m *Contents) lengthFrom(c *Cell, start, unit int64, choices int) guards.Term {
	for off := start; c.Kind != Element; {
		switch s := m.stretchAt(c, off, unit); {
		case s.hangsOn != guards.False && choices > 0:
			var lengths [2]guards.Term
			for i, g := range [2]guards.Guard{s.hangsOn, s.hangsOn.Not()} {
				mark := m.Facts.Mark()
				m.Facts.Assume(g)
				lengths[i] = m.lengthFrom(c, start, unit, choices-1)
				if m.Facts.Undo(mark); lengths[i] == 0 {
					return 0
				}
			}
			return m.B.Ite(s.hangsOn, lengths[0], lengths[1])
		case s.rest != 0:
			return m.Offset(s.rest, (off+s.bytes-start)/unit)
		case s.bytes < unit:
			return 0
		default:
			off += s.bytes - s.bytes%unit
		}
	}
	return 0
}

func (m *Contents) stretchAt(c *Cell, off, unit int64) stretch {
	slots, end := m.Slots(c), Everything.Hi
	from, to := overlapping(slots, off, off+unit)
	if from < to {
		if s := slots[from]; s.Off == off && s.Size == unit {
			return m.character(m.Facts.Select(s.Value), unit)
		}
		return stretch{}
	}
	if i := slices.IndexFunc(slots[from:], func(s Slot) bool { return s.Size <= unit }); i >= 0 {
		end = slots[from+i].Off
	}
	for _, l := range slices.Backward(c.layers) {
		switch g := m.Facts.Reduce(l.Guard); {
		case g == guards.False || l.Hi <= off || l.Size > unit:
		case l.Lo > off:
			end = min(end, l.Lo)
		case g != guards.True:
			return stretch{hangsOn: g}
		default:
			return m.initialStretch(l.Source, off+l.Delta, min(end, l.Hi)-off, unit)
		}
	}
	return m.initialStretch(c, off, end-off, unit)
}

func (m *Contents) character(v guards.Term, unit int64) stretch {
	switch n, isZero := m.B.Term(v), m.Facts.Reduce(m.B.IsZero(v)); {
	case isZero == guards.True:
		return stretch{rest: m.B.Const(m.PtrBits, 0)}
	case isZero == guards.False:
		return stretch{bytes: unit}
	case n.Op == guards.Ite:
		return stretch{hangsOn: m.Facts.Reduce(n.G)}
	}
	return stretch{}
}

// initialStretch looks at the first contents of c, of which only some room is in sight.
func (m *Contents) initialStretch(c *Cell, off, room, unit int64) stretch {
	known, isConst := m.B.Signed(c.Length)
	switch {
	case c.Kind == zeros || c.Zeroed:
		return stretch{rest: m.B.Const(m.PtrBits, 0)}
	case c.Unbroken:
		return stretch{bytes: room}
	case c.Length != 0 && c.Off != unit:
	case isConst && off < known*unit:
		return stretch{bytes: min(room, known*unit-off)}
	case isConst && off == known*unit, c.Length != 0 && !isConst && off == 0 && room >= c.Size:
		return stretch{rest: m.Offset(c.Length, -off/unit)}
	case c.Kind == Global && c.Symbol.Decl.Kind == ir.String:
		return m.literalStretch(c, off, room, unit)
	case c.Kind == Global:
		if v := m.constant(c.Symbol, off, uint8(8*unit), false); v != 0 {
			return m.character(v, unit)
		}
	}
	return stretch{}
}

func (m *Contents) literalStretch(c *Cell, off, room, unit int64) (s stretch) {
	text, err := strconv.Unquote(c.Symbol.Decl.Name)
	if err != nil || off < 0 || off > int64(len(text)) {
		return s
	}
	for rest := text[off:]; s.bytes+unit <= room; rest, s.bytes = rest[unit:], s.bytes+unit {
		if int64(len(rest)) < unit || strings.Trim(rest[:unit], "\x00") == "" {
			s.rest = m.B.Const(m.PtrBits, 0)
			break
		}
	}
	return s
}

// FillUnbroken gives a range at p unknown characters of which none is NUL, where g holds.
func (m *Contents) FillUnbroken(p guards.Term, r Range, g guards.Guard, why *history.Mark) {
	m.ranges(p, r, g, func(c *Cell, r Range, exact bool, when guards.Guard) {
		source := m.newNoise(why)
		source.Unbroken = exact
		m.fill(c, Layer{Range: r, Source: source}, when, why)
	})
}

// NoteString says that the range at p, which has just been forgotten, starts with a string of some length.
func (m *Contents) NoteString(p guards.Term, r Range, length guards.Term, unit int64) {
	m.ranges(p, r, guards.True, func(c *Cell, r Range, exact bool, when guards.Guard) {
		if exact && c.Private() {
			source := m.newNoise(m.Approximate(history.RawBytes))
			source.Length, source.Off, source.Size = length, unit, r.Hi-r.Lo
			m.fill(c, Layer{Range: r, Source: source, Delta: -r.Lo}, when, nil)
		}
	})
}
