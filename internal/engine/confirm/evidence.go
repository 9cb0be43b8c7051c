package confirm

import (
	"cmp"
	"slices"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/engine/memory"
	"github.com/saturnish/saturnish/internal/ir"
)

// A modelPath is the path in the solver's model, taken apart into comparisons.
type modelPath struct {
	reasons []guards.Guard // that the claim rests on
	core    []guards.Guard // that its core rests on
	// tested maps each comparison that one of the function's own branches rests on to the last such branch.
	// Those in direct are the whole of a branch's condition, and not just a part of how its operands came about.
	direct map[guards.Guard]bool
	tested map[guards.Guard]*history.Branch
	// guard is all that there is evidence for: the function's own branches, and what needs none.
	guard guards.Guard
	// own is those branches alone.
	own guards.Guard
}

func (x *examination) readPath() {
	p := modelPath{
		reasons: slices.Clone(x.solver.Reasons(x.Guard)), tested: map[guards.Guard]*history.Branch{}, direct: map[guards.Guard]bool{},
		guard: x.Path,
	}
	for i := range x.m.Branches {
		if br := &x.m.Branches[i]; x.precedes(br.Seq) && x.solver.Holds(br.Guard) {
			if !x.skipsLoop(br) {
				p.guard, p.direct[br.Cond] = x.b.And(p.guard, br.Guard), true
			}
			for _, reason := range x.solver.Reasons(br.Cond) {
				p.tested[reason] = br
			}
		}
	}
	p.own, p.guard = p.guard, x.b.And(p.guard, x.Given)
	if x.Core != guards.False {
		p.core = slices.Clone(x.solver.Reasons(x.Core))
	}
	for _, reason := range p.core {
		if x.needsNoEvidence(reason) {
			p.guard = x.b.And(p.guard, reason)
		}
	}
	x.path = p
}

// skipsLoop reports whether a branch leaves a loop before its first round. Every loop has
// such a test, so it is no evidence that a list may be empty, or a count 0.
func (x *examination) skipsLoop(br *history.Branch) bool {
	return br.Skips && x.Kind != TestedNull && x.b.Guard(br.Cond).Op != guards.Both && !slices.ContainsFunc(x.unknowns(br.Cond), func(t guards.Term) bool { return !x.atEntry(t) })
}

// needsNoEvidence reports whether a comparison can be so in any program: an allocation fails,
// a library gives some result, or it is the very test that the claim is about.
func (x *examination) needsNoEvidence(reason guards.Guard) bool {
	if x.Kind == TestedNull && reason == x.b.IsZero(x.Cell.Term) {
		return true
	}
	return !slices.ContainsFunc(x.unknowns(reason), func(t guards.Term) bool { return !x.fromOutside(t) }) && !x.isOpaque(reason)
}

// isDistinct reports whether a comparison says that a pointer is not null, or that two differ, as the memory model takes them to.
func (p *Prover) isDistinct(reason guards.Guard) bool {
	n := p.b.Guard(reason)
	return n.Op == guards.Eq && reason.Negated() && p.b.Term(n.X).Traits&guards.Pointer != 0
}

// fromOutside reports whether an unknown is the world's to choose, rather than the program's or the analysis's.
func (x *examination) fromOutside(t guards.Term) bool {
	mark, c := x.m.MarkOf(t), x.named(t)
	switch {
	case c != nil && c.Kind == memory.Failure:
		return true
	case mark == nil:
		return c == nil || c.Kind == memory.Uninit || x.isCharacter(c) || x.isFreeArgument(c)
	case mark.Reason == history.PureCall:
		return mark.Site.Func == x.m.Func.Key
	case mark.Reason == history.UnknownCode || mark.Reason == history.Recursion:
		return c == nil // its result, not what it may have written
	case mark.Reason == history.VariableIndex:
		return x.b.Term(t).Bits == 8 // a character of a string that has been written to
	}
	return mark.Reason == history.RawBytes || mark.Reason == history.Uninterpreted && !mark.Inherited
}

// isFreeArgument reports whether c is a number that is passed, by value or by address, to a function that nothing in the program calls.
func (x *examination) isFreeArgument(c *memory.Cell) bool {
	byValue := c.Kind == memory.Param && !c.Var.Pointer
	return !x.m.Func.Called && (byValue || c.Kind == memory.Loaded && c.Parent.Kind == memory.Param && x.m.TypeOf(c.Parent).Kind == ir.Integer)
}

// isCharacter reports whether c is a character of some string, which is data rather than state.
func (x *examination) isCharacter(c *memory.Cell) bool {
	return c.Kind == memory.Loaded && c.Size == 1 && c.Parent.Whole().Kind != memory.Global && x.m.TypeOf(c.Parent.Whole()).Kind == ir.Integer
}

// originCall returns the function's own call in which the claim has its origin, or nil.
func (x *examination) originCall() (origin *history.CallMade) {
	for i := range x.m.Calls { // the outermost call ends last
		if x.m.Calls[i].During(x.Start) {
			origin = &x.m.Calls[i]
		}
	}
	return origin
}

// isFailure reports whether a comparison says that an allocation fails.
func (x *examination) isFailure(reason guards.Guard) bool {
	return slices.Contains(x.m.Successes, reason.Not())
}

// combinesInputs reports whether the path needs more than one thing of the state at entry,
// from its origin on. What comes before that is the function's way of checking its input.
func (x *examination) combinesInputs() bool {
	var first guards.Term
	for _, reason := range x.path.reasons {
		if br := x.path.tested[reason]; x.isDistinct(reason) || (br == nil || br.Seq < x.Start) && !slices.Contains(x.path.core, reason) {
			continue
		}
		for _, t := range x.unknowns(reason) {
			if x.atEntry(t) {
				if first = cmp.Or(first, t); t != first {
					return true
				}
			}
		}
	}
	return false
}
