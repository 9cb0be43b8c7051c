package gate

import (
	"fmt"
	"path"
	"slices"

	"github.com/saturnish/saturnish/internal/report/finding"
)

// A Policy says what counts in a check.
type Policy struct {
	Known        []string  // the name of every checker
	Enabled      []string  // those that ran
	FailOn       []string  // those whose findings fail the check
	All          bool      // show findings of low confidence
	AllowPartial bool      // pass although some files could not be analysed
	Baseline     *Baseline // if not nil, only what it does not hold counts
}

// Status is the outcome of a check.
type Status uint8

// The outcomes of a check.
const (
	Pass    Status = iota
	Fail           // there are findings to fail on
	Partial        // there are none, but some code was not seen
)

// A Verdict is what there is to say about a check.
type Verdict struct {
	Status     Status
	Findings   []finding.Finding // with a baseline, the new ones
	Failures   []finding.Failure
	Incomplete []finding.Incomplete // with a baseline, the changed ones
	Notices    []Notice
	Stats      finding.Stats
	Advice     []finding.Advice
	Ignored    int         // findings that comments cover
	Hidden     int         // findings of low confidence
	Comparison *Comparison // nil without a baseline
	FailOn     []string    // as in the policy
}

// FailsOn reports whether a finding is one that fails the check.
func (v *Verdict) FailsOn(f finding.Finding) bool { return slices.Contains(v.FailOn, f.Checker) }

// SawNothing reports whether every file failed. Such a check never passes.
func (v *Verdict) SawNothing() bool {
	return len(v.Failures) > 0 && v.Stats.FilesFailed >= v.Stats.Files
}

// A Notice is a warning that does not affect the outcome.
type Notice struct {
	File    string `json:"file"`
	Line    int    `json:"line"` // 0 for the whole file
	Message string `json:"message"`
}

// A Comparison counts the findings of a baseline.
type Comparison struct {
	With  string `json:"-"`
	Known int    `json:"known"` // still found
	Fixed int    `json:"fixed"`
}

type judge struct {
	Policy
	report *finding.Report
	files  []string // sorted
	bodies *bodyIndex
}

func newJudge(c Check, p Policy) *judge {
	fingerprint(c.Report.Findings)
	files := slices.Clone(c.Files)
	for _, f := range c.Report.Findings {
		files = append(files, f.File)
	}
	slices.Sort(files)
	return &judge{p, c.Report, slices.Compact(files), newBodyIndex(c.Sources)}
}

// Record returns the baseline of a check: every finding that no comment covers.
// Those of low confidence are in it too, so that it serves with [Policy.All].
func Record(c Check) *Baseline {
	j := newJudge(c, Policy{})
	ignored, _ := j.applyIgnores()
	var kept []finding.Finding
	for i, f := range c.Report.Findings {
		if !ignored[i] {
			kept = append(kept, f)
		}
	}
	return newBaseline(kept, c.Report, j.bodies)
}

// Judge applies a policy to a check. It fills in the findings' fingerprints.
func Judge(c Check, p Policy) *Verdict {
	j := newJudge(c, p)
	v := &Verdict{Failures: j.report.Failures, Incomplete: j.report.Incomplete, Stats: j.report.Stats, Advice: j.report.Advice, FailOn: p.FailOn}
	var ignored []bool
	ignored, v.Notices = j.applyIgnores()

	// Hidden and ignored findings are matched too. Otherwise their records would
	// count as fixed, or make a new finding look known.
	records := make([]*record, len(j.report.Findings))
	newFailures := len(v.Failures) > 0
	if p.Baseline != nil {
		records = match(p.Baseline, j.report.Findings, j.bodies)
		v.Comparison = &Comparison{With: p.Baseline.Label, Fixed: j.countFixed(records)}
		v.Incomplete = slices.DeleteFunc(slices.Clone(v.Incomplete), func(in finding.Incomplete) bool {
			return hasDigest(p.Baseline.file.Incomplete, functionDigest(in, j.bodies))
		})
		newFailures = slices.ContainsFunc(v.Failures, func(f finding.Failure) bool {
			return !hasDigest(p.Baseline.file.Failures, fileDigest(c.Sources(f.File)))
		})
	}

	for i, f := range j.report.Findings {
		switch {
		case ignored[i]:
			v.Ignored++
		case !j.shows(f.Confidence):
			if records[i] == nil {
				v.Hidden++
			}
		case records[i] != nil && !j.madeCertain(records[i], f):
			v.Comparison.Known++
		default:
			v.Findings = append(v.Findings, f)
		}
	}
	v.Notices = append(v.Notices, j.notAnalysedBefore(v.Findings)...)

	switch {
	case slices.ContainsFunc(v.Findings, v.FailsOn):
		v.Status = Fail
	case newFailures && !p.AllowPartial || v.SawNothing():
		v.Status = Partial
	}
	return v
}

func (j *judge) shows(c finding.Confidence) bool { return j.All || c != finding.Low }

// madeCertain reports whether an edit has turned a hidden finding into a shown one,
// which nobody has seen yet. The first release doubted much that is confirmed today,
// so for its records it takes an edit next to the finding.
func (j *judge) madeCertain(r *record, f finding.Finding) bool {
	if j.shows(r.Confidence) {
		return false
	}
	return r.Doubt != "" || !r.Site.equal(siteAt(j.bodies.at(f.File, f.Line, f.Column)))
}

func (j *judge) failed(file string) bool {
	return slices.ContainsFunc(j.report.Failures, func(f finding.Failure) bool { return f.File == file })
}

// countFixed counts the records that this check looked for and did not find.
func (j *judge) countFixed(paired []*record) int {
	stillFound := map[*record]bool{}
	for _, r := range paired {
		stillFound[r] = true
	}
	fixed := 0
	for i := range j.Baseline.file.Findings {
		r := &j.Baseline.file.Findings[i]
		if stillFound[r] || !j.shows(r.Confidence) || !slices.Contains(j.Enabled, r.Checker) || j.failed(r.File) {
			continue
		}
		_, checked := slices.BinarySearch(j.files, r.File)
		leftOut := !checked && path.Ext(r.File) == ".c" && j.bodies.sources(r.File) != ""
		incomplete := slices.ContainsFunc(j.report.Incomplete, func(in finding.Incomplete) bool {
			return in.File == r.File && in.Function == r.Function
		})
		if !leftOut && !incomplete {
			fixed++
		}
	}
	return fixed
}

// notAnalysedBefore explains new findings in code that the baseline could not see.
func (j *judge) notAnalysedBefore(shown []finding.Finding) []Notice {
	if j.Baseline == nil {
		return nil
	}
	var notices []Notice
	for _, u := range slices.Concat(j.Baseline.file.Failures, j.Baseline.file.Incomplete) {
		i := slices.IndexFunc(shown, func(f finding.Finding) bool {
			return f.File == u.File && (u.Function == "" || u.Function == f.Function)
		})
		switch {
		case i < 0:
		case u.Function == "":
			message := fmt.Sprintf("could not be analysed for %s, so all its findings count as new", j.Baseline.Label)
			notices = append(notices, Notice{u.File, 0, message})
		default:
			message := fmt.Sprintf("%s() was not analysed fully for %s, so a finding in it may be older than it seems", u.Function, j.Baseline.Label)
			notices = append(notices, Notice{u.File, shown[i].Line, message})
		}
	}
	return notices
}
