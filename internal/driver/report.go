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
	r := &finding.Report{Failures: a.Failures}
	functions, incomplete := map[place]bool{}, map[place]bool{}
	count := func(files []string, name string, pos ir.Pos, reason, digest string) {
		at := place{file: files[pos.File], line: pos.Line, what: name}
		functions[at] = true
		if reason != "" && !incomplete[at] {
			incomplete[at] = true
			r.Incomplete = append(r.Incomplete, finding.Incomplete{File: at.file, Line: int(pos.Line), Function: name, Reason: reason, Digest: digest})
		}
	}
	for _, s := range a.Program.Funcs {
		if !s.System {
			count(s.Unit.Files, s.Name(), s.Start, a.functions[s.ID].last().result.incomplete, hex.EncodeToString(s.Digest[:8]))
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
	r.Measures = a.measures()
	return r
}

func (a *Analysis) findings() []finding.Finding {
	j := a.jury()
	var findings []finding.Finding
	seen := map[place]bool{}
	for _, s := range a.Program.Funcs {
		f := a.functions[s.ID]
		shown := map[[2]history.Site]string{}
		for _, raw := range f.last().result.findings {
			// A bug inside a callee that has the finding itself is not the caller's too.
			if !j.stands(f, raw) || raw.Innermost != raw.At && j.own[ownFinding{raw.checker, raw.Innermost}] {
				continue
			}
			if raw.ifOwned != "" {
				owned := j.owned[raw.ifOwned]
				raw.Origin, raw.Steps, raw.low = owned.Steps[0].Site, slices.Concat(owned.Steps, raw.Steps), raw.low || j.partial
			}
			found := a.place(f, raw)
			if raw.low || j.tolerated(raw) {
				found.Confidence = finding.Low
			}
			// One operation that two checkers object to is one finding.
			if operation := [2]history.Site{raw.At, raw.Innermost}; found.Confidence == finding.High && raw.UsesNull {
				if first := shown[operation]; first != "" && first != raw.checker {
					continue
				}
				shown[operation] = raw.checker
			}
			if at := (place{found.File, int32(found.Line), int32(found.Column), found.Checker + found.Message}); !seen[at] {
				seen[at] = true
				findings = append(findings, found)
			}
		}
	}
	slices.SortStableFunc(findings, func(x, y finding.Finding) int {
		return cmp.Or(cmp.Compare(x.File, y.File), x.Line-y.Line, x.Column-y.Column, cmp.Compare(x.Checker, y.Checker), cmp.Compare(x.Message, y.Message))
	})
	return findings
}

// place gives a finding its absolute positions.
func (a *Analysis) place(f *function, raw rawFinding) finding.Finding {
	file, pos := position(f.Symbol, raw.At)
	found := finding.Finding{
		Checker: raw.checker, Confidence: finding.High, File: file, Line: int(pos.Line), Column: int(pos.Col),
		Function: f.Name(), Message: raw.message, Condition: raw.condition, Identity: raw.identity,
	}
	if raw.Origin.Func != "" {
		_, origin := position(a.Program.Lookup(raw.Origin.Func), raw.Origin)
		found.OriginLine, found.OriginColumn = int(origin.Line), int(origin.Col)
		found.Message = strings.ReplaceAll(raw.message, checkers.OriginLine, strconv.Itoa(int(origin.Line)))
	}
	for _, step := range raw.Steps {
		file, pos := position(a.Program.Lookup(step.Func), step.Site)
		found.Trace = append(found.Trace, finding.Step{File: file, Line: int(pos.Line), Column: int(pos.Col), Depth: step.Depth, Note: step.Note})
	}
	return found
}

// whereabouts says where an approximation was made.
func (a *Analysis) whereabouts(why history.Approximation) string {
	file, pos := position(a.Program.Lookup(why.Site.Func), why.Site)
	if why.Callee != "" {
		return fmt.Sprintf("at %s(), %s:%d", why.Callee, file, pos.Line)
	}
	return fmt.Sprintf("at %s:%d", file, pos.Line)
}
