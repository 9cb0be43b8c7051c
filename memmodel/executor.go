package memmodel

import (
	"errors"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/engine/memory"
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/link"
	"github.com/saturnish/saturnish/summaries"
)

// An Env is the rest of the program, as one function sees it. Whatever a run
// learns of other functions, it learns through these.
type Env struct {
	Program *link.Program
	Unroll  int
	// MayDefer is set if all calls of the function are in sight, and will apply its summary.
	MayDefer bool
	// Summary returns a callee's summary, or nil. Recursive says that it is missing
	// because the callee is on a cycle of calls with this function.
	Summary func(callee *link.Symbol) (s *summaries.Summary, recursive bool)
	// Body returns the code of a callee that is to be inlined.
	Body func(callee *link.Symbol) *ir.Func
	// Callees returns the known targets of an indirect call, and whether there may be others.
	Callees func(in *link.Symbol, block, index int) (targets []*link.Symbol, open bool)
	// Watch, if set, is called before each instruction of the function itself.
	Watch func(m *memory.Machine, block, index int, value func(ir.Operand) guards.Term)
}

// An Executor runs functions one after another, reusing its memory. A Run is valid until the next.
type Executor struct {
	b      *guards.Builder
	solver *guards.Solver
}

// Execute runs f. It fails if f is too large even with its loops unrolled once.
func (e *Executor) Execute(env *Env, f *link.Symbol) (*Run, error) {
	run, err := e.attempt(env, f, env.Unroll)
	if err != nil && env.Unroll > 1 {
		return e.attempt(env, f, 1)
	}
	return run, err
}

func (e *Executor) attempt(env *Env, f *link.Symbol, unroll int) (run *Run, err error) {
	if e.b == nil {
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
	x := &execution{
		Machine: m, env: env, calls: summaries.NewCaller(m, env.MayDefer), unroll: unroll,
		nulls: map[nullKey]guards.Term{}, opaque: map[opaqueKey]guards.Term{},
		members: members{usages: map[*memory.Cell]usage{}},
	}
	run = &Run{x: x, solver: e.solver}
	for i, reg := range m.Body.Params {
		run.params = append(run.params, m.NewParam(i, &m.Body.Regs[reg]))
	}
	varargs := m.NewParam(len(run.params), &ir.Var{Name: "...", Bits: m.PtrBits, Pointer: true})
	if run.result, run.returns = x.run(f, m.Body, run.params, varargs); run.returns {
		run.returns = m.Guard() != guards.False
	}
	run.exit = m.Fork(m.State)
	return run, nil
}

// An Outcome is what a run leaves for the rest of the analysis.
type Outcome struct {
	Summary *summaries.Summary
	// Confirmed lists the deferred findings of callees that this function can bring about.
	Confirmed []uint64
	// Checked names the callee of each call whose NULL result the function tests for.
	Checked []string
	Members history.MemberUse
	// Globals lists the symbols whose definitions the run has looked at.
	Globals []*link.Symbol
	// Undecided is set if the solver's budget ran out on some question.
	Undecided bool
	Queries   guards.Stats
	Nodes     int
	Limits    history.Tally
}

// Defer leaves the function's finding with this number to its callers, if they are
// all known and have a say in it. It reports whether it did.
func (e *Executor) Defer(run *Run, id uint64, w *Witness) bool {
	return run.x.calls.Defer(id, w.general)
}

// Finish ends a run, once the checkers have asked their questions.
func (e *Executor) Finish(run *Run) Outcome {
	x := run.x
	out := Outcome{Confirmed: x.calls.Confirm(e.solver), Undecided: run.undecided, Members: run.memberUse()}
	tested := map[history.Site]bool{}
	for _, t := range x.Tests {
		if t.Origin != nil && !t.Used && t.Origin.Act == history.Called && !tested[t.Origin.Site] {
			tested[t.Origin.Site] = true
			out.Checked = append(out.Checked, t.Origin.Text)
		}
	}
	out.Summary = x.calls.Extract(e.solver, run.result, run.returns)
	for _, c := range x.Globals {
		out.Globals = append(out.Globals, c.Symbol)
	}
	out.Queries, out.Nodes, out.Limits = e.solver.Stats(), e.b.Len(), x.Tally()
	return out
}
