package confirm

import (
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/ir"
)

// An Audit asks whether the releases in a part of a function are safe on every path. That no
// finding objects to them is not enough, since a check is silent about what it has lost track of.
type Audit struct {
	From, To ir.Pos // the calls from one place up to another; the files are not set
	// Subject, if it is set, tells the argument that is released from the others.
	Subject string
	Owner   Owner
	// Added is set if the calls are new, rather than on a new path.
	Added bool
}

// Covers reports whether a place is in the audited part.
func (a Audit) Covers(p ir.Pos) bool {
	before := func(p, q ir.Pos) bool { return p.Line < q.Line || p.Line == q.Line && p.Col < q.Col }
	return !before(p, a.From) && before(p, a.To)
}

// An Owner says which blocks a release may be given. Each kind allows those before it too.
type Owner uint8

// The kinds.
const (
	OwnsFollowed  Owner = iota // a block that the run has followed from its allocation
	OwnsGiven                  // what a call is believed to give
	OwnsParameter              // an argument of the function
	OwnsMember                 // whatever a member or a global holds
)

// Safety is the outcome of an audit.
type Safety uint8

// The outcomes.
const (
	Unsafe    Safety = iota
	NeedsTest        // safe, but that the releaser may be given NULL or -1, and does not expect it
	Safe
)

// Audited is what one run says about an audit.
type Audited struct {
	Safety Safety
	Open   []history.Point // what a run that could say better would open
}

// IsForAudits reports whether a run is a closer look at audits, and at no candidate.
func (f *Focus) IsForAudits() bool { return f != nil && f.wanted == nil }

// Reaudit opens what has kept audits from passing, round by round. A rerun gives nil if its budget was spent.
func Reaudit(last []Audited, rerun func(*Focus) []Audited) (best []Safety) {
	best, focus := make([]Safety, len(last)), &Focus{open: map[history.Point]bool{}}
	for round := 0; last != nil; round++ {
		before := len(focus.open)
		for i, outcome := range last {
			if best[i] = max(best[i], outcome.Safety); best[i] == Unsafe {
				for _, point := range outcome.Open {
					focus.open[point] = true
				}
			}
		}
		if last = nil; len(focus.open) > before && round < maxAuditRounds {
			last = rerun(focus)
		}
	}
	return best
}
