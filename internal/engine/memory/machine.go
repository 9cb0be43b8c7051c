package memory

import (
	"slices"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/link"
)

// A Machine is the memory of one function's run. It is built in layers, each of which
// knows only those below it: [Table], [Paths], [Pointers] and [Contents]. The machine
// itself checks the uses and releases of pointers, and records them.
type Machine struct {
	Contents
	Record
	history.Route
	// Impure is set once anything may differ between two runs on the same memory.
	Impure bool
}

// New returns a machine at the entry of f.
func New(b *guards.Builder, program *link.Program, f *link.Symbol) *Machine {
	m := new(Machine)
	m.Table, m.Facts, m.targets = newTable(b, program, f), guards.NewFacts(b), map[guards.Term][]Target{}
	m.Enter(&State{path: &path{guard: guards.True}})
	return m
}

// Fork returns a copy of a machine whose run is over, in one of its states. The copy may
// narrow its path, write slots and let cells escape, and none of that shows in m.
func (m *Machine) Fork(s *State) *Machine {
	fork := *m
	fork.fates = slices.Clone(m.fates)
	fork.Escapes, fork.Shares, fork.Written = slices.Clip(m.Escapes), slices.Clip(m.Shares), slices.Clip(m.Written)
	fork.Allocations, fork.Changes, fork.Touches = slices.Clip(m.Allocations), slices.Clip(m.Changes), slices.Clip(m.Touches)
	fork.linkStores = slices.Clip(m.linkStores)
	fork.Facts, fork.entered = guards.NewFacts(m.B), nil
	fork.Enter(s.Clone())
	return &fork
}

// Tally counts the run's approximations.
func (m *Machine) Tally() (t history.Tally) {
	for _, mark := range m.Marks() {
		if !mark.Inherited {
			t.Sites[mark.Reason]++
		}
	}
	counted := map[*ir.Instr]bool{} // the rounds of a loop count once
	for _, a := range m.Allocations {
		if why := m.Fate(a.Cell).Why; why != nil && !counted[a.At] {
			counted[a.At] = true
			t.Lost = append(t.Lost, why.Approximation)
		}
	}
	return t
}
