package ownership

import (
	"cmp"
	"slices"

	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/link"
)

// A Release is a call that releases its argument or empties it. Without a site it is only a function that would.
type Release struct {
	history.Site
	Callee string
	// Takes is the tag of the struct that the callee is declared to take, if it is one.
	Takes string
	// Whole is set if it releases the block that its only argument points to.
	Whole bool
}

// Releases is a catalogue of what the program releases its blocks with.
type Releases struct {
	// ByGiver goes by the callee that a block comes from, and ByMember by where it is kept, as in [ir.Access.Field].
	ByGiver, ByMember map[string][]Release
	// Destroying and Emptying go by the tag of the struct.
	Destroying, Emptying map[string][]Release
	// HasDestructor has the tags of the structs that some function releases with their members, whatever else it takes.
	HasDestructor map[string]bool
	// Untyped has the first call of each releaser that takes any pointer.
	Untyped []Release
	In      map[*link.Symbol][]Release
	// Givers has, by member, the callees that it gets its blocks from.
	Givers map[string][]string
}

func newReleases() *Releases {
	return &Releases{
		ByGiver: map[string][]Release{}, ByMember: map[string][]Release{}, Destroying: map[string][]Release{}, Emptying: map[string][]Release{},
		In: map[*link.Symbol][]Release{}, Givers: map[string][]string{}, HasDestructor: map[string]bool{},
	}
}

// Releases returns the program's catalogue.
func (p *Program) Releases() *Releases { return p.releases }

func listOnce[K comparable](lists map[K][]Release, key K, r Release) {
	if list := lists[key]; len(list) == 0 || list[len(list)-1] != r {
		lists[key] = append(list, r)
	}
}

// note adds a function's calls to the catalogue, and the function itself if it is a releaser.
func (all *Releases) note(c *conduct) {
	for id, effects := range c.on {
		v := &c.values[id]
		if m := v.member; m != nil && m.field != "" && m.given.callee != "" && !slices.Contains(all.Givers[m.field], m.given.callee) {
			all.Givers[m.field] = append(all.Givers[m.field], m.given.callee)
		}
		for i := range effects {
			if e := &effects[i]; e.act == releases && !e.moves && c.steps[e.at].op == ir.Call {
				all.noteCall(c, valueID(id), e)
			}
		}
	}
	if c.Type().Inner().Kind != ir.Void {
		return
	}
	for _, t := range c.contract.terms {
		if t.act == releases && t.depth == 0 && !t.moves && t.param >= 0 && int(t.param) < len(c.Type().Params) {
			all.HasDestructor[c.Type().Param(int(t.param)).Inner().Tag()] = true
		}
	}
	if len(c.params) != 1 || takenBy(c.Symbol) == "" {
		return
	}
	own := Release{Callee: c.Name(), Takes: takenBy(c.Symbol)}
	switch terms := c.contract.terms; {
	case slices.ContainsFunc(terms, func(t term) bool { return t.act == releases && t.slot == slot{} && !t.moves }):
		listOnce(all.Destroying, own.Takes, own)
	case slices.ContainsFunc(terms, func(t term) bool { return t.act == releases && t.param == 0 && !t.moves && !t.replaced }):
		listOnce(all.Emptying, own.Takes, own)
	}
}

func (all *Releases) noteCall(c *conduct, id valueID, e *effect) {
	k := c.callAt(e.at)
	// One that can fail, or that does more than release, is no releaser.
	if !k.ignored && !e.certain || e.replaced || slices.ContainsFunc(c.on[id], func(other effect) bool { return other.at == e.at && other.act == gives }) {
		return
	}
	r := Release{Site: c.site(e.at), Callee: c.steps[e.at].text, Whole: len(k.args) == 1 && e.operand != NoOperand}
	if k.direct {
		r.Takes = takenBy(k.targets[0])
	}
	if listOnce(all.In, c.Symbol, r); len(k.args) != 1 {
		return
	}
	if e.operand == NoOperand {
		if holder := k.args[0].refs; r.Takes != "" && len(holder) == 1 && !c.does(holder[0].value, releases) {
			listOnce(all.Emptying, r.Takes, r)
		}
		return
	}
	if r.Takes != "" {
		listOnce(all.Destroying, r.Takes, r)
	} else if !slices.ContainsFunc(all.Untyped, func(old Release) bool { return old.Callee == r.Callee }) {
		all.Untyped = append(all.Untyped, r)
	}
	if m := c.values[id].member; m != nil && m.field != "" {
		listOnce(all.ByMember, m.field, r)
	}
	for _, gift := range c.on[id] {
		if gift.act == gives {
			listOnce(all.ByGiver, c.steps[gift.at].text, r)
		}
	}
}

func takenBy(f *link.Symbol) string {
	if t := f.Type(); len(t.Params) == 1 && t.Param(0).Inner().IsRecord() {
		return cmp.Or(t.Param(0).Inner().Tag(), "(unnamed)")
	}
	return ""
}
