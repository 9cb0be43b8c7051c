package memory

import (
	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
)

// nulls keeps the reason for each NULL that is evidence. The constant carries its number as a label.
type nulls struct {
	origins []*history.Trail // by label
	times   []int32
	labels  map[*history.Trail]int32
}

// Null returns a null pointer that is evidence, for the reason given.
func (m *Table) Null(origin *history.Trail) guards.Term {
	label := m.nulls.labels[origin]
	if label == 0 {
		label = int32(len(m.nulls.origins))
		m.nulls.origins, m.nulls.times = append(m.nulls.origins, origin), append(m.nulls.times, m.Now())
		m.nulls.labels[origin] = label
	}
	return m.B.Labelled(m.PtrBits, 0, label)
}

// NullOrigin returns the reason behind the label of a constant; nil for label 0.
func (m *Table) NullOrigin(label int32) *history.Trail { return m.nulls.origins[label] }

// NullTime returns when the NULL with this origin first appeared.
func (m *Table) NullTime(origin *history.Trail) int32 { return m.nulls.times[m.nulls.labels[origin]] }
