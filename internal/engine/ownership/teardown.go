package ownership

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/ir/shape"
)

// A survey compares the functions that tear down each kind of struct.
type survey struct {
	*Program
	conducts  map[*body]*conduct // of the callers that have been searched
	records   map[memberKey]*record
	list      []*record
	omissions []omission
}

// A record is a kind of struct.
type record struct {
	name  string
	owned []ownedMember
	// made is a function that gives its caller one, and destroyed is set if some function releases one that it has not just made.
	made      sighting
	destroyed bool
	cleanups  []cleanup
	emptiers  []emptier
}

// An ownedMember is a pointer in a struct that has to be disposed of before the struct goes.
type ownedMember struct {
	*member
	off int64
}

// An emptier is a function that releases members of an argument, and leaves the struct itself alone.
type emptier struct {
	*body
	param    valueID
	disposed []*member
	last     stepID
}

func newSurvey(p *Program) *survey {
	s := &survey{Program: p, conducts: map[*body]*conduct{}, records: map[memberKey]*record{}}
	return s
}

func (s *survey) recordOf(t shape.Type) *record {
	key := keyOf(t)
	r := s.records[key]
	if r != nil {
		return r
	}
	r = &record{name: t.Tag()}
	s.records[key], s.list = r, append(s.list, r)
	pointers, _ := t.Pointers(maxMembers)
	for _, p := range pointers {
		at := s.layout.at(t, nil, p.Off)
		if m := at.member; m.staysOwned() && !slices.Contains(r.owned, ownedMember{m, at.off}) {
			r.owned = append(r.owned, ownedMember{m, at.off})
		}
	}
	return r
}

// ownedIn returns the owning members of what a value points to.
func (s *survey) ownedIn(v *value) []ownedMember {
	switch {
	case v.points.IsRecord() && v.points.Size > 0 && v.points.Name != "":
		return s.recordOf(v.points).owned
	case v.member != nil && v.member.elements.staysOwned():
		return []ownedMember{{member: v.member.elements}}
	}
	return nil
}

// visit notes what a function makes, destroys and empties.
func (s *survey) visit(c *conduct) {
	for i := range len(c.on) {
		id, v := valueID(i), c.values[i]
		if !v.points.IsRecord() || v.points.Size == 0 || v.points.Name == "" {
			continue
		}
		r, effects := s.recordOf(v.points), c.on[id]
		switch gift := c.gain(id); {
		case v.origin == local || v.origin == global:
		case gift != nil && gift.act == gives && c.isOwnGain(id):
			if slices.ContainsFunc(effects, func(e effect) bool { return e.act == stores && c.takes(&e) }) {
				r.made.note(c.sighting(gift.at))
			}
		case slices.ContainsFunc(effects, func(e effect) bool {
			return e.act == releases && e.operand != NoOperand && c.isPlainly(&e, id) && e.seen != v.points.Size
		}):
			r.destroyed = r.destroyed || !c.isNew(id)
		case v.origin == parameter && !c.does(id, releases):
			s.noteEmptier(c, id, r)
		}
		s.noteCleanup(c, id, r)
	}
}

func (s *survey) noteEmptier(c *conduct, id valueID, r *record) {
	e := emptier{body: c.body, param: id}
	own := false
	for _, m := range r.owned {
		held := c.contents[refAt(id, m.off)]
		if held == 0 {
			continue
		}
		if slices.ContainsFunc(c.refills[held], func(at stepID) bool { return c.steps[at].op != ir.Call }) {
			return
		}
		for _, release := range only(c.of(held), func(e effect) bool { return e.act == releases && !c.givesAt(e.at, held) }) {
			if !slices.Contains(e.disposed, m.member) {
				e.disposed = append(e.disposed, m.member)
			}
			own, e.last = own || release.operand != NoOperand || c.isEmbedded(release.at, id), max(e.last, release.at)
		}
	}
	if (own || len(e.disposed) > 0 && len(c.calls) == 1) && c.Type().Inner().Kind != ir.Pointer {
		r.emptiers = append(r.emptiers, e)
	}
}

