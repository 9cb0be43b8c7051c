package memmodel

import (
	"errors"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/confirm"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/engine/memory"
	"github.com/saturnish/saturnish/internal/engine/ownership"
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/link"
	"github.com/saturnish/saturnish/summaries"
)

// An Env is the rest of the program, as one function sees it. Whatever a run
// learns of other functions, it learns through these.
type Env struct {
	Program *link.Program
	Unroll  int
	// MayDefer is not read.
	//
	// Deprecated: see [Executor.Defer].
	MayDefer bool
	// Coarse trades precision for cost, for a function that has spent a budget: outer loops are
	// unrolled once and inner ones not at all, no call is inlined, and values are kept small.
	Coarse bool
	// NoSummary leaves out the summary, where nobody will ask for it.
	NoSummary bool
	// Focus is set for a run that looks more closely at the findings of an earlier one.
	Focus *confirm.Focus
	// Question is set for a run that is to answer a callee's.
	Question *confirm.Question
	// Summary returns a callee's summary, or nil. Recursive says that it is missing
	// because the callee is on a cycle of calls with this function.
	Summary func(callee *link.Symbol) (s *summaries.Summary, recursive bool)
	// Body returns the code of a callee that is to be inlined, or nil if a model stands for it.
	Body func(callee *link.Symbol) *ir.Func
	// Callees returns the known targets of an indirect call, and whether there may be others.
	Callees func(in *link.Symbol, block, index int) (targets []*link.Symbol, open bool)
	// Debts lists the blocks that the function may fail to dispose of, by what the whole program shows.
	Debts []ownership.Debt
	// Audits lists the releases that a patch has added, for [Outcome.Audited].
	Audits []confirm.Audit
	// Watch, if set, is called before each instruction of the function itself.
	Watch func(m *memory.Machine, block, index int, value func(ir.Operand) guards.Term)
}

// An Executor runs functions one after another, reusing its memory. A Run is valid until the next.
type Executor struct {
	b      *guards.Builder
	solver *guards.Solver
	last   *memory.Machine
}

// Execute runs f. It fails if f is too large even for a coarse run.
func (e *Executor) Execute(env *Env, f *link.Symbol) (*Run, error) {
	run, err := e.attempt(env, f, env.Coarse)
	if err != nil && !env.Coarse && env.Focus == nil && env.Question == nil {
		return e.attempt(env, f, true)
	}
	return run, err
}

func (e *Executor) attempt(env *Env, f *link.Symbol, coarse bool) (run *Run, err error) {
	if e.b == nil || e.b.Len() > maxReusedNodes {
		e.last = nil
		e.b = guards.NewBuilder()
		e.solver = guards.NewSolver(e.b)
	}
	e.b.Reset()
	e.solver.Reset()
	defer func() {
		if r := recover(); r != nil {
			if err, _ = r.(error); !errors.Is(err, errTooLarge) {
				panic(r)
			}
		}
	}()
	m := memory.New(e.b, env.Program, f)
	if e.last != nil {
		m.Reuse(e.last)
	}
	e.last = m
	x := &execution{
		Machine: m, env: env, calls: summaries.NewCaller(m, false), unroll: env.Unroll, coarse: coarse,
		nulls: map[nullKey]guards.Term{}, opaque: map[opaqueKey]guards.Term{},
		ledger: newLedger(env.Debts),
	}
	limit := max(maxNodes, nodesPerInstruction*size(m.Body))
	switch {
	case env.Focus != nil:
		limit = maxFocusedNodes
	case env.Question != nil:
		limit = maxAskedNodes
	}
	e.b.Limit(limit, func() { panic(errTooLarge) })
	defer e.b.Limit(0, nil)
	if coarse {
		x.unroll = min(x.unroll, 1)
		m.LowerCaps()
	} else if env.Focus.Opens(history.WholeFunction) {
		m.RaiseCaps()
	}
	run = &Run{x: x, solver: e.solver, witnesses: map[Event]*Witness{}}
	for i, reg := range m.Body.Params {
		run.params = append(run.params, m.NewParam(i, &m.Body.Regs[reg]))
	}
	varargs := m.NewParam(len(run.params), &ir.Var{Name: "...", Bits: m.PtrBits, Pointer: true})
	if run.result, run.returns = x.run(f, m.Body, run.params, varargs); run.returns {
		run.returns = m.Guard() != guards.False
	}
	run.prover = confirm.NewProver(m, e.solver, env.Focus != nil || env.Question != nil)
	run.exit = &ending{Machine: m.Fork(m.State), roots: []guards.Term{run.result}}
	return run, nil
}

