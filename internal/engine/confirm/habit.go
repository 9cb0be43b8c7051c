package confirm

import (
	"slices"

	"github.com/saturnish/saturnish/internal/engine/history"
)

// Habits counts, by the name of a callee, how the program treats the NULL that it may return.
type Habits struct {
	callers, checked, lapses map[string]int
	counted                  map[history.Site]bool
}

// NewHabits returns counts of nothing.
func NewHabits() *Habits {
	return &Habits{map[string]int{}, map[string]int{}, map[string]int{}, map[history.Site]bool{}}
}

// AddCaller counts a function that calls callee.
func (h *Habits) AddCaller(callee string) { h.callers[callee]++ }

// AddCheck counts a call whose result is tested for NULL.
func (h *Habits) AddCheck(callee string) { h.checked[callee]++ }

// AddCandidate counts the call whose result a candidate uses unchecked, if it has one.
func (h *Habits) AddCandidate(c *Candidate) {
	if c.UnlessHabitual != "" && !c.Plain && c.CheckerDoubt == "" && !h.counted[c.Origin] {
		h.counted[c.Origin] = true
		h.lapses[c.UnlessHabitual]++
	}
}

// Weigh applies the rule NeverChecked to a candidate, once all have been counted.
func (h *Habits) Weigh(c *Candidate) {
	callee := c.UnlessHabitual
	if callee != "" && !c.Plain && !c.Doubt.Stands() && (h.reliedOn(callee) || slices.ContainsFunc(c.Through, h.reliedOn)) {
		c.Doubt = Doubt{Rule: NeverChecked}
	}
}

// reliedOn reports whether the program evidently relies on a callee not returning NULL.
// One or two callers show no habit. With more, a lapse must be the only one, and others must check.
func (h *Habits) reliedOn(callee string) bool {
	const fewCallers = 2
	checked, lapses := h.checked[callee], h.lapses[callee]
	if h.callers[callee] <= fewCallers && checked+lapses <= fewCallers {
		return false
	}
	return lapses > 1 || lapses == 1 && checked == 0
}
