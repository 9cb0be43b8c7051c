package confirm

import (
	"slices"

	"github.com/saturnish/saturnish/internal/engine/history"
)

// A Focus says how to run a function again. The nil Focus is that of the first run.
type Focus struct {
	open    map[history.Point]bool
	wanted  map[history.Site]bool
	checked map[history.Site]bool
}

// Opens reports whether the call at a point is to be inlined, the loop there unrolled further,
// or the caps of the whole function raised.
func (f *Focus) Opens(p history.Point) bool { return f != nil && f.open[p] }

// Wants reports whether candidates that begin or happen at a site are still of interest.
func (f *Focus) Wants(site history.Site) bool {
	return f == nil || site != history.Site{} && f.wanted[site]
}

// Checks reports whether a candidate that begins at a site has nothing held against it so far.
func (f *Focus) Checks(origin history.Site) bool { return f != nil && f.checked[origin] }

// A Rerun runs the function under a focus, and returns its candidates and the work done. It fails if a budget was spent.
type Rerun func(*Focus) (found []Candidate, work int, ok bool)

// Counts says what Refine has done.
type Counts struct{ Runs, Work, Refuted, Confirmed int }

// Add adds other counts to c.
func (c *Counts) Add(other Counts) {
	*c = Counts{c.Runs + other.Runs, c.Work + other.Work, c.Refuted + other.Refuted, c.Confirmed + other.Confirmed}
}

// A refinement is the state of Refine between two rounds.
type refinement struct {
	Counts
	opened           map[history.Point]bool
	settled, pending []Candidate
}

// Refine opens what the candidates of one function rest on, round by round, and returns those that are not refuted.
// Work is that of the run that found them, which another is likely to cost too.
func Refine(found []Candidate, work int, rerun Rerun) ([]Candidate, Counts) {
	r := &refinement{opened: map[history.Point]bool{}}
	for _, c := range found {
		r.admit(c)
	}
	for len(r.pending) > 0 && r.Work+work < maxRefinementWork {
		focus := &Focus{open: r.opened, wanted: map[history.Site]bool{}, checked: map[history.Site]bool{}}
		for _, c := range r.pending {
			focus.wanted[c.Origin], focus.wanted[c.At] = true, true
			if !c.Doubt.Stands() {
				focus.checked[c.Origin] = true
			}
			for _, p := range c.Open {
				r.opened[p] = true
			}
		}
		var ok bool
		found, work, ok = rerun(focus)
		if r.Runs, r.Work = r.Runs+1, r.Work+work; !ok {
			break
		}
		r.replace(found)
	}
	return withoutEchoes(append(r.settled, r.pending...)), r.Counts
}

// Supplement adds to the candidates of a run that left questions open those of a coarser run that say something else.
func Supplement(found, coarse []Candidate) []Candidate {
	return append(found, slices.DeleteFunc(coarse, func(c Candidate) bool { return slices.ContainsFunc(found, c.sameMistake) })...)
}

// withoutEchoes keeps one of two candidates that say the same, where one comes from a debt and the other
// from following the block. That is the one without doubt, or else the latter, which knows more.
func withoutEchoes(found []Candidate) (kept []Candidate) {
	for _, c := range found {
		if !slices.ContainsFunc(found, func(other Candidate) bool { return other.drownsOut(&c) }) {
			kept = append(kept, c)
		}
	}
	return kept
}

func (c *Candidate) drownsOut(other *Candidate) bool {
	switch {
	case (c.Debt == 0) == (other.Debt == 0) || c.Checker != other.Checker:
		return false
	case c.Debt != 0:
		return !c.Doubt.Stands() && other.Doubt.Stands() && c.At == other.At && c.Origin == other.Origin
	case c.Doubt.Stands() && !other.Doubt.Stands():
		return false
	case other.Origin == history.Site{}:
		return c.At == other.At
	}
	// A debt only knows exits, so a block that is lost on the way to them shows at each.
	return c.Origin == other.Origin && (c.At == other.At || !c.AtExit)
}

// admit leaves a candidate for the next round if that could open something new for it.
func (r *refinement) admit(c Candidate) {
	rounds := maxRounds
	if !c.Doubt.Stands() {
		rounds = maxCheckingRounds
	}
	if r.Runs < rounds && c.CheckerDoubt == "" && c.IfOwned == "" && slices.ContainsFunc(c.Open, func(p history.Point) bool { return !r.opened[p] }) {
		r.pending = append(r.pending, c)
	} else {
		r.settled = append(r.settled, c)
	}
}

func (c *Candidate) samePlace(other Candidate) bool {
	return c.At == other.At && c.Origin == other.Origin && c.Debt == other.Debt && (c.Checker == other.Checker || c.UsesNull && other.UsesNull)
}

// sameMistake reports whether a settled candidate says all that c would. Each leak is its own.
func (c *Candidate) sameMistake(settled Candidate) bool {
	return c.samePlace(settled) || !c.Loses && !settled.Doubt.Stands() && c.Checker == settled.Checker && c.Origin == settled.Origin && c.Subject == settled.Subject
}

// replace puts a new run's candidates in place of the pending ones.
func (r *refinement) replace(found []Candidate) {
	before, settled := r.pending, r.settled
	r.pending = nil
	r.Refuted += len(before)
	for _, c := range found {
		i := slices.IndexFunc(before, c.samePlace)
		keptForGood := c.Doubt.LostTrack && len(c.Open) == 0
		switch {
		case slices.ContainsFunc(settled, c.sameMistake) || keptForGood && (i < 0 || before[i].Doubt.Stands()):
			continue
		case i >= 0:
			r.Refuted--
			c = r.succeed(before[i], c)
		case !c.Doubt.Stands() && len(c.Open) > 0:
			c.Doubt = doubtFor(history.Summarised) // it was not proposed before, so it has all to prove
		}
		r.admit(c)
	}
}

// succeed returns what stands for a candidate once a closer look has found it again.
func (r *refinement) succeed(old, c Candidate) Candidate {
	switch {
	case !old.Doubt.Stands() && c.Doubt.unfinished():
		// The closer look has approximations of its own, which take nothing from the first.
		old.Open = c.Open
		return old
	case old.Doubt.Approximation != nil && !c.Doubt.Stands() && len(c.Open) > 0:
		c.Doubt = old.Doubt // a doubt is lifted only once nothing is left to open
	case old.Doubt.Stands() && !c.Doubt.Stands():
		r.Confirmed++
	}
	if c.Checker == old.Checker { // a summary names the pointer in the caller's terms, which an inlined body does not
		c.Message, c.Subject, c.CheckerDoubt, c.Lost, c.Extent = old.Message, old.Subject, old.CheckerDoubt, old.Lost, old.Extent
	}
	return c
}
