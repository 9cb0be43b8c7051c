package gate

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/saturnish/saturnish/internal/report/finding"
)

type files = map[string]string

var (
	leakMark     = regexp.MustCompile(`@(!?)(\w+) `)
	functionHead = regexp.MustCompile(`(?m)^(?:static )?int\s(\w+)\s*\(`)
	controlling  = regexp.MustCompile(`if ?\(([^;{}]*)\)\s*(\{[^{}]*)?$`)
)

// marked returns a check with a leak of p wherever a file has "@p " before a
// statement, and the places of those that are marked "@!p ".
func marked(tree files) (c Check, flagged []string) {
	texts := files{}
	c = Check{&finding.Report{}, slices.Sorted(maps.Keys(tree)), func(file string) string { return texts[file] }, nil}
	c.Report.Stats.Files = len(tree)
	for _, file := range c.Files {
		text := tree[file]
		for m := leakMark.FindStringSubmatchIndex(text); m != nil; m = leakMark.FindStringSubmatchIndex(text) {
			before, after, subject := text[:m[0]], text[m[1]:], text[m[4]:m[5]]
			f := finding.Finding{
				Checker: "leak", Confidence: finding.High, File: file, Function: lastGroup(functionHead, before),
				Line: 1 + strings.Count(before, "\n"), Column: len(before) - strings.LastIndex(before, "\n"),
				Identity: finding.Identity{
					Subject: subject,
					Origin:  lastGroup(regexp.MustCompile(`\b`+subject+`\s*=\s*(\w+)`), before),
					Sink:    after[:strings.IndexAny(after, ";\n")],
					Context: lastGroup(controlling, before),
				},
			}
			c.Report.Findings = append(c.Report.Findings, f)
			if m[3] > m[2] {
				flagged = append(flagged, place(f))
			}
			text = before + after
		}
		texts[file] = text
	}
	return c, flagged
}

func lastGroup(re *regexp.Regexp, text string) string {
	if all := re.FindAllStringSubmatch(text, -1); all != nil {
		return all[len(all)-1][1]
	}
	return ""
}

func check(tree files) Check {
	c, _ := marked(tree)
	return c
}

func place(f finding.Finding) string { return fmt.Sprintf("%s:%d", f.File, f.Line) }

func places(findings []finding.Finding) []string {
	var all []string
	for _, f := range findings {
		all = append(all, place(f))
	}
	return all
}

// edit applies replacements one after another. Each must find its text.
func edit(text string, pairs ...string) string {
	for pair := range slices.Chunk(pairs, 2) {
		if !strings.Contains(text, pair[0]) {
			panic("no " + pair[0] + " to edit")
		}
		text = strings.ReplaceAll(text, pair[0], pair[1])
	}
	return text
}

// stored returns the baseline of a check, as read back from its file.
func stored(t *testing.T, c Check) *Baseline {
	t.Helper()
	data, err := Record(c, Policy{}).Encode()
	if err != nil {
		t.Fatal(err)
	}
	b, err := parseBaseline("base.json", string(data))
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func policy(b *Baseline) Policy {
	names := []string{"leak", "null-deref"}
	return Policy{Known: append(names, "eval-order"), Enabled: names, FailOn: names, Baseline: b}
}
