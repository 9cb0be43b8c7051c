package compat

import (
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/saturnish/saturnish/internal/gate"
	"github.com/saturnish/saturnish/internal/report/finding"
)

// minStillReported is the share of the released findings that today's analysis must
// report. With fewer, "none of them is new" would say little.
const minStillReported = 0.85

type jsonReport struct {
	Findings   []finding.Finding
	Comparison gate.Comparison
}

func check(t *testing.T, dir string, flags ...string) jsonReport {
	t.Helper()
	out, status := saturnish(t, dir, append([]string{"check", "--format", "json", "--fail-on", "none"}, flags...)...)
	var r jsonReport
	if err := json.Unmarshal(out, &r); err != nil || status != 0 {
		t.Fatalf("exit status %d, %v", status, err)
	}
	return r
}

// place names a finding in testdata/changes.txt.
func place(f finding.Finding) string { return fmt.Sprintf("%s:%d %s", f.File, f.Line, f.Checker) }

// samePlace allows for a finding that has passed from one checker of NULL to the other.
func samePlace(a, b finding.Finding) bool {
	kind := func(f finding.Finding) string { return strings.Replace(f.Checker, "unchecked-null", "null-deref", 1) }
	return a.File == b.File && a.Line == b.Line && kind(a) == kind(b)
}

func countAt(findings []finding.Finding, at finding.Finding) int {
	return len(slices.DeleteFunc(slices.Clone(findings), func(f finding.Finding) bool { return !samePlace(f, at) }))
}

// releasedFindings returns the place and fingerprint of each finding of the release.
func releasedFindings(t *testing.T, today []finding.Finding) []finding.Finding {
	t.Helper()
	const format = "%s %d %s %s\n"
	var text []byte
	for _, f := range today {
		text = fmt.Appendf(text, format, f.File, f.Line, f.Checker, f.Fingerprint)
	}
	var all []finding.Finding
	for _, line := range readLines(t, released(t, "findings.txt", text)) {
		var f finding.Finding
		if _, err := fmt.Sscanf(line+"\n", format, &f.File, &f.Line, &f.Checker, &f.Fingerprint); err != nil {
			t.Fatalf("%q: %v", line, err)
		}
		all = append(all, f)
	}
	return all
}

// The programs have not changed since the release recorded its baseline, so only a
// bug that the release did not find can be new.
func TestReleasedBaseline(t *testing.T) {
	dir := unpack(t, "programs.txtar")
	recorded, _ := saturnish(t, dir, "baseline", "-o", "-")
	baseline := released(t, "baseline.json", recorded)
	today := check(t, dir, "--all").Findings
	old := releasedFindings(t, today)
	compared := check(t, dir, "--all", "--baseline", baseline)

	changes := map[string]string{} // what changes.txt must list, and what each line means
	for _, f := range compared.Findings {
		if countAt(today, f) <= countAt(old, f) {
			t.Errorf("%s: the release reported this too, but the gate calls it new: %s", place(f), f.Message)
		} else {
			changes["found "+place(f)] = "the release did not report this: " + f.Message
		}
	}
	for _, f := range check(t, dir, "--baseline", baseline).Findings {
		if !slices.ContainsFunc(compared.Findings, func(g finding.Finding) bool { return g.Fingerprint == f.Fingerprint }) {
			t.Errorf("%s: known with --all, but new without it", place(f))
		}
	}
	for _, f := range old {
		switch {
		case slices.ContainsFunc(today, func(g finding.Finding) bool { return g.File == f.File && g.Fingerprint == f.Fingerprint }):
		case countAt(today, f) >= countAt(old, f):
			changes["renamed "+place(f)] = "its fingerprint has changed, which reopens a dismissed alert in code scanning"
		default:
			changes["dropped "+place(f)] = "it is no longer reported on this line"
		}
	}
	if *record == "" {
		wantListed(t, changes)
	}

	if known := compared.Comparison.Known; len(old) == 0 || float64(known) < minStillReported*float64(len(old)) {
		t.Errorf("only %d of the %d released findings are still reported", known, len(old))
	}
}

// wantListed fails unless testdata/changes.txt lists exactly the changes, each with a reason.
func wantListed(t *testing.T, changes map[string]string) {
	t.Helper()
	for _, line := range readLines(t, "testdata/changes.txt") {
		change, reason, _ := strings.Cut(line, " -- ")
		if _, ok := changes[change]; !ok || reason == "" {
			t.Errorf("testdata/changes.txt: this is not so, or gives no reason: %s", line)
		}
		delete(changes, change)
	}
	for change, meaning := range changes {
		t.Errorf("%s. If that is right, add to testdata/changes.txt:\n%s -- REASON", meaning, change)
	}
}

// Reading a baseline loses nothing: written out again, it is the same file.
func TestReleasedBaselineOpensWhole(t *testing.T) {
	const path = "testdata/released/baseline.json"
	want, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	b, err := gate.ReadBaseline(path)
	if err != nil {
		t.Fatal(err)
	}
	if got, err := b.Encode(); err != nil || string(got) != string(want) {
		t.Errorf("written again as:\n%s(%v)", got, err)
	}
}
