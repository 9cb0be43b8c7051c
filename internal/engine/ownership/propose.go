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

func (b *body) settlements(effects []effect) (list []Settlement) {
	for _, e := range effects {
		s := Settlement{Point: b.steps[e.at].Point, Operand: e.operand, Arm: e.arm, Unless: e.unless}
		s.Repeats = e.disposes() && !e.moves && b.walkFrom(e.at, nil).reached[e.at]
		// A function that does not ask whether a call has taken the block counts on it.
		if e.unless != AnyResult && !b.callAt(e.at).tested {
			s.Unless = AnyResult
		}
		if e.act == overwrites || e.act == gives {
			s.Operand = NoOperand
		}
		if !slices.Contains(list, s) {
			list = append(list, s)
		}
	}
	return list
}
