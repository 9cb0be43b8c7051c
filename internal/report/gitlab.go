package report

import (
	"bytes"

	"github.com/saturnish/saturnish/internal/gate"
	"github.com/saturnish/saturnish/internal/report/finding"
)

// A gitlabIssue is one entry of a Code Quality report.
type gitlabIssue struct {
	Description string `json:"description"`
	CheckName   string `json:"check_name"`
	Fingerprint string `json:"fingerprint"`
	Severity    string `json:"severity"`
	Location    struct {
		Path  string `json:"path"`
		Lines struct {
			Begin int `json:"begin"`
		} `json:"lines"`
	} `json:"location"`
}

func writeGitLab(out *bytes.Buffer, v *gate.Verdict, o Options) error {
	issues := make([]gitlabIssue, len(v.Findings))
	for i, f := range v.Findings {
		issue := gitlabIssue{Description: escapeControls(problem(f)), CheckName: f.Checker, Fingerprint: f.Fingerprint, Severity: "major"}
		if f.Confidence == finding.Low {
			issue.Severity = "minor"
		}
		issue.Location.Path, issue.Location.Lines.Begin = joinRelative(o.FromTop, f.File), max(f.Line, 1)
		issues[i] = issue
	}
	return encode(out, issues)
}
