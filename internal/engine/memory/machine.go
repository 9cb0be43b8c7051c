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
	Bounds
	Mementos []Memento
	// Impure is set once anything may differ between two runs on the same memory.
	Impure bool
}

// New returns a machine at the entry of f.
func New(b *guards.Builder, program *link.Program, f *link.Symbol) *Machine {
	m := new(Machine)
	m.Table, m.Facts, m.sets = newTable(b, program, f), guards.NewFacts(b), &sets{all: [][]Target{nil}}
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
	lost := map[*ir.Instr]bool{} // the rounds of a loop count once
	for _, a := range m.Allocations {
		why := m.Fate(a.Cell).Why
		isLost := why != nil && why.Reason != history.HandedOver
		if isLost && !lost[a.At] {
			t.Lost = append(t.Lost, why.Approximation)
		}
		lost[a.At] = lost[a.At] || isLost
	}
	t.Allocations = len(lost)
	return t
}

// EachWay runs one call under each of the conditions, and merges the outcomes.
func (m *Machine) EachWay(conds []guards.Guard, call func(i int) guards.Term) guards.Term {
	if len(conds) == 1 {
		return call(0)
	}
	var alive []*State
	for i, s := range m.Split(conds...) {
		if s == nil {
			continue
		}
		m.Enter(s)
		if result := call(i); m.Guard() != guards.False {
			m.State.Regs = append(m.State.Regs, result)
			alive = append(alive, m.State)
		}
	}
	if len(alive) == 0 {
		m.Assume(guards.False)
		return 0
	}
	m.Merge(alive)
	last := len(m.State.Regs) - 1
	result := m.State.Regs[last]
	m.State.Regs = m.State.Regs[:last]
	return result
}

// A Memento is a local whose address a library function holds on to.
type Memento struct {
	Cell  *Cell
	By    string
	Guard guards.Guard
}

// Remember notes that a library function holds on to a pointer, in place of the one that it had.
func (m *Machine) Remember(function string, p guards.Term) {
	for i, old := range m.Mementos {
		if old.By == function {
			m.Mementos[i].Guard = m.B.And(old.Guard, m.Guard().Not())
		}
	}
	m.Held(p, func(c *Cell, when guards.Guard) {
		if c.Kind == Local {
			m.Mementos = append(m.Mementos, Memento{c, function, m.When(when)})
		}
	})
}
