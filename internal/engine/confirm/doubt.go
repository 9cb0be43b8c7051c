package confirm

import (
	"slices"

	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/wire"
)

// A Doubt is why a finding has low confidence: a rule, or an approximation that could not be removed.
// The zero Doubt is none.
type Doubt struct {
	Rule          string
	Approximation *history.Approximation
	// LostTrack is set if the approximation has let the block escape.
	LostTrack bool
}

func doubtFor(reason history.Reason) Doubt {
	return Doubt{Approximation: &history.Approximation{Reason: reason}}
}

// Stands reports whether d is a doubt at all.
func (d Doubt) Stands() bool { return d != Doubt{} }

// unfinished reports whether d only says that the analysis has not got to the bottom of something.
func (d Doubt) unfinished() bool {
	if a := d.Approximation; a != nil {
		return d.LostTrack || a.Reason != history.LongLoop && a.Reason != history.Aliasing
	}
	return d.Rule == TooHard
}

// Name returns the name of the rule or of the kind of approximation.
func (d Doubt) Name() string {
	if d.Approximation != nil {
		return d.Approximation.Reason.String()
	}
	return d.Rule
}

// String returns "name: explanation". A rule that is not in the table is a checker's own words.
func (d Doubt) String() string {
	if d.Approximation != nil {
		return d.Name() + ": " + d.Approximation.Reason.Explain()
	}
	if i := slices.IndexFunc(Rules, func(r Rule) bool { return r.Name == d.Rule }); i >= 0 {
		return d.Rule + ": " + Rules[i].Reason
	}
	return d.Rule
}

// Code writes or reads d.
func (d *Doubt) Code(c *wire.Codec) {
	wire.String(c, &d.Rule)
	wire.Bool(c, &d.LostTrack)
	history.CodeOptional(c, &d.Approximation)
}
