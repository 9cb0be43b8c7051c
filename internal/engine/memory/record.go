package memory

import (
	"slices"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/ir"
)

// A Record is what happened during a run, in order. Every guard in it includes the statement guard.
type Record struct {
	Allocations    []Allocation
	Uses           []Use
	Releases       []Release
	Faults         []Fault
	Tests          []Test
	Branches       []Branch
	Crossings      []Crossing
	Changes        []Change
	Written        []Write
	Shares         []Share
	Touches        []Touch
	GlobalClobbers []GlobalClobber

	// Successes are the guards under which each allocation that may fail does not.
	Successes []guards.Guard
	// Again holds on the paths that come back to the head of some loop.
	Again guards.Guard
	// Beyond holds on the paths that run a loop more often than it was unrolled.
	Beyond guards.Guard
	// Resumed holds on the paths where setjmp returns again, with variables that may have changed.
	Resumed guards.Guard
	// Impure is set once anything may differ between two runs on the same memory.
	Impure bool
	Limits Limits
}

// An Allocation is the making of a heap cell.
type Allocation struct {
	Cell    *Cell
	At      *ir.Instr
	Inlined bool
	Seq     int32
}

// Strictness says what a use needs of its pointer.
type Strictness uint8

// The kinds of use.
const (
	Dereferenced Strictness = iota // it must be valid
	MayBeNull                      // it must be valid or null
	HandedOver                     // it is passed to a function, which is taken to expect a valid one
)

// A Use is the first use, on its paths, of an unknown pointer.
type Use struct {
	Cell       *Cell
	Strictness Strictness
	Late       bool // as for a Fault
	NonNull    bool // the path plainly implies that it is not null
	Guard      guards.Guard
	Path       guards.Guard // the statement guard alone
	Trail      *Trail       // nil if HandedOver
	At         *ir.Instr
	Seq        int32
}

// A Release is the freeing or closing of a cell.
type Release struct {
	Cell   *Cell
	Off    int64
	Family string
	Guard  guards.Guard
	// Tried is Guard, and also where there was nothing to release.
	Tried guards.Guard
	// Attempt is set if Guard hangs on values that are not known here, such as a
	// reference count. It is the guard of the call that may have released.
	Attempt guards.Guard
	// Knowing is set if it is done by a callee that also looks inside the cell.
	Knowing bool
	Trail   *Trail
	At      *ir.Instr
	Seq     int32
}

// A FaultKind is a way in which an operation goes wrong.
type FaultKind uint8

// The kinds of fault.
const (
	NullUse FaultKind = iota
	UninitUse
	ReleasedUse
	ReleasedAgain
	NotAllocated // the release of a local, a global or a literal
	NotTheStart  // the release of a pointer into a block
	WrongFamily
)

// A Fault is an operation that goes wrong if its guard can hold.
type Fault struct {
	Kind   FaultKind
	Guard  guards.Guard
	Path   guards.Guard // the statement guard alone
	Holds  guards.Guard // the pointer has the faulty value
	Late   bool         // it is in a round of a loop beyond those unrolled
	Cell   *Cell        // nil for NullUse
	Origin *Trail       // of the NULL
	Trail  *Trail
	At     *ir.Instr
	Seq    int32
}

// A Test is the program's own comparison of a pointer with NULL.
type Test struct {
	Cell   *Cell  // the unknown pointer that is tested, or
	Origin *Trail // the NULL that the tested pointer may be
	InLoop bool   // it may be meant for a later round
	Shared bool   // the tested pointer has other targets, which the test may be meant for
	Used   bool   // the pointer has been dereferenced, or ruled out, on every path to the test
	Guard  guards.Guard
	Trail  *Trail
	At     *ir.Instr
	Seq    int32
}

// A Branch is one way out of a conditional jump of the function itself.
type Branch struct {
	Guard guards.Guard // of the paths that go this way
	Cond  guards.Guard
	At    *ir.Instr
	Arm   int32 // the index of the successor
	Seq   int32
}

// A Crossing is an integer argument or a result of a call in the function itself.
type Crossing struct {
	Value guards.Term
	Guard guards.Guard
	Seq   int32
}

