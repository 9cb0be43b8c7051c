package checkers_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/saturnish/saturnish/internal/report/finding"
)

// The comments that end a line of a pair.
const (
	bugMark      = "// bug"        // with -DBUG, the checker must report this line
	optionalMark = "// may report" // the same mistake shows here too, as in a caller
)

// Each folder in testdata/pairs/CHECKER/ has one such bug with -DBUG, and none without.
// A file named MISSED in it says why the bug is not found yet.
func TestPairs(t *testing.T) {
	pairs, _ := filepath.Glob("../testdata/pairs/*/*")
	if len(pairs) == 0 {
		t.Fatal("no pairs")
	}
	for _, pair := range pairs {
		t.Run(strings.TrimPrefix(pair, "../testdata/pairs/"), func(t *testing.T) {
			t.Parallel()
			required, optional := markedLines(t, pair, bugMark), markedLines(t, pair, optionalMark)
			if len(required) == 0 {
				t.Fatalf("no line ends in %q", bugMark)
			}
			alarms := shownFindings(t, pair)
			if _, err := os.Stat(filepath.Join(pair, "ALARM")); err != nil {
				for _, f := range alarms {
					t.Errorf("false alarm at %s:%d: %s", f.File, f.Line, describe(f))
				}
			} else if len(alarms) == 0 {
				t.Error("the false alarm is gone: delete ALARM")
			}
			unreported := slices.Clone(required)
			for _, f := range shownFindings(t, pair, "-DBUG") {
				at := fmt.Sprintf("%s:%d", f.File, f.Line)
				if !slices.Contains(required, at) && !slices.Contains(optional, at) {
					t.Errorf("%s is not marked, and has %s: %s", at, f.Checker, describe(f))
				}
				if f.Checker == filepath.Base(filepath.Dir(pair)) {
					unreported = slices.DeleteFunc(unreported, func(line string) bool { return line == at })
				}
			}
			switch _, err := os.Stat(filepath.Join(pair, "MISSED")); {
			case err != nil && len(unreported) > 0:
				t.Errorf("the bug is not reported at %v", unreported)
			case err == nil && len(unreported) == 0:
				t.Error("the bug is found now: delete MISSED")
			}
		})
	}
}

func shownFindings(t *testing.T, pair string, flags ...string) []finding.Finding {
	t.Helper()
	_, findings := check(t, pair, flags...)
	return slices.DeleteFunc(findings, func(f finding.Finding) bool { return f.Confidence == finding.Low })
}

// markedLines returns "file:line" for each line of a pair that ends in a mark.
func markedLines(t *testing.T, pair, mark string) []string {
	t.Helper()
	var marked []string
	files, _ := filepath.Glob(filepath.Join(pair, "*.[ch]"))
	for _, file := range files {
		source, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		for i, line := range strings.Split(string(source), "\n") {
			if strings.HasSuffix(strings.TrimSpace(line), mark) {
				marked = append(marked, fmt.Sprintf("%s:%d", filepath.Base(file), i+1))
			}
		}
	}
	return marked
}
