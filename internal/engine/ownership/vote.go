package ownership

import (
	"slices"

	"github.com/saturnish/saturnish/internal/engine/models"
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/link"
)

// This file casts a function's votes on its callees.

// eachOutput visits the pointers that direct calls return, or may leave in a variable.
func (c *conduct) eachOutput(visit func(k *call, s slot, id valueID)) {
	for i := range c.calls {
		k := &c.calls[i]
		if !k.direct || k.targets[0] == c.Symbol || c.program.modelOf(k.targets[0]) != nil {
			continue
		}
		if k.result != 0 {
			visit(k, resultSlot, k.result)
		}
		for param, arg := range k.args[:min(len(k.args), maxParams)] {
			if len(arg.refs) == 1 && c.values[arg.refs[0].value].origin == local && c.values[arg.refs[0].value].points.Kind == ir.Pointer {
				visit(k, slot{param: int8(param), depth: 1}, c.content(arg.refs[0], nil))
			}
		}
	}
}

// ballots holds the votes on every function's outputs and arguments.
type ballots map[output]*ballot

func (all ballots) on(f *link.Symbol, s slot) *ballot {
	if all[output{f, s}] == nil {
		all[output{f, s}] = new(ballot)
	}
	return all[output{f, s}]
}

// ballot returns the last round's votes on one of a function's slots, or nil.
func (p *Program) ballot(f *link.Symbol, s slot) *ballot { return p.ballots[output{f, s}] }

// vote adds what a function does at its calls to the callees' ballots for the next round.
func (c *conduct) vote(next ballots) {
	c.eachOutput(func(k *call, s slot, id valueID) { c.voteOnOutput(k, id, next.on(k.targets[0], s)) })
	for i := range c.calls {
		k := &c.calls[i]
		if len(k.targets) != 1 || c.program.bodies[k.targets[0].ID] == nil || k.targets[0] == c.Symbol {
			continue
		}
		if k.result == 0 && k.gives == ir.Pointer {
			b := next.on(k.targets[0], resultSlot)
			b.calls, b.dropped = b.calls+1, b.dropped+1
		}
		for param, arg := range k.args[:min(len(k.args), maxParams)] {
			if len(arg.refs) != 1 || arg.refs[0].off != 0 {
				continue
			}
			if owned := c.ownedAs(arg.refs[0].value); owned != 0 {
				c.voteOnArgument(k, owned, next.on(k.targets[0], slot{param: int8(param)}))
			}
		}
	}
}

// ownedAs returns the block of the function's own that a value is a name for, or 0.
func (c *conduct) ownedAs(id valueID) valueID {
	for _, r := range c.namesOf(id) {
		if c.does(r.value, gives) && c.isOwnGain(r.value) {
			return r.value
		}
	}
	return 0
}

func (c *conduct) voteOnOutput(k *call, id valueID, b *ballot) {
	if c.values[id].blurred {
		return
	}
	b.calls++
	effects := c.of(id)
	later := c.walkFrom(k.at, all(effects, overwrites))
	i := slices.IndexFunc(effects, func(e effect) bool { return later.reached[e.at] && c.plainlyReleases(&e) })
	switch {
	case i >= 0:
		b.released++
		b.example.note(c.sighting(effects[i].at))
	case !slices.ContainsFunc(effects, func(e effect) bool { return c.takes(&e) }):
		b.dropped++
	}
}

// plainlyReleases reports whether an effect releases an argument for good, with no condition but that it is not NULL.
func (c *conduct) plainlyReleases(e *effect) bool {
	if e.act != releases || e.operand == NoOperand || e.moves || c.isPatched(e.at) {
		return false
	}
	return !slices.ContainsFunc(c.skips([]effect{*e}), func(skip effect) bool {
		return !slices.ContainsFunc(c.of(e.value), func(test effect) bool { return test.at == skip.at && test.act == isNull })
	})
}

func (c *conduct) voteOnArgument(k *call, id valueID, b *ballot) {
	b.calls++
	others := only(c.settling(id), func(e effect) bool { return e.at != k.at })
	released := only(others, func(e effect) bool { return c.plainlyReleases(&e) })
	switch later := c.walkFrom(k.at, released); {
	case later.meets(all(c.on[id], forgets)) || later.meets(all(c.on[id], overwrites)):
	case later.meets(released):
		if b.released++; !later.reached[k.at] && len(c.openExits(k.at, append(released, all(others, isNull)...))) == 0 {
			if b.always++; c.isWithdrawn(k, later.reached) {
				b.withdrawn++
			}
		}
	case !slices.ContainsFunc(others, func(e effect) bool { return e.disposes() && e.act != releases }):
		b.dropped++
	default:
		b.calls-- // it goes on to another owner
	}
}

// isWithdrawn reports whether a later call of another function has the same two arguments as k, one of them a block:
//
//	watch(loop, timer); ... unwatch(loop, timer); free(timer);
func (c *conduct) isWithdrawn(k *call, reached []bool) bool {
	same := func(a, b argument) bool { return len(a.refs) > 0 && slices.Equal(a.refs, b.refs) }
	return len(k.args) == 2 && slices.ContainsFunc(c.calls, func(other call) bool {
		return reached[other.at] && c.steps[other.at].text != c.steps[k.at].text && slices.EqualFunc(k.args, other.args, same)
	})
}

// A callArgument is one argument of the calls that are written with one callee.
type callArgument struct {
	callee string
	index  int
	behind bool // it is about what the argument points to
}

// voteOnUnknown notes the calls without a single body after which the function always releases a block that it has passed.
func (c *conduct) voteOnUnknown(lent map[callArgument]bool) {
	for i := range c.calls {
		k := &c.calls[i]
		c.voteOnContents(k, lent)
		if k.direct && (c.program.bodies[k.targets[0].ID] != nil || c.program.modelOf(k.targets[0]) != nil && !c.program.modelOf(k.targets[0]).Has(models.Borrows)) {
			continue
		}
		for index, arg := range k.args {
			for _, r := range arg.refs {
				var b ballot
				if owned := c.ownedAs(r.value); owned != 0 {
					c.voteOnArgument(k, owned, &b)
				}
				if b.always > 0 {
					lent[callArgument{c.steps[k.at].text, index, false}] = true
				}
			}
		}
	}
}

// voteOnContents notes a call that is shown a local struct, whose members the function then always releases.
// The callee may copy the struct, but evidently does not take it over.
func (c *conduct) voteOnContents(k *call, lent map[callArgument]bool) {
	for index, arg := range k.args {
		if len(arg.refs) != 1 || c.values[arg.refs[0].value].origin != local || !c.values[arg.refs[0].value].points.IsRecord() {
			continue
		}
		for _, id := range c.filledLocals {
			if c.values[id].parent != arg.refs[0].value || c.givesAt(k.at, id) {
				continue
			}
			released := only(c.on[id], func(e effect) bool {
				return e.act == releases && e.at != k.at && !c.givesAt(e.at, id) && !c.isPatched(e.at)
			})
			if len(released) > 0 && len(c.openExits(k.at, released)) == 0 && c.walkFrom(k.at, released).meets(released) {
				lent[callArgument{c.steps[k.at].text, index, true}] = true
			}
		}
	}
}
