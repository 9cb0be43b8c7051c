package report

import (
	"bytes"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"html/template"

	"github.com/saturnish/saturnish/internal/gate"
	"github.com/saturnish/saturnish/internal/report/finding"
)

var (
	//go:embed page.html
	pageTemplate string
	//go:embed page.css
	pageStyle string
	//go:embed page.js
	pageScript string
)

const (
	contextLines = 2   // shown before and after a step
	maxGap       = 12  // steps further apart have the lines between them folded
	htmlWidth    = 200 // of a line of source
	maxOpen      = 3   // with more findings than this, all start closed
)

type page struct {
	Version, Summary string
	Counts           map[string]int
	Warnings         []warning
	Findings         []pageFinding
	Open             bool
	Style            template.CSS
	Script           template.JS
	ScriptHash       string // the page's policy allows no other script
}

type pageFinding struct {
	finding.Finding
	Problem  string
	Passages []passage
	Drawing  *drawing
	FixTitle string
	Patch    []patchRow
}

// A patchRow is a line of a diff.
type patchRow struct{ Class, Text string }

// A passage is an excerpt of one function, with consecutive steps of the path.
type passage struct {
	File  string
	Depth int
	Rows  []row
}

// A row is a line of source with the steps that happen there. Without a number it
// stands for folded lines.
type row struct {
	Number int
	Text   string
	Steps  []marker
}

type marker struct {
	Number, Indent int
	Note           string
	Last           bool
}

func writeHTML(out *bytes.Buffer, v *gate.Verdict, o Options) error {
	hash := sha256.Sum256([]byte(pageScript))
	p := page{
		Version: o.Version, Summary: Summary(v), Counts: countByChecker(v.Findings), Warnings: warnings(v),
		Open:  len(v.Findings) <= maxOpen,
		Style: template.CSS(pageStyle), Script: template.JS(pageScript), ScriptHash: base64.StdEncoding.EncodeToString(hash[:]),
	}
	source := newLines(o.Sources)
	for _, f := range v.Findings {
		shown := pageFinding{Finding: f, Problem: problem(f), Passages: passages(steps(f), source), Drawing: draw(f.Extent)}
		for _, line := range patchLines(f, o.Sources) {
			class := map[byte]string{'+': "added", '-': "removed", '@': "hunk"}[(line + " ")[0]]
			shown.FixTitle, shown.Patch = fixTitle(f), append(shown.Patch, patchRow{class, shownPatchLine(line, htmlWidth)})
		}
		p.Findings = append(p.Findings, shown)
	}
	t, err := template.New("page").Funcs(template.FuncMap{"text": Printable, "location": location}).Parse(pageTemplate)
	if err != nil {
		return err
	}
	return t.Execute(out, p)
}

// passages starts a new passage wherever the path calls, returns or goes back.
func passages(path []finding.Step, source *lines) []passage {
	var all []passage
	for start := 0; start < len(path); {
		first, end := path[start], start+1
		for end < len(path) && path[end].File == first.File && path[end].Depth == first.Depth && path[end].Line >= path[end-1].Line {
			end++
		}
		all = append(all, passage{first.File, min(first.Depth, maxIndent), rows(path, start, end, source)})
		start = end
	}
	return all
}

// rows lays path[start:end] over the source.
func rows(path []finding.Step, start, end int, source *lines) []row {
	var all []row
	file := path[start].File
	show := func(first, last int) {
		for n := first; n <= last; n++ {
			if line, ok := source.at(file, n); ok {
				text, _ := excerpt(line, 1, htmlWidth)
				all = append(all, row{Number: n, Text: text})
			}
		}
	}
	for i := start; i < end; i++ {
		s := path[i]
		switch {
		case i == start:
			show(s.Line-contextLines, s.Line-1)
		case s.Line-path[i-1].Line <= maxGap:
			show(path[i-1].Line+1, s.Line-1)
		default:
			show(path[i-1].Line+1, path[i-1].Line+contextLines)
			all = append(all, row{})
			show(s.Line-contextLines, s.Line-1)
		}
		line, _ := source.at(file, s.Line)
		text, indent := excerpt(line, s.Column, htmlWidth)
		if i == start || s.Line != path[i-1].Line {
			all = append(all, row{Number: s.Line, Text: text})
		}
		here := &all[len(all)-1]
		here.Steps = append(here.Steps, marker{i + 1, indent, s.Note, i == len(path)-1})
	}
	show(path[end-1].Line+1, path[end-1].Line+contextLines)
	return all
}
