package report

import (
	"bytes"
	"fmt"
	"strings"
)

// proseWidth is the widest that documentation is set.
const proseWidth = 80

// ListRules returns a line about each checker.
func ListRules(rules []Rule, t Terminal) []byte {
	var out bytes.Buffer
	widest := 0
	for _, r := range rules {
		widest = max(widest, len(r.Name))
	}
	for _, r := range rules {
		fmt.Fprintf(&out, "%s  %s", t.paint(bold, fmt.Sprintf("%-*s", widest, r.Name)), r.Summary)
		if r.OptIn {
			out.WriteString(" (off by default)")
		}
		out.WriteByte('\n')
	}
	out.WriteString("\nRun 'saturnish explain CHECKER' for an example and its fix.\n")
	return out.Bytes()
}

// Explain returns the documentation of a checker.
func Explain(r Rule, t Terminal) []byte {
	var out bytes.Buffer
	t.Width = min(t.width(), proseWidth)
	prose := func(indent, text string) {
		for _, p := range paragraphs(text) {
			out.WriteByte('\n')
			writeWrapped(&out, indent, p, t)
		}
	}
	fmt.Fprintf(&out, "%s: %s\n", t.paint(bold, r.Name), r.Summary)
	prose("", r.Doc)
	fmt.Fprintf(&out, "\n%s\n\n%s\n\n%s\n", t.paint(bold, "Example"), indented(r.Example), t.paint(bold, "Fix"))
	prose("    ", r.Fix)
	if len(r.CWE) > 0 {
		prose("", "Weaknesses: "+strings.Join(r.weaknesses("CWE-%d"), ", ")+".")
	}
	if r.OptIn {
		prose("", "Off by default; turn it on with --enable "+r.Name+".")
	}
	return out.Bytes()
}

// paragraphs splits prose at blank lines, and joins the lines of each paragraph.
func paragraphs(text string) []string {
	var out []string
	for p := range strings.SplitSeq(strings.TrimSpace(text), "\n\n") {
		out = append(out, strings.Join(strings.Fields(p), " "))
	}
	return out
}

// indented sets code off from prose, in plain text and in Markdown alike.
func indented(code string) string {
	rows := strings.Split(strings.Trim(code, "\n"), "\n")
	for i, row := range rows {
		rows[i] = strings.TrimRight("    "+strings.ReplaceAll(row, "\t", "    "), " ")
	}
	return strings.Join(rows, "\n")
}

func (r Rule) weaknesses(format string) []string {
	var names []string
	for _, n := range r.CWE {
		names = append(names, fmt.Sprintf(format, n))
	}
	return names
}
