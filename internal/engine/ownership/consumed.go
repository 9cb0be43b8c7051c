package ownership

import (
	"fmt"
	"slices"

	"github.com/saturnish/saturnish/internal/engine/history"
)

// proposeConsumed deals with an argument that the function releases at some of its exits, and at another with the same result leaves to nobody.
func (x *proposer) proposeConsumed(id valueID) {
	v, effects := &x.values[id], x.on[id]
	if _, named := x.slotOf(id); !named || v.depth > 1 || id == x.returned || has(effects, retains) || x.counts(id) || x.isRefilled(id) {
		return
	}
	released := only(effects, func(e effect) bool { return x.plainlyReleases(&e) && e.certain })
	failure := x.contract.failure()
	if len(released) == 0 || failure == Unclear {
		return
	}
	settling := x.settling(id)
	fails := func(at stepID) bool { return x.classes([]stepID{at}) == 1<<failure }
	// Where a callee takes it only on success, the search for a path tells the exits apart.
	tried := slices.Clone(settling)
	for i := range tried {
		tried[i].unless = AnyResult
	}
	open := slices.DeleteFunc(x.openExits(entry, tried), func(at stepID) bool { return !fails(at) })
	if len(open) == 0 {
		open = slices.DeleteFunc(x.openExits(entry, settling), func(at stepID) bool { return !fails(at) })
	}
	// An exit that is reached both ways has a condition for the release.
	var alike []effect
	for _, e := range released {
		exits := x.openExits(e.at, nil)
		if open = slices.DeleteFunc(open, func(at stepID) bool { return slices.Contains(exits, at) }); slices.ContainsFunc(exits, fails) {
			alike = append(alike, e)
		}
	}
	s, _ := x.slotOf(id)
	if s.depth > 0 && !x.isOutput(id) && !slices.ContainsFunc(effects, func(e effect) bool { return e.act == stores && x.takes(&e) }) && len(x.openExits(entry, settling)) > len(open) {
		return // a member that lives on where all goes well
	}
	votes := x.program.ballot(x.Symbol, slot{param: s.param})
	if len(open) == 0 || len(alike) == 0 || len(open) > len(alike) && (votes == nil || votes.calls < 3) && !slices.ContainsFunc(effects, func(e effect) bool { return e.moves }) || votes.reclaims() {
		return
	}
	name := x.nameOf(id)
	x.debts = append(x.debts, Debt{
		Kind: Consumed, When: failure, Subject: name, Start: Entry, Pointer: Location{Operand: Argument(int(s.param)), Behind: s.depth > 0, Off: int64(s.offs[0])}, Settlements: x.settlements(settling),
		Evidence: []history.Step{{Site: x.site(alike[0].at), Note: fmt.Sprintf("on another way to such a result, %s() releases '%s'", x.steps[alike[0].at].text, name)}},
	})
}

// reclaims reports whether some caller releases an argument after the call.
func (b *ballot) reclaims() bool { return b != nil && b.released > 0 }
