package ownership

import (
	"math"
	"slices"

	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/ir/shape"
	"github.com/saturnish/saturnish/internal/link"
)

// apply adds the effects of a call. The known targets of an indirect one speak for the others.
func (c *conduct) apply(k *call) {
	for i := range k.args {
		c.addOn(k, i, effect{act: uses})
	}
	first := len(c.effects)
	if len(k.targets) == 0 || len(k.targets) > maxTargets {
		c.applyUnknown(k, nil, 0)
	} else {
		c.applyTargets(k)
	}
	text := c.steps[k.at].text
	if !c.program.lenders[text] {
		return
	}
	kept := slices.DeleteFunc(c.scratch.effects.clone(c.effects[first:]), func(e effect) bool {
		if e.behind != NoOperand && e.disposes() && e.act != releases && !c.inLocal(e.to) && !c.isOutput(e.to) {
			return c.inLocal(e.value) && c.program.lent[callArgument{text, e.behind.Index(), true}] && !c.isEmptiedAt(first, e.value)
		}
		return e.act == mayKeep && e.operand > 0 && c.program.lent[callArgument{text, e.operand.Index(), false}]
	})
	c.effects = append(c.effects[:first], kept...)
}

// isEmptiedAt reports whether the effects from an index on write to a place.
func (c *conduct) isEmptiedAt(first int, place valueID) bool {
	return slices.ContainsFunc(c.effects[first:], func(e effect) bool { return e.value == place && e.act == overwrites })
}

func (c *conduct) applyTargets(k *call) {
	first := len(c.effects)
	for _, target := range k.targets {
		switch model, callee := c.program.modelOf(target), c.program.bodies[target.ID]; {
		case model != nil && len(k.args) >= model.Arity:
			c.applyModel(k, model, target)
		case callee == nil || hasOwnershipAttrs(target):
			c.applyUnknown(k, target, 0)
		case callee.contract != nil:
			c.applyContract(k, callee)
		}
	}
	if k.direct && c.program.enders[k.targets[0]] && len(k.args) == 1 {
		c.addOn(k, 0, effect{act: releases, traits: traits{counted: true, seen: math.MaxInt32}})
	}
	if len(k.targets) > 1 {
		c.agree(k, first)
	} else if !k.direct { // the callers that pass no callback pass other structs
		kept := slices.DeleteFunc(c.effects[first:], func(e effect) bool { return e.act == gives && e.operand != Result && c.isInPayload(e.value) })
		c.effects = c.effects[:first+len(kept)]
	}
}

// isInPayload reports whether a value lies behind a parameter of no particular type.
func (b *body) isInPayload(id valueID) bool {
	holder := &b.values[b.values[id].parent]
	return holder.origin == parameter && holder.points.Kind == ir.Void
}

// hasOwnershipAttrs reports whether a function's declaration says what would otherwise be inferred.
func hasOwnershipAttrs(f *link.Symbol) bool {
	return f.Attrs.Allocates != "" || f.Attrs.Released|f.Attrs.Held != 0
}

// agree merges what several targets do. A release is certain only if all of them make it.
func (c *conduct) agree(k *call, first int) {
	certain, listed := map[valueID]int{}, &c.scratch.agreed
	listed.reset()
	for _, e := range c.effects[first:] {
		if e.act == releases && e.certain {
			certain[e.value]++
		}
	}
	merged := c.effects[:first]
	for _, e := range c.effects[first:] {
		if e.act == gives && e.operand != Result && !c.isPointerVariable(e.value) {
			continue // which callback fills in which struct is not known
		}
		if e.certain = e.certain && certain[e.value] >= len(k.targets); listed.add(e) {
			merged = append(merged, e)
		}
	}
	c.effects = merged
}

// holdsCharacters reports whether a value is a string, and not just some argument that is passed on as bytes.
func (b *body) holdsCharacters(id valueID) bool {
	return b.values[id].origin != parameter && b.values[id].points.Scalar().Kind == ir.Integer
}

// isPointerVariable reports whether a value is all that its holder holds.
func (b *body) isPointerVariable(id valueID) bool {
	return b.values[b.values[id].parent].points.Kind == ir.Pointer
}

