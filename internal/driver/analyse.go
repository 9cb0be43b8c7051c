package driver

import (
	"context"
	"fmt"
	"os"
	"runtime/debug"
	"slices"
	"sync"

	"github.com/saturnish/saturnish/checkers"
	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/confirm"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/link"
	"github.com/saturnish/saturnish/memmodel"
	"github.com/saturnish/saturnish/summaries"
)

// A result is what analysing one function gives. It holds no absolute position.
type result struct {
	outline    uint64 // of the summary; 0 if the analysis failed
	findings   []confirm.Candidate
	answer     confirm.Answer // instead of all else, if the task has a question
	checked    []string
	incomplete string // why, if it is
	safety     []confirm.Safety

	queries    guards.Stats
	limits     history.Tally
	refinement confirm.Counts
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
	original     bool       // as in a stored
	questions    []question // until it is sealed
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

func (a *Analysis) run(ctx context.Context) error {
	if _, err := a.Ownership(ctx); err != nil {
		return err
	}
	a.ownership.Shrink()
	a.checking = true
	defer a.clock.phase("analyse")()
	if err := a.parallel(ctx, "analysing", len(a.tasks), func(i int) { a.resultOf(a.tasks[i]) }); err != nil {
		return err
	}
	return a.askCallers(ctx)
}

// resultOf runs a task, or waits for whoever does. Tasks only wait for earlier ones, so none waits for ever.
func (a *Analysis) resultOf(t *task) *result {
	t.once.Do(func() {
		if t.pass > 0 && t.question == nil && a.settled(t) {
			t.result = a.resultOf(t.passes[t.pass-1])
		} else if t.result = a.recall(t); t.result == nil {
			var questions []question
			t.result = a.analyse(t, &questions)
			a.spareCallers(t, t.result)
			if t.result.questions = distinct(questions); a.opts.Cache != nil || a.earlier != nil {
				a.seal(t, t.result)
			}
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
	return t.question == nil && !t.System && !slices.ContainsFunc(t.callees, func(callee *function) bool {
		_, recursive := t.sees(callee)
		return recursive
	})
}

// unneeded reports whether a check can do without t's summary, since nothing in the program calls its function.
func (a *Analysis) unneeded(t *task) bool {
	return a.checking && !t.Called && !t.AddressTaken && len(t.passes) == 1
}

func (a *Analysis) env(t *task) *memmodel.Env {
	return &memmodel.Env{
		Program: a.Program, Unroll: a.opts.Unroll, Question: t.question, Callees: a.callees, Debts: a.debts(t), Audits: t.audits,
		Body: func(callee *link.Symbol) *ir.Func {
			if a.hasModel(callee) {
				return nil
			}
			return callee.Body()
		},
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
			r = &result{incomplete: fmt.Sprint(internalError, cause), answer: confirm.Answer{Outcome: confirm.Unknown}}
			return
		}
		select {
		case a.executors <- executor:
		default:
		}
	}()
	env := a.watched(t, questions)
	env.NoSummary = a.unneeded(t)
	found, out, err := a.execute(executor, env, t, questions)
	if err != nil {
		return &result{incomplete: err.Error(), answer: confirm.Answer{Outcome: confirm.Unknown}}
	}
	r = &result{answer: out.Answer, checked: out.Checked, queries: out.Queries, limits: out.Limits, nodes: out.Nodes}
	if s := out.Summary; s != nil {
		r.decoded, r.outline, r.abstracted = s, s.Outline(), s.Abstracted()
	}
	if out.Undecided && t.question == nil {
		env.Coarse, env.NoSummary = true, true
		more, coarse, err := a.execute(executor, env, t, questions)
		if env.Coarse = false; err != nil || coarse.Undecided {
			r.incomplete = "the solver's budget was spent"
		}
		found = confirm.Supplement(found, more)
	}
	r.findings, r.refinement = confirm.Refine(found, confirm.Work(out.Nodes, 0), func(focus *confirm.Focus) ([]confirm.Candidate, int, bool) {
		env.Focus = focus
		found, out, err := a.execute(executor, env, t, questions)
		return found, confirm.Work(out.Nodes, out.Queries.Work), err == nil && !out.Undecided
	})
	r.safety = confirm.Reaudit(out.Audited, func(focus *confirm.Focus) []confirm.Audited {
		env.Focus = focus
		run, err := executor.Execute(env, t.Symbol)
		if err != nil {
			return nil
		}
		return executor.Finish(run).Audited
	})
	return r
}

// execute runs t's function once, and the checkers on it.
func (a *Analysis) execute(executor *memmodel.Executor, env *memmodel.Env, t *task, questions *[]question) (found []confirm.Candidate, out memmodel.Outcome, err error) {
	run, err := executor.Execute(env, t.Symbol)
	if err != nil {
		return nil, out, err
	}
	if t.reports() {
		for _, c := range a.opts.Checkers {
			c.Run(&checkers.Pass{Run: run, Report: func(f checkers.Finding) {
				candidate := executor.Candidate(run, f.Witness)
				candidate.Checker, candidate.Message, candidate.CheckerDoubt = c.Name, f.Message, f.Doubt
				candidate.UnlessHabitual, candidate.IfOwned = f.UnlessHabitual, f.IfOwned
				if f.Low && f.Doubt == "" && !f.Witness.Doubtful {
					candidate.CheckerDoubt = c.Name + ": the checker finds the evidence weak"
				}
				found = append(found, candidate)
			}})
		}
	}
	out = executor.Finish(run)
	for i := range found {
		if c := &found[i]; c.FindWays != nil {
			c.Ways, c.FindWays = c.FindWays(), nil
		}
	}
	for _, s := range out.Globals {
		if s.Decl.Kind == ir.Variable {
			*questions = append(*questions, question{kind: askDefinition, key: s.Key})
		}
	}
	return found, out, nil
}

const internalError = "internal error: "

func position(f *link.Symbol, site history.Site) (file string, pos ir.Pos) {
	if site.File != "" {
		return site.File, ir.Pos{Line: site.Line, Col: site.Col}
	}
	start := f.Start
	return f.Unit.Files[start.File], ir.Pos{Line: start.Line + site.Line, Col: site.Col}
}
