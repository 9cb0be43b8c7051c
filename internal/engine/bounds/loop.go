package bounds

import (
	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/memory"
)

// A shape is where an access lies, in sums.
type shape struct{ offset, width, size sum }

func (r *reader) shapeOf(a *memory.Access) shape {
	return shape{r.amount(a.Offset), r.amount(a.Width), r.amount(a.Size)}
}

// excess is positive where the access starts before its object, or else where it ends behind it.
func (s shape) excess(before bool) sum {
	if before {
		return s.offset.times(-1)
	}
	return s.offset.plus(s.width, 1).plus(s.size, -1)
}

// with returns the shape where an unknown has some value.
func (s shape) with(unknown guards.Term, value sum) shape {
	change := value.plus(sum{addends: []addend{{unknown: unknown, factor: 1}}}, -1)
	put := func(in sum) sum { return in.plus(change, in.factorOf(unknown)) }
	return shape{put(s.offset), put(s.width), put(s.size)}
}

// An ending is how a counted loop ends.
type ending struct {
	*memory.LateRound
	test   memory.LoopTest
	rounds sum   // beyond those unrolled
	step   int64 // by which one round adds to the excess
	inside bool  // the access is in the loop's last round, rather than behind the loop
}

// toTheEnd runs each counted loop that moves an access outwards to its end, and returns where the access is then.
// It fails if nothing says how far one goes.
func (r *reader) toTheEnd(a *memory.Access, s shape, before bool) (shape, []ending, bool) {
	var endings []ending
	for {
		var late *memory.LateRound
		excess := s.excess(before)
		for _, each := range excess.addends {
			if loop := r.loops[each.unknown]; loop != nil && each.factor > 0 && (late == nil || loop.FirstNode > late.FirstNode) {
				late = loop // an inner one first, since its bound may be the counter of an outer one
			}
		}
		if late == nil {
			return s, endings, true
		}
		e, ok := r.endingOf(late, a)
		if e.step = excess.factorOf(r.rounds[late]); !ok || len(endings) == maxAddends {
			return s, nil, false
		}
		s, endings = s.with(r.rounds[late], e.rounds), append(endings, e)
	}
}

func (r *reader) endingOf(late *memory.LateRound, a *memory.Access) (ending, bool) {
	e, rounds := ending{LateRound: late}, r.rounds[late]
	for round := a.Round; round != nil; round = round.Outer {
		e.inside = e.inside || round == late
	}
	if e.inside && !r.onEveryRound(a, late) {
		return e, false
	}
	for _, e.test = range late.Tests {
		for _, f := range r.facts(nil, e.test.Holds) {
			factor := f.factorOf(rounds)
			if f.unequal && factor != 0 { // "i != n" is "i < n", and "p != end" may step by more than a byte
				f.sum = f.times(factor / max(factor, -factor)).tightened().moved(1)
			}
			// With a larger step, the last round hangs on a remainder that nothing is known of.
			if f.factorOf(rounds) != 1 || !r.isSteady(e.test.Holds, late) {
				continue
			}
			if e.rounds = (sum{addends: []addend{{unknown: rounds, factor: 1}}}).plus(f.sum, -1); !e.inside || !r.isOnWay(e.test.Holds, a) {
				e.rounds = e.rounds.moved(1) // the test is still to fail
			}
			return e, true
		}
	}
	return e, false
}

func (r *reader) isOnWay(g guards.Guard, a *memory.Access) bool {
	for _, cond := range a.Way.Conditions {
		if cond == g {
			return true
		}
	}
	return false
}

// onEveryRound reports whether nothing but counters, input and what the loop leaves alone decides if a round gets to an access.
func (r *reader) onEveryRound(a *memory.Access, late *memory.LateRound) bool {
	for depth, cond := range a.Way.Conditions {
		if depth > late.Began && !r.isSteady(cond, late) && !r.isUpToTheWorld(cond) && !r.isOfInnerLoop(depth, a, late) {
			return false
		}
	}
	return r.isSteady(a.When, late)
}

// isOfInnerLoop reports whether the condition at some depth only leads through the unrolled rounds of a loop within another.
func (r *reader) isOfInnerLoop(depth int32, a *memory.Access, outer *memory.LateRound) bool {
	for round := a.Round; round != outer; round = round.Outer {
		if round.OneExit && round.Entered < depth && depth <= round.Began {
			return true
		}
	}
	return false
}

func (r *reader) isSteady(g guards.Guard, late *memory.LateRound) bool {
	steady := true
	return r.cone(g, nil, func(t guards.Term) {
		steady = steady && (t < late.FirstNode || r.counters[t].Round != nil || r.m.IsFailure(t))
	}) && steady
}

// reached returns the guard under which a loop is at its end, with all its counters in step.
func (r *reader) reached(e ending) guards.Guard {
	rounds := r.widened(addend{unknown: r.rounds[e.LateRound]})
	g := r.b.Compare(guards.Eq, rounds, r.termOf(e.rounds))
	for _, c := range r.m.Counters {
		if c.Round == e.LateRound {
			g = r.b.And(g, r.b.Compare(guards.Eq, r.widened(addend{unknown: c.Distance}), r.termOf(r.distanceOf(c))))
		}
	}
	// Nor has a counter passed the value at which another test ends the loop.
	for _, test := range e.Tests {
		for _, f := range r.facts(nil, test.Holds) {
			if factor := f.factorOf(r.rounds[e.LateRound]); f.unequal && factor != 0 {
				now := f.times(factor / max(factor, -factor))
				first := shape{offset: now}.with(r.rounds[e.LateRound], sum{}).offset
				g = r.b.And(g, r.b.And(r.isAtMostZero(first), r.isAtMostZero(now).Not()).Not())
			}
		}
	}
	return g
}

func (r *reader) isAtMostZero(s sum) guards.Guard {
	return r.b.Compare(guards.SLt, r.termOf(s), r.number(1))
}

// runsOnce returns the sum that is at most 0 where a loop has any round at all.
func (e ending) runsOnce() sum { return e.rounds.moved(e.Unrolled).times(-1).tightened() }
