package memmodel

import (
	"slices"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/engine/memory"
	"github.com/saturnish/saturnish/internal/engine/ownership"
)

// This file lists the events of the debts that are about blocks which are gone.

// usesOfDestroyed lists the uses of a block after a call that the program shows to end it, where the run has not seen it do so.
func (r *Run) usesOfDestroyed() (events []Event) {
	b := r.x.B
	r.eachDebt(func(d claimedDebt) {
		origin := r.trailOf(d.start, history.Freed)
		origin.Arg = d.Subject
		for _, use := range d.settlements {
			if use.seq > d.start.seq && use.pointer == d.start.pointer && !use.late {
				events = append(events, r.event(Event{
					Kind: UseReleased, Guard: b.And(d.owed, use.guard), path: use.guard, core: d.start.guard, Subject: d.Subject, Family: "memory", debt: d.number,
					trail: r.exit.There(use.at, history.Used, d.Subject), origin: origin, at: use.at, start: d.start.seq, seq: use.seq,
				}))
			}
		}
	}, ownership.Destroyed)
	return events
}

// danglingOwners lists the returns at which an owning member of the caller's still points to a new block that has been released.
func (r *Run) danglingOwners() (events []Event) {
	m := r.exit
	r.eachDebt(func(d claimedDebt) {
		for _, link := range m.exitEdges() {
			if link.holder == nil || !link.holder.Interface || !slices.ContainsFunc(m.AllTargets(d.start.pointer), func(t memory.Target) bool { return t.Cell == link.held }) {
				continue
			}
			stays := m.B.And(link.guard, m.B.Or(link.holder.Released, m.Fate(link.holder).Escaped).Not())
			for _, exit := range r.x.exits {
				events = r.afterRelease(events, Event{
					Kind: UseReleased, Cause: Dangling, Guard: m.B.And(exit.guard, m.B.And(d.owed, stays)), path: exit.guard, core: link.guard, Subject: d.Subject, debt: d.number,
					cell: link.held, trail: m.There(exit.at, history.LeftDangling, d.Subject), at: exit.at, seq: m.Now(),
				})
			}
		}
	}, ownership.Dangling)
	return events
}

// usesOfMoved lists the uses of a block after a call that may have moved it. That a buffer can be full needs no evidence.
func (r *Run) usesOfMoved() (events []Event) {
	b := r.x.B
	r.eachDebt(func(d claimedDebt) {
		for _, release := range r.x.Releases {
			block := release.Cell.Whole()
			if release.At != d.start.at || release.Seq < d.start.seq || r.pointsTo(d.start.pointer, block) == guards.False {
				continue
			}
			for _, use := range d.settlements {
				if stale := b.And(use.guard, r.pointsTo(use.pointer, block)); use.seq > release.Seq && stale != guards.False && !use.late {
					events = append(events, r.event(Event{
						Kind: UseReleased, Guard: b.And(release.Guard, stale), path: use.guard, Subject: d.Subject, Family: release.Family, debt: d.number, cell: block,
						trail: r.exit.There(use.at, history.Used, d.Subject), origin: release.Trail, at: use.at, start: release.Seq, seq: use.seq,
					}))
				}
			}
		}
	}, ownership.Moved)
	return events
}

func (r *Run) pointsTo(p guards.Term, c *memory.Cell) (does guards.Guard) {
	for _, t := range r.x.AllTargets(p) {
		if t.Cell != nil && t.Cell.Whole() == c {
			does = r.x.B.Or(does, t.Guard)
		}
	}
	return does
}

// unclearedOwners lists the returns at which a member has been released, and not set to anything else.
func (r *Run) unclearedOwners() (events []Event) {
	m := r.exit
	r.eachDebt(func(d claimedDebt) {
		origin, stays := r.trailOf(d.start, history.Freed), r.unsettled(d)
		origin.Arg = d.Subject
		for _, exit := range r.x.exits {
			events = append(events, r.event(Event{
				Kind: UseReleased, Cause: Dangling, Guard: m.B.And(exit.guard, m.B.And(d.owed, stays)), path: exit.guard, Subject: d.Subject, Family: "memory", debt: d.number,
				trail: m.There(exit.at, history.LeftDangling, d.Subject), origin: origin, at: exit.at, start: d.start.seq, seq: m.Now(),
			}))
		}
	}, ownership.Uncleared)
	return events
}
