package memmodel

import (
	"slices"
	"strings"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/engine/memory"
)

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
			e.origin, e.InArray = f.Cell.Origin, kind == UseUninit && r.inArray(f.Cell)
			events = append(events, r.event(e))
		}
	}
	return events
}

// nullEvents splits the use of a NULL by whether the program has tested for it on the way.
func (r *Run) nullEvents(events []Event, e Event) []Event {
	b, origin := r.x.B, e.origin
	e.start = r.x.NullTime(origin)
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
	if e.Cause != FailedCall && (e.Cause != WrittenNull || origin.Act == history.Called) {
		for _, t := range r.x.Tests {
			if t.Origin == origin && t.Used && t.Seq > e.seq && t.At.Pos.Line > e.at.Pos.Line && e.trail.Act != history.Called && names(t.At.Text, subjectOf(e.trail)) {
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
	pairs := 0
	for _, release := range r.x.Releases {
		if release.Cell.Whole() != e.cell || release.Seq > e.seq {
			continue
		}
		// One question about them all spares one about each.
		if pairs++; pairs == 2 && r.solver.Refutes(b.And(e.Guard, e.cell.Released)) {
			break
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

// releasedResults lists the returns of a released pointer. A caller in the program has the finding where it uses that.
func (r *Run) releasedResults() []Event {
	m := r.exit
	if !r.returns || r.result == 0 || m.Func.Called || m.B.Term(r.result).Traits&guards.Pointer == 0 {
		return nil
	}
	var events []Event
	for _, t := range m.Targets(r.result) {
		if t.Cell == nil || t.Cell.Whole().Released == guards.False {
			continue
		}
		for _, exit := range r.x.exits {
			e := Event{
				Kind: UseReleased, Cause: Returned, Guard: m.B.And(exit.guard, t.Guard), path: exit.guard, core: t.Guard,
				Subject: strings.TrimPrefix(exit.at.Text, "return "), cell: t.Cell.Whole(), at: exit.at, seq: m.Now(),
			}
			e.trail = m.There(exit.at, history.HandedBack, e.Subject)
			events = r.afterRelease(events, e)
		}
	}
	return events
}
