package confirm

import (
	"slices"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/engine/memory"
)

// tooLarge is the mark of a comparison that the solver has taken as free because of its size.
var tooLarge = &history.Mark{Approximation: history.Approximation{Reason: history.Uninterpreted}, Point: history.WholeFunction}

// A premise is a comparison in the core that there is no evidence for, and what it is about.
type premise struct {
	guard     guards.Guard
	marks     []*history.Mark
	usual     bool // it only says that pointers are distinct, which needs no evidence if nothing else does
	elsewhere bool // it is about memory that is neither the caller's nor marked
}

// premises lists what the core may need beyond the evidence.
func (x *examination) premises() (found []premise) {
	if x.passesOnFailure() {
		return nil
	}
	failed := map[history.Point]bool{}
	for _, reason := range x.path.core {
		if mark := x.m.MarkOf(x.b.Guard(reason).X); x.Kind == Loss && mark != nil && x.isFailure(reason) {
			failed[mark.Point] = true
		}
	}
	for _, reason := range x.path.core {
		if x.path.direct[reason] || x.needsNoEvidence(reason) {
			continue
		}
		p := premise{guard: reason, usual: x.isDistinct(reason)}
		if x.isOpaque(reason) {
			p.marks = append(p.marks, tooLarge)
		}
		for _, t := range x.unknowns(reason) {
			switch mark := x.m.MarkOf(t); {
			case x.fromOutside(t):
			case mark != nil && failed[mark.Point] && x.named(t) == nil: // it only selects that failure among the call's results
				p.usual = true
			case mark != nil: // that a forgotten pointer is not NULL is usual, but no reason for a loss
				p.marks, p.usual = append(p.marks, mark), p.usual && (x.Kind != Loss || mark.Reason != history.LongLoop && !x.inForgotten(t))
			case !x.atEntry(t):
				p.elsewhere = true
			}
		}
		found = append(found, p)
	}
	return found
}

// inForgotten reports whether t was read from memory after the analysis had lost its contents.
func (x *examination) inForgotten(t guards.Term) bool {
	c := x.named(t)
	return c != nil && c.Kind == memory.Loaded && c.Parent.Forgotten
}

// passesOnFailure reports whether the pointer is the result of a call that gives NULL because
// an allocation, or the last unknown call in it, has. The way to that needs no evidence.
func (x *examination) passesOnFailure() bool {
	origin := x.originCall()
	if x.Indirect || x.Kind != FailedNull && x.Kind != Null || origin == nil || origin.Result == 0 || !x.solver.Holds(x.m.IsNull(origin.Result)) {
		return false
	}
	if x.Kind == FailedNull {
		return true
	}
	var last guards.Term
	var deciding guards.Guard
	for _, reason := range x.solver.Reasons(x.m.IsNull(origin.Result)) {
		for _, t := range x.unknowns(reason) {
			if t > last {
				last, deciding = t, reason
			}
		}
	}
	mark := x.m.MarkOf(last)
	return mark != nil && mark.Reason == history.UnknownCode && x.fromOutside(last) && deciding == x.b.IsZero(last) && x.b.Term(last).Traits&guards.Pointer != 0
}

// unproven objects if the evidence does not imply the core. Most false alarms are
// states that only the solver has thought of, such as a list with a head and no tail.
func (x *examination) unproven(premises []premise) *objection {
	// The way to an allocation that fails unnoticed in a callee needs no evidence.
	failing := slices.ContainsFunc(x.path.core, func(reason guards.Guard) bool { return x.isFailure(reason) && x.path.tested[reason] == nil })
	unusual := func(p premise) bool { return !p.usual }
	evidence, unseen := x.path.guard, &objection{paths: guards.True, doubt: Doubt{Rule: UnseenState}}
	for try := 0; slices.ContainsFunc(premises, unusual); try++ {
		// A way around the bug shows which premises it hangs on.
		answer := x.answer(x.b.And(evidence, x.Core.Not()))
		if answer == guards.Unsatisfiable {
			break
		}
		var blamed []premise
		if answer == guards.Satisfiable && try < maxWaysAround {
			around := x.solver.Reasons(x.Core.Not())
			blamed, premises = partition(premises, func(p premise) bool { return slices.Contains(around, p.guard.Not()) })
		}
		if len(blamed) == 0 {
			premises, blamed = partition(premises, unusual)
		}
		if len(blamed) == 0 {
			blamed, premises = premises, nil
		}
		for _, p := range blamed {
			evidence = x.b.And(evidence, p.guard)
		}
		blamed, _ = partition(blamed, unusual)
		if o := x.objectToPremises(blamed); o != nil {
			return o
		}
		for _, p := range blamed {
			unseen.paths, unseen.needs = x.b.And(unseen.paths, p.guard), append(unseen.needs, p.guard)
		}
	}
	if len(unseen.needs) == 0 || failing {
		return nil
	}
	return unseen
}

func partition(premises []premise, test func(premise) bool) (passing, others []premise) {
	for _, p := range premises {
		if test(p) {
			passing = append(passing, p)
		} else {
			others = append(others, p)
		}
	}
	return passing, others
}

// objectToPremises returns nil if they are all about the state at entry, on which callers have a say.
func (x *examination) objectToPremises(premises []premise) *objection {
	paths, elsewhere := guards.True, false
	var marks []*history.Mark
	for _, p := range premises {
		paths, marks, elsewhere = x.b.And(paths, p.guard), append(marks, p.marks...), elsewhere || p.elsewhere
	}
	// What is opened may turn out not to need the rest.
	if removable := slices.DeleteFunc(slices.Clone(marks), func(m *history.Mark) bool { return !m.Reason.Removable() }); len(removable) > 0 {
		marks = removable
	}
	switch {
	case len(marks) > 0:
		return objectTo(paths, marks)
	case elsewhere:
		return &objection{paths: paths, doubt: Doubt{Rule: UnseenState}}
	}
	return nil
}

// toleratedNull objects to a loss that needs an argument to be NULL, on a path that then joins those
// on which it is not. An exit of its own shows that the function reckons with NULL, but this does not:
//
//	if (list != NULL)
//		list_add(list, item);
func (x *examination) toleratedNull() *objection {
	if x.Kind != Loss {
		return nil
	}
	exit := guards.NewFacts(x.b)
	exit.Assume(x.Path)
	o := &objection{paths: guards.True, doubt: Doubt{Rule: UnseenState}}
	for _, p := range x.m.Params() {
		isNull := x.b.IsZero(p.Term)
		if br := x.path.tested[isNull]; p.Var.Pointer && x.path.direct[isNull] && br != nil && br.Seq > x.Start && exit.Reduce(isNull) != guards.True {
			o.paths, o.needs = x.b.And(o.paths, isNull), append(o.needs, isNull)
		}
	}
	if o.needs == nil {
		return nil
	}
	return o
}
