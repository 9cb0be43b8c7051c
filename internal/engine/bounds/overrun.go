package bounds

import (
	"slices"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/engine/memory"
	"github.com/saturnish/saturnish/internal/report/finding"
)

// An Overrun is an access that is outside its object where Guard holds.
type Overrun struct {
	*memory.Access
	Guard guards.Guard
	// Core is what has to follow from the path: that the pointer, the index and the size are what they are taken to be.
	Core guards.Guard
	// Because is the test or the call that lets it get that far, if there is one.
	Because *history.Trail
	// AnyRounds is set if the rounds of loops beyond those unrolled are accounted for.
	AnyRounds bool
	Extent    finding.Extent
}

// A search looks at the accesses of one run, case by case.
type search struct {
	*reader
	solver           *guards.Solver
	tests            map[guards.Guard]*history.Branch // by each comparison that the function's own branches rest on
	cases, questions int
	found            []Overrun
}

// A choice is the case of an access that is in hand.
type choice struct {
	guard guards.Guard
	// loose is set if it rests on something that the function does not test, or on how often a loop has run.
	loose bool
	// clamped is set instead if a callee takes the lesser of two numbers, which is evidence only if it is off by one.
	clamped bool
}

// Find returns the overruns of a run that is over, at most one for each access.
func Find(m *memory.Machine, solver *guards.Solver) []Overrun {
	if !slices.ContainsFunc(m.Accesses, func(a memory.Access) bool { return a.Size != memory.Amount{} }) {
		return nil
	}
	s := &search{reader: newReader(m), solver: solver}
	for i := range m.Accesses {
		if a := &m.Accesses[i]; a.Size != (memory.Amount{}) && s.cases < maxAllCases && s.questions < maxQuestions {
			mark, left := s.chosen.Mark(), maxCases
			s.chosen.Assume(a.Points)
			s.explore(a, choice{guard: a.Points, loose: a.Points != guards.True && s.isLoose(a.Points)}, &left)
			s.chosen.Undo(mark)
		}
	}
	return s.found
}

// explore judges one case, and then the two of a choice that is left in it. It reports whether it has found an overrun.
func (s *search) explore(a *memory.Access, c choice, left *int) bool {
	s.cases, *left = s.cases+1, *left-1
	shape := s.shapeOf(a)
	if s.judge(a, shape, c, false) || s.judge(a, shape, c, true) {
		return true
	}
	open := slices.Concat(shape.offset.addends, shape.excess(false).addends)
	i := slices.IndexFunc(open, func(each addend) bool { return s.b.Term(each.unknown).Op == guards.Ite })
	if i < 0 {
		return false
	}
	g := s.chosen.Reduce(s.b.Term(open[i].unknown).G)
	if loose := s.isLoose(g); loose && a.Trail.Act == history.Called && s.isClamp(open[i].unknown) {
		c.clamped = true
	} else {
		c.loose = c.loose || loose
	}
	for _, arm := range [2]guards.Guard{g, g.Not()} {
		if *left <= 0 {
			break
		}
		mark := s.chosen.Mark()
		s.chosen.Assume(arm)
		found := s.explore(a, choice{s.b.And(c.guard, arm), c.loose, c.clamped}, left)
		if s.chosen.Undo(mark); found {
			return true
		}
	}
	return false
}

// index lists what the function's branches and loops rest on, when that is first asked.
func (s *search) index() {
	if s.tests != nil {
		return
	}
	s.indexExits()
	s.tests = map[guards.Guard]*history.Branch{}
	for i := range s.m.Branches {
		br := &s.m.Branches[i]
		s.cone(br.Cond, func(g guards.Guard) {
			if s.tests[g] == nil {
				s.tests[g] = br
			}
		}, nil)
	}
}

func (s *search) isLoose(g guards.Guard) (loose bool) {
	s.index()
	return !s.cone(g, func(comparison guards.Guard) {
		x := s.b.Guard(comparison).X
		byLibrary := s.m.IsFailure(x) || s.b.Term(x).Op == guards.Var && s.b.Bits(x) == 1 && s.m.MarkOf(x) == nil
		loose = loose || !byLibrary && (s.tests[comparison] == nil || s.exits[comparison].Cond != guards.False)
	}, nil) || loose
}

// isClamp reports whether a choice is between the two numbers that its condition compares.
func (s *search) isClamp(t guards.Term) bool {
	n := s.b.Term(t)
	gap := s.sumOf(n.X, true, maxDepth).plus(s.sumOf(n.Y, true, maxDepth), -1)
	return slices.ContainsFunc(s.facts(nil, n.G), func(f fact) bool {
		k, c, ok := f.as(gap)
		return ok && k*k == 1 && c*c <= 1
	})
}

// judge looks for evidence that a case starts before its object, or ends behind it.
func (s *search) judge(a *memory.Access, shape shape, c choice, before bool) bool {
	shape, endings, ok := s.toTheEnd(a, shape, before)
	if !ok {
		return false
	}
	e, ok := s.evidence(a, shape, endings, c, before)
	if !ok || !s.isAboutShape(a.When, shape) {
		return false
	}
	core := s.b.And(c.guard, a.When)
	g := s.b.And(s.b.And(a.Way.Guard(), core), s.b.And(e.needs, s.isOutside(a, before)))
	for _, end := range endings {
		g = s.b.And(g, s.reached(end))
	}
	for _, text := range s.m.Measured {
		if s.mentions(a, text.Length) {
			g = s.b.And(g, text.Empty.Not())
		}
	}
	for _, l := range s.m.Limits {
		g = s.b.And(g, s.b.Compare(guards.ULt, l.Most, s.b.Convert(guards.ZExt, l.Result, s.b.Bits(l.Most))).Not())
	}
	if g == guards.False {
		return false
	}
	if s.questions++; s.solver.Solve(g) != guards.Satisfiable {
		return false
	}
	s.found = append(s.found, Overrun{
		Access: a, Guard: g, Core: core, Because: e.because, AnyRounds: len(endings) > 0 || e.because != nil, Extent: s.describe(e.shape, a, before),
	})
	return true
}

// isAboutShape reports whether a callee's conditions are settled, but for those on the very numbers of its access.
// One about a tag or a flag is the caller's way of saying what the object is.
func (s *search) isAboutShape(when guards.Guard, shape shape) bool {
	own := map[guards.Term]bool{}
	for _, each := range slices.Concat(shape.offset.addends, shape.width.addends) {
		s.m.Mention(own, each.unknown)
	}
	about := true
	return s.cone(s.chosen.Reduce(when), nil, func(t guards.Term) { about = about && (own[t] || s.counters[t].Round != nil) }) && about
}

func (s *search) mentions(a *memory.Access, unknown guards.Term) bool {
	shape := s.shapeOf(a)
	return shape.offset.factorOf(unknown) != 0 || shape.width.factorOf(unknown) != 0 || shape.size.factorOf(unknown) != 0
}

// isOutside is in the run's own terms. It allows only sizes that an object can have, so that nothing wraps around.
func (s *search) isOutside(a *memory.Access, before bool) guards.Guard {
	b := s.b
	offset, width, size := s.exact(a.Offset), s.exact(a.Width), s.exact(a.Size)
	outside := b.Compare(guards.SLt, size, b.Binary(guards.Add, offset, width))
	if before {
		outside = b.Compare(guards.SLt, offset, s.number(0))
	}
	isSane := func(n guards.Term) guards.Guard { return b.Compare(guards.ULt, s.m.Offset(n, -1), s.number(maxNumber)) }
	sane := b.And(isSane(size), isSane(width))
	return b.And(outside, sane)
}
