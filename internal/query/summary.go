package query

import (
	"fmt"
	"slices"
	"strings"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/engine/memory"
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/ir/shape"
	"github.com/saturnish/saturnish/internal/link"
)

// A Summary tells what a function does for its callers. Parameters and what they
// lead to are named as they are at entry.
type Summary struct {
	Version  int    `json:"version"`
	Function string `json:"function"`
	File     string `json:"file,omitempty"`
	Line     int    `json:"line,omitempty"`
	// Model is the description that callers use instead of the function's body.
	Model string `json:"model,omitempty"`

	Returns   []Effect `json:"returns"`
	Allocates []Effect `json:"allocates"`
	Frees     []Effect `json:"frees"`
	Keeps     []Effect `json:"keeps"`
	Needs     []Effect `json:"needs_non_null"`
	Reads     []Effect `json:"reads"`
	Writes    []Effect `json:"writes"`
	NoReturn  []Effect `json:"does_not_return"`
	Notes     []string `json:"notes"`
}

// An Effect is one thing that a function does, and when; the condition is empty for always.
type Effect struct {
	What string `json:"what"`
	When string `json:"condition"`
}

func newSummary(f *link.Symbol) *Summary {
	none := []Effect{}
	return &Summary{version, f.Name(), "", 0, "", none, none, none, none, none, none, none, none, []string{}}
}

// Summary tells what the function NAME or FILE:NAME does.
func (p *Program) Summary(name string) (*Summary, error) {
	f, err := p.function(name)
	if err != nil {
		return p.librarySummary(name, err)
	}
	var results effects
	returns := guards.False
	reset := func() { results, returns = nil, guards.False }
	w, err := p.execute(f, reset, func(w *watch, _ point) {
		if m := w.m; m.At.Op == ir.Return {
			returns = m.B.Or(returns, m.Guard())
			if m.At.A.Kind != ir.None {
				result := w.value(m.At.A)
				w.value = nil // the locals are about to end
				w.values(result, typeOf(f).Inner(), m.Guard(), func(what string, g guards.Guard) { results.add(m.B, what, g) })
			}
		}
	})
	if err != nil {
		return nil, err
	}
	w.value = nil
	s := newSummary(f)
	s.File, s.Line = fileOf(f), int(f.Start.Line)
	_, s.Model = p.library.Model(f)
	s.Returns, s.Needs, s.Reads = w.tell(results, returns), w.needs(), w.reads()
	if w.possible(returns, guards.True) {
		s.Allocates, s.Frees, s.Keeps, s.Writes = w.allocates(returns), w.frees(returns), w.keeps(returns), w.writes(returns)
		s.Notes = append(s.Notes, w.assumptions()...)
	}
	// A path that stays in a loop beyond the rounds that are followed is not known to stay for ever.
	if stops := w.m.B.And(returns.Not(), w.m.Beyond.Not()); !w.possible(returns, guards.True) {
		s.NoReturn = []Effect{{}}
	} else if w.possible(stops, guards.True) {
		s.NoReturn = []Effect{{When: w.condition(stops, w.m.Beyond.Not())}}
	}
	return s, nil
}

// librarySummary answers for a function that the program only calls, if it has a model.
func (p *Program) librarySummary(name string, notFound error) (*Summary, error) {
	f := p.analysis.Program.Lookup(name)
	if f == nil || f.Decl.Kind != ir.Function || f.HasBody() && !f.System {
		return nil, notFound
	}
	s := newSummary(f)
	if _, s.Model = p.library.Model(f); s.Model == "" {
		return nil, notFound
	}
	return s, nil
}

type guarded struct {
	what  string
	guard guards.Guard
}

// effects lists each thing once, in the order of first mention.
type effects []guarded

func (e *effects) add(b *guards.Builder, what string, g guards.Guard) {
	if i := slices.IndexFunc(*e, func(old guarded) bool { return old.what == what }); i >= 0 {
		(*e)[i].guard = b.Or((*e)[i].guard, g)
	} else {
		*e = append(*e, guarded{what, g})
	}
}