// An Outcome is what a run leaves for the rest of the analysis.
type Outcome struct {
	// Summary is nil under a focus or a question, and with [Env.NoSummary].
	Summary *summaries.Summary
	// Answer is that to the question, if there was one.
	Answer confirm.Answer
	// Confirmed is empty.
	//
	// Deprecated: see [Executor.Defer].
	Confirmed []uint64
	// Checked names the callee of each call whose NULL result the function tests for.
	Checked []string
	// Members is empty.
	//
	// Deprecated: what functions do with members is inferred before they run.
	Members ownership.MemberUse
	// Globals lists the symbols whose definitions the run has looked at.
	Globals []*link.Symbol
	// Audited has the outcome of each audit, unless the run is for a finding or a question.
	Audited []confirm.Audited
	// Undecided is set if the solver's budget ran out on some question.
	Undecided bool
	Queries   guards.Stats
	Nodes     int
	Limits    history.Tally
}

// Finish ends a run, once the checkers have asked their questions.
func (e *Executor) Finish(run *Run) Outcome {
	x := run.x
	var out Outcome
	switch {
	case x.env.Question != nil:
		out.Answer = run.prover.Answer(x.env.Question.Entry, x.meetings, run.entry)
	case x.env.Focus == nil:
		if out.Checked = run.checkedCalls(); !x.env.NoSummary {
			out.Summary = x.calls.Extract(e.solver, run.result, run.returns)
		}
		out.Audited = run.audit()
	case x.env.Focus.IsForAudits():
		out.Audited = run.audit()
	}
	out.Undecided = run.prover.Undecided()
	for _, c := range x.Globals {
		out.Globals = append(out.Globals, c.Symbol)
	}
	out.Queries, out.Nodes, out.Limits = e.solver.Stats(), e.b.Len(), x.Tally()
	return out
}

func (r *Run) checkedCalls() (callees []string) {
	tested := map[history.Site]bool{}
	for _, t := range r.x.Tests {
		if t.Origin != nil && !t.Used && t.Origin.Act == history.Called && !tested[t.Origin.Site] {
			tested[t.Origin.Site] = true
			callees = append(callees, t.Origin.Text)
		}
	}
	return callees
}

// Candidate returns a witness in the form in which saturnish's own driver confirms it.
func (*Executor) Candidate(run *Run, w *Witness) confirm.Candidate {
	e, v := w.Event, w.verdict
	c := confirm.Candidate{
		Trace: w.trace, Condition: w.Condition, Doubt: v.Doubt, Open: v.Open, Plain: v.Plain, Loses: e.Kind == Lose, AtExit: e.Kind == Lose && e.Loss == Returning, Debt: e.debt,
		Subject: e.Subject, Source: e.Origin.Callee + e.Origin.Text, Sink: e.Action.Text,
	}
	if e.Kind == Lose || e.Kind == Abandon {
		c.Lost = e.lostBlock()
	}
	if e.Kind == Overrun {
		c.Extent = new(e.Overrun.Extent)
	}
	if e.Subject == e.trail.Member && e.trail.Arg == "" {
		c.Subject = "" // fingerprints were fixed before members had names
	}
	if e.Kind != Abandon && (!v.Doubt.Stands() || v.Needs != guards.True || run.x.Func.Decl.Static) {
		c.Entry = run.entry(v)
	}
	if e.Kind == Lose && (e.origin != nil || e.Loss == Returning) && (!v.Doubt.Stands() || v.Needs != guards.True) {
		c.FindWays = func() []history.Way { return run.ways(e) }
	}
	if c.Entry != nil {
		// The way to an allocation has no bearing on the way to an exit.
		c.Entry.Combined = v.Combined && e.Kind != Lose
	}
	return c
}

// entry returns what a verdict asks of the function's callers, or nil if they have no say.
func (r *Run) entry(v *confirm.Verdict) *confirm.Entry {
	conditions := r.x.calls.Conditions(v.Paths, v.Needs)
	if conditions == nil {
		return nil
	}
	return &confirm.Entry{Conditions: conditions, Unproven: v.Needs != guards.True, Members: v.Members}
}
