package memmodel

import (
	"cmp"
	"maps"
	"slices"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/engine/memory"
	"github.com/saturnish/saturnish/internal/engine/ownership"
	"github.com/saturnish/saturnish/internal/ir"
)

// A claimedDebt is a debt on one execution of its start.
type claimedDebt struct {
	*account
	start  *posting
	number int          // of the debt, from 1
	owed   guards.Guard // the start is reached, with a block
}

// eachDebt visits the debts of some kinds, on the first rounds of any loop around them.
func (r *Run) eachDebt(visit func(claimedDebt), kinds ...ownership.Kind) {
	for i := range r.x.accounts {
		a := &r.x.accounts[i]
		if !slices.Contains(kinds, a.Kind) {
			continue
		}
		for j := range a.starts[:min(len(a.starts), maxDebtRounds)] {
			if start := &a.starts[j]; start.pointer != 0 && !start.late {
				if owed := r.x.B.And(start.guard, r.isBlock(start.pointer, a.Declared)); owed != guards.False {
					visit(claimedDebt{a, start, i + 1, owed})
				}
			}
		}
	}
}

// isBlock returns where a pointer may be to a block.
func (r *Run) isBlock(p guards.Term, declared bool) (is guards.Guard) {
	b := r.x.B
	for _, t := range r.x.AllTargets(p) {
		if t.Cell == nil {
			continue
		}
		if c := t.Cell.Whole(); c.Kind == memory.Heap || declared && !c.Symbolic() {
			is = b.Or(is, t.Guard)
		} else if c.Symbolic() {
			is = b.Or(is, b.And(t.Guard, b.IsZero(c.Term).Not()))
		}
	}
	return is
}

// released returns where the run itself has seen the release of what a pointer points to.
func (r *Run) released(p guards.Term) (is guards.Guard) {
	for _, t := range r.x.AllTargets(p) {
		if t.Cell != nil {
			is = r.x.B.Or(is, r.x.B.And(t.Guard, t.Cell.Whole().Released))
		}
	}
	return is
}

// concerns returns where a settlement may be about a debt's block. Unless its
// pointer is plainly that block on some paths, it is wherever there is a pointer at all.
func (r *Run) concerns(s *posting, d claimedDebt) guards.Guard {
	if s.pointer == 0 {
		return s.guard
	}
	b, block := r.x.B, d.start.pointer
	own := r.x.AllTargets(block)
	var same, unknown, some guards.Guard
	for _, t := range r.x.AllTargets(s.pointer) {
		if t.Cell == nil {
			continue
		}
		c := t.Cell.Whole()
		if i := slices.IndexFunc(own, func(u memory.Target) bool { return u.Cell != nil && u.Cell.Whole() == c }); i >= 0 {
			same = b.Or(same, t.Guard)
		} else if c.Symbolic() && !c.Interface && !r.isOtherBlock(c, block) {
			unknown = b.Or(unknown, t.Guard)
		}
		if c.Kind != memory.Heap || d.Counted || d.Kind != ownership.Acquired || d.Pointer.Behind {
			some = b.Or(some, t.Guard)
		}
	}
	if replaced := d.Kind == ownership.Overwritten && s.seq > d.start.seq; same == guards.False && !replaced {
		return b.And(s.guard, some)
	}
	return b.And(s.guard, b.Or(same, unknown))
}

// isOtherBlock reports whether an unknown pointer is what another call has given.
func (r *Run) isOtherBlock(c *memory.Cell, block guards.Term) bool {
	return slices.ContainsFunc(r.x.accounts, func(a account) bool {
		return a.Kind == ownership.Acquired && slices.ContainsFunc(a.starts, func(p posting) bool {
			return p.pointer != 0 && p.pointer != block && slices.ContainsFunc(r.x.AllTargets(p.pointer), func(t memory.Target) bool { return t.Cell == c })
		})
	})
}