func (w *watch) tell(all effects, given guards.Guard) []Effect {
	told := []Effect{}
	for _, e := range all {
		if w.possible(e.guard, given) {
			told = append(told, Effect{e.what, w.condition(e.guard, given)})
		}
	}
	return told
}

// values names what v may be where given holds.
func (w *watch) values(v guards.Term, t shape.Type, given guards.Guard, visit func(what string, g guards.Guard)) {
	b := w.m.B
	if t.Kind == ir.Pointer || b.Term(v).Traits&guards.Pointer != 0 {
		for _, c := range w.choices(v, given, t.Inner()) {
			switch {
			case c.Kind == kindHeap:
				c.Name = "new " + strings.Replace(c.Name, "heap at", "memory from", 1)
			case t.Kind == ir.Integer && c.cell.Cell == nil && c.Kind != kindDangling:
				c.Name = fmt.Sprint(c.cell.Off)
			case c.Name == unknownTarget.Name:
				c.Name = computed
			}
			visit(strings.Replace(c.Name, fromCaller, "", 1), b.And(given, c.guard))
		}
		return
	}
	w.numbers(v, t, given, maxTermDepth, visit)
}

func (w *watch) numbers(v guards.Term, t shape.Type, given guards.Guard, depth int, visit func(what string, g guards.Guard)) {
	b := w.m.B
	if n := b.Term(v); n.Op == guards.Ite && depth > 0 {
		w.numbers(n.X, t, b.And(given, n.G), depth-1, visit)
		w.numbers(n.Y, t, b.And(given, n.G.Not()), depth-1, visit)
		return
	}
	s := speller{watch: w, unsigned: t.Kind == ir.Integer && !t.Signed}
	if text := s.term(v, maxTermDepth); !s.failed && (t.Kind != ir.Float || b.Term(v).Op == guards.Var) {
		visit(text, given)
	} else {
		visit(computed, given)
	}
}

const computed = "a computed value"

// theirs reports whether c is the caller's pointer or handle, and names it.
func (w *watch) theirs(c *memory.Cell) (string, bool) {
	if c = c.Whole(); !c.Interface || c.Kind == memory.Global {
		return "", false
	}
	name, _ := w.entryValue(c)
	return name, !strings.HasPrefix(name, "(")
}

func (w *watch) needs() []Effect {
	b := w.m.B
	var all effects
	for _, u := range w.m.Uses {
		name, ok := w.theirs(u.Cell)
		if ok && u.Strictness == memory.Dereferenced && !u.NonNull && w.possible(u.Guard, b.IsZero(u.Cell.Term)) {
			all.add(b, name, u.Guard)
		}
	}
	return w.tell(all, guards.True)
}

func (w *watch) reads() []Effect {
	var all effects
	written := map[memory.Touch]guards.Guard{}
	for _, t := range w.m.Touches {
		place, when := memory.Touch{Cell: t.Cell, Off: t.Off, Size: t.Size}, w.m.B.And(t.Path, t.Guard)
		switch c := t.Cell.Whole(); {
		case !c.Interface || c.Kind == memory.Global && c.Symbol.Decl.Kind != ir.Variable:
		case t.Write:
			written[place] = w.m.B.Or(written[place], when)
		case w.possible(when, written[place].Not()):
			name, _ := w.lvalue(t.Cell, t.Off, t.Size)
			all.add(w.m.B, name, guards.True)
		}
	}
	// Library functions and copies read through pointers without loading any one scalar.
	for _, u := range w.m.Uses {
		if name, ok := w.theirs(u.Cell); ok && u.Trail != nil && (u.Trail.Last().Act == history.Needed || u.At.Op == ir.Copy) &&
			!slices.ContainsFunc(w.m.Written, func(write memory.Write) bool { return write.Cell == u.Cell }) {
			all.add(w.m.B, "*"+name, guards.True)
		}
	}
	return w.tell(all, guards.True)
}

