package ownership

import (
	"slices"

	"github.com/saturnish/saturnish/internal/ir"
)

// entry stands for the start of a function, where a step is expected.
const entry stepID = -1

// A walk finds the steps that control can reach, whatever the conditions on the way.
type walk struct {
	reached []bool // by step
}

// A walker is what a body needs for its walks.
type walker struct {
	scratch *scratch
	// barriers has wholeStep for each step that does not return.
	barriers []uint8
	returns  []stepID
}

// wholeStep closes both arms of a step, and the way on within its block.
const wholeStep = 3

func (b *body) prepareWalks() {
	b.barriers = make([]uint8, len(b.steps))
	for at := range b.steps {
		if b.steps[at].fatal {
			b.barriers[at] = wholeStep
		} else if b.steps[at].op == ir.Return {
			b.returns = append(b.returns, stepID(at))
		}
	}
}

// walkFrom follows control from just behind a step. It goes no further than the steps of
// the given effects, which count as reached, or than their arms if they are branches.
func (b *body) walkFrom(start stepID, stops []effect) walk {
	b.spend(len(b.steps) + len(b.blocks))
	s := b.scratch
	s.closed, s.entered = append(s.closed[:0], b.barriers...), append(s.entered[:0], make([]bool, len(b.blocks))...)
	reached, closed, entered, waiting := s.reached.zeroed(len(b.steps)), s.closed, s.entered, s.waiting[:0]
	for i := range stops {
		if e := &stops[i]; e.act == isNull || e.act == isOther {
			closed[e.at] |= 1 << e.arm
		} else if e.unless == AnyResult {
			closed[e.at] = wholeStep
		}
	}
	block, at := &b.blocks[0], stepID(0)
	if start != entry {
		block, at = &b.blocks[b.steps[start].Block], start+1
		if b.steps[start].op == ir.Branch { // its own arms may be closed
			at = start
		}
	}
	for {
		var arms uint8
		for ; at < block.end && arms != wholeStep; at++ {
			reached[at], arms = true, closed[at]
		}
		for arm, succ := range block.succs {
			if arms != wholeStep && arms>>arm&1 == 0 && !entered[succ] {
				entered[succ], waiting = true, append(waiting, succ)
			}
		}
		if len(waiting) == 0 {
			s.waiting = waiting
			return walk{reached}
		}
		block, waiting = &b.blocks[waiting[len(waiting)-1]], waiting[:len(waiting)-1]
		at = block.first
	}
}

// openExits returns the returns that control can reach from a step without meeting one of the effects.
func (b *body) openExits(start stepID, stops []effect) (exits []stepID) {
	reached := b.walkFrom(start, stops).reached
	for i := range stops {
		reached[stops[i].at] = false
	}
	for _, at := range b.returns {
		if reached[at] {
			exits = append(exits, at)
		}
	}
	return exits
}

// exitsOfArm returns the returns that control can reach by one arm of a branch.
func (b *body) exitsOfArm(branch stepID, arm int8) []stepID {
	return b.openExits(branch, []effect{{act: isNull, arm: 1 - arm, at: branch}})
}

// stopsShortOf reports whether the walk has reached none of some steps.
func (w walk) stopsShortOf(steps []stepID) bool {
	return !slices.ContainsFunc(steps, func(at stepID) bool { return w.reached[at] })
}

// meets reports whether the walk has reached one of the effects.
func (w walk) meets(effects []effect) bool {
	return slices.ContainsFunc(effects, func(e effect) bool { return w.reached[e.at] })
}

// classes returns what some returns give, joined.
func (c *conduct) classes(exits []stepID) (set classSet) {
	for _, at := range exits {
		if tail := c.steps[at].tail; tail != nil && c.program.bodies[tail.ID] != nil && c.program.bodies[tail.ID].contract != nil {
			set |= c.program.bodies[tail.ID].contract.results
		} else {
			set |= 1 << c.steps[at].gives
		}
	}
	return set
}

// skips returns the arms of the branches that do nothing but go around one of some effects:
//
//	if (allocated)
//		free(text);
//
// On such an arm the author has thought of the block, and believes that there is nothing to release.
func (b *body) skips(effects []effect) (arms []effect) {
	for _, e := range effects {
		at := b.steps[e.at].Block
		if e.act != releases || len(b.blocks[at].succs) != 1 {
			continue
		}
		join := b.through(b.blocks[at].succs[0])
		for tests := 0; tests < maxGuardingTests && len(b.blocks[at].preds) > 0; tests++ {
			next := int32(-1)
			for _, pred := range b.blocks[at].preds {
				test := &b.blocks[pred]
				if arm := slices.IndexFunc(test.succs, func(s int32) bool { return b.through(s) == join }); len(test.succs) == 2 && arm >= 0 && test.succs[arm] != at && !test.loops {
					arms, next = append(arms, effect{act: isOther, arm: int8(arm), at: test.end - 1}), pred
				}
			}
			if at = next; at < 0 || b.blocks[at].busy {
				break
			}
		}
	}
	return arms
}

// through returns the first block from the given one on that does something.
func (b *body) through(at int32) int32 {
	for range maxGuardingTests {
		if block := &b.blocks[at]; block.first == block.end && len(block.succs) == 1 {
			at = block.succs[0]
		}
	}
	return at
}

// A classSet has a bit for each class of result.
type classSet uint8

func (s classSet) has(c Class) bool { return s>>c&1 != 0 }
