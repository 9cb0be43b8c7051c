package ownership

import (
	"slices"
	"strings"

	"github.com/saturnish/saturnish/internal/engine/models"
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/link"
)

// This file applies the calls that have no contract, by their models and declarations.

// applyUnknown deals with the arguments, other than those in described, of a function that has no body here. It may be nil.
func (c *conduct) applyUnknown(k *call, callee *link.Symbol, described uint64) {
	var attrs ir.Attrs
	if callee != nil {
		attrs = callee.Attrs
	}
	for i, arg := range k.args {
		switch {
		case described>>i&1 != 0:
		case attrs.Released>>i&1 != 0:
			c.addOn(k, i, effect{act: releases, traits: traits{certain: true}})
		case attrs.Held>>i&1 != 0:
			c.addOn(k, i, effect{act: keeps})
		case attrs.Pure || attrs.Format || arg.readOnly && arg.chars:
		default:
			c.addOn(k, i, effect{act: mayKeep})
			if !arg.chars {
				c.addBehind(k, i, anywhere, effect{act: mayKeep})
			}
		}
	}
	switch {
	case described != 0:
	case attrs.Allocates != "":
		c.addResult(k, effect{act: gives, traits: traits{declared: true}})
	case callee != nil && c.program.ballot(callee, resultSlot).acquires(neverNew):
		c.addResult(k, effect{act: gives, traits: traits{voted: true}})
	default:
		c.addResult(k, effect{act: lends})
	}
}

func (c *conduct) applyModel(k *call, m *models.Model, callee *link.Symbol) {
	var described uint64
	for _, cl := range m.Clauses {
		c.applyClause(k, m, cl, callee)
	}
	callsBack := slices.ContainsFunc(k.args, func(arg argument) bool { return arg.points == ir.Signature })
	for i, arg := range k.args {
		if !m.Has(models.Borrows) || m.Mentions(i) || arg.points != ir.Void && !callsBack {
			described |= 1 << i
		}
	}
	c.applyUnknown(k, callee, described|1<<(maxParams-1))
	if !m.Has(models.Allocates) && !m.Has(models.Reallocates) && !m.Has(models.ReturnsArgument) {
		c.addResult(k, effect{act: lends})
		for _, arg := range k.args { // it may be the same object
			for _, r := range arg.refs {
				if k.result != 0 && m.Has(models.Borrows) && arg.points == c.values[k.result].points.Kind {
					c.alias(k.result, r)
				}
			}
		}
	}
}

func (c *conduct) applyClause(k *call, m *models.Model, cl models.Clause, callee *link.Symbol) {
	always := cl.If|cl.Unless == 0
	length := int64(0)
	if cl.Length >= 0 {
		length = max(0, k.args[cl.Length].constant)
	}
	switch cl.Verb {
	case models.Allocates:
		if !m.Has(models.ReturnsArgument) {
			c.addResult(k, effect{act: gives, traits: traits{family: c.program.family(cl.Family), mayFail: m.Has(models.MayFail)}})
		}
	case models.Reallocates:
		c.addResult(k, effect{act: gives, traits: traits{family: c.program.family(cl.Family), mayFail: m.Has(models.MayFail)}})
		c.addOn(k, cl.Args[0], effect{act: releases, traits: traits{moves: true, unless: Zero}})
		c.addBehind(k, cl.Args[0], anywhere, effect{act: keeps})
	case models.AllocatesInto, models.ReallocatesInto:
		if k.args[cl.Args[0]].points == ir.Pointer {
			c.addBehind(k, cl.Args[0], 0, effect{act: gives, traits: traits{family: c.program.family(cl.Family), when: Unclear}})
		}
	case models.Clears:
		c.addBehind(k, cl.Args[0], 0, effect{act: releases})
	case models.Initialises, models.CleansUp:
		c.applyMemberClause(k, cl, callee)
	case models.Releases, models.Destroys, models.DropsReference:
		for _, i := range cl.Args {
			c.addOn(k, i, effect{act: releases, traits: traits{certain: always, counted: cl.Verb == models.DropsReference}})
			if cl.Verb != models.Releases {
				c.addBehind(k, i, anywhere, effect{act: keeps})
			}
		}
	case models.TakesReference:
		c.addOn(k, cl.Args[0], effect{act: retains})
	case models.Starts:
		c.addOn(k, cl.Args[1], effect{act: keeps})
	case models.Copies:
		c.effects = c.copied(c.effects, k.at, k.args[cl.Args[1]].refs, k.args[cl.Args[0]].refs, length)
	case models.Fills, models.Zeroes:
		c.effects = c.cleared(c.effects, k.at, k.args[cl.Args[0]].refs, length)
	case models.ReturnsArgument, models.ReturnsInside:
		for _, r := range k.args[cl.Args[0]].refs {
			if r.inside = r.inside || cl.Verb == models.ReturnsInside; k.result != 0 {
				c.alias(k.result, r)
			}
		}
	default:
		for _, i := range cl.Args {
			if cl.Takes() {
				c.addOn(k, i, effect{act: keeps})
			}
		}
	}
}

// applyMemberClause deals with a library's struct, in which one member stands for all that the library has allocated.
func (c *conduct) applyMemberClause(k *call, cl models.Clause, callee *link.Symbol) {
	if cl.Args[0] >= len(callee.Type().Params) {
		return
	}
	for _, f := range callee.Type().Param(cl.Args[0]).Inner().Fields {
		if strings.TrimLeft(f.Name, "_") != cl.Member {
			continue
		}
		e := effect{act: releases}
		if cl.Verb == models.Initialises {
			e = effect{act: gives, traits: traits{family: c.program.family(cl.Family), when: Unclear}}
		}
		c.addBehind(k, cl.Args[0], f.Off, e)
	}
}

// isUnknown reports whether the call at a step has neither a body nor a model.
func (c *conduct) isUnknown(at stepID) bool {
	f := c.calleeAt(at)
	return f == nil || c.program.bodies[f.ID] == nil && c.program.modelOf(f) == nil
}

// A familyID indexes the names of the families of allocators. Zero is the one without a name.
type familyID int32

func (p *Program) family(name string) familyID {
	i := slices.Index(p.families, name)
	if i < 0 {
		i, p.families = len(p.families), append(p.families, name)
	}
	return familyID(i)
}
