package driver

import (
	"context"
	"fmt"
	"hash/fnv"
	"os"
	"runtime/debug"
	"slices"
	"sync"

	"github.com/saturnish/saturnish/checkers"
	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/link"
	"github.com/saturnish/saturnish/internal/report/finding"
	"github.com/saturnish/saturnish/memmodel"
	"github.com/saturnish/saturnish/summaries"
)

// A result is what analysing one function gives. It holds no absolute position.
type result struct {
	outline    uint64 // of the summary; 0 if the analysis failed
	findings   []rawFinding
	confirmed  []uint64 // the deferred findings of callees
	checked    []string
	members    history.MemberUse
	incomplete string // why, if it is

	queries    guards.Stats
	limits     history.Tally
	nodes      int
	abstracted bool

	decoded *summaries.Summary
	decode  sync.Once

	// For the cache.
	encoded      []byte // the summary
	digest       digest // of encoded
	dependencies []dependency
	stored       []byte // all of the above
	recalled     bool
}

// summary returns nil if the analysis failed.
func (r *result) summary() *summaries.Summary {
	r.decode.Do(func() {
		if s := new(summaries.Summary); r.decoded == nil && len(r.encoded) > 0 && s.UnmarshalBinary(r.encoded) == nil {
			r.decoded = s
		}
	})
	return r.decoded
}

// A rawFinding is a finding before the whole program has had its say.
type rawFinding struct {
	history.Trace
	checker, message, condition string
	identity                    finding.Identity
	low                         bool
	unlessHabitual, ifOwned     string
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
		} else if t.result = a.recall(t); t.result == nil {
			var questions []question
			t.result = a.analyse(t, &questions)
			a.seal(t, t.result, questions)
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

// reports is false where findings would never be shown: in a system header, and on a
// pass that lacks a summary and so will be repeated.
func (t *task) reports() bool {
	return !t.System && !slices.ContainsFunc(t.callees, func(callee *function) bool {
		_, recursive := t.sees(callee)
		return recursive
	})
}

func (a *Analysis) env(t *task) *memmodel.Env {
	return &memmodel.Env{
		Program: a.Program, Unroll: a.opts.Unroll, MayDefer: a.mayDefer(t), Body: (*link.Symbol).Body, Callees: a.callees,
		Summary: func(callee *link.Symbol) (*summaries.Summary, bool) {
			if model, _ := a.opts.Library.Model(callee); model != nil || a.functions[callee.ID] == nil {
				return model, false
			}
			other, recursive := t.sees(a.functions[callee.ID])
			if other == nil {
				return nil, recursive
			}
			return a.resultOf(other).summary(), false
		},
	}
}

// watched returns t's environment, and notes what is asked of it.
func (a *Analysis) watched(t *task, questions *[]question) *memmodel.Env {
	env := a.env(t)
	plain := *env
	env.Summary = func(callee *link.Symbol) (*summaries.Summary, bool) {
		*questions = append(*questions, question{kind: askSummary, key: callee.Key})
		return plain.Summary(callee)
	}
	env.Body = func(callee *link.Symbol) *ir.Func {
		*questions = append(*questions, question{kind: askDefinition, key: callee.Key})
		return plain.Body(callee)
	}
	env.Callees = func(in *link.Symbol, block, index int) ([]*link.Symbol, bool) {
		*questions = append(*questions, question{askCallees, in.Key, block, index})
		return plain.Callees(in, block, index)
	}
	return env
}

func (a *Analysis) analyse(t *task, questions *[]question) (r *result) {
	executor := new(memmodel.Executor)
	select {
	case executor = <-a.executors:
	default:
	}
	defer func() {
		if cause := recover(); cause != nil {
			if os.Getenv("SATURNISH_DEBUG") != "" {
				fmt.Fprintf(os.Stderr, "%s: %v\n%s", t.Key, cause, debug.Stack())
			}
			r = &result{incomplete: fmt.Sprint(internalError, cause)}
			return
		}
		select {
		case a.executors <- executor:
		default:
		}
	}()
	run, err := executor.Execute(a.watched(t, questions), t.Symbol)
	if err != nil {
		return &result{incomplete: err.Error()}
	}
	r = &result{}
	if t.reports() {
		for _, c := range a.opts.Checkers {
			c.Run(&checkers.Pass{Run: run, Report: func(f checkers.Finding) {
				r.findings = append(r.findings, a.record(t, executor, run, c, f))
			}})
		}
	}
	out := executor.Finish(run)
	for _, s := range out.Globals {
		if s.Decl.Kind == ir.Variable {
			*questions = append(*questions, question{kind: askDefinition, key: s.Key})
		}
	}
	r.decoded, r.outline, r.confirmed, r.checked = out.Summary, out.Summary.Outline(), out.Confirmed, out.Checked
	r.members = out.Members
	r.queries, r.limits, r.nodes, r.abstracted = out.Queries, out.Limits, out.Nodes, out.Summary.Abstracted()
	if out.Undecided {
		r.incomplete = "the solver's budget was spent"
	}
	return r
}

const internalError = "internal error: "

func (a *Analysis) record(t *task, executor *memmodel.Executor, run *memmodel.Run, c *checkers.Checker, f checkers.Finding) rawFinding {
	e := f.Witness.Event
	raw := rawFinding{
		Trace: executor.Story(f.Witness), checker: c.Name, message: f.Message, condition: f.Witness.Condition,
		low: f.Low || f.Witness.Doubtful, unlessHabitual: f.UnlessHabitual, ifOwned: f.IfOwned,
	}
	raw.identity = finding.Identity{
		Subject: e.Subject, Origin: e.Origin.Callee + e.Origin.Text, Sink: e.Action.Text, Context: raw.Context,
	}
	if f.IfOwned == "" {
		h := fnv.New64a()
		fmt.Fprint(h, t.Key, c.Name, raw.At, raw.Origin, raw.message)
		if id := h.Sum64() | 1; executor.Defer(run, id, f.Witness) {
			raw.deferred = id
		}
	}
	return raw
}

// mayDefer reports whether t's callers are all known. On a cycle, or behind a model,
// they may never see the summary that would ask them.
func (a *Analysis) mayDefer(t *task) bool {
	model, _ := a.opts.Library.Model(t.Symbol)
	return t.Decl.Static && t.Called && !t.AddressTaken && model == nil && !t.cyclic
}

func position(f *link.Symbol, site history.Site) (file string, pos ir.Pos) {
	if site.File != "" {
		return site.File, ir.Pos{Line: site.Line, Col: site.Col}
	}
	start := f.Start
	return f.Unit.Files[start.File], ir.Pos{Line: start.Line + site.Line, Col: site.Col}
}
