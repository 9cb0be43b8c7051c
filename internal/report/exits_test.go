package report

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/saturnish/saturnish/internal/report/finding"
)

func leakAt(line int, subject string) finding.Finding {
	return finding.Finding{
		Checker: "leak", Confidence: finding.High, File: "a.c", Function: "f", Line: line, Message: subject + " is lost",
		OriginLine: 2, OriginColumn: 5, Identity: finding.Identity{Subject: subject},
	}
}

func TestExitsShareARow(t *testing.T) {
	second := func(change func(*finding.Finding)) []finding.Finding {
		f := leakAt(7, "p")
		change(&f)
		return []finding.Finding{leakAt(5, "p"), f, leakAt(9, "p")}
	}
	all := func(change func(*finding.Finding)) []finding.Finding {
		findings := []finding.Finding{leakAt(5, "p"), leakAt(7, "p")}
		change(&findings[0])
		change(&findings[1])
		return findings
	}
	apart := []string{"5: p is lost; also lost at line 9", "7: p is lost"}
	for name, test := range map[string]struct {
		findings []finding.Finding
		want     []string
	}{
		"one mistake":      {second(func(*finding.Finding) {}), []string{"5: p is lost; also lost at lines 7, 9"}},
		"another name":     {second(func(f *finding.Finding) { f.Identity.Subject = "q" }), []string{"5: p is lost; also lost at lines 7 ('q'), 9"}},
		"another call":     {second(func(f *finding.Finding) { f.OriginColumn++ }), apart},
		"another function": {second(func(f *finding.Finding) { f.Function = "g" }), apart},
		"another file":     {second(func(f *finding.Finding) { f.File = "b.c" }), apart},
		"another checker":  {second(func(f *finding.Finding) { f.Checker = "resource-leak" }), apart},
		"a doubted exit":   {second(func(f *finding.Finding) { f.Confidence = finding.Low }), []string{apart[0], "7: p is lost (low confidence)"}},
		"descriptors":      {all(func(f *finding.Finding) { f.Checker = "resource-leak" }), []string{"5: p is lost; also lost at line 7"}},
		"not leaks":        {all(func(f *finding.Finding) { f.Checker = "null-deref" }), []string{"5: p is lost", "7: p is lost"}},
		"no origin":        {all(func(f *finding.Finding) { f.OriginLine = 0 }), []string{"5: p is lost", "7: p is lost"}},
		"two blocks of one call": {
			[]finding.Finding{leakAt(5, "q"), leakAt(7, "p"), leakAt(7, "q"), leakAt(9, "p"), leakAt(9, "q")},
			[]string{"5: q is lost; also lost at lines 7, 9", "7: p is lost; also lost at line 9"},
		},
	} {
		var got []string
		for _, row := range tableRows(test.findings) {
			got = append(got, fmt.Sprintf("%d: %s", row.Line, row.problem()))
		}
		if !slices.Equal(got, test.want) {
			t.Errorf("%s: rows %q; want %q", name, got, test.want)
		}
	}
}

func TestOtherExitsInANarrowTable(t *testing.T) {
	v, o := sample()
	v.Findings, o.Width = []finding.Finding{leakAt(5, "p"), leakAt(7, "\x1b")}, 50
	if out := render(t, "table", v, o); !strings.Contains(out, `p is lost; also lost at line 7 ('\x1b')`) {
		t.Errorf("the second exit is missing, or not escaped:\n%s", out)
	}
}
