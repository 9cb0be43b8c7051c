// Package saturnish runs checkers of one's own on a C project, from another program.
//
// Package [checkers] says what a checker is, and docs/custom-checkers.md has a
// complete example. The saturnish command itself is in cmd/saturnish.
package saturnish

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"

	"github.com/saturnish/saturnish/checkers"
	"github.com/saturnish/saturnish/internal/driver"
	"github.com/saturnish/saturnish/internal/gate"
	"github.com/saturnish/saturnish/internal/gate/git"
	"github.com/saturnish/saturnish/internal/project"
	"github.com/saturnish/saturnish/internal/project/config"
	"github.com/saturnish/saturnish/internal/report"
	"github.com/saturnish/saturnish/summaries"
)

const unroll = 3 // as in the command

// A Report is the result of a check. Its lists are sorted by file and position.
type Report struct {
	Findings []Finding
	// Incomplete has a line for each function that was not analysed fully, with the
	// reason: it could not be read, a budget ran out, or a checker panicked on it.
	Incomplete []string
}

// A Finding is one bug.
type Finding struct {
	Checker      string
	File         string // relative to the checked directory, or absolute outside it
	Line, Column int
	Function     string
	Message      string
	Condition    string // the branches that lead there, as C; empty if none matters
}

// String returns the finding as a compiler would print it, with control characters escaped.
func (f Finding) String() string {
	text := fmt.Sprintf("%s:%d:%d: %s", f.File, f.Line, f.Column, f.Message)
	if f.Condition != "" {
		text += " when " + f.Condition
	}
	return report.Printable(text + " [" + f.Checker + "]")
}

// Check runs the given checkers, and no others, on the project in dir. A checker's
// Run is called for several functions at once.
//
// The project is read as "saturnish check" reads it, with its compile database and
// saturnish.toml. Findings of low confidence, and those under an ignore comment, are
// left out. It is an error if any file cannot be read.
//
// Nothing is cached. The cache knows a checker only by its name and the running
// binary, so it would miss a change in a flag or a file that the checker reads.
func Check(ctx context.Context, dir string, list ...*checkers.Checker) (*Report, error) {
	names, err := namesOf(list)
	if err != nil {
		return nil, err
	}
	p, settings, err := open(dir)
	if err != nil {
		return nil, err
	}
	library, err := summaries.NewLibrary(settings.Presets, settings.Models)
	if err != nil {
		return nil, err
	}
	result, err := driver.Check(ctx, p, driver.Options{Checkers: list, Library: library, Unroll: unroll})
	if err != nil {
		return nil, err
	}
	top, inRepository := git.Top(p.Root)
	if !inRepository {
		top = p.Root
	}
	known := slices.Clone(names)
	for _, c := range checkers.All() {
		known = append(known, c.Name)
	}
	return reportOf(gate.Judge(gate.NewCheck(p, top, result, settings.Exclude), gate.Policy{Known: known, Enabled: names}))
}

// checkerName is a name that an ignore comment can hold.
var checkerName = regexp.MustCompile(`^[a-z][a-z0-9-]*$`)

func namesOf(list []*checkers.Checker) ([]string, error) {
	if len(list) == 0 {
		return nil, errors.New("no checker was given")
	}
	var names []string
	for i, c := range list {
		switch {
		case c == nil || c.Run == nil:
			return nil, fmt.Errorf("checker %d of %d has no Run function", i+1, len(list))
		case !checkerName.MatchString(c.Name):
			return nil, fmt.Errorf("checker name %q: expected a small letter, then small letters, digits and dashes", c.Name)
		case slices.Contains(names, c.Name):
			return nil, fmt.Errorf("two checkers are named %q", c.Name)
		}
		names = append(names, c.Name)
	}
	return names, nil
}

func open(dir string) (*project.Project, *config.Config, error) {
	paths := []string{dir}
	root, err := project.Root(paths)
	if err != nil {
		return nil, nil, err
	}
	settings, err := config.Load(root, config.Vocabulary{
		Checker: func(string) error { return nil }, // enable and disable are for the command
		Preset: func(name string) error {
			_, err := summaries.NewLibrary([]string{name}, nil)
			return err
		},
		Model: summaries.CheckModel,
	})
	if err != nil {
		return nil, nil, err
	}
	p, err := project.Find(project.Options{Paths: paths, Flags: settings.Flags, Exclude: settings.Exclude})
	return p, settings, err
}

func reportOf(v *gate.Verdict) (*Report, error) {
	var failures []error
	for _, f := range slices.Concat(v.Failures, v.PartlyRead) {
		text := f.File + ": could not be analysed: " + f.Reason
		if f.Hint != "" {
			text += "; " + f.Hint
		}
		failures = append(failures, errors.New(report.Printable(text)))
	}
	if len(failures) > 0 {
		return nil, errors.Join(failures...)
	}
	r := new(Report)
	for _, f := range v.Findings {
		r.Findings = append(r.Findings, Finding{f.Checker, f.File, f.Line, f.Column, f.Function, f.Message, f.Condition})
	}
	for _, in := range v.Incomplete {
		r.Incomplete = append(r.Incomplete, report.Printable(fmt.Sprintf("%s:%d: %s() is incomplete: %s", in.File, in.Line, in.Function, in.Reason)))
	}
	return r, nil
}
