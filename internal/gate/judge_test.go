package gate

import (
	"slices"
	"strings"
	"testing"

	"github.com/saturnish/saturnish/internal/report/finding"
)

func failing(c Check, names ...string) Check {
	for _, name := range names {
		c.Report.Failures = append(c.Report.Failures, finding.Failure{File: name, Reason: "windows.h not found"})
		c.Report.Stats.FilesFailed++
	}
	return c
}

func TestFilesThatFail(t *testing.T) {
	const win = "#include <windows.h>\nint x;\n"
	base := stored(t, failing(check(files{"a.c": load, "win.c": win}), "win.c"))
	unmarked := edit(load, "@buf ", "")
	for _, test := range []struct {
		name         string
		now          Check
		allowPartial bool
		want         Status
	}{
		{"as before", failing(check(files{"a.c": load, "win.c": win}), "win.c"), false, Pass},
		{"moved and reformatted", failing(check(files{"a.c": load, "w/in.c": win + "// note\n"}), "w/in.c"), false, Pass},
		{"changed", failing(check(files{"a.c": load, "win.c": win + "int y;"}), "win.c"), false, Partial},
		{"newly", failing(check(files{"a.c": unmarked, "b.c": ""}), "a.c"), false, Partial},
		{"newly, but allowed", failing(check(files{"a.c": unmarked, "b.c": ""}), "a.c"), true, Pass},
		{"all of them", failing(check(files{"win.c": win, "a.c": unmarked}), "a.c", "win.c"), true, Partial},
		{"beside a new finding", failing(check(files{"a.c": load + steps, "b.c": "?"}), "b.c"), false, Fail},
	} {
		p := policy(base)
		p.AllowPartial = test.allowPartial
		if v := Judge(test.now, p); v.Status != test.want || v.Comparison.Fixed != 0 {
			t.Errorf("%s: status %d, %d fixed; want status %d, none fixed", test.name, v.Status, v.Comparison.Fixed, test.want)
		}
	}

	v := Judge(check(files{"a.c": load, "win.c": steps}), policy(base))
	if len(v.Notices) != 1 || !strings.Contains(v.Notices[0].Message, "all its findings count as new") {
		t.Errorf("a file that no longer fails gets the notices %v", v.Notices)
	}
}

func TestOnlyChangedIncompleteFunctionsAreNamed(t *testing.T) {
	before, after := check(files{"a.c": load}), check(files{"a.c": edit(load, "@buf ", "")})
	before.Report.Incomplete = []finding.Incomplete{{File: "b.c", Function: "huge", Digest: "1"}}
	after.Report.Incomplete = []finding.Incomplete{{File: "a.c", Function: "load", Digest: "2"}, {File: "c.c", Function: "huge", Digest: "1"}}
	v := Judge(after, policy(stored(t, before)))
	if len(v.Incomplete) != 1 || v.Incomplete[0].Function != "load" {
		t.Errorf("named %v; want load", v.Incomplete)
	}
	if v.Comparison.Fixed != 0 {
		t.Error("a finding counts as fixed in a function that was not seen")
	}

	v = Judge(check(files{"a.c": load}), policy(stored(t, after)))
	if v.Status != Fail || len(v.Notices) != 1 || !strings.Contains(v.Notices[0].Message, "load() was not analysed fully") {
		t.Errorf("a finding in a function that the baseline did not see: status %d, notices %v", v.Status, v.Notices)
	}
}

func TestLowConfidence(t *testing.T) {
	low := func() Check {
		c := check(files{"a.c": load})
		c.Report.Findings[0].Confidence = finding.Low
		return c
	}
	p := policy(nil)
	if v := Judge(low(), p); v.Status != Pass || v.Hidden != 1 || len(v.Findings) != 0 {
		t.Errorf("by default: %+v", v)
	}
	p.All = true
	if v := Judge(low(), p); v.Status != Fail || v.Hidden != 0 {
		t.Errorf("with All: %+v", v)
	}

	// A finding whose confidence rises is new to those who could not see it before.
	p.Baseline = stored(t, low())
	if v := Judge(check(files{"a.c": load}), p); v.Status != Pass {
		t.Errorf("risen, with All: %+v", v)
	}
	p.All = false
	if v := Judge(check(files{"a.c": load}), p); v.Status != Fail {
		t.Errorf("risen: %+v", v)
	}
	if v := Judge(low(), policy(stored(t, check(files{"a.c": load})))); v.Status != Pass || v.Comparison.Fixed != 0 {
		t.Errorf("fallen: %+v", v)
	}
}

