package driver

import (
	"slices"
	"strings"

	"github.com/saturnish/saturnish/internal/engine/history"
)

// A jury holds what the whole program says about single functions' findings.
type jury struct {
	confirmed map[uint64]bool
	orphaned  map[*function]bool // a caller could not be analysed, so could confirm nothing
	checked   map[string]int     // by callee: the calls whose result is tested for NULL
	unchecked map[string]int
	callers   map[string]int
	owned     map[string]history.Owned // by member
	disposed  map[string]bool
	partial   bool // some code was not analysed, and may dispose of anything
	own       map[ownFinding]bool
}

type ownFinding struct {
	checker string
	at      history.Site
}

func (a *Analysis) jury() *jury {
	j := &jury{
		confirmed: map[uint64]bool{}, orphaned: map[*function]bool{}, checked: map[string]int{}, unchecked: map[string]int{},
		callers: map[string]int{}, owned: map[string]history.Owned{}, disposed: map[string]bool{}, own: map[ownFinding]bool{},
		partial: a.Partial(),
	}
	for _, s := range a.Program.Funcs {
		f := a.functions[s.ID]
		r := f.last().result
		for _, id := range r.confirmed {
			j.confirmed[id] = true
		}
		for _, o := range r.members.Owned {
			j.owned[o.Member] = o
		}
		for _, member := range r.members.Disposed {
			j.disposed[member] = true
		}
		for _, callee := range r.checked {
			j.checked[callee]++
		}
		for _, callee := range f.callees {
			j.callers[callee.Name()]++
			j.orphaned[callee] = j.orphaned[callee] || r.outline == 0
		}
	}
	lapses := map[history.Site]bool{}
	for _, s := range a.Program.Funcs {
		f := a.functions[s.ID]
		for _, raw := range f.last().result.findings {
			if j.stands(f, raw) {
				if !raw.low && !lapses[raw.Origin] {
					lapses[raw.Origin] = raw.unlessHabitual != ""
					j.unchecked[raw.unlessHabitual]++
				}
				j.own[ownFinding{raw.checker, raw.At}] = j.own[ownFinding{raw.checker, raw.At}] || !raw.low
			}
		}
	}
	return j
}

func (j *jury) stands(f *function, raw rawFinding) bool {
	if member := raw.ifOwned; member != "" {
		_, owned := j.owned[member]
		return owned && !j.disposed[member] && !j.disposed[member[max(0, strings.IndexByte(member, '.')):]]
	}
	return raw.deferred == 0 || j.confirmed[raw.deferred] || j.orphaned[f]
}

// habitual reports whether the program evidently relies on a callee not returning NULL.
// One or two callers show no habit. With more, a lapse must be the only one, and others must check.
func (j *jury) habitual(callee string) bool {
	const fewCallers = 2
	checked, lapses := j.checked[callee], j.unchecked[callee]
	if j.callers[callee] <= fewCallers && checked+lapses <= fewCallers {
		return false
	}
	return lapses > 1 || lapses == 1 && checked == 0
}

// tolerated reports whether a finding's NULL comes from such a callee, directly or through others,
// or from one that nobody checks and that is too complex to tell when it gives NULL.
func (j *jury) tolerated(raw rawFinding) bool {
	callee := raw.unlessHabitual
	return callee != "" && (j.habitual(callee) || raw.Blurred && j.checked[callee] == 0 || slices.ContainsFunc(raw.Through, j.habitual))
}
