package gate

import (
	"slices"

	"github.com/saturnish/saturnish/internal/report/finding"
)

// This file decides which of the code that was not analysed keeps a check from passing.

// failed reports whether a file was not read, or not with all its headers.
func (j *judge) failed(file string) bool {
	isIt := func(f finding.Failure) bool { return f.File == file }
	return slices.ContainsFunc(j.report.Failures, isIt) || slices.ContainsFunc(j.report.PartlyRead, isIt)
}

// newlyIncomplete returns the incomplete functions, apart from those that the baseline has just as they are.
func (j *judge) newlyIncomplete() []finding.Incomplete {
	return slices.DeleteFunc(slices.Clone(j.report.Incomplete), func(in finding.Incomplete) bool {
		return j.Baseline != nil && hasDigest(j.Baseline.file.Incomplete, functionDigest(in, j.bodies))
	})
}

// missesSomething reports whether a bug that would count could be in code that was not analysed.
func (j *judge) missesSomething(v *Verdict) bool {
	return slices.ContainsFunc(v.Incomplete, j.mayHideBug) || slices.ContainsFunc(slices.Concat(v.Failures, v.PartlyRead), func(f finding.Failure) bool {
		return j.Baseline == nil || !hasDigest(j.Baseline.file.Failures, fileDigest(j.bodies.sources(f.File)))
	})
}

// mayHideBug lets a function spend its budget unless it has changed, which a baseline file cannot rule out.
// Otherwise an edit to a small function could be refused for the size of its callers.
func (j *judge) mayHideBug(in finding.Incomplete) bool {
	switch b := j.Baseline; {
	case j.hides(in.File):
		return false
	case in.Unread || b == nil:
		return in.Unread
	default:
		return b.bodies == nil || len(j.bodies.named(in.File, in.Function)) == 0 || functionDigest(in, b.bodies) != functionDigest(in, j.bodies)
	}
}
