package report

import (
	"slices"
	"strconv"
	"strings"

	"github.com/saturnish/saturnish/internal/report/finding"
)

// A tableRow is one finding, and the other exits where the same mistake leaks.
type tableRow struct {
	finding.Finding
	otherExits []finding.Finding
}

// leakKey is equal for the leaks of one allocating call. It keeps certain and
// doubted exits apart, so that a row's confidence holds for all of it.
type leakKey struct {
	file, function, checker  string
	originLine, originColumn int
	confidence               finding.Confidence
	doubt                    string
}

func leakKeyOf(f finding.Finding) (key leakKey, ok bool) {
	key = leakKey{f.File, f.Function, f.Checker, f.OriginLine, f.OriginColumn, f.Confidence, f.Doubt}
	return key, f.IsLeak() && f.OriginLine > 0
}

// tableRows gives each mistake one row, at its first exit. One call can allocate
// several blocks: two that are lost on the same line are two mistakes.
func tableRows(findings []finding.Finding) []*tableRow {
	var rows []*tableRow
	byKey := map[leakKey][]*tableRow{}
	for i, f := range findings {
		key, ok := leakKeyOf(f)
		if ok {
			if row := rowFor(f, byKey[key], findings[i+1:]); row != nil {
				row.otherExits = append(row.otherExits, f)
				continue
			}
		}
		rows = append(rows, &tableRow{Finding: f})
		byKey[key] = append(byKey[key], rows[len(rows)-1])
	}
	return rows
}

// rowFor returns the row of f's pointer. Failing that, the block may go by another
// name here, and any row will do that has no exit of its own on f's line.
func rowFor(f finding.Finding, rows []*tableRow, later []finding.Finding) *tableRow {
	var other *tableRow
	for _, row := range rows {
		switch {
		case row.lastLine() == f.Line:
		case row.Identity.Subject == f.Identity.Subject:
			return row
		case other == nil && !row.comesAgainOn(f.Line, later):
			other = row
		}
	}
	return other
}

func (r *tableRow) lastLine() int {
	if n := len(r.otherExits); n > 0 {
		return r.otherExits[n-1].Line
	}
	return r.Line
}

// comesAgainOn reports whether the row's pointer is among the findings that are left on a line.
func (r *tableRow) comesAgainOn(line int, later []finding.Finding) bool {
	if end := slices.IndexFunc(later, func(f finding.Finding) bool { return f.Line != line }); end >= 0 {
		later = later[:end]
	}
	return slices.ContainsFunc(later, func(f finding.Finding) bool { return f.Identity.Subject == r.Identity.Subject })
}

// problem is that of the first exit, then the lines of the others.
func (r *tableRow) problem() string {
	if len(r.otherExits) == 0 {
		return problem(r.Finding)
	}
	var exits []string
	for _, f := range r.otherExits {
		exit := strconv.Itoa(f.Line)
		if name := f.Identity.Subject; name != "" && name != r.Identity.Subject {
			exit += " ('" + name + "')"
		}
		exits = append(exits, exit)
	}
	noun := "lines"
	if len(exits) == 1 {
		noun = "line"
	}
	return problem(r.Finding) + "; also lost at " + noun + " " + strings.Join(exits, ", ")
}
