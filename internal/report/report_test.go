package report

import (
	"bytes"
	"encoding/json"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/olekukonko/tablewriter/pkg/twwidth"

	"github.com/saturnish/saturnish/internal/gate"
	"github.com/saturnish/saturnish/internal/report/finding"
)

const confSource = `#include "conf.h"

int conf_load(const char *path)
{
	char *buf = read_all(path);
	if (parse_header(buf) < 0)
		return -1;
	free(buf);
	return 0;
}
`

func sample() (*gate.Verdict, Options) {
	v := &gate.Verdict{
		Status: gate.Fail, FailOn: []string{"leak"},
		Stats: finding.Stats{Files: 3, Functions: 40},
		Findings: []finding.Finding{{
			Checker: "leak", Confidence: finding.High, Fingerprint: "9c41d0e2b7a3f658",
			File: "src/conf.c", Line: 7, Column: 3, Function: "conf_load",
			Message: "'buf', allocated by read_all() at line 5, is lost on this return", Condition: "parse_header(buf) < 0",
			Trace: []finding.Step{
				{File: "src/conf.c", Line: 5, Column: 14, Note: "read_all() returns new memory"},
				{File: "src/io.c", Line: 1, Column: 1, Depth: 1, Note: "allocated here"},
				{File: "src/conf.c", Line: 6, Column: 6, Note: "parse_header(buf) < 0 is true"},
			},
		}, {
			Checker: "null-deref", Confidence: finding.Low, Fingerprint: "00000000000000ff",
			File: "src/net.c", Line: 112, Column: 9, Function: "net_close", Message: "'c->tls' is NULL here",
		}},
	}
	sources := map[string]string{"src/conf.c": confSource, "src/io.c": "return malloc(n);\n"}
	rule := Rule{Name: "leak", Summary: "lost memory", Doc: "One\nparagraph.\n\nAnother.", Example: "{\n\tf();\n}\n", Fix: "Free it.", CWE: []int{401}}
	other := rule
	other.Name = "null-deref"
	return v, Options{Version: "1.2.3", Rules: []Rule{rule, other}, Sources: func(file string) string { return sources[file] }}
}

// hostile is text that would act on a terminal, a CI runner or a browser.
const hostile = "::stop-commands::x ##[error] \x1b]0;t\a \u009b2J \x7f \u202e \xff\r\n::error::y 5%0A a,b " +
	`</script><script>document.title="run"</script><img src=x onerror="document.title='run'"> t[i](0) {0}`

func hostileSample() (*gate.Verdict, Options) {
	v, o := sample()
	v.Findings[1] = finding.Finding{
		Checker: "null-deref", Confidence: finding.Low, Doubt: hostile, Fingerprint: "00000000000000ff",
		File: hostile, Line: 1, Column: 1, Function: hostile, Message: hostile, Condition: hostile,
		Trace: []finding.Step{{File: hostile, Line: 1, Column: 30, Note: hostile}},
		Fix:   []finding.Edit{{File: hostile, Line: 1, Column: 1, EndLine: 1, EndColumn: 1, Text: hostile}}, FixNote: hostile,
	}
	v.Failures = []finding.Failure{{File: hostile, Reason: hostile, Hint: hostile}}
	v.Incomplete = []finding.Incomplete{{File: hostile, Line: 1, Function: hostile, Reason: hostile}}
	v.Comparison = &gate.Comparison{With: hostile}
	o.Sources, o.Trace = func(string) string { return hostile }, true
	return v, o
}

func render(t *testing.T, name string, v *gate.Verdict, o Options) string {
	t.Helper()
	formats := Formats()
	out, err := formats[slices.IndexFunc(formats, func(f Format) bool { return f.Name == name })].Render(v, o)
	if err != nil {
		t.Fatal(err)
	}
	return string(out)
}

func wantText(t *testing.T, got, want string) {
	t.Helper()
	if want = strings.TrimPrefix(want, "\n"); got != want {
		t.Errorf("got:\n%s\nwant:\n%s", got, want)
	}
}

func TestTableWithTraces(t *testing.T) {
	v, o := sample()
	o.Width, o.Trace = 80, true
	wantText(t, render(t, "table", v, o), `
┌───────────────┬────────────┬───────────┬─────────────────────────────────────┐
│ LOCATION      │ CHECKER    │ FUNCTION  │ PROBLEM                             │
├───────────────┼────────────┼───────────┼─────────────────────────────────────┤
│ src/conf.c:7  │ leak       │ conf_load │ 'buf', allocated by read_all() at   │
│               │            │           │ line 5, is lost on this return when │
│               │            │           │ parse_header(buf) < 0               │
│ src/net.c:112 │ null-deref │ net_close │ 'c->tls' is NULL here (low          │
│               │            │           │ confidence)                         │
└───────────────┴────────────┴───────────┴─────────────────────────────────────┘

src/conf.c:7:3: leak in conf_load
  'buf', allocated by read_all() at line 5, is lost on this return when
  parse_header(buf) < 0

  1. src/conf.c:5: read_all() returns new memory
        5 │ char *buf = read_all(path);
          │             ^
      2. src/io.c:1: allocated here
            1 │ return malloc(n);
  3. src/conf.c:6: parse_header(buf) < 0 is true
        6 │ if (parse_header(buf) < 0)
          │     ^
  4. src/conf.c:7: 'buf', allocated by read_all() at line 5, is lost on this return
        7 │ return -1;

src/net.c:112:9: null-deref in net_close
  'c->tls' is NULL here (low confidence)

  1. src/net.c:112: 'c->tls' is NULL here

2 findings (1 leak, 1 null-deref) in 3 files, 40 functions.
`)
}

