package ownership

import (
	"context"

	"github.com/saturnish/saturnish/internal/callgraph"
	"github.com/saturnish/saturnish/internal/engine/models"
	"github.com/saturnish/saturnish/internal/link"
)

// A Program is what has been inferred about one. Once made, it is safe for concurrent use.
type Program struct {
	layout   *layout
	indirect callgraph.Graph
	modelOf  func(*link.Symbol) *models.Model
	order    []*body
	bodies   []*body // by symbol
	written  map[string]bool
	ballots  ballots
	// enders has the functions that release their argument, by what the call sites show.
	enders map[*link.Symbol]bool
	// lent has the arguments of unknown and indirect calls that some caller always goes on to release.
	lent map[callArgument]bool
	// homes says for each kind of struct where its objects are made.
	homes map[memberKey]home
	debts map[*link.Symbol][]Debt
}

// Infer works out the contracts of a program's functions, and from them their debts. The order has
// callees first. modelOf returns the model that stands for a function, or nil.
func Infer(ctx context.Context, program *link.Program, order []*link.Symbol, indirect callgraph.Graph, modelOf func(*link.Symbol) *models.Model) (*Program, error) {
	p := &Program{
		layout: newLayout(), homes: map[memberKey]home{}, indirect: indirect, modelOf: modelOf,
		bodies: make([]*body, len(program.Symbols)), written: map[string]bool{}, debts: map[*link.Symbol][]Debt{},
	}
	for _, f := range order {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		p.bodies[f.ID] = p.scan(f)
		p.order = append(p.order, p.bodies[f.ID])
	}
	p.findCallers()
	for range rounds {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		p.round()
	}
	p.propose()
	return p, nil
}

func (p *Program) findCallers() {
	for _, caller := range p.order {
		for _, k := range caller.calls {
			for _, target := range k.targets {
				if b := p.bodies[target.ID]; b != nil && (len(b.callers) == 0 || b.callers[len(b.callers)-1] != caller) {
					b.callers = append(b.callers, caller)
				}
			}
		}
	}
}

// round drafts every contract again. On a cycle of calls, a function sees some from the round before.
func (p *Program) round() {
	var seen observations
	votes, lent, ended := ballots{}, map[callArgument]bool{}, endings{}
	for _, b := range p.order {
		c := p.conductOf(b)
		b.contract = c.draft()
		c.observe(&seen)
		c.vote(votes)
		c.voteOnUnknown(lent)
		c.noteEndings(ended)
	}
	p.ballots, p.lent, p.enders = votes, lent, ended.enders()
	for _, m := range p.layout.members {
		m.beliefs = *seen.of(m)
	}
	for _, m := range p.layout.members { // a struct may only ever be filled as part of a larger one
		if inner := m.inner; inner != nil {
			if inner.rests = inner.rests || m.rests; !inner.given.seen() {
				inner.given, inner.sole = m.given, m.sole
			}
		}
	}
}

// Debts returns what is proposed for a function.
func (p *Program) Debts(f *link.Symbol) []Debt { return p.debts[f] }

// Writes reports whether some function sets a member of this name, or lends it to be set.
func (p *Program) Writes(name string) bool { return p.written[name] }

// neverReturns reports whether a function is declared, described or, if it has been scanned, seen not to return.
func (p *Program) neverReturns(f *link.Symbol) bool {
	if m := p.modelOf(f); m != nil {
		exits := m.Find(models.Exits)
		return exits != nil && exits.If|exits.Unless == 0
	}
	return f.Attrs.NoReturn || p.bodies[f.ID] != nil && p.bodies[f.ID].endless
}
