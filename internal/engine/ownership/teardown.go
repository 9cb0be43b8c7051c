package ownership

import (
	"cmp"
	"fmt"
	"slices"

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
	tagged    []*body // that release members by a tag
	omissions []omission
}

// A record is a kind of struct.
type record struct {
	name  string
	owned []ownedMember
	// made is a function that gives its caller one, and destroyed is set if some function releases one that it has not just made.
	made      sighting
	destroyed bool
	// ofLibrary is set if a library makes them. It then releases them out of sight too, as it does the nodes of its lists.
	ofLibrary  bool
	variants   []variant
	cleanups   []cleanup
	emptiers   []emptier
	hollowings []hollowing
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

// add proposes a debt for a function that has been visited.
func (s *survey) add(b *body, d Debt) {
	if len(s.debts[b.Symbol]) < maxDebts {
		s.debts[b.Symbol] = append(s.debts[b.Symbol], d)
	}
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
	s.noteVariants(c)
	s.noteTaggedCleanups(c)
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
				r.ofLibrary = r.ofLibrary || c.callAt(gift.at).makesLibraryStruct()
			}
		case slices.ContainsFunc(effects, func(e effect) bool {
			return e.act == releases && e.operand != NoOperand && c.isPlainly(&e, id) && int64(e.seen) != v.points.Size
		}):
			r.destroyed = r.destroyed || !c.isNew(id)
		case v.origin == parameter && !c.does(id, releases):
			s.noteEmptier(c, id, r)
		}
		s.noteCleanup(c, id, r)
		s.noteHollowing(c, id, r)
	}
}

func (s *survey) noteEmptier(c *conduct, id valueID, r *record) {
	e := emptier{body: c.body, param: id}
	own := false
	for _, m := range r.owned {
		held := c.contents.at(id, m.off)
		if held == 0 {
			continue
		}
		if slices.ContainsFunc(c.refills.of(held), func(at stepID) bool { return c.steps[at].op != ir.Call }) {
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

// makesLibraryStruct reports whether a call is of a function without a body that returns a pointer to a struct, unlike malloc.
func (k *call) makesLibraryStruct() bool {
	if !k.direct || k.targets[0].HasBody() {
		return false
	}
	f := k.targets[0]
	return shape.Of(f.Unit.Unit, f.Decl.Type).Inner().Inner().IsRecord()
}

// isEmbedded reports whether the call at a step is given a part of what a value points to, and not all of it.
func (c *conduct) isEmbedded(at stepID, id valueID) bool {
	return slices.ContainsFunc(c.callAt(at).args, func(arg argument) bool {
		return len(arg.refs) == 1 && arg.refs[0].value == id && (arg.refs[0].off > 0 || arg.points == ir.Pointer)
	})
}

// proposeTeardown deals with a struct that no function destroys. The one that empties most of it has to finish the job.
func (s *survey) proposeTeardown(r *record) {
	if len(r.emptiers) == 0 || r.destroyed {
		return
	}
	e := slices.MaxFunc(r.emptiers, func(a, b emptier) int {
		return cmp.Or(len(a.disposed)-len(b.disposed), len(b.callers)-len(a.callers))
	})
	if 2*len(e.disposed) >= len(r.owned) {
		s.attempt(e.Symbol, func() {
			c := s.caller(e.body)
			s.proposeUndestroyed(c, r, &e)
			s.proposeLeftBehind(c, r, &e)
		})
	}
}

func (s *survey) proposeUndestroyed(c *conduct, r *record, e *emptier) {
	if !r.made.seen() || !s.getsBlocks(c, e.param, maxCallerDepth) {
		return
	}
	kept := only(c.on[e.param], func(effect effect) bool { return c.takes(&effect) && !effect.byCallee && effect.act != mayKeep })
	for i := range kept {
		kept[i].operand = NoOperand
	}
	s.add(c.body, Debt{
		Kind: Undestroyed, Subject: c.nameOf(e.param), Start: c.steps[e.last].Point, Settlements: c.settlements(kept),
		Evidence: []history.Step{
			{Site: r.made.Site, Note: fmt.Sprintf("%s() allocates a '%s', and no function releases one", r.made.callee, r.name)},
			{Site: c.site(e.last), Note: fmt.Sprintf("%s() releases what it holds", c.steps[e.last].text)},
		},
	})
}

// proposeLeftBehind deals with the members that nothing ends. Those of a base struct are its own functions' concern.
func (s *survey) proposeLeftBehind(c *conduct, r *record, e *emptier) {
	v := c.values[e.param]
	for _, m := range r.owned {
		held := c.content(refAt(e.param, m.off), m.member)
		if m.ended || m.inner != nil && m.inner.ended && isInBase(v.points, m.off) || c.disposesOf(held) {
			continue
		}
		s.add(c.body, Debt{
			Kind: LeftBehind, Subject: c.nameOf(held), Member: m.field, Start: Entry, Pointer: Location{Argument(int(v.index)), true, m.off}, Evidence: m.evidence(),
		})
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

func (s *survey) caller(b *body) *conduct {
	if b.work = 0; s.conducts[b] == nil {
		s.conducts[b] = new(conduct).follow(s.Program, b)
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
				case v.origin == local || v.origin == global || r.inside || r.off != 0 || v.points.Size > t.Size || b.walkFrom(k.at, nil).meets(all(s.caller(b).of(r.value), releases)):
					return false
				case v.origin == parameter && b != c.body && depth > 0 && !s.getsBlocks(s.caller(b), r.value, depth-1):
					return false
				}
			}
		}
	}
	return true
}

func (s *survey) recordFor(v *value) *record {
	if v.points.IsRecord() {
		return s.recordOf(v.points)
	}
	return new(record)
}

// isInBase reports whether an offset lies in a struct that is the first member of another.
func isInBase(t shape.Type, off int64) bool {
	parts := t.Around(off)
	return len(parts) > 2 && parts[1].Off == 0
}
