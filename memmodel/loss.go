package memmodel

import (
	"cmp"
	"slices"
	"sync"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/confirm"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/engine/memory"
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/report/finding"
)

// A Loss is the way in which the last reference to a block goes.
type Loss uint8

// The ways.
const (
	Returning     Loss = iota // the function returns
	LeavingScope              // its variable goes out of scope
	Overwritten               // something else is assigned
	HolderFreed               // the block that holds it is released
	NeverStored               // it is a result that is not kept
	StillCounted              // the function returns with a reference to it that nobody will drop
	NotMoved                  // it fails to be reallocated, and its only pointer gets the NULL
	HolderEmptied             // the function that releases the other members of its holder leaves it out
	NeverReleased             // it is a struct whose members are released, and that nothing else releases
)

func (r *Run) losses() (events []Event) {
	if r.returns && len(r.x.Allocations) > 0 {
		events = r.lossesAt(r.exit)
	}
	if r.returns {
		events = append(events, r.openDebts(events)...)
	}
	for _, s := range r.x.endless {
		// What is lost once before such a loop is no more than what main holds at its end.
		repeated := slices.DeleteFunc(r.lossesAt(&ending{Machine: r.x.Fork(s), roots: s.Regs}), func(e Event) bool { return !e.repeated })
		events = append(events, repeated...)
	}
	slices.SortStableFunc(events, func(a, b Event) int { return cmp.Compare(a.at.Pos.Line, b.at.Pos.Line) })
	return events
}

// lossesAt finds the blocks that are out of reach at an ending, and for each the places where that can come about.
func (r *Run) lossesAt(m *ending) []Event {
	focus := r.x.env.Focus
	by := func(part func(memory.Fate) guards.Guard) func() *reachability {
		return sync.OnceValue(func() *reachability { return m.reachability(part) })
	}
	unescaped := by(func(f memory.Fate) guards.Guard { return f.Escaped })
	unkept := by(func(f memory.Fate) guards.Guard { return f.Kept })
	ungone := by(func(f memory.Fate) guards.Guard { return f.Gone })
	var events []Event
	leaking, searches := map[source]int{}, 0
	for _, a := range m.Allocations {
		// The rounds of a loop make the same mistakes.
		from := source{a.At, a.Cell.Origin.Last().Site}
		if leaking[from] >= maxLeakingRounds || !focus.Wants(a.Cell.Origin.Site) {
			continue
		}
		exposed := guards.True
		if m.B.Len() > minLemmaNodes {
			exposed = m.exposed(a)
		}
		tracked, before := unescaped().lost(a.Cell), len(events)
		var places guards.Guard
		events, places = r.places(events, a, m.B.And(m.When(tracked), exposed))
		certain, lenient := len(events), ungone
		if focus.Checks(a.Cell.Origin.Site) { // that a closer look loses sight of a block does not refute its loss
			lenient = m.held
		}
		// Where the analysis has lost track, a release on another path says that the function owns the block.
		if len(m.Escapes) > 0 && searches < maxLostTrackSearches && (focus != nil || r.releasesItself(a)) {
			untracked := m.B.And(lenient().lost(a.Cell), m.B.Or(tracked, places).Not())
			if untracked != guards.False {
				searches++
			}
			events, _ = r.places(events, a, m.B.And(m.When(untracked), exposed))
			events = append(events[:certain], slices.DeleteFunc(events[certain:], func(e Event) bool { return !focus.Wants(e.Action.site) })...)
		}
		for i := before; i < len(events); i++ {
			// That the analysis might lose track of a block on other paths casts no doubt on this one.
			reach := unkept
			if i >= certain {
				reach = lenient
			}
			events[i].core, events[i].tracked, events[i].given = reach().lost(a.Cell), tracked, m.When(a.Cell.Born)
		}
		if len(events) > before {
			leaking[from]++
		}
	}
	return events
}

// releasesItself reports whether the function hands the block straight to a releaser on some path.
// One that allocates too, as realloc does, only moves it.
func (r *Run) releasesItself(a memory.Allocation) bool {
	return slices.ContainsFunc(r.x.Releases, func(release memory.Release) bool {
		moves := func(other memory.Allocation) bool { return other.At == release.At }
		return release.Cell == a.Cell && release.Trail.Arg != "" && !slices.ContainsFunc(r.x.Allocations, moves)
	})
}

// A source is an allocation in the code, whatever the round.
type source struct {
	at    *ir.Instr
	inner history.Site
}

// places appends an event for each place where a block is lost on some path. It also returns the guard of those places.
func (r *Run) places(events []Event, a memory.Allocation, lost guards.Guard) ([]Event, guards.Guard) {
	m, all := r.exit, guards.False
	for range maxLossPlaces {
		if !r.prover.Plausible(&lost, nil) {
			break
		}
		e, place := r.replay(a)
		// What an inlined callee both allocates and loses is its own finding.
		if e.at != nil && (!a.Inlined || e.at != a.At || e.Loss == NeverStored && r.handedBack(a)) {
			e.Guard, e.path = m.B.And(lost, place), place
			events = append(events, r.event(e))
		}
		for _, c := range m.Changes {
			if c.At == e.at && c.Seq > e.seq {
				place = m.B.Or(place, c.Guard)
			}
		}
		lost, all = m.B.And(lost, place.Not()), m.B.Or(all, place)
	}
	return events, all
}

// handedBack reports whether a block from an inlined call is that call's result in the current model.
func (r *Run) handedBack(a memory.Allocation) bool {
	i := -1
	for j, call := range r.x.Calls { // the outermost call ends last
		if call.During(a.Seq) {
			i = j
		}
	}
	return i >= 0 && (&replay{Run: r}).pointee(r.x.Calls[i].Result) == a.Cell
}

// lostBlock returns what mending a loss has to know.
func (e *Event) lostBlock() confirm.LostBlock {
	block := confirm.LostBlock{Subject: cmp.Or(e.handle, e.Subject), Member: e.Member, Family: cmp.Or(e.Family, "memory")}
	for t := e.origin; t != nil; t = t.Inner {
		block.Allocators = append(block.Allocators, t.Text)
	}
	switch {
	case e.Kind == Abandon || e.Loss == HolderFreed:
		block.How = finding.WithItsHolder
	case e.Loss == Returning || e.Loss == LeavingScope:
		block.How = finding.AtAnExit
	case e.Loss == Overwritten || e.Loss == NotMoved:
		block.How = finding.ByAssignment
	case e.Loss == HolderEmptied:
		block.How = finding.AmongMembers
	case e.Loss == NeverReleased:
		block.How = finding.AfterItsMembers
	}
	return block
}
