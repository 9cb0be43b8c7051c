package memmodel

import (
	"slices"
	"strings"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/engine/memory"
	"github.com/saturnish/saturnish/internal/ir"
)

// A Run is one function, executed.
type Run struct {
	x         *execution
	exit      *memory.Machine // a fork of the machine at the exit, so that listing events leaves the run as it is
	solver    *guards.Solver
	params    []guards.Term
	result    guards.Term
	returns   bool
	undecided bool
	events    map[Kind][]Event
	edges     []edge
}

// Function returns the name of the function.
func (r *Run) Function() string { return r.x.Func.Name() }

// Guards returns the builder of the events' guards, to combine them with.
func (r *Run) Guards() *guards.Builder { return r.x.B }

// A Kind is a kind of event.
type Kind uint8

// The kinds of event, and the Origin of each.
const (
	Allocate        Kind = iota // a block or handle is obtained, here or from a callee
	Release                     // one is freed or closed; the allocation, if it was seen
	Lose                        // the last reference to one is dropped; the allocation
	UseNull                     // NULL is dereferenced; what says that it is NULL
	UseUninit                   // a pointer without a value is used; its declaration or allocation
	UseReleased                 // the release
	ReleaseAgain                // the first release
	ReleaseNonHeap              // a local, global or literal is released
	ReleaseInterior             // a pointer into a block is released; the allocation
	ReleaseMismatch             // one is released by a function of another family; the allocation
	Abandon                     // a struct from elsewhere is released, with a pointer in it that may own a block
	Outlive                     // the address of a local is left where the caller can reach it
	Conflict                    // a call writes what another, which may come before or after it, reads or writes; that call
)

// A Cause is the kind of an event's origin.
type Cause uint8

// The causes.
const (
	Other       Cause = iota
	WrittenNull       // NULL is assigned, passed or returned, or memory is cleared
	MacroNull         // the same, in the body of a macro
	FailedCall        // an allocation or the like fails
	NotFound          // a library search finds nothing
	TestBefore        // the program tests the pointer, and then uses it
	TestAfter         // the program uses the pointer, and then tests it
	Reading           // the other call of a conflict reads
	Writing           // it writes
)

// An Action is something that the function does, itself or by a call. Two are equal
// only if they are at the same place.
type Action struct {
	// Callee is the function that it calls to that end; empty if there is none.
	Callee string
	// Text is the source that does it: a statement, a test or an expression.
	Text string

	site history.Site
}

// An Event is something that happens on the paths where its guard holds, if there are any.
type Event struct {
	Kind  Kind
	Guard guards.Guard
	// Subject is the pointer as the source names it. It is empty if it has no name here.
	Subject string
	// Inner is the pointer as the callee names it, if the event happens in a callee.
	Inner string
	// Family is "memory", "file", "directory", "descriptor" or another that a model names.
	Family string
	Action Action
	Origin Action
	Cause  Cause
	// Member is that of an Abandon event, as "tag.name".
	Member string
	// Loss says how a Lose event comes about.
	Loss Loss

	trail, origin *history.Trail
	at            *ir.Instr
	path          guards.Guard // the statement guard
	core          guards.Guard // the part of Guard that the visible path must force
	late          bool
	cell          *memory.Cell
	seq, start    int32 // when it happens, and when its origin did
}

// Events returns the events of one kind, in the order of execution.
func (r *Run) Events(kind Kind) []Event {
	events, ok := r.events[kind]
	if ok {
		return events
	}
	switch kind {
	case Allocate:
		for _, a := range r.x.Allocations {
			events = append(events, r.event(Event{Kind: kind, Guard: a.Cell.Born, cell: a.Cell, trail: a.Cell.Origin, at: a.At, seq: a.Seq}))
		}
	case Release:
		for _, e := range r.x.Releases {
			events = append(events, r.event(Event{Kind: kind, Guard: e.Guard, Family: e.Family, cell: e.Cell, trail: e.Trail, origin: e.Cell.Origin, at: e.At, seq: e.Seq}))
		}
	case Lose:
		events = r.losses()
	case Abandon:
		events = r.abandoned()
	case Outlive:
		events = r.outliving()
	case Conflict:
		events = r.conflicts()
	case UseNull:
		events = append(r.faults(kind), r.testedUses()...)
	default:
		events = r.faults(kind)
	}
	if r.events == nil {
		r.events = map[Kind][]Event{}
	}
	r.events[kind] = events
	return events
}

// event fills in the exported fields from the others.
func (r *Run) event(e Event) Event {
	if e.path == guards.False {
		e.path = e.Guard
	}
	// What a callee does with an argument is its contract. What it does with a member hangs
	// on the others, and so does what happens many calls down.
	if e.trail.Act == history.Called && (e.trail.Arg == "" || e.trail.Length() > maxContractTrail) {
		e.core = e.Guard
	}
	if e.Family == "" && e.cell != nil {
		e.Family = e.cell.Family
	}
	e.Action = actionOf(e.trail)
	e.Action.Text = e.at.Text
	if e.origin != nil {
		e.Origin = actionOf(e.origin)
	}
	if e.Kind == Lose {
		e.Action.Callee = e.trail.Arg
	} else if e.Subject == "" {
		e.Subject = subjectOf(e.trail)
	}
	if e.trail.Inner != nil {
		e.Inner = subjectOf(e.trail.Last())
	}
	return e
}

func actionOf(t *history.Trail) Action {
	switch t.Act {
	case history.Called, history.Allocated, history.Failed, history.NotFound, history.Needed, history.Freed, history.Cleared:
		return Action{Callee: t.Text, site: t.Site}
	case history.Passed:
		return Action{site: t.Site}
	default:
		return Action{Text: t.Text, site: t.Site}
	}
}

