package query_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/saturnish/saturnish/internal/driver"
	"github.com/saturnish/saturnish/internal/project"
	"github.com/saturnish/saturnish/internal/query"
	"github.com/saturnish/saturnish/internal/report"
	"github.com/saturnish/saturnish/summaries"
)

func load(t *testing.T, path string, flags ...string) *query.Program {
	t.Helper()
	p, err := project.Find(project.Options{Paths: []string{path}, Flags: flags})
	if err != nil {
		t.Fatal(err)
	}
	library, err := summaries.NewLibrary(nil, nil)
	if err != nil {
		t.Fatal(err)
	}
	a, err := driver.Load(t.Context(), p, driver.Options{Library: library, Unroll: 3})
	if err != nil || a.Partial() {
		t.Fatal(err, a.Failures)
	}
	return query.New(a, library, p.Root)
}

var expectation = regexp.MustCompile(`// (?:(steensgaard|context \d) )?(points-to|alias|summary|assert|var_points_to|ptr_points_to|callgraph_edge|calls)\b ?(.*)`)

// TestExamples checks the comments in testdata/pointsto. Those that ask about a place mean their own line.
//
//	// points-to EXPR: TARGET if CONDITION | ...
//	// alias A B: may if CONDITION
//	// assert TEST; ...          all that annotate --assert puts on the line
//	// summary FUNCTION: EFFECT; ...
//	// calls CALLEE ...          of the line's indirect call, as check resolves it
//	// RELATION KEY: VALUE ...   of facts, in all contexts; "steensgaard" or "context K" may precede it
func TestExamples(t *testing.T) {
	files, err := filepath.Glob("../../testdata/pointsto/*.c")
	if err != nil || len(files) == 0 {
		t.Fatal("no examples", err)
	}
	for _, path := range files {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			text, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			p := load(t, path)
			for i, line := range strings.Split(string(text), "\n") {
				if m := expectation.FindStringSubmatch(line); m != nil {
					got, err := example{p, filepath.Base(path), i + 1}.answer(m[1], m[2], m[3])
					if err != nil || !slices.Equal(parts(got), parts(m[3])) {
						t.Errorf("line %d: %s\n got: %s\nwant: %s\nerror: %v", i+1, m[2], got, m[3], err)
					}
				}
			}
		})
	}
}

// parts makes the order of targets and effects no matter.
func parts(answer string) []string {
	subject, rest, _ := strings.Cut(answer, ": ")
	return append(slices.Sorted(strings.SplitSeq(strings.ReplaceAll(rest, "; ", " | "), " | ")), subject)
}

type example struct {
	*query.Program
	file string
	line int
}

func (e example) answer(variant, kind, want string) (string, error) {
	subject, _, _ := strings.Cut(want, ": ")
	switch kind {
	case "points-to":
		a, err := e.PointsTo(e.file, e.line, subject, false)
		if err != nil || len(a.Pointers) != 1 {
			return fmt.Sprint(a), err
		}
		return strings.Replace(a.Pointers[0].String(), " -> ", ": ", 1), nil
	case "alias":
		x, y, _ := strings.Cut(subject, " ")
		a, err := e.Alias(e.file, e.line, x, y)
		if err != nil {
			return "", err
		}
		if a.When != "" && strings.Contains(want, " if ") {
			a.Answer += " if " + a.When
		}
		return subject + ": " + a.Answer, nil
	case "summary":
		s, err := e.Summary(subject)
		if err != nil {
			return "", err
		}
		s.Notes = nil
		text, err := s.Table(report.Terminal{})
		return subject + ": " + strings.Join(strings.Split(strings.TrimSpace(string(text)), "\n  ")[1:], "; "), err
	case "assert":
		return e.assertions()
	case "calls":
		return e.callees()
	}
	return e.facts(variant, kind, subject)
}

func (e example) assertions() (string, error) {
	a, err := e.Annotate(e.file, true)
	if err != nil {
		return "", err
	}
	lines := strings.Split(a.Text, "\n")
	var tests []string
	added := len(lines) - strings.Count(regexp.MustCompile(`(?s)#ifndef assert.*?#line \d+\n`).ReplaceAllString(a.Text, ""), "\n") - 1
	for _, m := range regexp.MustCompile(`assert\((.*?)\); `).FindAllStringSubmatch(lines[e.line-1+added], -1) {
		tests = append(tests, m[1])
	}
	slices.Sort(tests)
	return strings.Join(tests, "; "), nil
}

func (e example) callees() (string, error) {
	graph, err := e.CallGraph(query.Fields, 0)
	if err != nil {
		return "", err
	}
	var names []string
	for _, c := range graph.Calls {
		if c.Line != e.line || c.Through == "" {
			continue
		}
		for _, callee := range c.Callees {
			names = append(names, callee.Name)
		}
		if c.Open {
			names = append(names, "unknown")
		}
	}
	return strings.Join(names, " "), nil
}

func (e example) facts(variant, relation, key string) (string, error) {
	algorithm, context := query.Andersen, 0
	if variant == query.Steensgaard {
		algorithm = variant
	} else if variant != "" {
		context = int(variant[len(variant)-1] - '0')
	}
	relations, err := e.Facts(algorithm, context)
	var values []string
	for _, r := range relations {
		for _, row := range r.Rows {
			columns := strings.Split(row, "\t")
			switch {
			case r.Name != relation || columns[0] != key:
			case relation == "callgraph_edge":
				values = append(values, columns[3])
			default:
				values = append(values, columns[2])
			}
		}
	}
	slices.Sort(values)
	return key + ": " + strings.Join(slices.Compact(values), " "), err
}