// unsettled returns where a debt is still open when the function returns.
func (r *Run) unsettled(d claimedDebt) guards.Guard {
	b, settled := r.x.B, guards.False
	if len(d.Gains) > 0 {
		return r.outnumbered(d)
	}
	for i := range d.settlements {
		if s := &d.settlements[i]; s.seq > d.start.seq || d.Kind != ownership.Acquired {
			settled = b.Or(settled, r.concerns(s, d))
		}
	}
	return settled.Not()
}

// outnumbered returns where a block has had more references than settlements.
func (r *Run) outnumbered(d claimedDebt) guards.Guard {
	b := r.x.B
	// atLeast[n] holds where the balance, counted from minus maxBalance, is n or more.
	var atLeast [2*maxBalance + 2]guards.Guard
	first := int64(0)
	// A failed allocation has no count, so any other number may be there too.
	if d.start.count != 0 && slices.ContainsFunc(r.x.AllTargets(d.start.count), func(t memory.Target) bool { return t.Cell == nil && t.Off == 1 }) {
		first = 1
	}
	for n := range maxBalance + first + 1 {
		atLeast[n] = guards.True
	}
	for _, gain := range d.gains {
		if gain.seq >= d.start.seq || d.Kind == ownership.Retained {
			for n := len(atLeast) - 2; n > 0; n-- {
				atLeast[n] = b.Choose(gain.guard, atLeast[n-1], atLeast[n])
			}
		}
	}
	for i := range d.settlements {
		s := &d.settlements[i]
		g := r.concerns(s, d)
		if s.seq < d.start.seq && d.Kind == ownership.Acquired {
			continue
		}
		for n := range len(atLeast) - 1 {
			if s.at.Op == ir.Branch {
				atLeast[n] = b.And(g.Not(), atLeast[n])
			} else {
				atLeast[n] = b.Choose(g, atLeast[n+1], atLeast[n])
			}
		}
	}
	return atLeast[maxBalance+1]
}

var losses = map[ownership.Kind]Loss{
	ownership.Acquired: Returning, ownership.Consumed: Returning, ownership.Retained: StillCounted, ownership.Overwritten: Overwritten,
	ownership.Unmoved: NotMoved, ownership.LeftBehind: HolderEmptied, ownership.Undestroyed: NeverReleased, ownership.Hollowed: NeverReleased,
}

// openDebts returns a loss for each debt that can stay open, and for each exit at which it can.
// The losses of the blocks that the run has followed are given.
func (r *Run) openDebts(followed []Event) (events []Event) {
	m := r.exit
	r.eachDebt(func(d claimedDebt) {
		e := Event{Kind: Lose, Loss: losses[d.Kind], Subject: d.Subject, Member: d.Member, Family: cmp.Or(d.Family, "memory"), debt: d.number, tracked: guards.True}
		e.given, e.core, e.start = m.When(m.B.And(d.owed, r.released(d.start.pointer).Not())), r.unsettled(d), d.start.seq
		e.anyRounds = !slices.ContainsFunc(d.settlements, func(s posting) bool { return s.late && s.repeats && r.concerns(&s, d) != guards.False })
		e.cell = &memory.Cell{Kind: memory.Heap, Term: d.start.pointer, Born: d.owed}
		switch d.Kind {
		case ownership.Acquired:
			e.given, e.giver = m.B.And(e.given, r.knownBetter(d, followed).Not()), d.start.point
			for _, again := range d.starts {
				if again.late { // only forgotten variables may lead there
					e.given = m.B.And(e.given, again.guard.Not())
				}
			}
			if e.origin = r.trailOf(d.start, history.Allocated); len(d.Gains) > 0 {
				e.Loss = StillCounted
			}
		case ownership.Consumed:
			e.given = m.B.And(e.given, isOfClass(m.B, r.result, d.When))
		case ownership.Retained:
			if e.origin = r.trailOf(d.start, history.Retained); d.When != ownership.AnyResult {
				e.given = m.B.And(e.given, isOfClass(m.B, r.result, d.When))
			}
		case ownership.Unmoved:
			e.given = m.B.And(e.given, m.B.And(r.failsAt(d.start), r.staysInSight(d.start.pointer)))
			fallthrough
		case ownership.Overwritten:
			e.at, e.seq, e.path = d.start.at, d.start.seq, d.start.guard
			events = r.appendLoss(events, e)
			return
		default:
		}
		if d.Kind == ownership.LeftBehind && d.Start != ownership.Entry || d.Kind == ownership.Hollowed {
			e.at, e.seq, e.path, e.anyRounds = d.start.at, d.start.seq, d.start.guard, true
			events = r.appendLoss(events, e)
			return
		}
		if focus := r.x.env.Focus; e.origin != nil && !focus.Wants(e.origin.Site) {
			return
		}
		open := m.B.And(e.given, e.core)
		for places := 0; places < maxDebtPlaces && r.prover.Plausible(&open, nil); places++ {
			i := slices.IndexFunc(r.x.exits, func(x exit) bool { return r.solver.Holds(x.guard) })
			if i < 0 {
				return
			}
			e.at, e.seq, e.path = r.x.exits[i].at, m.Now(), r.x.exits[i].guard
			events, open = r.appendLoss(events, e), m.B.And(open, e.path.Not())
			if d.Kind == ownership.LeftBehind || d.Kind == ownership.Undestroyed {
				return
			}
		}
	}, slices.Collect(maps.Keys(losses))...)
	return events
}

