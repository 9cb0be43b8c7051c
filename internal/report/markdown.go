package report

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"

	"github.com/saturnish/saturnish/internal/gate"
	"github.com/saturnish/saturnish/internal/report/finding"
)

// maxMarkdown leaves room for the closing lines within GitHub's limit on a comment, 65,536 characters.
const maxMarkdown = 60_000

// writeMarkdown prints a report for a job's summary or a review comment. All text from the
// project stands in code, where a forge makes no markup, link or mention of it.
func writeMarkdown(out *bytes.Buffer, v *gate.Verdict, o Options) error {
	summary := Summary(v)
	if c := v.Comparison; c != nil {
		summary = strings.Replace(summary, "Compared with "+Printable(c.With), "Compared with "+codeSpan(c.With), 1)
	}
	fmt.Fprintf(out, "## saturnish\n\n%s\n", summary)
	var sections [][]byte
	for _, f := range v.Findings {
		sections = append(sections, markdownFinding(f, o))
	}
	for _, w := range warnings(v) {
		sections = append(sections, fmt.Appendf(nil, "\n**Warning** at %s\n%s", codeSpan(location(joinRelative(o.FromTop, w.File), w.Line)), codeBlock("text", wrap(w.Text(), defaultWidth))))
	}
	for i, section := range sections {
		if out.Len()+len(section) > maxMarkdown {
			fmt.Fprintf(out, "\nThere is no room here for %d more.\n", len(sections)-i)
			break
		}
		out.Write(section)
	}
	if advice := FixAdvice(v, codeSpan(o.FixCommand)); advice != "" && o.FixCommand != "" {
		fmt.Fprintf(out, "\n%s\n", advice)
	}
	return nil
}

func markdownFinding(f finding.Finding, o Options) []byte {
	out := fmt.Appendf(nil, "\n### %s in %s at %s\n", f.Checker, codeSpan(f.Function), codeSpan(location(joinRelative(o.FromTop, f.File), f.Line)))
	out = append(out, codeBlock("text", wrap(problem(f), defaultWidth))...)
	var path, patch []string
	for i, s := range steps(f) {
		path = append(path, fmt.Sprintf("%s%d. %s: %s", strings.Repeat("  ", min(s.Depth, maxIndent)), i+1, location(joinRelative(o.FromTop, s.File), s.Line), s.Note))
	}
	out = fmt.Appendf(out, "\n<details><summary>Path</summary>\n%s\n</details>\n", codeBlock("text", path))
	for _, line := range patchLines(f, o.Sources) {
		patch = append(patch, shownPatchLine(line, htmlWidth))
	}
	if len(patch) > 0 {
		out = fmt.Appendf(out, "\n**Fix** in %s\n%s", codeSpan(joinRelative(o.FromTop, f.Fix[0].File)), codeBlock("diff", patch))
	}
	return out
}

var backticks = regexp.MustCompile("`+")

// fenceFor returns at least n backticks, and more than any run of them in a text.
func fenceFor(text string, n int) string {
	for _, run := range backticks.FindAllString(text, -1) {
		n = max(n, len(run)+1)
	}
	return strings.Repeat("`", n)
}

func codeSpan(text string) string {
	text = Printable(text)
	if fence := fenceFor(text, 1); len(fence) > 1 || text == "" {
		return fence + " " + text + " " + fence
	}
	return "`" + text + "`"
}

func codeBlock(language string, lines []string) string {
	var text strings.Builder
	for _, line := range lines {
		text.WriteString(Printable(line) + "\n")
	}
	fence := fenceFor(text.String(), 3)
	return "\n" + fence + language + "\n" + text.String() + fence + "\n"
}