// isEmbedded reports whether the call at a step is given a part of what a value points to, and not all of it.
func (c *conduct) isEmbedded(at stepID, id valueID) bool {
	return slices.ContainsFunc(c.callAt(at).args, func(arg argument) bool { return len(arg.refs) == 1 && arg.refs[0].value == id && arg.refs[0].off > 0 })
}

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
		if e.moves || x.mayStoreAt(e.at, id) || e.seen > 0 && !x.isBase(&v, e.seen) || e.value != id && !x.inLocal(e.value) || x.IsMain() || e.operand == NoOperand && !x.emptiesContainer(id, e.at) {
			continue
		}
		var disposed memberSet
		var left []ownedMember
		for _, m := range owned {
			if m.off < e.seen || x.disposesOf(x.content(refAt(id, m.off), m.member)) {
				disposed.add(m.member)
			} else {
				left = append(left, m)
			}
		}
		for _, m := range left {
			held, pointer := x.content(refAt(id, m.off), m.member), Location{e.operand, true, m.off - e.off}
			if m.array != nil && m.borrows {
				continue
			}
			if !m.ended && slices.ContainsFunc(x.of(held), func(e effect) bool { return e.act == overwrites && e.byCallee }) {
				pointer = Location{} // a callee has only cleared it
			}
			// One that releases little of a struct that is destroyed elsewhere means to leave the rest.
			if m.ended && (2*len(left) > len(owned)+1 || m.borrows || m.kept || !m.endedAnywhere) || x.callersDispose(x.conduct, held, maxCallerDepth) {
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
	for _, m := range owned {
		held := x.contents[refAt(id, m.off)]
		if held == 0 || !m.sole.seen() || m.inArray {
			continue
		}
		settling, filled := x.settling(held), x.refills[held]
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
				!slices.ContainsFunc(filled, func(at stepID) bool { return x.steps[at].op == ir.Store && x.walkFrom(at, settling).reached[e.at] }) {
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

// isInBase reports whether an offset lies in a struct that is the first member of another.
func isInBase(t shape.Type, off int64) bool {
	parts := t.Around(off)
	return len(parts) > 2 && parts[1].Off == 0
}

// isBase reports whether the first bytes of what a value points to are a struct of their own.
func (*survey) isBase(v *value, size int64) bool {
	return slices.ContainsFunc(v.points.Around(0), func(p shape.Part) bool { return p.IsRecord() && p.Size == size })
}

func (s *survey) recordFor(v *value) *record {
	if v.points.IsRecord() {
		return s.recordOf(v.points)
	}
	return new(record)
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
		if !slices.ContainsFunc(o.holder.emptiers, isPhase) && len(debts) < maxDebts &&
			!slices.ContainsFunc(debts, func(d Debt) bool { return d.Start == o.debt.Start && d.Subject == o.debt.Subject }) {
			s.debts[o.in.Symbol] = append(debts, o.debt)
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
		return c.takes(&e) && (e.act != mayKeep || m.released.seen() || c.values[e.value].index != anywhere)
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

func (s *survey) caller(b *body) *conduct {
	if s.conducts[b] == nil {
		s.conducts[b] = s.conductOf(b)
	}
	return s.conducts[b]
}

// getsBlocks reports whether no caller passes for a parameter a variable, a part of a larger struct, or what it releases itself.
func (s *survey) getsBlocks(c *conduct, param valueID, depth int) bool {
	index, t := c.values[param].index, c.values[param].points
	for _, b := range c.callers {
		for _, k := range b.calls {
			if !slices.Contains(k.targets, c.Symbol) || int(index) >= len(k.args) {
				continue
			}
			for _, r := range k.args[index].refs {
				switch v := &b.values[r.value]; {
				case v.origin == local || v.origin == global || r.inside || r.off != 0 || v.points.Size > t.Size || s.caller(b).does(r.value, releases):
					return false
				case v.origin == parameter && b != c.body && (depth == 0 || !s.getsBlocks(s.caller(b), r.value, depth-1)):
					return false
				}
			}
		}
	}
	return true
}

// callersDispose reports whether the work that a function leaves out is done by one of its callers on purpose, or by all in passing.
func (s *survey) callersDispose(c *conduct, held valueID, depth int) bool {
	m := c.values[held].member
	if !m.released.seen() || depth == 0 {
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
				case caller.isNew(b.values[r.value].parent) && !caller.isRefilled(r.value): // it has nothing yet
				case slices.ContainsFunc(caller.of(r.value), func(e effect) bool { return e.act == releases && e.operand != NoOperand }) && !caller.isRefilled(r.value):
					return true
				case caller.disposesOf(r.value) || s.callersDispose(caller, r.value, depth-1):
					some = true
				default:
					every = false
				}
			}
		}
	}
	return some && every
}

// proposeTeardowns deals with the structs that no function destroys. The one that empties most of such a struct has to finish the job.
func (s *survey) proposeTeardowns() {
	for _, r := range s.list {
		if s.proposeCleanups(r); len(r.emptiers) == 0 || r.destroyed {
			continue
		}
		e := slices.MaxFunc(r.emptiers, func(a, b emptier) int {
			return cmp.Or(len(a.disposed)-len(b.disposed), len(b.callers)-len(a.callers))
		})
		if 2*len(e.disposed) < len(r.owned) {
			continue
		}
		c := s.conductOf(e.body)
		v := c.values[e.param]
		argument := Location{Operand: Argument(int(v.index))}
		if r.made.seen() && s.getsBlocks(c, e.param, maxCallerDepth) {
			kept := only(c.on[e.param], func(effect effect) bool { return c.takes(&effect) && !effect.byCallee && effect.act != mayKeep })
			for i := range kept {
				kept[i].operand = NoOperand
			}
			s.debts[e.Symbol] = append(s.debts[e.Symbol], Debt{
				Kind: Undestroyed, Subject: v.name, Start: c.steps[e.last].Point, Settlements: c.settlements(kept),
				Evidence: []history.Step{
					{Site: r.made.Site, Note: fmt.Sprintf("%s() allocates a '%s', and no function releases one", r.made.callee, r.name)},
					{Site: c.site(e.last), Note: fmt.Sprintf("%s() releases what it holds", c.steps[e.last].text)},
				},
			})
		}
		for _, m := range r.owned {
			if held := c.content(refAt(e.param, m.off), m.member); !m.ended && !(m.inner != nil && m.inner.ended && isInBase(v.points, m.off)) && !c.disposesOf(held) {
				s.debts[e.Symbol] = append(s.debts[e.Symbol], Debt{
					Kind: LeftBehind, Subject: c.nameOf(held), Member: m.field, Start: Entry, Pointer: Location{argument.Operand, true, m.off}, Evidence: m.evidence(),
				})
			}
		}
	}
}

// Forgotten returns the evidence that a member, named as in [ir.Access.Field], is given blocks that nothing disposes of, or nil.
func (p *Program) Forgotten(field string) []history.Step {
	for _, m := range p.layout.members {
		if m.field == field && m.owns() && !m.ended {
			return m.evidence()
		}
	}
	return nil
}