// A Change is an assignment that may make or drop a reference to a heap cell.
type Change struct {
	Guard  guards.Guard
	Holder *Cell // nil for a register
	Off    int64 // in the holder; or the register
	Value  guards.Term
	Name   *string
	At     *ir.Instr
	Seq    int32
	Ends   bool // no assignment: what Value points to is released, or goes out of scope
}

// A Write is a change to part of a cell.
type Write struct {
	Cell *Cell
	Range
}

// A Share is the escape of whatever pointers the caller has in part of a cell.
type Share struct {
	Cell *Cell
	Range
	Guard guards.Guard
}

func (m *Machine) isPointer(v guards.Term) bool {
	return v != 0 && m.B.Term(v).Traits&guards.Pointer != 0
}

func (m *Machine) noteStore(c *Cell, old []Slot, s Slot, when guards.Guard) {
	if len(m.Allocations) == 0 {
		return
	}
	from, to := overlapping(old, s.Off, s.end())
	if m.isPointer(s.Value) || from < to && m.isPointer(old[from].Value) {
		m.Changes = append(m.Changes, Change{m.When(when), c, s.Off, s.Value, s.Name, m.At, m.tick(), false})
	}
}

// Assign sets a register of the state. The name is nil for one that the function's own source does not name.
func (m *Machine) Assign(reg int32, v guards.Term, name *string) {
	if name != nil && len(m.Allocations) > 0 && (m.isPointer(v) || m.isPointer(m.State.Regs[reg])) {
		m.Changes = append(m.Changes, Change{m.Guard(), nil, int64(reg), v, name, m.At, m.tick(), false})
	}
	m.State.Regs[reg] = v
}

// NoteScopeEnd records that the local at the given address goes out of scope.
func (m *Machine) NoteScopeEnd(address guards.Term) { m.noteEnd(address, m.Guard()) }

func (m *Machine) noteEnd(address guards.Term, g guards.Guard) {
	if len(m.Allocations) > 0 {
		m.Changes = append(m.Changes, Change{Guard: g, Value: address, At: m.At, Seq: m.tick(), Ends: true})
	}
}

// NoteBranch records that the paths of s left the current instruction by one of its arms.
func (m *Machine) NoteBranch(s *State, arm int) {
	if len(m.frames) == 0 {
		m.Branches = append(m.Branches, Branch{s.Guard(), s.path.raw, m.At, int32(arm), m.tick()})
	}
}

// NoteCrossing records an argument or the result of the current call.
func (m *Machine) NoteCrossing(v guards.Term) {
	if n := m.B.Term(v); len(m.frames) == 0 && n.Op != guards.Const && (n.Op == guards.Ite || n.Traits&guards.Pointer == 0) {
		m.Crossings = append(m.Crossings, Crossing{v, m.Guard(), m.tick()})
	}
}

// NoteTest records that the current instruction compares p with NULL.
func (m *Machine) NoteTest(p guards.Term) {
	if len(m.frames) > 0 || m.Instr.InMacro {
		return
	}
	targets := m.Targets(p)
	for _, t := range m.AllTargets(p) {
		// A NULL that cannot be here any more may have been dereferenced already.
		if t.Null != 0 && len(m.Faults) > 0 && !slices.ContainsFunc(targets, t.samePlace) {
			m.Tests = append(m.Tests, Test{Origin: m.origins[t.Null], Used: true, Trail: m.Here(Tested, m.Instr.Text), At: m.At, Seq: m.tick()})
		}
	}
	// If the pointer can be a plain NULL, that is what the test is for.
	explained := slices.ContainsFunc(targets, func(t Target) bool { return t.Cell == nil })
	for _, t := range targets {
		test := Test{Guard: m.When(t.Guard), At: m.At}
		switch {
		case t.Null != 0:
			test.Origin = m.origins[t.Null]
		case !explained && t.Off == 0 && t.Cell.Symbolic():
			test.Shared, test.InLoop = len(targets) > 1, m.Loops > 0
			test.Cell, test.Used, t.Cell.Tested = t.Cell, m.Facts.Reduce(t.Cell.Used) == guards.True, true
		default:
			continue
		}
		test.Trail, test.Seq = m.Here(Tested, m.Instr.Text), m.tick()
		m.Tests = append(m.Tests, test)
	}
}

// Now returns a number that orders what is recorded next after all that has been.
func (m *Machine) Now() int32 { return m.tick() }
