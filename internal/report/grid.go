package report

import (
	"bytes"
	"slices"
	"strings"

	"github.com/olekukonko/tablewriter"
	"github.com/olekukonko/tablewriter/pkg/twwidth"
	"github.com/olekukonko/tablewriter/tw"
)

// minColumnWidth is how narrow a column of a grid may be made.
const minColumnWidth = 12

// Grid draws a table that fits the terminal if it can. The first column is never broken.
func Grid(header []string, rows [][]string, t Terminal) ([]byte, error) {
	widths := make([]int, len(header))
	for _, row := range append(slices.Clip(rows), header) {
		for i, cell := range row {
			widths[i] = max(widths[i], twwidth.Width(Printable(cell)))
		}
	}
	excess := 1 - t.width()
	for _, width := range widths {
		excess += width + cellOverhead
	}
	for ; excess > 0 && slices.Max(widths[1:]) > minColumnWidth; excess-- {
		widths[1+slices.Index(widths[1:], slices.Max(widths[1:]))]--
	}
	var out bytes.Buffer
	table := tablewriter.NewTable(&out,
		tablewriter.WithHeaderAlignment(tw.AlignLeft),
		tablewriter.WithHeaderAutoFormat(tw.Off),
		tablewriter.WithRowAutoWrap(tw.WrapNone))
	table.Header(header)
	for _, row := range rows {
		cells := make([]string, len(row))
		for i, cell := range row {
			cells[i] = strings.Join(wrap(cell, widths[i]), "\n")
		}
		if err := table.Append(cells); err != nil {
			return nil, err
		}
	}
	err := table.Render()
	return out.Bytes(), err
}

// JSON returns a document in the form of the JSON report: indented, and safe to print.
func JSON[T any](document T) ([]byte, error) {
	var out bytes.Buffer
	err := encode(&out, document)
	return out.Bytes(), err
}
