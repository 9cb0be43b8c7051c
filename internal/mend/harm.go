package mend

import (
	"slices"

	"github.com/saturnish/saturnish/internal/driver"
	"github.com/saturnish/saturnish/internal/report/finding"
)

// This file finds what patches have made worse, and which of them may be to blame.

// A findingKey is the same for a finding before and after flat patches, whichever path is shown for it.
type findingKey struct {
	file, function, kind string
	line, origin         int
}

func keyOf(f finding.Finding) findingKey {
	if f.Checker == "unchecked-null" {
		f.Checker = "null-deref"
	}
	return findingKey{f.File, f.Function, f.Checker, f.Line, f.OriginLine}
}

type findingCount struct{ all, high int }

func countFindings(findings []finding.Finding) map[findingKey]findingCount {
	counts := map[findingKey]findingCount{}
	for _, f := range findings {
		n := counts[keyOf(f)]
		if n.all++; f.Confidence == finding.High {
			n.high++
		}
		counts[keyOf(f)] = n
	}
	return counts
}

// harms returns the findings that are new or newly certain, and as findings too the code that can no longer be analysed.
func (m *Mender) harms(r *finding.Report, after map[findingKey]findingCount) (harms []finding.Finding) {
	for _, f := range r.Findings {
		if now, before := after[keyOf(f)], m.known[keyOf(f)]; now.all > before.all || now.high > before.high {
			harms = append(harms, f)
		}
	}
	for _, in := range r.Incomplete {
		if !slices.ContainsFunc(m.report.Incomplete, func(old finding.Incomplete) bool { return old.File == in.File && old.Function == in.Function }) {
			harms = append(harms, finding.Finding{File: in.File, Function: in.Function})
		}
	}
	for _, f := range slices.Concat(r.Failures, r.PartlyRead) {
		if !slices.ContainsFunc(slices.Concat(m.report.Failures, m.report.PartlyRead), func(old finding.Failure) bool { return old.File == f.File }) {
			harms = append(harms, finding.Finding{File: f.File})
		}
	}
	return harms
}

// suspectsOf narrows the patches down to those nearest to a harm, as far as any are left.
func suspectsOf(harm finding.Finding, trying []*attempt, trial *driver.Trial) []*attempt {
	suspects := trying
	narrow := func(fits func(*attempt) bool) bool {
		fewer := slices.DeleteFunc(slices.Clone(suspects), func(a *attempt) bool { return !fits(a) })
		if len(fewer) > 0 {
			suspects = fewer
		}
		return len(fewer) > 0
	}
	among := func(functions []finding.Function) func(*attempt) bool {
		return func(a *attempt) bool {
			return slices.Contains(functions, finding.Function{File: a.File, Name: a.Function})
		}
	}
	where := finding.Function{File: harm.File, Name: harm.Function}
	switch {
	case harm.Function == "":
		narrow(func(a *attempt) bool { return a.File == harm.File })
	case !narrow(among(trial.Below(where))):
		// Nothing that it calls has changed, so what is believed about a member or a parameter has.
		narrow(func(a *attempt) bool { return a.Loss.InMember || a.Loss.Passed })
	}
	narrow(func(a *attempt) bool { return !a.proven })
	if narrow(among([]finding.Function{where})) {
		narrow(func(a *attempt) bool { return a.patch().touches(harm.Line) || a.patch().touches(harm.OriginLine) })
		narrow(func(a *attempt) bool { return rootOf(a.Loss.Subject) == rootOf(harm.Identity.Subject) })
	} else {
		narrow(among(harm.RestsOn))
	}
	return suspects
}