// knownBetter returns where the run has seen that a call gives nothing new, or what becomes of it.
func (r *Run) knownBetter(d claimedDebt, followed []Event) (known guards.Guard) {
	b := r.x.B
	for _, t := range r.x.AllTargets(d.start.pointer) {
		if t.Cell == nil {
			continue
		}
		c, seen := t.Cell.Whole(), guards.False
		switch isOlder := c.At != d.start.at; {
		case c.Kind == memory.Heap && isOlder && d.Counted: // one more reference to a block whose loss is reported
			for _, e := range followed {
				if e.cell == c {
					seen = b.Or(seen, e.Guard)
				}
			}
		case d.Counted:
		case (c.Interface || c.Kind == memory.Heap && isOlder) && !d.Pointer.Behind:
			seen = guards.True
		case c.Kind == memory.Heap:
			seen = r.exit.held().guard[c]
		}
		known = b.Or(known, b.And(t.Guard, seen))
	}
	return known
}

func (r *Run) appendLoss(events []Event, e Event) []Event {
	b := r.x.B
	e.Guard, e.trail = b.And(b.And(e.given, e.core), e.path), r.exit.There(e.at, history.Lost, e.Subject)
	if e.at.Op == ir.Call {
		e.trail.Arg = e.at.Call.Callee
	}
	return append(events, r.event(e))
}

// failsAt returns where the value that a store writes is the NULL of a failed allocation.
func (r *Run) failsAt(store *posting) (fails guards.Guard) {
	for _, t := range r.x.AllTargets(store.stored) {
		if t.Null != 0 && r.x.NullOrigin(t.Null).Failure() {
			fails = r.x.B.Or(fails, t.Guard)
		}
	}
	return fails
}

// staysInSight returns where what a pointer points to has not escaped, and is the caller's.
func (r *Run) staysInSight(p guards.Term) (stays guards.Guard) {
	for _, t := range r.x.AllTargets(p) {
		if t.Cell != nil && t.Cell.Interface {
			stays = r.x.B.Or(stays, r.x.B.And(t.Guard, r.x.Fate(t.Cell.Whole()).Escaped.Not()))
		}
	}
	return stays
}

// abandoned lists the owning members that are left in a struct which is released.
func (r *Run) abandoned() (events []Event) {
	r.eachDebt(func(d claimedDebt) {
		at := d.start.at
		e := r.event(Event{
			Kind: Abandon, Guard: r.x.B.And(r.x.B.And(d.owed, r.unsettled(d)), r.released(d.start.pointer).Not()), path: d.start.guard, Subject: d.Subject, Member: d.Member,
			trail: r.exit.There(at, history.Lost, d.Subject), at: at, start: d.start.seq, seq: d.start.seq, debt: d.number, anyRounds: true,
		})
		e.Action.Callee = at.Call.Callee
		events = append(events, e)
	}, ownership.Forgotten)
	return events
}
