package memory

import (
	"slices"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/ir"
)

// A Record is what a run did with its pointers, in order. Every guard in it includes the statement guard.
type Record struct {
	Uses         []Use
	Releases     []Release
	Faults       []Fault
	Tests        []Test // of the function itself
	InlinedTests []Test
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
	Path       guards.Guard   // the statement guard alone
	Trail      *history.Trail // nil if HandedOver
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
	Trail   *history.Trail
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
	Path   guards.Guard   // the statement guard alone
	Holds  guards.Guard   // the pointer has the faulty value
	Late   bool           // it is in a round of a loop beyond those unrolled
	Cell   *Cell          // nil for NullUse
	Origin *history.Trail // of the NULL
	Trail  *history.Trail
	At     *ir.Instr
	Seq    int32
}

// A Test is the program's own comparison of a pointer with NULL.
type Test struct {
	Cell   *Cell          // the unknown pointer that is tested, or
	Origin *history.Trail // the NULL that the tested pointer may be
	InLoop bool           // it may be meant for a later round
	Shared bool           // the tested pointer has other targets, which the test may be meant for
	Used   bool           // the pointer has been dereferenced, or ruled out, on every path to the test
	Guard  guards.Guard
	Trail  *history.Trail
	At     *ir.Instr
	Seq    int32
}

// NoteBranch records that the paths of s left the current instruction by one of its arms. It fills in where and when.
func (m *Machine) NoteBranch(s *State, br history.Branch) {
	if m.InlineDepth() == 0 {
		br.Guard, br.Cond, br.At, br.Seq = s.Guard(), s.path.raw, m.At, m.Now()
		m.Branches = append(m.Branches, br)
	}
}

// NoteCallValue records an argument or the result of the current call.
func (m *Machine) NoteCallValue(v guards.Term) {
	if n := m.B.Term(v); m.InlineDepth() == 0 && n.Op != guards.Const && (n.Op == guards.Ite || n.Traits&guards.Pointer == 0) {
		m.CallValues = append(m.CallValues, history.CallValue{Value: v, Guard: m.Guard(), Seq: m.Now()})
	}
}

// NoteTest records that the current instruction compares p with NULL. With roaming set, p is
// a variable that a loop moves on, so the test may be meant for any of its values.
func (m *Machine) NoteTest(p guards.Term, roaming bool) {
	if m.Instr.InMacro {
		return
	}
	targets, own, list := m.Targets(p), m.InlineDepth() == 0, &m.InlinedTests
	if own {
		list = &m.Tests
	}
	for _, t := range m.AllTargets(p) {
		// A NULL that cannot be here any more may have been dereferenced already.
		if own && t.Null != 0 && t.Off == 0 && len(m.Faults) > 0 && !slices.ContainsFunc(targets, t.samePlace) {
			*list = append(*list, Test{Origin: m.NullOrigin(t.Null), Used: true, Trail: m.Here(history.Tested, m.Instr.Text), At: m.At, Seq: m.Now()})
		}
	}
	// If the pointer can be a plain NULL, that is what the test is for.
	explained := slices.ContainsFunc(targets, func(t Target) bool { return t.Cell == nil })
	for _, t := range targets {
		test := Test{Guard: m.When(t.Guard), At: m.At}
		switch {
		case t.Off != 0:
			continue
		case t.Null != 0 && own:
			test.Origin = m.NullOrigin(t.Null)
		case !explained && t.Cell.Symbolic():
			test.Shared, test.InLoop = len(targets) > 1 || roaming, m.Loops > 0
			test.Cell, test.Used, t.Cell.Tested = t.Cell, m.Facts.Reduce(t.Cell.Used) == guards.True, t.Cell.Tested || own
		default:
			continue
		}
		test.Trail, test.Seq = m.Here(history.Tested, m.Instr.Text), m.Now()
		*list = append(*list, test)
	}
}

// WithTestedNulls labels a function's result where it is a pointer that one of the function's tests found
// to be NULL. A test of a parameter, or of one of the arguments given, is only defensive.
func (m *Machine) WithTestedNulls(result guards.Term, tests []Test, args []history.Arg) guards.Term {
	if !m.isPointer(result) {
		return result
	}
	for _, t := range m.Targets(result) {
		if t.Cell == nil || t.Cell.Kind == Param || t.Off != 0 || history.ArgumentText(args, t.Cell.Term) != "" {
			continue
		}
		if i := slices.IndexFunc(tests, func(test Test) bool { return test.Cell == t.Cell }); i >= 0 {
			isNull := m.Facts.Reduce(m.B.And(m.B.And(t.Guard, tests[i].Guard), m.B.IsZero(t.Cell.Term)))
			result = m.B.Ite(isNull, m.Null(tests[i].Trail), result)
		}
	}
	return result
}

// NoteLongRun records that, where g holds, a loop runs more often than it was unrolled.
func (m *Machine) NoteLongRun(g guards.Guard, why *history.Mark, start int32) {
	m.Beyond = m.B.Or(m.Beyond, m.When(g))
	m.LongRuns = append(m.LongRuns, history.LongRun{Guard: m.When(g), Why: why, Start: start})
}
