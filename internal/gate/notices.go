package gate

import (
	"fmt"
	"slices"
	"strings"

	"github.com/saturnish/saturnish/internal/gate/git"
	"github.com/saturnish/saturnish/internal/report/finding"
)

// This file explains the results of a comparison that may come as a surprise.

func (j *judge) newWayNotice(f finding.Finding, w *way) Notice {
	which := "now it is lost on another"
	switch own := w.Forks[len(w.Forks)-1]; {
	case w.Partial:
	case own.Arm == originArm:
		which = "now nothing releases it on any"
	default:
		which = fmt.Sprintf("the one through the branch at line %d is new", own.Line)
	}
	return Notice{f.File, f.Line, fmt.Sprintf("in %s the block was lost here on some paths, but %s", j.Baseline.Label, which)}
}

func (j *judge) untouchedNotice(f finding.Finding) Notice {
	return Notice{f.File, f.Line, fmt.Sprintf("%s; this is not new, since %s had signs of it and the code that it hangs on is unchanged", f.Message, j.Baseline.Label)}
}

// aboutTheBaseline says where the baseline may be what is out of date.
func (j *judge) aboutTheBaseline(v *Verdict) (notices []Notice) {
	b := j.Baseline
	if b.sameAnalysis {
		return nil
	}
	again := "on the branch that you compare with, run: saturnish baseline -o " + git.Quote(b.Label)
	var unknown []string
	for _, f := range v.Findings {
		if !b.ran(f.Checker) && !slices.Contains(unknown, f.Checker) {
			unknown = append(unknown, f.Checker)
		}
	}
	if len(unknown) > 0 {
		list := strings.Join(unknown, ",")
		notices = append(notices, Notice{b.Label, 0, fmt.Sprintf(
			"was recorded without %s, so those findings may be old, and do not fail the check; to gate on them, %s --enable %[1]s", list, again)})
	}
	if v.Status != Pass && b.file.Tool != j.Version {
		notices = append(notices, Notice{b.Label, 0, fmt.Sprintf(
			"was recorded by %s, and this is %s, which may find what that did not; to be sure that the change is the cause, %s",
			recorder(b.file.Tool), j.Version, again)})
	}
	return notices
}

func recorder(version string) string {
	if version == "" {
		return "an older saturnish"
	}
	return "saturnish " + version
}

// notAnalysedBefore explains new findings in code that the baseline could not see.
func (j *judge) notAnalysedBefore(shown []finding.Finding) []Notice {
	var notices []Notice
	for _, u := range slices.Concat(j.Baseline.file.Failures, j.Baseline.file.Incomplete) {
		i := slices.IndexFunc(shown, func(f finding.Finding) bool {
			return f.File == u.File && (u.Function == "" || u.Function == f.Function)
		})
		switch {
		case i < 0:
		case u.Partly && !j.failed(u.File):
			message := fmt.Sprintf("lacked headers for %s, so a finding in it may be older than it seems", j.Baseline.Label)
			notices = append(notices, Notice{u.File, 0, message})
		case u.Partly:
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