func TestFailOn(t *testing.T) {
	p := policy(nil)
	p.FailOn = []string{"null-deref"}
	if v := Judge(check(files{"a.c": load}), p); v.Status != Pass || len(v.Findings) != 1 {
		t.Errorf("a leak should be shown and pass: %+v", v)
	}
}

func TestIgnoreComments(t *testing.T) {
	const exit = "@buf return -1;"
	for _, test := range []struct {
		text   string
		shown  int
		notice string
	}{
		{exit + " // saturnish:ignore leak -- fatal anyway", 0, ""},
		{"/* saturnish:ignore null-deref,leak -- why */ " + exit, 0, "matches no null-deref finding"},
		{"// saturnish:ignore leak -- a reason\n// that runs on\n" + exit, 0, ""},
		{"/*\n * saturnish:ignore leak --\n * why\n */\n" + exit, 0, ""},
		{exit + " // saturnish:ignore leak -- this line only\n" + exit, 1, ""},
		{"// saturnish:ignore leak -- too far\n\n" + exit, 1, "matches no leak finding"},
		{"// saturnish:ignore leak -- too far\n/* a */ f();\n" + exit, 1, "matches no leak finding"},
		{exit + " // saturnish:ignore leak", 1, "gives no reason"},
		{exit + " /* saturnish:ignore leak -- */", 1, "gives no reason"},
		{exit + " // saturnish:ignore -- why", 1, "names no checker"},
		{exit + " // saturnish:ignore leek -- why", 1, "'leek', which is not a checker"},
		{exit + " // saturnish:ignore eval-order -- did not run", 1, ""},
		{exit + " // do not use saturnish:ignore leak -- here", 1, ""},
		{exit + ` puts("// saturnish:ignore leak -- a string");`, 1, ""},
	} {
		v := Judge(check(files{"a.c": edit(load, exit, test.text)}), policy(nil))
		noticed := slices.ContainsFunc(v.Notices, func(n Notice) bool { return strings.Contains(n.Message, test.notice) })
		if len(v.Findings) != test.shown || noticed != (test.notice != "") {
			t.Errorf("%q: %d shown, notices %v; want %d, %q", test.text, len(v.Findings), v.Notices, test.shown, test.notice)
		}
	}
}

func TestIgnoredFindingKeepsItsRecord(t *testing.T) {
	now := check(files{"a.c": edit(load, "@buf return -1;", "@buf return -1; // saturnish:ignore leak -- why"), "b.c": load})
	v := Judge(now, policy(stored(t, check(files{"a.c": load}))))
	if got := places(v.Findings); !slices.Equal(got, []string{"b.c:8"}) || v.Comparison.Fixed != 0 {
		t.Errorf("new: %v, fixed: %d; want the copy, and none", got, v.Comparison.Fixed)
	}
}

// Any text can be searched for comments and functions, and only a comment that
// says the word covers a finding.
func FuzzSource(f *testing.F) {
	f.Add(load+"// saturnish:ignore leak -- why\n", 8, 3)
	f.Add("{\n#else\n/* saturnish:ignore leak -- a */ }\n#if 0\n}\n#else\n} '\\", 3, 1)
	f.Fuzz(func(t *testing.T, src string, line, column int) {
		report := &finding.Report{Findings: []finding.Finding{{Checker: "leak", File: "a.c", Line: line, Column: column}}}
		c := Check{report, nil, func(string) string { return src }, nil}
		v := Judge(c, policy(stored(t, c)))
		if len(v.Findings) > 0 {
			t.Error("a finding is new against its own baseline")
		}
		if v.Ignored > 0 && !strings.Contains(src, ignoreWord) {
			t.Error("ignored without a comment")
		}
	})
}
