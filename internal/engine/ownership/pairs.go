package ownership

import (
	"slices"

	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/link"
)

// A releaser may have no body here, or one that does not show the release. The call sites still do:
//
//	entry = lookup(name); ...; entry_done(entry);
//
// If nearly all callers of one function end what it gives with the same call, that call releases.

// An output is the result of a function, or one of its out-parameters.
type output struct {
	*link.Symbol
	slot
}

// endings counts how the callers are done with each output. The nil function stands for those that just drop it.
type endings map[output]map[*link.Symbol]int

func (c *conduct) noteEndings(seen endings) {
	c.eachOutput(func(k *call, s slot, id valueID) {
		if c.values[id].blurred || slices.ContainsFunc(c.of(id), func(e effect) bool { return c.takes(&e) && e.act != mayKeep && !c.program.enders[c.calleeAt(e.at)] }) {
			return
		}
		from := output{k.targets[0], s}
		if seen[from] == nil {
			seen[from] = map[*link.Symbol]int{}
		}
		seen[from][c.ender(id)]++
	})
}

// ender returns a function that is called with nothing but a value, for its effect, as the last that is done with it.
func (c *conduct) ender(id valueID) *link.Symbol {
	used := all(c.of(id), uses)
	for _, e := range slices.Backward(used) {
		f := c.calleeAt(e.at)
		if f == nil || len(c.callAt(e.at).args) != 1 || f.Type().Inner().Kind != ir.Void || c.program.modelOf(f) != nil || !c.values[id].points.IsRecord() {
			continue
		}
		b := c.program.bodies[f.ID]
		mayRelease := b == nil || b.contract != nil && b.contract.endsSomething
		if mayRelease && !c.walkFrom(e.at, slices.Concat(all(c.on[id], lends), all(c.on[id], gives), all(c.on[id], overwrites))).meets(only(used, func(use effect) bool { return use.at != e.at })) {
			return f
		}
	}
	return nil
}

// calleeAt returns the function that a step calls directly, or nil.
func (b *body) calleeAt(at stepID) *link.Symbol {
	if b.steps[at].op != ir.Call || !b.callAt(at).direct {
		return nil
	}
	return b.callAt(at).targets[0]
}

// enders returns the functions that nearly all callers of some other function end its output with.
func (seen endings) enders() map[*link.Symbol]bool {
	const enough = 3
	found := map[*link.Symbol]bool{}
	for _, counts := range seen {
		total := 0
		for _, n := range counts {
			total += n
		}
		for f, n := range counts {
			if f != nil && n >= enough && 4*n >= 3*total {
				found[f] = true
			}
		}
	}
	return found
}
