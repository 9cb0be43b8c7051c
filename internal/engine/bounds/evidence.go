package bounds

import (
	"slices"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/engine/memory"
)

// evidence is what forces an access outside.
type evidence struct {
	shape
	needs   guards.Guard // beyond the way to the access
	because *history.Trail
}

// evidence weighs a case whose loops have been run to their ends.
func (s *search) evidence(a *memory.Access, shape shape, endings []ending, c choice, before bool) (evidence, bool) {
	e, excess := evidence{shape: shape, needs: guards.True}, shape.excess(before)
	switch {
	case len(endings) > 0:
		e.because = endings[len(endings)-1].test.Trail
		return e, (!c.loose || !endings[0].inside) && s.loopOverruns(excess, shape, endings)
	case excess.isConstant() && before && (c.loose || c.guard != a.Points):
		// Unlike the -1 of a failed search, a count of 0 less one is seldom meant to happen.
		return e, excess.constant > 0 && a.Round == nil && !a.Counted
	case c.loose, before && a.Counted && s.onSomeRounds(a):
		return e, false
	case c.clamped:
		return e, excess.isConstant() && excess.constant == 1 && a.Round == nil
	case s.isPositive(excess, shape):
		return e, a.Round == nil // an unrolled round has it too, unless it comes from what was forgotten
	case excess.isConstant():
		return e, false
	}
	return s.byTest(a, e, c, before)
}

// onSomeRounds reports whether an access is in a loop, under a condition. A machine that pops a stack
// does so in some states only, and the first round is seldom one of them.
func (s *search) onSomeRounds(a *memory.Access) bool {
	for depth, cond := range a.Way.Conditions {
		if a.InLoopSince > 0 && depth >= a.InLoopSince && !s.onlyEndsLoops(cond, true) {
			return true
		}
	}
	return false
}

// isPositive reports whether an excess is so for all strings, or for all counts that the size is made from.
// It need not be for an empty string, or for a count below 2.
func (s *search) isPositive(excess sum, shape shape) bool {
	if k, c, ok := excess.as(sum{addends: shape.size.addends}.tightened()); ok && k > 0 && c+2*k > 0 {
		return true
	}
	least := excess.constant
	for _, a := range excess.addends {
		if a.factor < 0 || s.measured(a.unknown) == nil {
			return false
		}
		if !shape.size.isConstant() {
			least += a.factor
		}
	}
	return least > 0
}

// loopOverruns takes a loop that has another way out to be meant for the object only if it is off by one.
func (s *search) loopOverruns(excess sum, shape shape, endings []ending) bool {
	if i := slices.IndexFunc(endings, func(e ending) bool { return !e.OneExit }); i >= 0 {
		return excess.isConstant() && excess.constant > 0 && excess.constant <= endings[i].step
	}
	return s.isPositive(excess, shape)
}

// A bound is a fact with the test or the call that gives it.
type bound struct {
	fact
	source *history.Trail
}

// byTest looks for a test on the way that leaves only values outside, or that lets through exactly one too many.
func (s *search) byTest(a *memory.Access, e evidence, c choice, before bool) (evidence, bool) {
	excess, end := e.excess(before), e.offset.plus(e.width, 1)
	if end.isConstant() {
		return e, false // a test of the size alone is seldom about this access
	}
	for _, b := range s.bounds(a, c, excess) {
		k, there, ok := excess.as(b.sum)
		countsBytes := k > 1 && e.size.isConstant() && (b.constant == -e.size.constant || b.constant == 1-e.size.constant) // "i < sizeof table"
		if !ok || b.unequal || there <= 0 || k > 0 && (before || there > k && !countsBytes) {
			continue
		}
		if e.because = b.source; k > 0 {
			e.needs = s.b.IsZero(s.termOf(b.sum))
		}
		// To tell of it, one unknown is given the value that the test allows.
		if i := slices.IndexFunc(b.addends, func(x addend) bool { return x.factor*x.factor == 1 && end.factorOf(x.unknown) != 0 }); i >= 0 {
			x := b.addends[i]
			e.shape = e.with(x.unknown, sum{addends: []addend{{x.unknown, 1, x.signed}}}.plus(b.sum, -x.factor))
		}
		return e, true
	}
	return e, false
}

// bounds lists what the program says about the unknowns of an access, but for how often loops have run.
func (s *search) bounds(a *memory.Access, c choice, excess sum) (found []bound) {
	facts := s.facts(nil, a.When)
	inCallee := len(facts)
	for _, cond := range a.Way.Conditions {
		facts = s.facts(facts, cond)
	}
	for i, f := range slices.Concat(facts, s.choiceFacts(c.guard)) {
		if _, _, related := excess.as(f.sum); !related {
			continue
		}
		s.index()
		comparison := f.guard &^ 1
		if br := s.tests[comparison]; i < inCallee {
			found = append(found, bound{f, nil})
		} else if br != nil && s.exits[comparison].Cond == guards.False && s.compares(br, excess) {
			found = append(found, bound{f, s.m.There(br.At, history.Allowed, br.At.Text)})
		}
	}
	if late := a.Round; late != nil && len(late.Tests) == 1 && late.OneExit { // its variable may move on some rounds only
		for _, f := range s.facts(nil, late.Tests[0].Holds) {
			found = append(found, bound{f, late.Tests[0].Trail})
		}
	}
	for _, l := range s.m.Limits {
		found = append(found, bound{fact{sum: s.sumOf(l.Result, false, maxDepth).plus(s.sumOf(l.Most, false, maxDepth), -1)}, l.Trail})
	}
	for _, each := range excess.addends { // "i % 17" and "i & 16"
		n := s.b.Term(each.unknown)
		most, isConst := s.b.Signed(n.Y)
		if n.Op != guards.And {
			most--
		}
		isField := n.Op == guards.And && most&(most+1) == 0 // it need not use all its values
		if isConst && (n.Op == guards.URem || n.Op == guards.SRem || n.Op == guards.And && !isField) && most > 0 && modest(most) {
			found = append(found, bound{fact{sum: sum{-most, []addend{{each.unknown, 1, each.signed}}}}, nil})
		}
	}
	return found
}

// compares reports whether a branch tests the unknowns of a sum itself, rather than a result that hangs on them.
func (s *search) compares(br *history.Branch, unknowns sum) bool {
	difference := s.amount(memory.Amount{Term: br.Operands[0]}).plus(s.amount(memory.Amount{Term: br.Operands[1]}), -1)
	_, _, related := unknowns.as(difference.tightened())
	return related
}

// choiceFacts returns the comparisons of a case, which its own assumptions would reduce to nothing.
func (s *search) choiceFacts(g guards.Guard) []fact {
	if g == guards.True {
		return nil
	}
	chosen := s.chosen
	defer func() { s.chosen = chosen }()
	s.chosen = s.unchosen
	return s.facts(nil, g)
}
