package driver

import (
	"cmp"
	"encoding/hex"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/saturnish/saturnish/checkers"
	"github.com/saturnish/saturnish/internal/engine/confirm"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/report/finding"
)

func relative(root, path string) string {
	if rel, err := filepath.Rel(root, path); err == nil && filepath.IsLocal(rel) {
		path = rel
	}
	return filepath.ToSlash(path)
}

// A place identifies a function or finding, so that one seen through several files counts once.
type place struct {
	file      string
	line, col int32
	what      string
}

func (a *Analysis) report() *finding.Report {
	r := &finding.Report{Failures: a.Failures, PartlyRead: a.PartlyRead}
	functions, incomplete := map[place]bool{}, map[place]bool{}
	count := func(files []string, name string, pos ir.Pos, reason, digest string) {
		at := place{file: files[pos.File], line: pos.Line, what: name}
		functions[at] = true
		if reason != "" && !incomplete[at] {
			incomplete[at] = true
			r.Incomplete = append(r.Incomplete, finding.Incomplete{
				File: at.file, Line: int(pos.Line), Function: name, Reason: reason, Digest: digest,
				Unread: digest == "" || strings.HasPrefix(reason, internalError),
			})
		}
	}
	for _, s := range a.Program.Funcs {
		if !s.System {
			reason := a.functions[s.ID].last().result.incomplete
			if fault := a.ownership.Fault(s); fault != "" {
				reason = internalError + fault
			}
			count(s.Unit.Files, s.Name(), s.Start, reason, hex.EncodeToString(s.Digest[:8]))
		}
	}
	for _, u := range a.Program.Units {
		for _, d := range u.Dropped {
			count(u.Files, d.Name, d.Pos, d.Reason, "")
		}
	}
	slices.SortFunc(r.Incomplete, func(x, y finding.Incomplete) int {
		return cmp.Or(cmp.Compare(x.File, y.File), x.Line-y.Line, cmp.Compare(x.Function, y.Function))
	})
	r.Findings = a.findings()
	r.Stats = finding.Stats{Files: a.files, FilesFailed: len(a.Failures), Functions: len(functions), FunctionsIncomplete: len(incomplete)}
	r.Stats.FilesPartlyRead = len(a.PartlyRead)
	tally := a.tally()
	r.Stats.Allocations, r.Stats.AllocationsFollowed = tally.Allocations, tally.Allocations-len(tally.Lost)
	r.Advice = append(a.hidingFunctions(tally), a.unknownAllocators()...)
	r.Measures = a.measures(r.Findings, tally)
	return r
}

func (a *Analysis) findings() []finding.Finding {
	program := confirm.Program{Habits: confirm.NewHabits(), Members: a.ownership, Partial: a.Partial()}
	var candidates []confirm.Candidate
	for _, s := range a.Program.Funcs {
		f := a.functions[s.ID]
		for _, callee := range f.last().result.checked {
			program.Habits.AddCheck(callee)
		}
		for _, callee := range f.callees {
			program.Habits.AddCaller(callee.Name())
		}
		for _, c := range f.findings {
			if c.Debt > 0 {
				c.Cite(a.ownership.Debts(s)[c.Debt-1].Evidence, program.Partial)
			}
			candidates = append(candidates, c)
		}
	}
	var findings []finding.Finding
	seen := map[place]bool{}
	for _, c := range program.Weigh(candidates) {
		found := a.place(c)
		if at := (place{found.File, int32(found.Line), int32(found.Column), found.Checker + found.Message}); !seen[at] {
			seen[at] = true
			findings = append(findings, found)
		}
	}
	slices.SortStableFunc(findings, func(x, y finding.Finding) int {
		return cmp.Or(cmp.Compare(x.File, y.File), x.Line-y.Line, x.Column-y.Column, cmp.Compare(x.Checker, y.Checker), cmp.Compare(x.Message, y.Message))
	})
	return findings
}

// place gives a finding its absolute positions.
func (a *Analysis) place(c confirm.Candidate) finding.Finding {
	f := a.Program.Lookup(c.At.Func)
	file, pos := position(f, c.At)
	found := finding.Finding{
		Checker: c.Checker, Confidence: finding.High, File: file, Line: int(pos.Line), Column: int(pos.Col),
		Function: f.Name(), Message: c.Message, Condition: c.Condition, Extent: c.Extent,
		Identity: finding.Identity{Subject: c.Subject, Origin: c.Source, Sink: c.Sink, Context: c.Context},
	}
	if c.Doubt.Stands() {
		found.Confidence, found.Doubt = finding.Low, c.Doubt.String()
		if why := c.Doubt.Approximation; why != nil && why.Site.Func != "" {
			found.Doubt += " (" + a.whereabouts(*why) + ")"
		}
	}
	if c.Origin.Func != "" {
		_, origin := position(a.Program.Lookup(c.Origin.Func), c.Origin)
		found.OriginLine, found.OriginColumn = int(origin.Line), int(origin.Col)
		found.Message = strings.ReplaceAll(c.Message, checkers.OriginLine, strconv.Itoa(int(origin.Line)))
	}
	found.Trace = a.trace(c.Steps)
	a.addBasis(&found, f, c)
	if c.Lost.How != finding.Elsewhere && found.Confidence == finding.High {
		found.Loss = a.describeLoss(f, c)
	}
	for _, way := range c.Ways {
		found.Ways = append(found.Ways, finding.Way{
			Forks: a.forks(way.Forks), After: a.forks(way.After), Partial: way.Partial, Condition: way.Condition, Trace: a.trace(way.Steps),
		})
	}
	return found
}

func (a *Analysis) trace(steps []history.Step) (trace []finding.Step) {
	for _, step := range steps {
		file, pos := position(a.Program.Lookup(step.Func), step.Site)
		trace = append(trace, finding.Step{File: file, Line: int(pos.Line), Column: int(pos.Col), Depth: step.Depth, Note: step.Note})
	}
	return trace
}

func (a *Analysis) forks(forks []history.Fork) (placed []finding.Fork) {
	for _, fork := range forks {
		var pos ir.Pos
		if fork.Func != "" {
			_, pos = position(a.Program.Lookup(fork.Func), fork.Site)
		}
		placed = append(placed, finding.Fork{Line: int(pos.Line), Column: int(pos.Col), Arm: fork.Arm})
	}
	return placed
}

// whereabouts says where an approximation was made.
func (a *Analysis) whereabouts(why history.Approximation) string {
	file, pos := position(a.Program.Lookup(why.Site.Func), why.Site)
	if why.Callee != "" {
		return fmt.Sprintf("at %s(), %s:%d", strings.TrimPrefix(why.Callee, ir.Undeclared), file, pos.Line)
	}
	return fmt.Sprintf("at %s:%d", file, pos.Line)
}
