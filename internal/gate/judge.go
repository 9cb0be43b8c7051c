package gate

import (
	"path"
	"slices"

	"github.com/saturnish/saturnish/internal/project/config"
	"github.com/saturnish/saturnish/internal/report/finding"
)

// A Policy says what counts in a check.
type Policy struct {
	Known        []string  // the name of every checker
	Enabled      []string  // those that ran
	FailOn       []string  // those whose findings fail the check
	All          bool      // show findings of low confidence
	Hide         []string  // globs of the files whose findings are not shown
	AllowPartial bool      // pass although some code could not be analysed
	Version      string    // of saturnish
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
	Otherwise  Status            // what it would be without the findings
	Findings   []finding.Finding // with a baseline, the new ones
	Failures   []finding.Failure
	PartlyRead []finding.Failure
	Incomplete []finding.Incomplete // with a baseline, those that it does not have
	Notices    []Notice
	Stats      finding.Stats
	Advice     []finding.Advice
	Ignored    int         // findings that comments cover
	Hidden     int         // findings of low confidence
	Comparison *Comparison // nil without a baseline
	FailOn     []string    // as in the policy, without the checkers that the baseline knows nothing of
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
	bodies := newBodyIndex(c.Sources)
	if p.Baseline != nil {
		bodies.base = p.Baseline.bodies
	}
	return &judge{p, c.Report, slices.Compact(files), bodies}
}

// Record returns the baseline of a check: every finding that no comment covers and that is not hidden.
// Those of low confidence are in it too, so that it serves with [Policy.All].
func Record(c Check, p Policy) *Baseline {
	j := newJudge(c, p)
	ignored, _ := j.applyIgnores()
	var kept []finding.Finding
	for i, f := range c.Report.Findings {
		if !ignored[i] && !j.hides(f.File) {
			kept = append(kept, f)
		}
	}
	b := newBaseline(kept, c.Report, j.bodies)
	b.file.Tool, b.file.Checkers, b.file.Unlisted = p.Version, p.Enabled, c.Unlisted
	return b
}

// Judge applies a policy to a check. It fills in the findings' fingerprints.
func Judge(c Check, p Policy) *Verdict {
	j := newJudge(c, p)
	r := j.report
	v := &Verdict{Failures: r.Failures, PartlyRead: r.PartlyRead, Incomplete: j.newlyIncomplete(), Stats: r.Stats, Advice: r.Advice, FailOn: p.FailOn}
	var ignored []bool
	ignored, v.Notices = j.applyIgnores()

	// Hidden and ignored findings are matched too. Otherwise their records would
	// count as fixed, or make a new finding look known.
	pairings := make([]pairing, len(r.Findings))
	if p.Baseline != nil {
		pairings = match(p.Baseline, r.Findings, j.bodies)
		v.Comparison = &Comparison{With: p.Baseline.Label, Fixed: j.countFixed(pairings)}
		v.FailOn = slices.DeleteFunc(slices.Clone(p.FailOn), func(checker string) bool { return !p.Baseline.ran(checker) })
	}
	for i, f := range r.Findings {
		switch records, newWay := pairings[i].records, pairings[i].newWay; {
		case j.hides(f.File):
		case ignored[i]:
			v.Ignored++
		case !j.shows(f.Confidence):
			if len(records) == 0 {
				v.Hidden++
			}
		case len(records) == 0 || j.madeCertain(records[0], f):
			if j.untouched(f) {
				v.Comparison.Known++
				v.Notices = append(v.Notices, j.untouchedNotice(f))
			} else {
				v.Findings = append(v.Findings, f)
			}
		case newWay != nil:
			f.Condition, f.Trace = newWay.Condition, newWay.Trace
			v.Findings = append(v.Findings, f)
			v.Notices = append(v.Notices, j.newWayNotice(f, newWay))
		default:
			v.Comparison.Known++
		}
	}

	if j.missesSomething(v) && !p.AllowPartial || v.SawNothing() {
		v.Otherwise = Partial
	}
	if v.Status = v.Otherwise; slices.ContainsFunc(v.Findings, v.FailsOn) {
		v.Status = Fail
	}
	if p.Baseline != nil {
		v.Notices = slices.Concat(v.Notices, j.notAnalysedBefore(v.Findings), j.aboutTheBaseline(v))
	}
	return v
}

func (j *judge) hides(file string) bool { return config.Excludes(j.Hide, file) }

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

// countFixed counts the records that this check looked for and did not find.
func (j *judge) countFixed(pairings []pairing) int {
	stillFound := map[*record]bool{}
	for _, p := range pairings {
		for _, r := range p.records {
			stillFound[r] = true
		}
	}
	fixed := 0
	for i := range j.Baseline.file.Findings {
		r := &j.Baseline.file.Findings[i]
		if stillFound[r] || !j.shows(r.Confidence) || !slices.Contains(j.Enabled, r.Checker) || j.failed(r.File) || j.hides(r.File) {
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
