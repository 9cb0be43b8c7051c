package query

import (
	"cmp"
	"fmt"
	"slices"
	"sort"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/engine/memory"
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/ir/shape"
	"github.com/saturnish/saturnish/internal/link"
	"github.com/saturnish/saturnish/memmodel"
	"github.com/saturnish/saturnish/summaries"
)

// A watch looks on while the memory model executes one function.
type watch struct {
	*Program
	f      *link.Symbol
	m      *memory.Machine
	solver *guards.Solver
	value  func(ir.Operand) guards.Term
	// body is set if m has only applied the function's summary. It has the words of the function itself.
	body     *vocabulary
	returned effects // the values of that summary's result

	steps    []executed
	rough    *ir.Instr    // the first call whose effect is only roughly known
	uses     int          // how many of the machine's are in crashed
	crashed  guards.Guard // a NULL from outside has been dereferenced
	branches int          // how many of the machine's are in texts
	texts    map[guards.Guard]string
	told     map[guards.Guard]told
	tested   map[*ir.Instr]guards.Guard
}

func (p *Program) newWatch(f *link.Symbol, m *memory.Machine) *watch {
	m.Watched = true
	return &watch{
		Program: p, f: f, m: m, solver: guards.NewSolver(m.B),
		texts: map[guards.Guard]string{}, told: map[guards.Guard]told{}, tested: map[*ir.Instr]guards.Guard{},
	}
}

// An executed is an instruction, with how many terms, writes and touches there were before it.
type executed struct {
	in                     *ir.Instr
	terms, writes, touches int
	callsBody              bool
}

// execute runs f, and calls visit before each instruction. If a run is given up and
// tried again with fewer rounds of its loops, reset is called in between.
func (p *Program) execute(f *link.Symbol, reset func(), visit func(*watch, point)) (w *watch, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("internal error: %v", cause)
		}
		if err != nil {
			err = fmt.Errorf("%s:%d: %s() cannot be analysed: %w", fileOf(f), f.Start.Line, f.Name(), err)
		}
	}()
	env := p.analysis.Env(f)
	env.Watch = func(m *memory.Machine, block, index int, value func(ir.Operand) guards.Term) {
		if w == nil || w.m != m {
			w = p.newWatch(f, m)
			reset()
		}
		w.value = value
		w.judgeCall()
		visit(w, point{block, index})
		w.steps = append(w.steps, executed{in: m.At, terms: m.B.Len(), writes: len(m.Written), touches: len(m.Touches)})
	}
	summaryOf := env.Summary
	env.Summary = func(callee *link.Symbol) (*summaries.Summary, bool) {
		s, recursive := summaryOf(callee)
		if model, _ := p.library.Model(callee); model == nil && w != nil {
			w.steps[len(w.steps)-1].callsBody = true
			if w.rough == nil && (s == nil || s.Abstracted()) {
				w.rough = w.m.At
			}
		}
		return s, recursive
	}
	_, err = new(memmodel.Executor).Execute(env, f)
	return w, err
}

// path returns the guard of the runs that come here. The machine's own also has those that
// dereferenced a NULL from outside, since a checker wants to see them meet a later test.
func (w *watch) path() guards.Guard {
	b := w.m.B
	for _, u := range w.m.Uses[w.uses:] {
		if u.Strictness == memory.Dereferenced && !u.NonNull {
			w.crashed = b.Or(w.crashed, b.And(u.Guard, b.IsZero(u.Cell.Term)))
		}
	}
	w.uses = len(w.m.Uses)
	return b.And(w.m.Guard(), w.crashed.Not())
}

// maker returns the instruction during which a term was made, or nil.
func (w *watch) maker(t guards.Term) *ir.Instr {
	i := sort.Search(len(w.steps), func(i int) bool { return w.steps[i].terms > int(t) })
	if i == 0 {
		return nil
	}
	return w.steps[i-1].in
}

func (w *watch) solve(g guards.Guard) guards.Answer {
	switch {
	case g == guards.False:
		return guards.Unsatisfiable
	case w.solver.Stats().Work > maxSolverWork:
		return guards.Undecided
	}
	return w.solver.Solve(g)
}

// possible reports whether g and h may hold together. What cannot be decided may.
func (w *watch) possible(g, h guards.Guard) bool {
	return w.solve(w.m.B.And(g, h)) != guards.Unsatisfiable
}

