package ownership

import (
	"slices"

	"github.com/saturnish/saturnish/internal/engine/models"
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/link"
)

// A ballot counts what the callers of a function do with one of its outputs, or with a block of theirs that they pass to it.
type ballot struct {
	calls    int
	released int // on some path; for an argument, after the call
	always   int // an argument is released on every path after the call
	dropped  int // it is neither released nor handed on
	example  sighting
}

// An offer is what a function's body says about one of its outputs.
type offer uint8

const (
	neverNew  offer = iota
	sharedNew       // a new block, which the function may also leave elsewhere
	oftenNew        // a new block on some paths
	alwaysNew
)

// acquires reports whether the callers own an output. The less the body promises, the more of them have to agree.
func (b *ballot) acquires(o offer) bool {
	const dissent = 4 // one in this many may have forgotten
	switch {
	case b == nil:
		return o == alwaysNew
	case o == alwaysNew: // unless they plainly treat it as from a pool
		return b.dropped < 3 || b.dropped <= b.released
	case o == oftenNew:
		return b.released >= 1 && b.dropped <= max(b.released/2, 1) && b.released*dissent >= b.calls
	case o == sharedNew:
		return b.released >= 2 && b.dropped <= max(1, b.released/dissent) && b.released*2 >= b.calls
	}
	return b.released >= 3 && b.dropped <= max(1, b.released/dissent) && b.released*2 >= b.calls
}

// lendsFor reports whether the callers show that an argument stays theirs, although the body may take it in this way.
func (b *ballot) lendsFor(a act) bool {
	switch {
	case b == nil || a == releases:
		return false
	case a == mayKeep:
		return b.released >= 1 && b.dropped <= b.released
	}
	return b.always >= 1 && b.always*3 >= b.calls*2
}

// followBallots corrects the terms by what the callers did in the round before.
func (d *drafter) followBallots() {
	var outputs []slot
	for _, t := range d.terms {
		if s, ok := t.output(); ok && !slices.Contains(outputs, s) {
			outputs = append(outputs, s)
		}
	}
	for _, s := range outputs {
		d.decideOutput(s)
	}
	d.terms = slices.DeleteFunc(d.terms, func(t term) bool {
		lent := t.act <= stores && t.param >= 0 && (t.act != stores || t.to != resultSlot) && d.program.ballot(d.Symbol, slot{param: t.param}).lendsFor(t.act)
		return lent && (t.depth == 0 || t.act == mayKeep)
	})
}

// output returns the result or the out-parameter that a term sets.
func (t *term) output() (slot, bool) {
	s, m := t.slot, t.member
	if t.act == stores {
		s, m = t.to, t.into
	}
	return s, (t.act == gives || t.act == lends || t.act == stores) && (s == resultSlot || s.depth == 1 && s.offs[0] == 0 && m == nil)
}

// decideOutput leaves a plain gift in an output only if the caller is sure to own it.
func (d *drafter) decideOutput(s slot) {
	gift, offered := term{act: gives, slot: s, traits: traits{when: d.success()}}, neverNew
	best := alwaysNew
	for _, t := range d.terms {
		switch set, ok := t.output(); {
		case !ok || set != s:
		case t.act == gives:
			if offered != neverNew && t.when != gift.when {
				t.when = Unclear
			}
			t.mayFail = t.mayFail || gift.mayFail
			if gift, offered = t, alwaysNew; t.shared {
				best = sharedNew
			}
		case t.act == lends || t.depth > 0: // to hand back an argument, as realloc may, is no loan
			if best = min(best, oftenNew); t.withFailure && offered == neverNew {
				gift.when, gift.withFailure = t.when, true
			}
		}
	}
	if offered = min(offered, best); !d.program.ballot(d.Symbol, s).acquires(offered) {
		for i := range d.terms {
			if t := &d.terms[i]; t.act == gives && t.slot == s {
				t.shared, t.doubted = offered != oftenNew, true
			}
		}
		if offered == oftenNew {
			d.list(term{act: lends, slot: s})
		}
		return
	}
	gift.doubted = offered < oftenNew || offered == alwaysNew && gift.doubted
	if gift.shared, gift.voted = false, offered != alwaysNew; s == resultSlot {
		gift.when = AnyResult
	}
	d.terms = append(slices.DeleteFunc(d.terms, func(t term) bool {
		set, ok := t.output()
		return ok && set == s && (t.act != stores || t.depth > 0 && offered > neverNew)
	}), gift)
}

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
	for _, r := range c.meanings(nil, ref{value: id}) {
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
	if e.act != releases || e.operand == NoOperand || e.moves {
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
			b.always++
		}
	case !slices.ContainsFunc(others, func(e effect) bool { return e.disposes() && e.act != releases }):
		b.dropped++
	default:
		b.calls-- // it goes on to another owner
	}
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
			released := only(c.on[id], func(e effect) bool { return e.act == releases && e.at != k.at && !c.givesAt(e.at, id) })
			if len(released) > 0 && len(c.openExits(k.at, released)) == 0 && c.walkFrom(k.at, released).meets(released) {
				lent[callArgument{c.steps[k.at].text, index, true}] = true
			}
		}
	}
}
