package driver

import (
	"context"
	"fmt"
	"hash/fnv"
	"os"
	"runtime/debug"
	"slices"

	"github.com/saturnish/saturnish/checkers"
	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/cells"
	"github.com/saturnish/saturnish/internal/finding"
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/link"
	"github.com/saturnish/saturnish/internal/trace"
	"github.com/saturnish/saturnish/memmodel"
	"github.com/saturnish/saturnish/summaries"
)

// A result is what analysing one function gives. It holds no absolute position.
type result struct {
	summary    *summaries.Summary // nil if the analysis failed
	outline    uint64             // of the summary; 0 without one
	findings   []rawFinding
	confirmed  []uint64 // the deferred findings of callees
	checked    []string
	incomplete string // why, if it is

	queries guards.Stats
	limits  cells.Limits
	nodes   int
}

// A rawFinding is a finding before the whole program has had its say.
type rawFinding struct {
	trace.Story
	checker, message, condition string
	identity                    finding.Identity
	low                         bool
	unlessHabitual              string
	deferred                    uint64 // if not 0, it counts only once a caller confirms this number
}

func (a *Analysis) run(ctx context.Context) error {
	defer a.clock.phase("analyse")()
	return a.parallel(ctx, "analysing", len(a.tasks), func(i int) { a.resultOf(a.tasks[i]) })
}

// resultOf runs a task, or waits for whoever does. Tasks only wait for earlier ones, so none waits for ever.
func (a *Analysis) resultOf(t *task) *result {
	t.once.Do(func() {
		if t.pass > 0 && a.settled(t) {
			t.result = a.resultOf(t.passes[t.pass-1])
		} else {
			t.result = a.analyse(t)
		}
	})
	return t.result
}

// settled reports whether the callees on t's cycle look to it as they did on the pass before.
func (a *Analysis) settled(t *task) bool {
	return !slices.ContainsFunc(t.callees, func(callee *function) bool {
		now, _ := t.sees(callee)
		before, _ := t.passes[t.pass-1].sees(callee)
		return now != before && (before == nil || a.resultOf(now).outline != a.resultOf(before).outline)
	})
}

func (a *Analysis) env(t *task) *memmodel.Env {
	return &memmodel.Env{
		Program: a.Program, Unroll: a.opts.Unroll, Body: (*link.Symbol).Body, Callees: a.callees,
		Summary: func(callee *link.Symbol) (*summaries.Summary, bool) {
			if model, _ := a.opts.Library.Model(callee); model != nil || a.functions[callee.ID] == nil {
				return model, false
			}
			other, recursive := t.sees(a.functions[callee.ID])
			if other == nil {
				return nil, recursive
			}
			return a.resultOf(other).summary, false
		},
	}
}

func (a *Analysis) analyse(t *task) (r *result) {
	executor, _ := a.executors.Get().(*memmodel.Executor)
	if executor == nil {
		executor = new(memmodel.Executor)
	}
	defer func() {
		if cause := recover(); cause != nil {
			if os.Getenv("SATURNISH_DEBUG") != "" {
				fmt.Fprintf(os.Stderr, "%s: %v\n%s", t.Key, cause, debug.Stack())
			}
			r = &result{incomplete: fmt.Sprint(internalError, cause)}
		} else {
			a.executors.Put(executor)
		}
	}()
	run, err := executor.Execute(a.env(t), t.Symbol)
	if err != nil {
		return &result{incomplete: err.Error()}
	}
	r = &result{}
	if !t.System {
		for _, c := range a.opts.Checkers {
			c.Run(&checkers.Pass{Run: run, Report: func(f checkers.Finding) {
				r.findings = append(r.findings, a.record(t, executor, run, c, f))
			}})
		}
	}
	out := executor.Finish(run)
	r.summary, r.outline, r.confirmed, r.checked = out.Summary, out.Summary.Outline(), out.Confirmed, out.Checked
	r.queries, r.limits, r.nodes = out.Queries, out.Limits, out.Nodes
	if out.Undecided {
		r.incomplete = "the solver's budget was spent"
	}
	return r
}

const internalError = "internal error: "

func (a *Analysis) record(t *task, executor *memmodel.Executor, run *memmodel.Run, c *checkers.Checker, f checkers.Finding) rawFinding {
	e := f.Witness.Event
	raw := rawFinding{
		Story: executor.Story(f.Witness), checker: c.Name, message: f.Message, condition: f.Witness.Condition,
		low: f.Low || f.Witness.Doubtful, unlessHabitual: f.UnlessHabitual,
	}
	raw.identity = finding.Identity{
		Subject: e.Subject, Origin: e.Origin.Callee + e.Origin.Text, Sink: e.Action.Text, Context: raw.Context,
	}
	// Callers on a cycle, or behind a model, may never see the summary that would ask them.
	if model, _ := a.opts.Library.Model(t.Symbol); model == nil && !t.cyclic {
		h := fnv.New64a()
		fmt.Fprint(h, t.Key, c.Name, raw.At, raw.Origin, raw.message)
		if id := h.Sum64() | 1; executor.Defer(run, id, f.Witness) {
			raw.deferred = id
		}
	}
	return raw
}

func position(f *link.Symbol, site cells.Site) (file string, pos ir.Pos) {
	if site.File != "" {
		return site.File, ir.Pos{Line: site.Line, Col: site.Col}
	}
	start := f.Start
	return f.Unit.Files[start.File], ir.Pos{Line: start.Line + site.Line, Col: site.Col}
}
