package ownership

import (
	"slices"
	"strings"

	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/ir/shape"
)

// This file proposes the members that are left in a struct or array which is released.

// proposeForgotten deals with the members that a function leaves in a struct or array which it releases.
func (x *proposer) proposeForgotten(id valueID) {
	v := x.values[id]
	owned := x.ownedIn(&v)
	if len(owned) == 0 || v.blurred || x.inLocal(id) {
		return
	}
	if x.isNew(id) {
		x.proposeUnfinished(id, owned)
		return
	}
	for _, e := range all(x.on[id], releases) {
		if e.moves || x.mayStoreAt(e.at, id) || e.seen > 0 && !x.isBase(&v, int64(e.seen)) || !x.isPlainly(&e, id) || x.IsMain() || e.operand == NoOperand && !x.emptiesContainer(id, e.at) {
			continue
		}
		var disposed memberSet
		var left []ownedMember
		for _, m := range owned {
			if m.off < int64(e.seen) || x.disposesOf(x.content(refAt(id, m.off), m.member)) {
				disposed.add(m.member)
			} else {
				left = append(left, m)
			}
		}
		for _, m := range left {
			held, pointer := x.content(refAt(id, m.off), m.member), Location{e.operand, true, m.off - e.off}
			if m.array != nil && (m.borrows || !m.sole.seen() && !m.released.seen()) {
				continue
			}
			if !m.ended && slices.ContainsFunc(x.of(held), func(e effect) bool { return e.act == overwrites && e.byCallee }) {
				pointer = Location{} // a callee has only cleared it
			}
			// One that releases little of a struct that is destroyed elsewhere means to leave the rest.
			if m.ended && (2*len(left) > len(owned)+1 || len(left) == len(owned) && m.destroyed.seen() || m.borrows || m.kept || !m.endedAnywhere) || x.callersDispose(x.conduct, held, maxCallerDepth) {
				continue
			}
			x.omissions = append(x.omissions, omission{x.body, x.recordFor(&v), m.member, disposed, Debt{
				Kind: Forgotten, Subject: x.nameIn(e.at, e.operand, held), Member: m.field, Start: x.steps[e.at].Point, Pointer: pointer, Evidence: m.evidence(),
			}})
		}
	}
}

// proposeUnfinished deals with a new struct that is released, after some of its members have been given blocks, without its destructor.
func (x *proposer) proposeUnfinished(id valueID, owned []ownedMember) {
	if !x.does(id, releases) {
		return
	}
	for _, m := range owned {
		held := x.contents.at(id, m.off)
		if held == 0 || !m.sole.seen() || m.inArray {
			continue
		}
		settling, filled := x.settling(held), x.refills.of(held)
		for other, effects := range x.on { // the block may have a name of its own
			if i := slices.IndexFunc(effects, func(e effect) bool { return e.act == stores && e.to == held }); i >= 0 {
				if x.isShared(valueID(other), held) || x.does(valueID(other), retains) {
					filled = nil
				}
				settling = append(settling, only(x.settling(valueID(other)), func(e effect) bool { return e.to != held })...)
			}
		}
		settling = only(settling, func(e effect) bool { return e.disposes() && !x.givesAt(e.at, held) })
		for _, e := range x.on[id] {
			if e.act != releases || e.operand == NoOperand || e.seen > 0 || e.moves || e.value != id || x.mayStoreAt(e.at, id) || slices.ContainsFunc(settling, func(s effect) bool { return s.at == e.at }) ||
				!slices.ContainsFunc(filled, func(at stepID) bool {
					return x.steps[at].op == ir.Store && x.walkFrom(at, append(all(x.on[id], gives), settling...)).reached[e.at]
				}) {
				continue
			}
			x.debts = append(x.debts, Debt{
				Kind: Forgotten, Subject: x.nameIn(e.at, e.operand, held), Member: m.field, Start: x.steps[e.at].Point,
				Pointer: Location{e.operand, true, m.off - e.off}, Settlements: x.settlements(settling), Evidence: m.evidence(),
			})
		}
	}
}

// mayStoreAt reports whether a call that may release a value may as well store it.
func (c *conduct) mayStoreAt(at stepID, id valueID) bool {
	return slices.ContainsFunc(c.on[id], func(e effect) bool { return e.at == at && (e.act == stores || e.act == keeps) })
}

// emptiesContainer reports whether the call at a step is handed the container whose array a value is, and knows nothing of the struct around that.
func (x *proposer) emptiesContainer(id valueID, at stepID) bool {
	v := &x.values[id]
	if v.member == nil || v.member.inner == nil || v.points.Kind != ir.Pointer {
		return false
	}
	k := x.callAt(at)
	return k.direct && slices.ContainsFunc(k.targets[0].Type().Params, func(param ir.TypeID) bool {
		return strings.HasPrefix(v.member.inner.name, shape.Of(k.targets[0].Unit.Unit, param).Inner().Tag()+".")
	})
}

