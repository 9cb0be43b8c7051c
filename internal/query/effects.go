package query

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/engine/memory"
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/ir/shape"
)

// This file words what applying a summary has done to a machine.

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
			told = append(told, Effect{e.what, w.when(e.guard, given)})
		}
	}
	return told
}

// when is condition. For what hangs on the function's inner choices, which callers cannot
// see, it tells what they can: the result that comes with it.
func (w *watch) when(g, given guards.Guard) string {
	text := w.condition(g, given)
	if !strings.HasPrefix(text, complicated) {
		return text
	}
	var values []string
	covered := guards.False
	for _, r := range w.returned {
		if r.what != computed && w.possible(r.guard, given) && !w.possible(w.m.B.And(r.guard, given), g.Not()) {
			values, covered = append(values, r.what), w.m.B.Or(covered, r.guard)
		}
	}
	if len(values) == 0 || w.possible(w.m.B.And(g, given), covered.Not()) {
		return text
	}
	return "it returns " + strings.Join(values, " or ")
}

// results lists what the function returns, and from then on lets conditions speak of that.
func (w *watch) results(result guards.Term, returns guards.Guard) []Effect {
	var all effects
	if result != 0 {
		w.values(result, w.f.Type().Inner(), returns, func(what string, g guards.Guard) { all.add(w.m.B, what, g) })
	}
	slices.SortStableFunc(all, func(a, b guarded) int { return cmp.Compare(w.firstReturn(a.what), w.firstReturn(b.what)) })
	told := w.tell(all, returns)
	w.returned = all
	return told
}

// firstReturn returns the first line that returns a value in just these words, or else the function's last.
func (w *watch) firstReturn(value string) int32 {
	line := w.m.Body.End.Line
	for _, b := range w.m.Body.Blocks {
		if last := &b.Instrs[len(b.Instrs)-1]; last.Op == ir.Return && last.Text == "return "+value {
			line = min(line, last.Pos.Line)
		}
	}
	return line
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
	for _, t := range w.m.Touches {
		if c := t.Cell.Whole(); !t.Write && c.Interface && (c.Kind != memory.Global || c.Symbol.Decl.Kind == ir.Variable) {
			name, _ := w.lvalue(t.Cell, t.Off, t.Size)
			all.add(w.m.B, name, guards.True)
		}
	}
	// Library functions and copies read through pointers without loading any one scalar.
	for _, u := range w.m.Uses {
		needed := u.Trail != nil && u.Trail.Last().Act == history.Needed
		written := slices.ContainsFunc(w.m.Written, func(write memory.Write) bool { return write.Cell == u.Cell })
		if name, ok := w.theirs(u.Cell); ok && (needed && !written || w.isCopied(u.Cell)) {
			all.add(w.m.B, "*"+name, guards.True)
		}
	}
	return w.tell(all, guards.True)
}

func (w *watch) isCopied(source *memory.Cell) bool {
	return slices.ContainsFunc(w.m.Cells[1:], func(c *memory.Cell) bool {
		return slices.ContainsFunc(c.Layers(), func(l memory.Layer) bool { return l.Source == source })
	})
}

func (w *watch) allocates(returns guards.Guard) []Effect {
	var all effects
	for _, a := range w.m.Allocations {
		what := cmp.Or(a.Cell.Family, "memory")
		allocator, line := w.allocation(a.Cell)
		if allocator != "" {
			what += " by " + allocator + "()"
		}
		all.add(w.m.B, fmt.Sprintf("%s at line %d", what, line), w.m.B.And(a.Cell.Born, a.Cell.Released.Not()))
	}
	return w.tell(all, returns)
}

func (w *watch) frees(returns guards.Guard) []Effect {
	b := w.m.B
	told := []Effect{}
	for _, c := range w.m.Cells[1:] {
		if name, ok := w.theirs(c); ok && c.Kind != memory.Element && w.possible(c.Released, returns) {
			// That NULL is not freed goes without saying.
			told = append(told, Effect{name, w.when(c.Released, b.And(returns, b.IsZero(c.Term).Not()))})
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
	for _, share := range w.m.Shares {
		if c := share.Cell.Whole(); c.Interface && w.mayHoldPointers(c) {
			all.add(b, "the pointers in "+w.object(c)+", where they cannot be followed", share.Guard)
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

// mayHoldPointers reports whether the type of the caller's memory allows for pointers in it, as that of a string does not.
func (w *watch) mayHoldPointers(c *memory.Cell) bool {
	_, t, isVariable := w.variableOf(c)
	if !isVariable {
		_, pointer := w.entryValue(c)
		t = pointer.Inner()
	}
	return t.Size == 0 || t.HasPointers()
}

// stores visits the scalars stored in the caller's memory and in new blocks.
func (w *watch) stores(visit func(holder *memory.Cell, slot memory.Slot, place string, t shape.Type)) {
	for _, c := range w.m.Cells[1:] {
		for _, slot := range w.m.Slots(c) {
			if c.Interface {
				place, t := w.lvalue(c, slot.Off, slot.Size)
				visit(c, slot, place, t)
			} else if c.Kind == memory.Heap {
				_, line := w.allocation(c)
				visit(c, slot, fmt.Sprint("the new memory from line ", line), shape.None)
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
