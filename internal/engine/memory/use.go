package memory

import (
	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
)

// nullPage bounds the offsets at which a pointer that began as NULL still counts as one.
const nullPage = 1 << 24

// Use checks that p may be dereferenced where g holds, and reports whether the
// path goes on. The step says what uses it.
func (m *Machine) Use(p guards.Term, g guards.Guard, strictness Strictness, step history.Trail) bool {
	var trail *history.Trail
	here := func() *history.Trail {
		if trail == nil {
			trail = m.StepOn(p, step)
		}
		return trail
	}
	crash := guards.False
	for _, t := range m.Targets(p) {
		when := m.B.And(g, t.Guard)
		switch {
		case when == guards.False:
		case t.Cell != nil:
			crash = m.B.Or(crash, m.useCell(t, when, strictness, here))
		case strictness == Dereferenced && t.Off > -nullPage && t.Off < nullPage:
			if t.Null != 0 {
				m.fault(Fault{Kind: NullUse, Holds: m.IsNull(p), Origin: m.nulls.origins[t.Null], Trail: here()}, when)
			}
			crash = m.B.Or(crash, when)
		}
	}
	return crash == guards.False || m.Assume(crash.Not())
}

// Crashes returns where dereferencing p ends the path.
func (m *Machine) Crashes(p guards.Term) guards.Guard {
	crash := guards.False
	for _, t := range m.Targets(p) {
		if t.Cell == nil && t.Off > -nullPage && t.Off < nullPage || t.Cell != nil && t.Cell.Whole().Kind == Uninit {
			crash = m.B.Or(crash, t.Guard)
		}
	}
	return crash
}

// IsNull returns when p is a constant that began as NULL, whichever it is.
func (m *Machine) IsNull(p guards.Term) guards.Guard {
	null := guards.False
	for _, t := range m.AllTargets(p) {
		if t.Null != 0 {
			null = m.B.Or(null, t.Guard)
		}
	}
	return null
}

// useCell returns the guard under which the use ends the path.
func (m *Machine) useCell(t Target, when guards.Guard, strictness Strictness, here func() *history.Trail) guards.Guard {
	c := t.Cell.Whole()
	if c.Kind == Uninit {
		m.fault(Fault{Kind: UninitUse, Holds: t.Guard, Cell: c, Trail: here()}, when)
		return when
	}
	if released := m.B.And(when, m.Facts.Reduce(c.Released)); released != guards.False {
		m.fault(Fault{Kind: ReleasedUse, Holds: t.Guard, Cell: c, Trail: here()}, released)
	}
	if !c.Symbolic() {
		return guards.False
	}
	if first := m.B.And(when, m.Facts.Reduce(c.Used).Not()); first != guards.False {
		nonNull := m.B.And(when, m.Facts.Reduce(m.B.IsZero(c.Term))) == guards.False
		m.Uses = append(m.Uses, Use{c, strictness, m.Late, nonNull, m.When(when), m.OwnPath(m.Guard()), here(), m.At, m.Now()})
		if strictness == Dereferenced {
			c.Used = m.B.Or(c.Used, m.When(when))
		}
	}
	return guards.False
}

// HandOver notes that p is an argument of a call.
func (m *Machine) HandOver(p guards.Term) {
	for _, t := range m.Targets(p) {
		if c := t.Cell; c != nil && c.Symbolic() && t.Off == 0 && m.Facts.Reduce(c.Used) != guards.True {
			m.Uses = append(m.Uses, Use{Cell: c, Strictness: HandedOver, Guard: m.When(t.Guard), At: m.At, Seq: m.Now()})
		}
	}
}

func (m *Machine) fault(f Fault, when guards.Guard) {
	f.Guard, f.Path, f.Late, f.At, f.Seq = m.When(when), m.OwnPath(m.Guard()), m.Late, m.At, m.Now()
	m.Faults = append(m.Faults, f)
}

// Release frees or closes p where g holds. Unsure says that g hangs on values that
// are not known here. An empty family matches any.
func (m *Machine) Release(p guards.Term, g guards.Guard, unsure bool, family string, step history.Trail) {
	for _, t := range m.Targets(p) {
		if family == Descriptor && t.Cell != nil && t.Cell.Whole().Symbolic() && (t.Off != 0 || t.Cell.Kind == Element) {
			t = Target{Cell: m.CellOf(m.Offset(t.Cell.Term, t.Off)), Guard: t.Guard} // another number, not a part of this one
		}
		when := m.B.And(g, t.Guard)
		if t.Cell == nil || when == guards.False {
			continue
		}
		c, trail := t.Cell.Whole(), m.StepOn(p, step)
		if kind, wrong := misrelease(t, family); wrong && !unsure {
			m.fault(Fault{Kind: kind, Holds: t.Guard, Cell: c, Trail: trail}, when)
		}
		if c.Kind != Heap && !c.Symbolic() {
			continue
		}
		tried := m.When(when)
		if c.Symbolic() {
			when = m.B.And(when, m.Facts.Reduce(m.isHandle(c, family)))
		}
		if again := m.B.And(when, m.Facts.Reduce(c.Released)); again != guards.False && !unsure {
			m.fault(Fault{Kind: ReleasedAgain, Holds: t.Guard, Cell: c, Trail: trail}, again)
		}
		release := Release{Cell: t.Cell, Off: t.Off, Family: family, Guard: m.When(when), Tried: tried, Trail: trail, At: m.At, Seq: m.Now()}
		if unsure {
			release.Attempt = m.When(t.Guard)
		}
		m.Releases = append(m.Releases, release)
		c.Released = m.B.Or(c.Released, release.Guard)
		m.Impure, m.anyReleased = true, true
		m.noteEnd(c.Term, release.Guard)
	}
}

// Descriptor is the family of file descriptors, which are ints and fail as -1.
const Descriptor = "descriptor"

// isHandle returns the guard under which releasing an unknown value does anything.
func (m *Machine) isHandle(c *Cell, family string) guards.Guard {
	if family == Descriptor {
		return m.B.Compare(guards.SLt, c.Term, m.B.Const(m.B.Bits(c.Term), 0)).Not()
	}
	return m.B.IsZero(c.Term).Not()
}

func misrelease(t Target, family string) (kind FaultKind, wrong bool) {
	switch c := t.Cell.Whole(); {
	case c.Kind == Uninit:
		return UninitUse, family != Descriptor
	case c.Kind == Local || c.Kind == Global || c.Foreign:
		return NotAllocated, true
	case c.Kind != Heap:
		return 0, false
	case t.Off != 0 && t.Cell.Kind != Element:
		return NotTheStart, true
	default:
		return WrongFamily, family != "" && c.Family != "" && family != c.Family
	}
}