// addOn adds an effect on an argument.
func (c *conduct) addOn(k *call, arg int, e effect) {
	for _, r := range k.args[arg].refs {
		e.at, e.ref, e.operand, e.orOther = k.at, r, Argument(arg), len(k.args[arg].refs) > 1
		c.effects = append(c.effects, e)
	}
}

// addBehind adds an effect on what an argument points to.
func (c *conduct) addBehind(k *call, arg int, off int64, e effect) {
	for _, r := range k.args[arg].refs {
		if r.off += off; off == anywhere {
			r.off = anywhere
		}
		e.at, e.value, e.behind = k.at, c.content(r, nil), Argument(arg)
		if e.act == gives {
			e.operand, e.off = Argument(arg), off
		}
		c.effects = append(c.effects, e)
	}
}

func (c *conduct) addResult(k *call, e effect) {
	if k.result != 0 {
		e.at, e.value, e.operand = k.at, k.result, Result
		c.effects = append(c.effects, e)
	}
}

// resolve returns the pointers that a slot is at a call.
func (c *conduct) resolve(k *call, s slot, m *member) []ref {
	switch {
	case s == resultSlot && k.result != 0:
		return c.single(ref{value: k.result})
	case s == distantSlot:
		return c.single(ref{value: c.distant(m, shape.None)})
	case s.param < 0 || int(s.param) >= len(k.args):
		return nil
	case s.depth == 0:
		return k.args[s.param].refs
	}
	refs := c.scratch.refs.clone(k.args[s.param].refs)
	for i, r := range refs {
		for depth, off := range s.offs[:s.depth] {
			var hint *member
			if r.off += int64(off); off == anywhere {
				r.off = anywhere
			} else if depth == int(s.depth)-1 {
				hint = m
			} else if m != nil {
				hint = m.array
			}
			r = ref{value: c.content(r, hint)}
		}
		refs[i] = r
	}
	return refs
}

func (c *conduct) applyContract(k *call, callee *body) {
	c.called = append(c.called, calledContract{k.at, callee.contract})
	for i := range callee.contract.terms {
		t := &callee.contract.terms[i]
		if !t.needs.allows(k) || t.unlessUsed && !k.ignored {
			continue
		}
		refs := c.resolve(k, t.slot, t.member)
		for _, r := range refs {
			if !k.direct && t.depth > 0 && t.member != nil && !c.values[r.value].member.mayBe(t.member) {
				continue // this target is for another kind of struct
			}
			if v := &c.values[r.value]; v.index == anywhere && c.holdsCharacters(v.parent) {
				continue
			}
			e := effect{act: t.act, byCallee: true, orOther: len(refs) > 1, traits: t.traits, at: k.at, ref: r}
			if t.depth > 0 {
				e.behind = Argument(int(t.param))
			}
			switch {
			case t.slot == resultSlot:
				e.operand = Result
			case t.depth == 0:
				e.operand = Argument(int(t.param))
			case t.depth == 1 && t.act == gives:
				e.operand, e.off = Argument(int(t.param)), int64(t.offs[0])
			}
			if t.act == lends && t.into != nil {
				c.alias(r.value, ref{value: c.distant(t.into, shape.None)})
			}
			if t.act == stores {
				c.applyStore(k, t, &e)
			} else {
				c.effects = append(c.effects, e)
			}
		}
	}
	for i := len(callee.params); i < len(k.args) && callee.readsPointers && !callee.Attrs.Format; i++ {
		c.addOn(k, i, effect{act: mayKeep, byCallee: true})
		c.addBehind(k, i, anywhere, effect{act: mayKeep, byCallee: true})
	}
}

func (c *conduct) applyStore(k *call, t *term, e *effect) {
	e.off, e.inside = e.off+int64(t.off), e.inside || t.inside
	places := c.resolve(k, t.to, t.into)
	for _, place := range places {
		if e.to = place.value; t.to == resultSlot {
			c.alias(place.value, e.ref)
		} else {
			c.effects = append(c.effects, *e)
		}
	}
	if len(places) == 0 && t.to != resultSlot && (t.into != nil || t.to.depth > 1) { // an output that is NULL takes nothing
		e.act = keeps
		c.effects = append(c.effects, *e)
	}
}
