package ownership

import (
	"slices"
)

// A proposer lists the debts of one function.
type proposer struct {
	*conduct
	*survey
	debts []Debt
}

func (p *Program) propose() {
	s := newSurvey(p)
	p.visitAll(func(c *conduct) {
		if c.System {
			return
		}
		s.visit(c)
		p.releases.note(c)
		x := &proposer{conduct: c, survey: s}
		for i := range len(c.on) {
			if id := valueID(i); len(c.on[id]) > 0 && len(x.debts) < maxDebts {
				x.proposeFor(id)
			}
		}
		for _, d := range x.debts {
			s.add(c.body, d)
		}
	})
	s.proposeOmissions()
	for _, r := range s.list {
		s.proposeCleanups(r)
		s.proposeTeardown(r)
		s.proposeHollowed(r)
	}
	for _, b := range s.tagged {
		p.attempt(b.Symbol, func() { s.proposeVariants(s.caller(b)) })
	}
}

func (x *proposer) proposeFor(id valueID) {
	x.proposeGained(id)
	x.proposeConsumed(id)
	x.proposeOverwritten(id)
	x.proposeForgotten(id)
	x.proposeDestroyed(id)
	x.proposeDangling(id)
	x.proposeMoved(id)
	x.proposeUncleared(id)
}

func (c *conduct) settlements(effects []effect) (list []Settlement) {
	for _, e := range effects {
		s := Settlement{Point: c.steps[e.at].Point, Operand: e.operand, Arm: e.arm, Unless: e.unless}
		s.Repeats = e.disposes() && !e.moves && c.walkFrom(e.at, nil).reached[e.at]
		// A function that does not ask whether a call has taken the block counts on it.
		if e.unless != AnyResult && !c.callAt(e.at).tested {
			s.Unless = AnyResult
		}
		// A callee that may hand the block back, and gives NULL instead, has found that there is none.
		if e.act == overwrites || e.act == gives || e.act == stores && c.handsBackContent(e.value) {
			s.Operand = NoOperand
		}
		if !slices.Contains(list, s) {
			list = append(list, s)
		}
	}
	return list
}

// handsBackContent reports whether a value is a result that may be what some member held.
func (c *conduct) handsBackContent(id valueID) bool {
	return c.values[id].origin == result && slices.ContainsFunc(c.aliases.of(id), func(r ref) bool { return c.inLocal(r.value) })
}
