package report

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/olekukonko/tablewriter"
	"github.com/olekukonko/tablewriter/pkg/twwidth"
	"github.com/olekukonko/tablewriter/tw"

	"github.com/saturnish/saturnish/internal/gate"
	"github.com/saturnish/saturnish/internal/report/finding"
)

const (
	minProblemWidth = 30 // narrower prose is hard to read
	cellOverhead    = 3  // a border and two spaces
)

func writeTable(out *bytes.Buffer, v *gate.Verdict, o Options) error {
	rows := tableRows(v.Findings)
	if len(rows) > 0 {
		if err := writeRows(out, rows, o.Terminal); err != nil {
			return err
		}
	}
	summary := Summary(v)
	if len(rows) < len(v.Findings) {
		summary += fmt.Sprintf(" Shown in %s: the exits of one leak share a row.", Count(len(rows), "row"))
	}
	if o.Trace {
		writeTraces(out, v.Findings, o)
	} else if len(v.Findings) > 0 {
		summary += " Add --trace to see the paths."
	}
	if o.Width > 0 {
		summary = strings.Join(wrap(summary, o.Width), "\n")
	}
	if v.Status == gate.Pass && len(v.Findings) == 0 {
		summary = o.paint(green, summary)
	}
	fmt.Fprintln(out, summary)
	if advice := FixAdvice(v, o.FixCommand); advice != "" {
		fmt.Fprintln(out, Printable(advice))
	}
	return nil
}

// writeRows never breaks a location. To make room it drops the function's
// column, and then the table itself.
func writeRows(out *bytes.Buffer, findings []*tableRow, t Terminal) error {
	header := []string{"LOCATION", "CHECKER", "FUNCTION"}
	rows := make([][]string, len(findings))
	for i, f := range findings {
		colour := red
		if f.Confidence == finding.Low {
			colour = yellow
		}
		rows[i] = []string{t.paint(bold, Printable(location(f.File, f.Line))), t.paint(colour, f.Checker), Printable(f.Function)}
	}
	room := problemWidth(header, rows, t)
	if room < minProblemWidth {
		header = header[:2]
		room = problemWidth(header, rows, t)
	}
	if room < minProblemWidth {
		for i, f := range findings {
			fmt.Fprintf(out, "%s\n%s in %s\n", rows[i][0], rows[i][1], rows[i][2])
			writeWrapped(out, "  ", f.problem(), t)
			fmt.Fprintln(out)
		}
		return nil
	}

	table := tablewriter.NewTable(out,
		tablewriter.WithHeaderAlignment(tw.AlignLeft),
		tablewriter.WithHeaderAutoFormat(tw.Off),
		tablewriter.WithRowAutoWrap(tw.WrapNone))
	table.Header(append(header, "PROBLEM"))
	for i, f := range findings {
		if err := table.Append(append(rows[i][:len(header)], strings.Join(wrap(f.problem(), room), "\n"))); err != nil {
			return err
		}
	}
	return table.Render()
}

// problemWidth returns the room that the columns of header leave.
func problemWidth(header []string, rows [][]string, t Terminal) int {
	room := t.width() - cellOverhead - 1
	for column, title := range header {
		widest := len(title)
		for _, row := range rows {
			widest = max(widest, twwidth.Width(row[column]))
		}
		room -= widest + cellOverhead
	}
	return room
}

func writeWrapped(out *bytes.Buffer, indent, text string, t Terminal) {
	for _, line := range wrap(text, t.width()-len(indent)) {
		fmt.Fprintln(out, indent+line)
	}
}
