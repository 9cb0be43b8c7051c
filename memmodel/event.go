package memmodel

import (
	"cmp"
	"slices"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/bounds"
	"github.com/saturnish/saturnish/internal/engine/confirm"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/engine/memory"
	"github.com/saturnish/saturnish/internal/ir"
)

// A Run is one function, executed.
type Run struct {
	x         *execution
	exit      *ending
	solver    *guards.Solver
	params    []guards.Term
	result    guards.Term
	returns   bool
	prover    *confirm.Prover
	witnesses map[Event]*Witness
	events    map[Kind][]Event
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
	UseReleased                 // a released pointer is used, or returned to callers that are not in sight; the release
	ReleaseAgain                // the first release
	ReleaseNonHeap              // a local, global or literal is released
	ReleaseInterior             // a pointer into a block is released; the allocation
	ReleaseMismatch             // one is released by a function of another family; the allocation
	Abandon                     // a struct from elsewhere is released, with a pointer in it that may own a block
	Outlive                     // the address of a local is left where the caller can reach it
	Conflict                    // a call writes what another, which may come before or after it, reads or writes; that call
	Overrun                     // memory outside an object is read or written; its declaration or allocation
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
	Returned          // a released pointer is the function's result
	Dangling          // a released pointer is left in the member that owns it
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
	// Indirect is set if that callee finds the pointer in memory, rather than among its arguments.
	Indirect bool
	// Family is "memory", "file", "directory", "descriptor" or another that a model names.
	Family string
	Action Action
	Origin Action
	Cause  Cause
	// InArray is set if the pointer of a UseUninit event is in an element of a local array.
	InArray bool
	// Member, as "tag.name", is that of an Abandon event, or that of the caller's struct in which an Outlive event leaves the address.
	Member string
	// Loss says how a Lose event comes about.
	Loss Loss
	// Overrun has the details of such an event, for saturnish's own checker.
	Overrun *bounds.Overrun

	handle         string // of a loss: a better name than Subject to release the block by, if there is one
	trail, origin  *history.Trail
	at             *ir.Instr
	path           guards.Guard // the statement guard
	core           guards.Guard // the part of Guard that the visible path must force
	given, tracked guards.Guard // of a loss; see confirm.Claim
	repeated       bool         // its allocation is in a loop
	late           bool
	anyRounds      bool          // see confirm.Claim
	giver          history.Point // as in a confirm.Claim
	debt           int           // the number of the debt that it comes from, or 0
	cell           *memory.Cell
	seq, start     int32 // when it happens, and when its origin did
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
	case Overrun:
		events = r.overruns()
	case UseNull:
		events = append(r.faults(kind), r.testedUses()...)
	case UseReleased:
		events = slices.Concat(r.faults(kind), r.releasedResults(), r.usesOfDestroyed(), r.usesOfMoved())
		if r.returns {
			events = slices.Concat(events, r.danglingOwners(), r.unclearedOwners())
		}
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
		e.Subject = cmp.Or(subjectOf(e.trail), e.trail.Member)
	}
	if e.trail.Inner != nil {
		e.Inner, e.Indirect = subjectOf(e.trail.Last()), e.trail.Arg == ""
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
