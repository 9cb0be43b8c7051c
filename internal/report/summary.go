package report

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/saturnish/saturnish/internal/gate"
	"github.com/saturnish/saturnish/internal/report/finding"
)

// Summary says in a sentence or two what a check found, and what it left out.
func Summary(v *gate.Verdict) string {
	noun := "finding"
	if v.Comparison != nil {
		noun = "new finding"
	}
	head := "No " + noun + "s"
	if len(v.Findings) > 0 {
		counts := countByChecker(v.Findings)
		var kinds []string
		for _, checker := range slices.Sorted(maps.Keys(counts)) {
			kinds = append(kinds, fmt.Sprintf("%d %s", counts[checker], checker))
		}
		head = fmt.Sprintf("%s (%s)", Count(len(v.Findings), noun), strings.Join(kinds, ", "))
	}
	sentences := []string{fmt.Sprintf("%s in %s, %s.", head, Count(v.Stats.Files, "file"), Count(v.Stats.Functions, "function"))}
	if n := v.Stats.Allocations; n > 0 {
		sentences = append(sentences, fmt.Sprintf("Followed %d%% of %s.", 100*v.Stats.AllocationsFollowed/n, Count(n, "allocation")))
	}
	if c := v.Comparison; c != nil {
		sentences = append(sentences, fmt.Sprintf("Compared with %s: %d known, %d fixed.", Printable(c.With), c.Known, c.Fixed))
	}
	if v.Stats.FilesFailed > 0 {
		sentences = append(sentences, Count(v.Stats.FilesFailed, "file")+" could not be analysed.")
	}
	if n := v.Stats.FilesPartlyRead; n > 0 {
		sentences = append(sentences, Count(n, "file")+" read only in part.")
	}
	if n := v.Stats.FunctionsIncomplete; n > 0 {
		sentences = append(sentences, Count(n, "function")+" not analysed fully (--stats).")
	}
	if v.Ignored > 0 {
		sentences = append(sentences, fmt.Sprintf("%d ignored by comments.", v.Ignored))
	}
	if v.Hidden > 0 {
		sentences = append(sentences, fmt.Sprintf("%d of low confidence not shown (--all).", v.Hidden))
	}
	return strings.Join(sentences, " ")
}

func countByChecker(findings []finding.Finding) map[string]int {
	counts := map[string]int{}
	for _, f := range findings {
		counts[f.Checker]++
	}
	return counts
}

// A warning is something besides a finding that the reader must know.
type warning struct {
	gate.Notice
	Hint string
}

// warnings lists the files and functions that could not be read, the changed functions
// that were not analysed fully, and the gate's notices.
func warnings(v *gate.Verdict) []warning {
	var all []warning
	for _, f := range v.Failures {
		all = append(all, warning{gate.Notice{File: f.File, Message: "could not be analysed: " + f.Reason}, f.Hint})
	}
	for _, f := range v.PartlyRead {
		all = append(all, warning{gate.Notice{File: f.File, Message: "was read only in part: " + f.Reason}, f.Hint})
	}
	for _, in := range v.Incomplete {
		format := "%s() could not be analysed: %s"
		if v.Comparison != nil {
			format = "%s() is affected by the change and could not be analysed fully: %s"
		} else if !in.Unread {
			continue
		}
		all = append(all, warning{Notice: gate.Notice{File: in.File, Line: in.Line, Message: fmt.Sprintf(format, in.Function, in.Reason)}})
	}
	for _, n := range v.Notices {
		all = append(all, warning{Notice: n})
	}
	return all
}

// Text is the message with its hint.
func (w warning) Text() string {
	if w.Hint == "" {
		return w.Message
	}
	return w.Message + "; " + w.Hint
}

// Warnings prints a verdict's warnings and advice. A hint that several share is given once.
func Warnings(w io.Writer, v *gate.Verdict, t Terminal) {
	hinted := map[string]bool{"": true}
	for _, warning := range warnings(v) {
		fmt.Fprintf(w, "%s: %s %s\n",
			Printable(location(warning.File, warning.Line)), t.paint(yellow, "warning:"), Printable(warning.Message))
		if !hinted[warning.Hint] {
			hinted[warning.Hint] = true
			fmt.Fprintf(w, "  %s %s\n", t.paint(cyan, "hint:"), Printable(warning.Hint))
		}
	}
	for _, advice := range v.Advice {
		fmt.Fprintf(w, "%s %s, add under [models] in saturnish.toml:\n  %s\n", t.paint(cyan, "hint:"), Printable(advice.Problem), Printable(advice.Model))
	}
}

// Statistics prints what a check covered and what it cost.
func Statistics(w io.Writer, r *finding.Report) {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "files\t%d\nfiles failed\t%d\nfiles partly read\t%d\nfunctions\t%d\nfunctions incomplete\t%d\n",
		r.Stats.Files, r.Stats.FilesFailed, r.Stats.FilesPartlyRead, r.Stats.Functions, r.Stats.FunctionsIncomplete)
	for _, m := range r.Measures {
		fmt.Fprintf(table, "%s\t%s\n", Printable(m.Name), Printable(m.Value))
	}
	_ = table.Flush() // there is nowhere to report a broken standard error
	for _, in := range r.Incomplete {
		fmt.Fprintln(w, Printable(fmt.Sprintf("%s: %s() is incomplete: %s", location(in.File, in.Line), in.Function, in.Reason)))
	}
}
