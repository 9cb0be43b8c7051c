package memory

import (
	"errors"
	"fmt"
	"slices"

	"github.com/saturnish/saturnish/guards"
)

// Verify checks the invariants of the current state, and of the guarded cell set of
// each pointer in it. It is for tests, since it asks the solver a good deal.
func (m *Machine) Verify(solver *guards.Solver) error {
	m = m.Fork(m.State)
	for _, c := range m.Cells[1:] {
		if err := m.verifyCell(c, solver); err != nil {
			return fmt.Errorf("cell %d: %w", c.ID, err)
		}
	}
	for i, v := range m.State.Regs {
		if err := m.verifyPointer(v, solver); err != nil {
			return fmt.Errorf("register %d: %w", i, err)
		}
	}
	return nil
}

func (m *Machine) verifyCell(c *Cell, solver *guards.Solver) error {
	switch fate := m.Fate(c); {
	case c.Parent != nil && (c.Parent.ID >= c.ID || c.Interface != c.Parent.Interface):
		return errors.New("its access path does not continue that of its parent")
	case (c.Kind == Vague || c.Forgotten) && m.MarkOf(c.Term) == nil:
		return errors.New("it was invented without a mark")
	case fate.Escaped != guards.False && fate.Why == nil:
		return errors.New("it has escaped without a mark")
	}
	slots := m.Slots(c)
	for i, s := range slots {
		switch {
		case i > 0 && slots[i-1].end() > s.Off:
			return fmt.Errorf("the slot at %d overlaps the one before it", s.Off)
		case s.Value == 0 || int64(m.B.Bits(s.Value)) != 8*s.Size:
			return fmt.Errorf("the slot at %d has no value of its size", s.Off)
		}
		if err := m.verifyPointer(s.Value, solver); err != nil {
			return fmt.Errorf("the slot at %d: %w", s.Off, err)
		}
	}
	return nil
}

func (m *Machine) verifyPointer(v guards.Term, solver *guards.Solver) error {
	if !m.isPointer(v) {
		return nil
	}
	return m.VerifySet(m.AllTargets(v), guards.True, solver)
}

// VerifySet checks that the places of a guarded cell set are distinct, and that
// its guards are disjoint and cover every case in which within holds.
func (m *Pointers) VerifySet(set []Target, within guards.Guard, solver *guards.Solver) error {
	covered := guards.False
	for i, t := range set {
		if slices.ContainsFunc(set[:i], t.samePlace) {
			return fmt.Errorf("member %d repeats a place", i)
		}
		if solver.Solve(m.B.And(within, m.B.And(covered, t.Guard))) == guards.Satisfiable {
			return fmt.Errorf("the guard of member %d overlaps an earlier one", i)
		}
		covered = m.B.Or(covered, t.Guard)
	}
	if solver.Solve(m.B.And(within, covered.Not())) == guards.Satisfiable {
		return errors.New("the guards leave a case out")
	}
	return nil
}
