package memory

import (
	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
)

// A Snapshot is the contents of a range at one moment, with offsets from the pointer that it was taken at.
type Snapshot struct {
	r     Range
	parts []snapshotPart
}

// A snapshotPart is the snapshot of one target.
type snapshotPart struct {
	guard  guards.Guard
	slots  []Slot
	layers []Layer // the first covers the whole range; none if the contents are unknown
}

// Snapshot records the range r at p, for Paste.
func (m *Contents) Snapshot(p guards.Term, r Range) Snapshot {
	snapshot := Snapshot{r: r}
	for _, t := range m.Targets(p) {
		part := snapshotPart{guard: t.Guard}
		switch c := t.Cell; {
		case c == nil:
			continue
		case c.Kind == Element:
			m.Share(p, r, t.Guard, m.Approximate(history.VariableIndex))
		default:
			part.slots, part.layers = m.contents(c, r.moved(t.Off), t.Off, t.Guard)
		}
		snapshot.parts = append(snapshot.parts, part)
	}
	return snapshot
}

func (m *Contents) contents(c *Cell, r Range, start int64, when guards.Guard) ([]Slot, []Layer) {
	var slots []Slot
	for _, s := range m.Slots(c) {
		if lo, hi := max(s.Off, r.Lo), min(s.end(), r.Hi); lo < hi {
			if hi-lo < s.Size {
				s = Slot{Off: lo, Size: hi - lo, Value: m.bytesOf(s, lo, hi)}
			}
			s.Off -= start
			slots = append(slots, s)
		}
	}
	layers := []Layer{{Range: r.moved(-start), Guard: guards.True, Source: c, Delta: start}}
	for _, l := range c.layers {
		l.Lo, l.Hi = max(l.Lo, r.Lo), min(l.Hi, r.Hi)
		if l.Guard = m.Facts.Reduce(l.Guard); l.Lo >= l.Hi || l.Guard == guards.False {
			continue
		}
		if l.Guard == guards.True && l.Range == r {
			layers = layers[:0]
		}
		layers = append(layers, Layer{Range: l.moved(-start), Guard: l.Guard, Source: l.Source, Delta: l.Delta + start})
	}
	if len(layers) > maxCopiedLayers {
		m.share(c, r, when, m.Approximate(history.Capped))
		layers = nil
	}
	return slots, layers
}

// Paste writes a snapshot at p, where g holds.
func (m *Contents) Paste(p guards.Term, from Snapshot, g guards.Guard) {
	for _, t := range m.Targets(p) {
		for _, part := range from.parts {
			when := m.B.And(g, m.B.And(t.Guard, part.guard))
			if t.Cell == nil || when == guards.False {
				continue
			}
			if t.Cell.Kind == Element || !t.Cell.Interface && !t.Cell.Private() {
				m.escapePart(part, when, m.Approximate(history.Stored))
			}
			if t.Cell.Kind == Element {
				m.Forget(m.Offset(t.Cell.Term, t.Off), from.r, when, m.Approximate(history.VariableIndex))
			} else {
				m.paste(t.Cell, t.Off, from.r, part, when)
			}
		}
	}
}

func (m *Contents) paste(c *Cell, at int64, r Range, part snapshotPart, when guards.Guard) {
	if len(part.layers) == 0 {
		m.fill(c, Layer{Range: r.moved(at), Source: m.newNoise(m.Approximate(history.RawBytes))}, when, nil)
	}
	for _, l := range part.layers {
		m.fill(c, Layer{Range: l.moved(at), Source: l.Source, Delta: l.Delta - at}, m.B.And(when, l.Guard), nil)
	}
	for _, s := range part.slots {
		s.Off += at
		m.put(c, s, when)
	}
}

func (m *Contents) escapePart(part snapshotPart, when guards.Guard, why *history.Mark) {
	for _, s := range part.slots {
		m.Escape(s.Value, when, why)
	}
	for _, l := range part.layers {
		m.ShareSource(l, when, why)
	}
}

// ShareSource lets the caller's pointers escape that a layer has copied.
func (m *Contents) ShareSource(l Layer, when guards.Guard, why *history.Mark) {
	if l.Source.Interface && l.Size == 0 {
		m.noteShare(l.Source, l.moved(l.Delta), m.B.And(when, l.Guard), why)
	}
}