func TestTableFitsAndKeepsLocationsWhole(t *testing.T) {
	v, o := sample()
	v.Findings[0].Condition = strings.Repeat("長い", 40)
	o.Colour = true
	for o.Width = 30; o.Width < 140; o.Width += 7 {
		out := render(t, "table", v, o)
		for line := range strings.Lines(out) {
			if twwidth.Width(strings.TrimSuffix(line, "\n")) > o.Width {
				t.Fatalf("wider than %d:\n%s", o.Width, out)
			}
		}
		if !strings.Contains(out, "\x1b[1msrc/net.c:112\x1b[0m") || strings.Count(out, "長") != 40 {
			t.Fatalf("at width %d something is lost:\n%s", o.Width, out)
		}
	}
}

func TestEveryFormatShowsTheDoubt(t *testing.T) {
	const doubt = "loop: it needs a fourth round"
	v, o := sample()
	v.Findings[1].Doubt, o.Trace = doubt, true
	twice := []string{"table", "sarif"} // in the row and its trace; in the message and as a property
	for _, f := range Formats() {
		want := 1
		if slices.Contains(twice, f.Name) {
			want = 2
		}
		if out := render(t, f.Name, v, o); strings.Count(out, doubt) != want {
			t.Errorf("%s should have the doubt %d times:\n%s", f.Name, want, out)
		}
	}
}

func TestExcerptOfALongLine(t *testing.T) {
	text, before := excerpt(strings.Repeat("a", 500)+"\t界X"+strings.Repeat("b", 500), 503, 40)
	if head, _, found := strings.Cut(text, "X"); !found || twwidth.Width(text) > 40 || twwidth.Width(head) != before {
		t.Errorf("got %q with the mark after %d columns", text, before)
	}
}

func TestGCC(t *testing.T) {
	v, o := sample()
	o.FromWorkingDir, o.Trace = "../app", true
	wantText(t, render(t, "gcc", v, o), `
../app/src/conf.c:7:3: warning: 'buf', allocated by read_all() at line 5, is lost on this return when parse_header(buf) < 0 [leak]
../app/src/conf.c:5:14: note: read_all() returns new memory
../app/src/io.c:1:1: note: allocated here
../app/src/conf.c:6:6: note: parse_header(buf) < 0 is true
../app/src/net.c:112:9: warning: 'c->tls' is NULL here (low confidence) [null-deref]
`)
}

func TestGitHub(t *testing.T) {
	v, o := sample()
	o.FromTop = "a,b:c%"
	v.Findings[0].Message, v.Findings[0].Condition, v.Findings[0].Trace = "lost", "n % 2, x ? y : z", v.Findings[0].Trace[:1]
	v.Failures = []finding.Failure{{File: "win.c", Reason: "windows.h not found", Hint: "use -I"}}
	wantText(t, render(t, "github", v, o), `
::error file=a%2Cb%3Ac%25/src/conf.c,line=7,col=3,title=leak in conf_load::lost when n %25 2, x ? y : z%0A1. a,b:c%25/src/conf.c:5: read_all() returns new memory
::warning file=a%2Cb%3Ac%25/src/net.c,line=112,col=9,title=null-deref in net_close::'c->tls' is NULL here (low confidence)
::warning file=a%2Cb%3Ac%25/win.c,title=saturnish::could not be analysed: windows.h not found; use -I
`)
}

func TestGitLab(t *testing.T) {
	v, o := sample()
	v.Findings, o.FromTop = v.Findings[1:], "."
	wantText(t, render(t, "gitlab", v, o), `
[
  {
    "description": "'c->tls' is NULL here (low confidence)",
    "check_name": "null-deref",
    "fingerprint": "00000000000000ff",
    "severity": "minor",
    "location": {
      "path": "src/net.c",
      "lines": {
        "begin": 112
      }
    }
  }
]
`)
	wantText(t, render(t, "gitlab", &gate.Verdict{}, o), "[]\n")
}

func TestJSONKeepsTextAndHasNoNulls(t *testing.T) {
	v, o := hostileSample()
	v.Findings[0].Trace = nil
	out := render(t, "json", v, o)
	var got jsonReport
	if err := json.Unmarshal([]byte(out), &got); err != nil {
		t.Fatal(err)
	}
	if want := strings.ToValidUTF8(hostile, "\ufffd"); got.Findings[1].Message != want {
		t.Errorf("message %q; want %q", got.Findings[1].Message, want)
	}
	if out += render(t, "json", &gate.Verdict{}, o); strings.Contains(out, ": null") {
		t.Errorf("a null in:\n%s", out)
	}
}

func TestTextStaysText(t *testing.T) {
	v, o := hostileSample()
	var stderr bytes.Buffer
	Warnings(&stderr, v, o.Terminal)
	Statistics(&stderr, &finding.Report{Incomplete: v.Incomplete})
	outputs := map[string]string{"standard error": stderr.String()}
	for _, f := range Formats() {
		outputs[f.Name] = render(t, f.Name, v, o)
	}
	o.Width = 40
	outputs["narrow table"] = render(t, "table", v, o)

	for name, out := range outputs {
		if !utf8.ValidString(out) || strings.Contains(out, "##[") || strings.ContainsFunc(out, func(r rune) bool { return r != '\n' && isControl(r) }) {
			t.Errorf("%s has something raw:\n%q", name, out)
		}
		commands, want := 0, 0
		for line := range strings.Lines(out) {
			if strings.HasPrefix(strings.TrimSpace(line), "::") {
				commands++
			}
		}
		if name == "github" {
			want = 4
		}
		if commands != want {
			t.Errorf("%s has %d workflow commands; want %d", name, commands, want)
		}
	}
}
