// Package report prints the verdict on a check, with one file for each format.
//
// Names, messages and source text come from a repository that may not be trusted.
// Each format escapes them by its own rules, and none lets a control character
// through. A report depends on nothing but its verdict and options: it holds no
// time, no host and no absolute path of the project.
package report

import (
	"bytes"
	"fmt"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/saturnish/saturnish/internal/gate"
	"github.com/saturnish/saturnish/internal/report/finding"
)

// Options holds what a report needs besides the verdict.
type Options struct {
	Version string
	Rules   []Rule // the checkers that ran
	Sources finding.Sources
	Trace   bool // show paths in the formats where they are optional
	// FixCommand is the one that would print the patches, if the reader is to be told of it.
	FixCommand string
	Terminal

	// Findings name files from the project's root. CI services want them from the
	// top of the repository, and editors from the working directory: these are
	// the paths from those two to the root.
	FromTop, FromWorkingDir string
}

// Terminal describes where text is going. The zero value suits a file or a pipe.
type Terminal struct {
	Width  int
	Colour bool
}

// A Rule is the documentation of a checker.
type Rule struct {
	Name, Summary, Doc, Example, Fix string
	CWE                              []int
	OptIn                            bool
}

// A Format is one kind of report.
type Format struct {
	Name string
	// ShowsFixes is set if it has the findings' patches even without [Options.Trace].
	ShowsFixes bool
	write      func(*bytes.Buffer, *gate.Verdict, Options) error
}

// Formats lists the kinds of report, the default first.
func Formats() []Format {
	return []Format{
		{"table", false, writeTable},
		{"json", true, writeJSON},
		{"sarif", true, writeSARIF},
		{"gcc", true, writeGCC},
		{"github", false, writeGitHub},
		{"gitlab", false, writeGitLab},
		{"html", true, writeHTML},
		{"markdown", true, writeMarkdown},
	}
}

// Render returns the whole report, so that an error or an interrupt leaves no part of one.
func (f Format) Render(v *gate.Verdict, o Options) ([]byte, error) {
	var out bytes.Buffer
	if err := f.write(&out, v, o); err != nil {
		return nil, fmt.Errorf("making the %s report: %w", f.Name, err)
	}
	return out.Bytes(), nil
}

// problem is a finding's message with its condition, and what it is doubted for.
func problem(f finding.Finding) string {
	text := f.Message
	if f.Condition != "" {
		text += " when " + f.Condition
	}
	switch {
	case f.Confidence == finding.Low && f.Doubt != "":
		text += " (low confidence, " + f.Doubt + ")"
	case f.Confidence == finding.Low:
		text += " (low confidence)"
	}
	return text
}

// steps returns a finding's path, with a last step at the finding if it has none there.
func steps(f finding.Finding) []finding.Step {
	if slices.ContainsFunc(f.Trace, func(s finding.Step) bool { return s.File == f.File && s.Line == f.Line }) {
		return f.Trace
	}
	return append(slices.Clip(f.Trace), finding.Step{File: f.File, Line: f.Line, Column: f.Column, Note: f.Message})
}

// joinRelative puts dir before a file's name, unless that is absolute.
func joinRelative(dir, file string) string {
	if isAbsolute(file) {
		return file
	}
	return path.Join(dir, file)
}

func isAbsolute(file string) bool { return path.IsAbs(file) || filepath.IsAbs(file) }

// lines gives the lines of source files, splitting each file once.
type lines struct {
	sources finding.Sources
	files   map[string][]string
}

func newLines(sources finding.Sources) *lines { return &lines{sources, map[string][]string{}} }

// at returns a line, counting from 1.
func (l *lines) at(file string, n int) (string, bool) {
	all, ok := l.files[file]
	if !ok {
		all = slices.Collect(strings.Lines(l.sources(file)))
		l.files[file] = all
	}
	if n < 1 || n > len(all) {
		return "", false
	}
	return strings.TrimRight(all[n-1], " \t\n"), true
}
