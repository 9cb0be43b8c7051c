package ownership

import (
	"slices"
)

// A ballot counts what the callers of a function do with one of its outputs, or with a block of theirs that they pass to it.
type ballot struct {
	calls    int
	released int // on some path; for an argument, after the call
	always   int // an argument is released on every path after the call
	// withdrawn counts those of always that first make another call with the block and the same holder, as if to undo this one.
	withdrawn int
	dropped   int // it is neither released nor handed on
	example   sighting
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
	case b == nil:
		return false
	case a == releases:
		return b.always >= 2 && b.always*3 >= b.calls*2
	case a == mayKeep:
		return b.released >= 1 && b.dropped <= b.released
	}
	return b.always >= 1 && b.always*3 >= b.calls*2 && b.withdrawn*2 <= b.always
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
		return lent && !t.certain && !t.moves && (t.depth == 0 || t.act == mayKeep)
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
	// What a mere search finds stays where it is, however many callers go on to destroy it.
	if offered = min(offered, best); offered == neverNew && !d.changes || !d.program.ballot(d.Symbol, s).acquires(offered) {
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