// isBase reports whether the first bytes of what a value points to are a struct of their own.
func (*survey) isBase(v *value, size int64) bool {
	return slices.ContainsFunc(v.points.Around(0), func(p shape.Part) bool { return p.IsRecord() && p.Size == size })
}

// An omission is a member that a destructor leaves out.
type omission struct {
	in       *body
	holder   *record
	member   *member
	disposed memberSet // the others
	debt     Debt
}

// proposeOmissions leaves out the members that belong to an earlier phase of a teardown: one
// that releases several members, and hardly any of those that the destructor does.
func (s *survey) proposeOmissions() {
	for _, o := range s.omissions {
		isPhase := func(e emptier) bool {
			shared := 0
			for _, m := range e.disposed {
				if o.disposed.has(m) {
					shared++
				}
			}
			return e.body != o.in && slices.Contains(e.disposed, o.member) && len(e.disposed) >= 2 && 4*shared < len(e.disposed) && !slices.Contains(e.callers, o.in)
		}
		debts := s.debts[o.in.Symbol]
		if !slices.ContainsFunc(o.holder.emptiers, isPhase) &&
			!slices.ContainsFunc(debts, func(d Debt) bool { return d.Start == o.debt.Start && d.Subject == o.debt.Subject }) {
			s.add(o.in, o.debt)
		}
	}
}

// nameIn names a member by the argument that its holder is at a call.
func (x *proposer) nameIn(at stepID, operand Operand, held valueID) string {
	holder := &x.values[x.values[held].parent]
	if operand == NoOperand {
		return x.nameOf(held)
	}
	if name := x.callAt(at).args[operand.Index()].name; name != "" {
		defer func(own string) { holder.name = own }(holder.name)
		holder.name = name
	}
	return x.nameOf(held)
}

// disposesOf reports whether anything in the function may deal with what a member holds.
func (c *conduct) disposesOf(held valueID) bool {
	m := c.values[held].member
	if slices.ContainsFunc(c.of(held), func(e effect) bool {
		return c.takes(&e) && !e.replaced && !c.givesAt(e.at, held) && (e.act != mayKeep || m.released.seen() || c.values[e.value].index != anywhere)
	}) {
		return true
	}
	for other, effects := range c.on {
		// It may be the same object under another name, unless that one is released too.
		if v := &c.values[other]; v.member == m && valueID(other) != held && slices.ContainsFunc(effects, func(e effect) bool { return c.takes(&e) }) &&
			(v.parent == 0 || !c.does(v.parent, releases) || m.inArray) {
			return true
		}
	}
	return slices.ContainsFunc(c.called, func(called calledContract) bool { return called.disposes.has(m) })
}

// callersDispose reports whether the work that a function leaves out is done by one of its callers on purpose, or by all in passing.
func (s *survey) callersDispose(c *conduct, held valueID, depth int) bool {
	m := c.values[held].member
	if !m.released.seen() && (m.inner == nil || !m.inner.released.seen()) || depth == 0 {
		return false
	}
	at, named := c.slotOf(held)
	some, every := false, true
	for _, b := range c.callers {
		if b == c.body {
			continue
		}
		caller := s.caller(b)
		for i := range b.calls {
			k := &b.calls[i]
			if !slices.Contains(k.targets, c.Symbol) {
				continue
			}
			theirs := []ref{{value: b.distant(m, shape.None)}}
			if named {
				theirs = caller.resolve(k, at, m)
			}
			for _, r := range theirs {
				switch {
				case caller.releasesBefore(r.value, k.at):
					return true
				case caller.isNew(b.values[r.value].parent) && !caller.isRefilled(r.value): // it has nothing yet
				case caller.disposesOf(r.value) || s.callersDispose(caller, r.value, depth-1):
					some = true
				default:
					every = false
				}
			}
		}
	}
	return some && every && m.released.seen()
}

// releasesBefore reports whether the function names a member, or the struct embedded around it, to release it, and then leaves it empty until a step.
func (c *conduct) releasesBefore(held valueID, at stepID) bool {
	return slices.ContainsFunc(c.of(held), func(e effect) bool {
		if e.act != releases || e.at == at || e.moves || e.operand == NoOperand && !c.isEmbedded(e.at, c.values[held].parent) {
			return false
		}
		if e.operand != NoOperand && !c.isRefilled(held) {
			return true
		}
		refills := only(c.on[held], func(fill effect) bool { return c.givesAt(fill.at, held) })
		return !c.givesAt(e.at, held) && c.walkFrom(e.at, refills).reached[at] && !c.walkFrom(e.at, nil).reached[e.at]
	})
}