// assumptions lists, in words, what the memory model has taken for granted so far.
func (w *watch) assumptions() []string {
	m := w.m
	var notes []string
	if w.possible(m.Guard(), m.Beyond) {
		notes = append(notes, "a loop may run more often than it was followed (--unroll)")
	}
	if w.possible(m.Guard(), m.Resumed) {
		notes = append(notes, "setjmp may return again")
	}
	if in := w.rough; in != nil {
		notes = append(notes, fmt.Sprintf("the effect of %s() at line %d is known only in part", in.Call.Callee, in.Pos.Line))
	} else if w.approximated(history.Capped) || w.solver.Stats().Work > maxSolverWork {
		notes = append(notes, "the function is too complex to follow exactly")
	}
	if a, b := w.takenApart(); a != nil {
		notes = append(notes, fmt.Sprintf("%s and %s are taken not to overlap", w.object(a), w.object(b)))
	}
	return notes
}

// judgeCall notes if the instruction that has just run is a call that unknown code may take
// part in, or whose callee may have read or overwritten its own store through another pointer.
func (w *watch) judgeCall() {
	if w.rough != nil || len(w.steps) == 0 {
		return
	}
	m, s := w.m, w.steps[len(w.steps)-1]
	if s.in.Op != ir.Call {
		return
	}
	unknown := s.in.A.Kind != ir.SymbolAddr && w.approximated(history.UnknownCode) || shape.Of(w.f.Unit.Unit, s.in.Call.Type).TakesFunction()
	if unknown || s.callsBody && collides(m.Written[s.writes:], m.Touches[s.touches:]) {
		w.rough = s.in
	}
}

// collides reports whether a call writes a part of the caller's memory that it also accesses otherwise.
func collides(writes []memory.Write, touches []memory.Touch) bool {
	for i, write := range writes {
		overlaps := func(c *memory.Cell, lo, hi int64) bool {
			return c.Whole() == write.Cell.Whole() && (c != write.Cell || lo < write.Hi && write.Lo < hi)
		}
		if slices.ContainsFunc(writes[:i], func(other memory.Write) bool { return overlaps(other.Cell, other.Lo, other.Hi) }) ||
			slices.ContainsFunc(touches, func(t memory.Touch) bool { return !t.Write && overlaps(t.Cell, t.Off, t.Off+t.Size) }) {
			return true
		}
	}
	return false
}

// takenApart returns two cells that could be the same memory, of which the first was written.
func (w *watch) takenApart() (written, other *memory.Cell) {
	reachable := func(c *memory.Cell) bool {
		return !c.Private() && (c.Kind != memory.Global || c.Symbol.AddressTaken || !c.Symbol.Decl.Static) || w.m.Fate(c).Escaped != guards.False
	}
	type access struct {
		cell *memory.Cell
		size int64
	}
	var writes, all []access
	add := func(list []access, a access) []access {
		if !reachable(a.cell) || slices.Contains(list, a) || len(list) == maxPointers {
			return list
		}
		return append(list, a)
	}
	for _, write := range w.m.Written {
		writes = add(writes, access{write.Cell.Whole(), cmp.Or(write.Size, write.Hi-write.Lo)})
	}
	all = slices.Clone(writes)
	for _, t := range w.m.Touches {
		all = add(all, access{t.Cell.Whole(), t.Size})
	}
	for _, a := range writes {
		for _, b := range all {
			// Scalars of different sizes do not share memory, unless one is a character.
			sizes := a.size == b.size || min(a.size, b.size) == 1 || max(a.size, b.size) > int64(w.m.PtrBits/8)
			old := func(x, y *memory.Cell) bool { return x.Symbolic() && (!y.Private() || !x.Interface) }
			if a.cell != b.cell && sizes && (old(a.cell, b.cell) || old(b.cell, a.cell)) {
				return a.cell, b.cell
			}
		}
	}
	return nil, nil
}

// approximated reports whether the function's own run has made an approximation of this kind so far.
func (w *watch) approximated(reason history.Reason) bool {
	return slices.ContainsFunc(w.m.Marks(), func(m *history.Mark) bool { return m.Reason == reason && !m.Inherited })
}
