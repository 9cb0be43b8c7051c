package ownership

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/saturnish/saturnish/internal/callgraph"
	"github.com/saturnish/saturnish/internal/engine/models"
	"github.com/saturnish/saturnish/internal/ir"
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
	lenders  map[string]bool // the callees in lent
	// enders has the functions that release their argument, by what the call sites show.
	enders map[*link.Symbol]bool
	// lent has the arguments of unknown and indirect calls that some caller always goes on to release.
	lent map[callArgument]bool
	// homes says for each kind of struct where its objects are made.
	homes    map[memberKey]home
	faults   map[*link.Symbol]string
	debts    map[*link.Symbol][]Debt
	releases *Releases
	patched  map[*link.Symbol]Patch

	families []string
	scratch  *scratch
}

// A Patch reports whether a place is in what a patch has added to a function. A release there is no
// evidence, since it is yet to be proven. And the function gets a debt for all that it is given, to prove it by.
type Patch func(ir.Pos) bool

// isPatched reports whether a step is part of a patch.
func (c *conduct) isPatched(at stepID) bool {
	patch := c.program.patched[c.Symbol]
	return patch != nil && patch(c.steps[at].pos)
}

// Infer works out the contracts of a program's functions, and from them their debts. The order has
// callees first. modelOf returns the model that stands for a function, or nil.
func Infer(ctx context.Context, program *link.Program, order []*link.Symbol, indirect callgraph.Graph, modelOf func(*link.Symbol) *models.Model, patched map[*link.Symbol]Patch) (*Program, error) {
	p := &Program{
		layout: newLayout(), faults: map[*link.Symbol]string{}, homes: map[memberKey]home{}, indirect: indirect, modelOf: modelOf,
		bodies: make([]*body, len(program.Symbols)), written: map[string]bool{}, debts: map[*link.Symbol][]Debt{},
		families: []string{""}, scratch: new(scratch), releases: newReleases(), patched: patched,
	}
	for _, f := range order {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		p.attempt(f, func() {
			p.bodies[f.ID] = p.scan(f)
			p.order = append(p.order, p.bodies[f.ID])
		})
	}
	p.findCallers()
	for range rounds {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		p.round()
	}
	p.propose()
	*p.scratch = scratch{}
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
	seen := p.scratch.seen
	clear(seen)
	votes, lent, ended := ballots{}, map[callArgument]bool{}, endings{}
	p.visitAll(func(c *conduct) {
		c.contract = c.draft()
		c.observe(&seen)
		c.vote(votes)
		c.voteOnUnknown(lent)
		c.noteEndings(ended)
	})
	p.ballots, p.lent, p.enders = votes, lent, ended.enders()
	p.lenders = map[string]bool{}
	for arg := range lent {
		p.lenders[arg.callee] = true
	}
	for _, m := range p.layout.members {
		m.beliefs = *seen.of(m)
	}
	p.scratch.seen = seen
	p.layout.shareBeliefs()
}

// visitAll makes a pass over each function, callees first.
func (p *Program) visitAll(pass func(*conduct)) {
	for _, b := range p.order {
		p.attempt(b.Symbol, func() { pass(p.scratch.conduct.follow(p, b)) })
	}
	p.order = slices.DeleteFunc(p.order, func(b *body) bool { return p.bodies[b.ID] == nil })
}

// attempt does some work on a function. If that is too much, or goes wrong, the function is unknown code from then on.
func (p *Program) attempt(f *link.Symbol, work func()) {
	defer func() {
		cause := recover()
		if cause == nil {
			return
		}
		p.bodies[f.ID] = nil
		if err, _ := cause.(error); !errors.Is(err, errTooLarge) {
			p.faults[f] = fmt.Sprint(cause)
		}
	}()
	if b := p.bodies[f.ID]; b != nil {
		b.work = 0
	}
	p.scratch.reset()
	work()
}

// Fault returns the internal error that has ended the work on a function, or "".
func (p *Program) Fault(f *link.Symbol) string { return p.faults[f] }

// Shrink drops what only [Program.Functions] needs, which is most of the memory.
func (p *Program) Shrink() { p.order, p.bodies, p.ballots = nil, nil, nil }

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
