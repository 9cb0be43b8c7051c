package memmodel

import (
	"slices"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/confirm"
	"github.com/saturnish/saturnish/internal/engine/history"
)

// One exit can lose a block on several paths, and the gate has to see when there is one more:
//
//	if (first(p) < 0) goto out;
//	if (second(p) < 0) goto out;
//	free(p);
//	out: return;
//
// This file lists them, each by the branch that seals the block's fate.

// A waySearch lists the ways of one loss.
type waySearch struct {
	*Run
	loss Event
	// saved holds where the function returns with the block released or held.
	saved guards.Guard
	// final says of the branches that have been asked about, by index, whether the block is never saved behind them.
	final map[int]bool
}

// ways returns nil if there are too many, or the solver cannot tell.
func (r *Run) ways(loss Event) (ways []history.Way) {
	b := r.x.B
	s := &waySearch{Run: r, loss: loss, saved: b.And(loss.given, loss.core.Not()), final: map[int]bool{}}
	r.prover = confirm.NewProver(r.x.Machine, r.solver, true)
	always := !r.Possible(s.saved)
	for left := loss.Guard; r.prover.Plausible(&left, nil); {
		arms, last := s.arms(), -1
		if !always {
			last = slices.IndexFunc(arms, s.isFinal)
		}
		var tail []int
		if always || last >= 0 {
			arms, tail = arms[:last+1], arms[last+1:]
		}
		through := guards.True
		if len(arms) > 0 {
			through = r.x.Branches[arms[len(arms)-1]].Guard
		}
		way, ok := s.describe(b.And(left, through), arms, tail)
		if way.Partial = !always && last < 0; !ok || len(ways) == maxWays {
			return nil
		}
		// The rounds of a loop fork at the same places.
		if !slices.ContainsFunc(ways, func(other history.Way) bool {
			return other.Partial == way.Partial && other.Forks[len(other.Forks)-1] == way.Forks[len(way.Forks)-1]
		}) {
			ways = append(ways, way)
		}
		left = b.And(left, through.Not())
	}
	if r.prover.Undecided() {
		return nil
	}
	return ways
}

// arms returns the branches that the model takes between the origin and the loss.
func (s *waySearch) arms() (taken []int) {
	for i := range s.x.Branches {
		if br := &s.x.Branches[i]; br.Seq > s.loss.start && br.Seq <= s.loss.seq && br.At.Text != "" && s.solver.Holds(br.Guard) {
			taken = append(taken, i)
		}
	}
	return taken
}

func (s *waySearch) isFinal(branch int) bool {
	if final, known := s.final[branch]; known {
		return final
	}
	if s.final[branch] = !s.Possible(s.x.B.And(s.x.Branches[branch].Guard, s.saved)); !s.final[branch] {
		for _, other := range s.arms() { // the same path answers for all its arms
			s.final[other] = false
		}
	}
	return s.final[branch]
}

// describe returns the way along some arms, with the trace of one of its paths. The tail is the rest of one.
func (s *waySearch) describe(paths guards.Guard, arms, tail []int) (history.Way, bool) {
	w := &Witness{Event: s.loss}
	if w.Event.Guard = s.x.B.And(paths, s.x.NoFailure()); !s.Possible(w.Event.Guard) {
		if w.Event.Guard = paths; !s.Possible(paths) {
			return history.Way{}, false
		}
	}
	s.tell(w)
	way := history.Way{Forks: []history.Fork{{Site: w.trace.Origin}}, Condition: w.Condition, Steps: w.trace.Steps}
	for _, i := range arms {
		way.Forks = append(way.Forks, s.fork(i))
	}
	for _, i := range tail {
		if !s.Possible(s.x.B.And(paths, s.x.Branches[i].Guard.Not())) {
			way.After = append(way.After, s.fork(i))
		}
	}
	return way, true
}

func (s *waySearch) fork(branch int) history.Fork {
	br := &s.x.Branches[branch]
	return history.Fork{Site: s.x.SiteOf(br.At.Pos), Arm: history.ArmText(br.At, int(br.Arm))}
}