func (w *watch) allocates(returns guards.Guard) []Effect {
	var all effects
	for _, a := range w.m.Allocations {
		what := a.Cell.Family
		if what == "" {
			what = "memory"
		}
		if a.At.Call != nil {
			what += " by " + a.At.Call.Callee + "()"
		}
		all.add(w.m.B, fmt.Sprintf("%s at line %d", what, a.At.Pos.Line), w.m.B.And(a.Cell.Born, a.Cell.Released.Not()))
	}
	return w.tell(all, returns)
}

func (w *watch) frees(returns guards.Guard) []Effect {
	b := w.m.B
	told := []Effect{}
	for _, c := range w.m.Cells[1:] {
		if name, ok := w.theirs(c); ok && c.Kind != memory.Element && w.possible(c.Released, returns) {
			// That NULL is not freed goes without saying.
			told = append(told, Effect{name, w.condition(c.Released, b.And(returns, b.IsZero(c.Term).Not()))})
		}
	}
	return told
}

// keeps lists the caller's pointers that are left in memory which outlives the call.
func (w *watch) keeps(returns guards.Guard) []Effect {
	b := w.m.B
	var all effects
	for _, c := range w.m.Cells[1:] {
		if name, ok := w.theirs(c); ok && c.Kind != memory.Element && b.Term(c.Term).Traits&guards.Pointer != 0 {
			all.add(b, name+", where it cannot be followed", w.m.Fate(c).Escaped)
		}
	}
	w.stores(func(holder *memory.Cell, slot memory.Slot, place string, _ shape.Type) {
		for _, t := range w.m.AllTargets(slot.Value) {
			if !slot.Pointer || t.Cell == nil || t.Cell.Whole().Parent == holder && t.Cell.Whole().Off == slot.Off {
				continue
			}
			if name, ok := w.theirs(t.Cell); ok && holder.Kind == memory.Heap {
				all.add(b, name+", in "+place, b.And(t.Guard, b.And(holder.Born, holder.Released.Not())))
			} else if ok {
				all.add(b, name+", in "+place, t.Guard)
			}
		}
	})
	return w.tell(all, returns)
}

// stores visits the scalars stored in the caller's memory and in new blocks.
func (w *watch) stores(visit func(holder *memory.Cell, slot memory.Slot, place string, t shape.Type)) {
	for _, c := range w.m.Cells[1:] {
		for _, slot := range w.m.Slots(c) {
			if c.Interface {
				place, t := w.lvalue(c, slot.Off, slot.Size)
				visit(c, slot, place, t)
			} else if c.Kind == memory.Heap {
				visit(c, slot, fmt.Sprint("the new memory from line ", w.allocation(c).Pos.Line), shape.None)
			}
		}
	}
}

func (w *watch) writes(returns guards.Guard) []Effect {
	b := w.m.B
	var all effects
	w.stores(func(holder *memory.Cell, slot memory.Slot, place string, t shape.Type) {
		if holder.Interface {
			w.values(slot.Value, t, returns, func(what string, g guards.Guard) {
				if what == computed {
					all.add(b, place, g)
				} else if what != place {
					all.add(b, place+" = "+what, g)
				}
			})
		}
	})
	for _, c := range w.m.Cells[1:] {
		for _, l := range c.Layers() {
			if c.Interface && !l.Implied && l.Zeroes() {
				all.add(b, "zeros into "+w.object(c), l.Guard)
			} else if c.Interface && !l.Implied {
				all.add(b, "into "+w.object(c), l.Guard)
			}
		}
	}
	for _, clobber := range w.m.GlobalClobbers {
		all.add(b, "perhaps any global, by code that is not followed", clobber.Guard)
	}
	return w.tell(all, returns)
}
