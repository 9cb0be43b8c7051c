package ownership

import (
	"fmt"
	"slices"
	"strings"

	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/ir"
)

// What a struct owns often hangs on a tag. A constructor shows which members go with which constant,
//
//	v->kind = STRING; v->as.text = strdup(text);
//
// and then a function that releases members by that tag has to do so for each constant.

// A tagAccess is the store of a constant in an integer member, or a load of one that decides a branch.
type tagAccess struct {
	at     stepID
	holder valueID
	Tag
}

// A variant says that a member is given a block in the structs whose tag has some value.
type variant struct {
	Tag
	off   int64
	path  string
	given sighting
}

func (s *scanner) noteTagStore(in *ir.Instr) {
	if refs := s.refs(in.A); len(refs) == 1 && in.B.Kind == ir.Const && s.values[refs[0].value].points.Kind == ir.Struct {
		s.tagStores = append(s.tagStores, tagAccess{s.step(in), refs[0].value, Tag{refs[0].off + in.Off, in.Size, in.B.Value}})
	}
}

// noteTagTest records the load of the operand that the current switch or branch compares with constants.
func (s *scanner) noteTagTest(o ir.Operand) {
	load := s.definition(o)
	for load != nil && (load.Op == ir.ZExt || load.Op == ir.SExt) {
		load = s.definition(load.A)
	}
	if load == nil || load.Op != ir.Load || load.Access.Pointer || len(s.refs(load.A)) != 1 {
		return
	}
	holder, instrs := s.refs(load.A)[0], s.f.Blocks[s.at.Block].Instrs
	for at := len(s.steps) - 1; at >= 0 && s.steps[at].Block == s.at.Block; at-- {
		if &instrs[s.steps[at].Index] == load {
			s.tagTests = append(s.tagTests, tagAccess{stepID(at), holder.value, Tag{Off: holder.off + load.Off, Size: load.Size}})
		}
	}
}

// noteVariants pairs each tag that a function sets with the blocks that it gives to the same struct straight away.
func (s *survey) noteVariants(c *conduct) {
	for _, tag := range c.tagStores {
		holder := c.values[tag.holder].points
		for id, effects := range c.on {
			if gift := c.gain(valueID(id)); gift == nil || !c.isOwnGain(valueID(id)) || slices.ContainsFunc(effects, func(e effect) bool { return e.to == valueID(id) && e.inside }) {
				continue
			}
			for _, e := range effects {
				if e.act != stores || e.byCallee || c.values[e.to].parent != tag.holder || c.steps[e.at].Block != c.steps[tag.at].Block || e.inside || e.off != 0 || c.hasTwin(valueID(id), &e) {
					continue
				}
				r, off := s.recordOf(holder), c.values[e.to].index
				if !slices.ContainsFunc(r.variants, func(v variant) bool { return v.Tag == tag.Tag && v.off == off }) {
					r.variants = append(r.variants, variant{tag.Tag, off, c.variantPath(&e), c.sighting(e.at)})
				}
			}
		}
	}
}

// hasTwin reports whether a value that a step stores goes into an earlier member of the same struct too.
func (c *conduct) hasTwin(id valueID, store *effect) bool {
	to := &c.values[store.to]
	return slices.ContainsFunc(c.on[id], func(e effect) bool {
		return e.act == stores && c.values[e.to].parent == to.parent && c.values[e.to].index < to.index && c.steps[e.at].Block == c.steps[store.at].Block
	})
}

// variantPath returns the path of the member that a store is to. In a union, the source says which of several that is.
func (c *conduct) variantPath(store *effect) string {
	to := &c.values[store.to]
	for _, part := range c.values[to.parent].points.Around(to.index) {
		if part.Kind == ir.Pointer && strings.HasSuffix(strings.ReplaceAll(c.steps[store.at].text, "->", "."), part.Path) {
			return part.Path
		}
	}
	return c.placeAt(refAt(to.parent, to.index)).path
}

// noteTaggedCleanups lists the functions that test a member of a struct, and release some of the others.
func (s *survey) noteTaggedCleanups(c *conduct) {
	for _, test := range c.tagTests {
		if c.values[test.holder].points.Kind == ir.Struct && !c.isNew(test.holder) && slices.ContainsFunc(c.effects, func(e effect) bool {
			return e.act == releases && e.operand != NoOperand && c.values[e.value].parent == test.holder
		}) {
			s.tagged = append(s.tagged, c.body)
			return
		}
	}
}

// proposeVariants deals with the members that go with a tag, in a function that releases most of them.
func (s *survey) proposeVariants(c *conduct) {
	for i, test := range c.tagTests {
		holder := c.values[test.holder]
		if holder.points.Kind != ir.Struct || c.isNew(test.holder) ||
			slices.ContainsFunc(c.tagTests[:i], func(earlier tagAccess) bool { return earlier.holder == test.holder && earlier.Tag == test.Tag }) {
			continue
		}
		variants := slices.DeleteFunc(slices.Clone(s.recordOf(holder.points).variants), func(v variant) bool { return v.Off != test.Off })
		if !c.tearsDown(test, variants) {
			continue
		}
		for _, v := range variants {
			held := c.content(refAt(test.holder, v.off), nil)
			settling := only(c.of(held), func(e effect) bool { return c.takes(&e) || e.act == isNull })
			for _, test := range c.skips(settling) { // a test of the tag itself does not excuse the member
				if !slices.ContainsFunc(c.tagTests, func(t tagAccess) bool { return c.steps[t.at].Block == c.steps[test.at].Block }) {
					settling = append(settling, test)
				}
			}
			name := c.nameOf(test.holder) + v.path
			if holder.origin != local {
				name = history.Behind(c.nameOf(test.holder), v.path)
			}
			note := fmt.Sprintf("'%s%s' is given a block here, in a struct whose tag is %d", holder.points.Tag(), v.path, v.Value)
			s.add(c.body, Debt{
				Kind: LeftBehind, Subject: name, Start: c.steps[test.at].Point, Pointer: Location{First, true, v.off - test.Off},
				Tag: Tag{Size: v.Size, Value: v.Value}, Settlements: c.settlements(settling), Evidence: []history.Step{{Site: v.given.Site, Note: note}},
			})
		}
	}
}

// tearsDown reports whether, behind a test of the tag, a function releases at least half of what the variants hold, and puts nothing anywhere.
func (c *conduct) tearsDown(test tagAccess, variants []variant) bool {
	later, released := c.walkFrom(test.at, nil), map[stepID]bool{}
	for _, v := range variants {
		held := c.contents.at(test.holder, v.off)
		if c.isRefilled(held) || slices.ContainsFunc(c.of(held), func(e effect) bool { return e.act == stores && c.takes(&e) }) {
			return false
		}
		for _, e := range c.of(held) {
			if e.act == releases && e.operand != NoOperand && later.reached[e.at] {
				released[e.at] = true
			}
		}
	}
	return !c.does(test.holder, stores) && len(released) > 0 && 2*len(released) >= len(variants) && slices.ContainsFunc(variants, func(v variant) bool { return v.Value != variants[0].Value })
}
