package summaries

import (
	"slices"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/memory"
)

type alternative struct {
	value guards.Term
	guard guards.Guard
}

// alternatives splits the result into the values that are worth a class each, and the rest.
func (a *abstraction) alternatives() (kept []alternative, rest guards.Guard) {
	if a.result == 0 {
		return nil, guards.True
	}
	for _, alt := range a.leaves(a.result) {
		value := a.simple(alt.value)
		n := a.b.Term(value)
		if value == 0 || n.Op == guards.Var && !a.walker.isSimple(value) {
			a.m.Escape(alt.value, alt.guard, a.omitted)
			rest = a.b.Or(rest, alt.guard)
			continue
		}
		if !a.possible(alt.guard) {
			continue
		}
		if n.Label != 0 && n.Op == guards.Const {
			value = a.nullClass(kept, value, alt.guard)
		}
		switch i := slices.IndexFunc(kept, func(k alternative) bool { return k.value == value }); {
		case i >= 0:
			kept[i].guard = a.b.Or(kept[i].guard, alt.guard)
		case len(kept) < maxClasses:
			kept = append(kept, alternative{value, alt.guard})
		default:
			a.m.Escape(alt.value, alt.guard, a.omitted)
			rest = a.b.Or(rest, alt.guard)
		}
	}
	return kept, rest
}

// nullClass returns the NULL that stands for this one: there is one for failed allocations and one for all else.
func (a *abstraction) nullClass(kept []alternative, null guards.Term, when guards.Guard) guards.Term {
	origin := a.m.NullOrigin(a.b.Term(null).Label)
	failed := origin.Failure()
	if !failed && len(a.m.Successes) > 0 && !a.possible(a.b.And(when, a.m.NoFailure())) {
		failed, origin = true, origin.AfterFailure()
	}
	for _, k := range kept {
		if n := a.b.Term(k.value); n.Op == guards.Const && n.Label != 0 && a.m.NullOrigin(n.Label).Failure() == failed {
			return k.value
		}
	}
	return a.m.Null(origin)
}

// simple returns t if an abstracted summary can afford it, the same object at an
// unknown offset if it is a pointer, and otherwise 0.
func (a *abstraction) simple(t guards.Term) guards.Term {
	n := a.b.Term(t)
	switch {
	case n.Op == guards.Addr:
		if c := a.m.CellOf(t); c.Kind == memory.Global || slices.Contains(a.objects, c) {
			return t
		}
		return 0
	case n.Op == guards.Var && (n.Label == 0 || !a.m.Cells[n.Label].Interface), a.walker.isSimple(t) && a.walker.depth <= maxDepth:
		return t
	case n.Op != guards.Add || n.Traits&guards.Pointer == 0:
		return 0
	}
	base := a.simple(n.X)
	if base == 0 {
		return 0
	}
	if a.walker.isSimple(n.Y) {
		return a.b.Binary(guards.Add, base, n.Y)
	}
	return a.b.Binary(guards.Add, base, a.m.NewUnknown(n.Bits, 0))
}

// classify replaces the result and the return guard. Each class can be chosen
// wherever the inputs allow it, and one always is.
func (a *abstraction) classify() {
	b := a.b
	alts, rest := a.alternatives()
	var signs []class
	if rest != guards.False {
		var unknown guards.Term
		if unknown, signs = a.signs(rest); len(signs) > 0 {
			alts = append(alts, alternative{unknown, rest})
		}
	}
	keep := fine
	if len(alts) == 1 {
		keep = bare
	}
	allowed, later := make([]guards.Guard, len(alts)), make([]guards.Guard, len(alts)+1)
	for i := len(alts) - 1; i >= 0; i-- {
		allowed[i] = a.project(a.m.When(alts[i].guard), possibly, keep)
		later[i] = b.Or(allowed[i], later[i+1])
	}
	a.returns = later[0]
	chosen, remaining := make([]guards.Guard, len(alts)), guards.True
	for i, alt := range alts {
		chosen[i] = guards.True
		if i < len(alts)-1 {
			chosen[i] = b.And(allowed[i], b.Or(a.choice(alt.value), later[i+1].Not()))
		}
		selected := b.And(remaining, chosen[i])
		remaining = b.And(remaining, chosen[i].Not())
		if i < len(alts)-1 || len(signs) == 0 {
			a.classes = append(a.classes, class{alt.guard, selected, a.isFailure(alt.value)})
			continue
		}
		covered := guards.False
		for j, sign := range signs {
			a.classes = append(a.classes, class{guard: sign.guard, selected: b.And(selected, sign.selected)})
			// "if (size < 0) return NULL" must not be lost among the many pointers that a function returns.
			if isNotNull := j > 0 && b.Term(a.result).Traits&guards.Pointer != 0; isNotNull {
				sign.selected = b.And(sign.selected, a.project(a.m.When(sign.guard), possibly, bare))
			}
			covered = b.Or(covered, sign.selected)
		}
		a.returns = b.And(a.returns, b.Or(selected.Not(), covered))
	}
	a.result = 0
	for i, alt := range slices.Backward(alts) {
		if a.result != 0 {
			alt.value = b.Ite(chosen[i], alt.value, a.result)
		}
		a.result = alt.value
	}
}

func (a *abstraction) isFailure(value guards.Term) bool {
	n, isConst := a.b.Signed(value)
	return isConst && (n < 0 || a.b.Term(value).Label != 0)
}

// choice returns the inner choice that picks a class. For a failed allocation it is marked as one.
func (a *abstraction) choice(value guards.Term) guards.Guard {
	if n := a.b.Term(value); n.Op == guards.Const && n.Label != 0 && a.m.NullOrigin(n.Label).Failure() {
		return a.b.IsZero(a.m.NewFailure(a.m.NullOrigin(n.Label))).Not()
	}
	return a.m.NewChoice()
}

// signs returns an unknown that stands for the rest of the result, and a class for each sign that it can have.
func (a *abstraction) signs(rest guards.Guard) (guards.Term, []class) {
	b := a.b
	if a.result == 0 {
		return 0, []class{{guard: guards.True, selected: guards.True}}
	}
	n := b.Term(a.result)
	traits, zero := n.Traits&guards.Pointer, b.Const(n.Bits, 0)
	split := func(t guards.Term) [3]guards.Guard {
		negative := guards.False
		if n.Traits&guards.Pointer == 0 {
			negative = b.Compare(guards.SLt, t, zero)
		}
		return [3]guards.Guard{negative, b.And(negative.Not(), b.IsZero(t)), b.And(negative.Not(), b.IsZero(t).Not())}
	}
	own := split(a.result)
	for i := range own {
		if own[i] = b.And(rest, own[i]); !a.possible(own[i]) {
			own[i] = guards.False
		}
	}
	if own[0] == guards.False && traits == 0 {
		traits |= guards.NonNegative
	}
	if own[1] == guards.False {
		traits |= guards.NonZero
	}
	unknown := a.m.NewUnknown(n.Bits, traits)
	var classes []class
	for i, selected := range split(unknown) {
		if own[i] != guards.False {
			classes = append(classes, class{guard: own[i], selected: selected})
		}
	}
	return unknown, classes
}
