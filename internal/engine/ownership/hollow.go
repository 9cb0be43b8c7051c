package ownership

import (
	"fmt"
	"slices"

	"github.com/saturnish/saturnish/internal/engine/history"
)

// A struct whose members are released, and left pointing to their blocks, is of no more use:
//
//	old = table_remove(table, key);
//	free(old->name);              // and old?
//
// If such structs are always blocks of their own, the function has to release this one too.

// A hollowing is a struct in which a function leaves a released member.
type hollowing struct {
	in     *body
	holder valueID
	at     stepID
}

func (s *survey) noteHollowing(c *conduct, id valueID, r *record) {
	v := &c.values[id]
	if v.origin == local || v.origin == global || c.mayBeParameter(id) || v.blurred || c.isNew(id) || c.IsMain() ||
		slices.ContainsFunc(c.of(id), func(e effect) bool {
			return c.takes(&e) && !c.relinks(&e)
		}) {
		return
	}
	last, released := entry, 0
	for _, m := range r.owned {
		held := c.contents.at(id, m.off)
		if held == 0 || !c.does(held, releases) {
			continue
		}
		if released++; c.does(held, overwrites) || c.isRefilled(held) {
			return
		}
		for _, e := range c.on[held] {
			if e.value == held && c.plainlyReleases(&e) && !e.orOther && !e.counted {
				last = max(last, e.at)
			}
		}
	}
	if last != entry && 2*released >= len(r.owned) {
		r.hollowings = append(r.hollowings, hollowing{c.body, id, last})
	}
}

// mayBeParameter reports whether a value is a parameter, or what a checked cast makes of one.
func (c *conduct) mayBeParameter(id valueID) bool {
	return slices.ContainsFunc(c.namesOf(id), func(name ref) bool { return c.values[name.value].origin == parameter })
}

func (s *survey) proposeHollowed(r *record) {
	for _, h := range r.hollowings {
		s.attempt(h.in.Symbol, func() {
			c := s.caller(h.in)
			v := &c.values[h.holder]
			if !r.made.seen() || r.ofLibrary || !s.isAlwaysBlock(v.points) || v.member != nil && (c.disposesOf(h.holder) || s.callersDispose(c, h.holder, maxCallerDepth)) {
				return
			}
			released := c.steps[h.at]
			s.add(c.body, Debt{
				Kind: Hollowed, Subject: c.holderNameAt(h), Start: released.Point,
				Evidence: []history.Step{
					{Site: r.made.Site, Note: fmt.Sprintf("%s() allocates a '%s', and each is a block of its own", r.made.callee, r.name)},
					{Site: c.site(h.at), Note: fmt.Sprintf("%s() releases what it holds", released.text)},
				},
			})
		})
	}
}

// holderNameAt prefers the variable through which the released member is read.
func (c *conduct) holderNameAt(h hollowing) string {
	for _, e := range slices.Backward(c.on[h.holder]) {
		if e.act == uses && e.at < h.at && e.variable != 0 {
			return c.Body().Regs[e.variable].Name
		}
	}
	return c.nameOf(h.holder)
}

// relinks reports whether an effect is a store in a link of a list or tree, as when a neighbour is taken out.
func (c *conduct) relinks(e *effect) bool {
	return e.act == stores && c.values[e.to].member != nil && c.values[e.to].member.isLink
}