func subjectOf(t *history.Trail) string {
	if t.Act == history.Used {
		return t.Text
	}
	return t.Arg
}

var faultKinds = [...]Kind{
	memory.NullUse: UseNull, memory.UninitUse: UseUninit, memory.ReleasedUse: UseReleased, memory.ReleasedAgain: ReleaseAgain,
	memory.NotAllocated: ReleaseNonHeap, memory.NotTheStart: ReleaseInterior, memory.WrongFamily: ReleaseMismatch,
}

func (r *Run) faults(kind Kind) []Event {
	var events []Event
	for _, f := range r.x.Faults {
		if faultKinds[f.Kind] != kind {
			continue
		}
		e := Event{Kind: kind, Guard: f.Guard, path: f.Path, core: f.Holds, late: f.Late, cell: f.Cell, trail: f.Trail, origin: f.Origin, at: f.At, seq: f.Seq}
		switch kind {
		case UseNull:
			events = r.nullEvents(events, e)
		case UseReleased, ReleaseAgain:
			events = r.afterRelease(events, e)
		default:
			e.origin = f.Cell.Origin
			events = append(events, r.event(e))
		}
	}
	return events
}

// nullEvents splits the use of a NULL by whether the program has tested for it on the way.
func (r *Run) nullEvents(events []Event, e Event) []Event {
	b, origin := r.x.B, e.origin
	e.start = r.x.NullTime(origin)
	if subject := subjectOf(e.trail); origin.Act == history.Called && strings.HasPrefix(origin.Last().Text, "*") && subject != "" && !strings.ContainsAny(subject, ".>[*") {
		e.core = guards.True // what a callee leaves in an out-parameter is as good as its result
	}
	switch {
	case origin.Failure():
		e.Cause = FailedCall
	case origin.Last().Act == history.NotFound:
		e.Cause = NotFound
	case origin.InMacro && origin.Act == history.Assigned:
		e.Cause = MacroNull
	default:
		e.Cause = WrittenNull
	}
	if e.Cause != WrittenNull || origin.Act == history.Called {
		for _, t := range r.x.Tests {
			if t.Origin == origin && t.Used && t.Seq > e.seq && t.At.Pos.Line > e.at.Pos.Line && e.Cause != FailedCall && e.trail.Act != history.Called && names(t.At.Text, subjectOf(e.trail)) {
				e.Cause, e.origin, e.core = TestAfter, t.Trail, guards.True
			}
			if t.Origin == origin && !t.Used && t.Seq < e.seq {
				tested := e
				tested.Guard, tested.Cause, tested.origin = b.And(e.Guard, t.Guard), TestBefore, t.Trail
				events = append(events, r.event(tested))
				e.Guard = b.And(e.Guard, t.Guard.Not())
			}
		}
	}
	return append(events, r.event(e))
}

// testedUses pairs the uses of unknown pointers with the program's tests of them.
func (r *Run) testedUses() []Event {
	b := r.x.B
	tests := map[*memory.Cell][]memory.Test{}
	for _, t := range r.x.Tests {
		if t.Cell != nil {
			tests[t.Cell] = append(tests[t.Cell], t)
		}
	}
	var before, after []Event
	for _, u := range r.x.Uses {
		if u.Strictness != memory.Dereferenced || u.NonNull || len(tests[u.Cell]) == 0 {
			continue
		}
		crashes := b.And(u.Guard, b.IsZero(u.Cell.Term))
		for _, t := range tests[u.Cell] {
			e := Event{Kind: UseNull, Guard: b.And(crashes, t.Guard), path: u.Path, late: u.Late, cell: u.Cell, trail: u.Trail, origin: t.Trail, at: u.At, seq: u.Seq, start: t.Seq}
			if t.Seq < u.Seq && (!t.Shared || names(t.At.Text, subjectOf(u.Trail))) {
				e.Cause = TestBefore
				before = append(before, r.event(e))
			} else if r.returns && t.Seq > u.Seq && t.At.Pos.Line >= u.At.Pos.Line && t.Used && !t.Shared && !t.InLoop && u.Trail.Act != history.Called && names(t.At.Text, subjectOf(u.Trail)) {
				// The exit rules out a test that is only an assertion.
				e.Cause, e.Guard, e.start = TestAfter, b.And(e.Guard, r.x.Guard()), u.Seq
				after = append(after, r.event(e))
			}
		}
	}
	return append(before, after...)
}

// names reports whether a test for NULL is written with the given pointer.
func names(test, pointer string) bool {
	return pointer != "" && slices.Contains(strings.FieldsFunc(test, func(r rune) bool { return strings.ContainsRune(" !=()", r) }), pointer)
}

// afterRelease pairs a use or release with each earlier release of the same cell.
func (r *Run) afterRelease(events []Event, e Event) []Event {
	b := r.x.B
	for _, release := range r.x.Releases {
		if release.Cell.Whole() != e.cell || release.Seq > e.seq {
			continue
		}
		paired := e
		paired.Guard, paired.origin, paired.start, paired.Family = b.And(e.Guard, release.Guard), release.Trail, release.Seq, release.Family
		// A release that hangs on something unknown counts only if the way to this use implies it.
		if release.Attempt != guards.False {
			notReleased := b.And(b.And(e.path, release.Attempt), release.Guard.Not())
			for _, other := range r.x.Releases {
				if other.At == release.At && other.Cell == release.Cell && other.Seq < release.Seq {
					notReleased = b.And(notReleased, other.Guard.Not())
				}
			}
			if e.cell.Symbolic() {
				notReleased = b.And(notReleased, b.IsZero(e.cell.Term).Not())
			}
			if !r.solver.Refutes(notReleased) {
				continue
			}
		}
		events = append(events, r.event(paired))
	}
	return events
}
