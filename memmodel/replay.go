package memmodel

import (
	"slices"
	"strings"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/engine/memory"
	"github.com/saturnish/saturnish/internal/ir"
)

// A reference is a register or slot that points to a private cell on the path being replayed.
type reference struct {
	memory.Change
	to *memory.Cell
}

// A replay follows the references along the path of the solver's model.
type replay struct {
	*Run
	references []reference // oldest first
	gone       map[*memory.Cell]bool
}

// replay finds where, in the current model, the block's last reference goes. It
// returns the event and the guard of that place.
func (r *Run) replay(a memory.Allocation) (Event, guards.Guard) {
	m := r.exit
	p := &replay{Run: r, gone: map[*memory.Cell]bool{}}
	e := Event{Kind: Lose, Loss: NeverStored, cell: a.Cell, origin: a.Cell.Origin, at: a.At, repeated: a.InLoop, start: a.Seq, seq: a.Seq}
	place, reachable := a.Cell.Born, false
	for _, c := range m.Changes {
		if !r.solver.Holds(c.Guard) {
			continue
		}
		name, handle := "", ""
		if reachable {
			name, handle = p.name(a.Cell, 0), p.handle(a.Cell)
		}
		p.apply(c)
		if c.Seq < a.Seq {
			continue
		}
		was := reachable
		if reachable = p.reaches(a.Cell, map[*memory.Cell]bool{}); was && !reachable {
			e.Subject, e.handle, e.at, e.seq, e.late, place = name, handle, c.At, c.Seq, c.Late, c.Guard
			switch {
			case c.At.Op == ir.Forget || c.At.Op == ir.Declare || c.Ends && p.pointee(c.Value).Kind == memory.Local:
				e.Loss = LeavingScope
			case c.Ends:
				e.Loss = HolderFreed
			default:
				e.Loss = Overwritten
			}
		}
	}
	if reachable {
		i := slices.IndexFunc(r.x.exits, func(x exit) bool { return r.solver.Holds(x.guard) })
		if i < 0 { // a loop that never ends may yet come back to it
			return Event{}, guards.True
		}
		e.handle = p.handle(a.Cell)
		e.Subject, e.Loss, e.at, e.seq, place = p.name(a.Cell, 0), Returning, r.x.exits[i].at, m.Now(), r.x.exits[i].guard
	}
	if e.trail = m.There(e.at, history.Lost, e.Subject); e.at.Op == ir.Call && e.Loss != NeverStored {
		e.trail.Arg = e.at.Call.Callee
	}
	return e, place
}

func (p *replay) apply(c memory.Change) {
	if c.Ends {
		p.gone[p.pointee(c.Value)] = true
		return
	}
	p.references = slices.DeleteFunc(p.references, func(old reference) bool { return old.Holder == c.Holder && old.Off == c.Off })
	if to := p.pointee(c.Value); to != nil && to.Private() {
		p.references = append(p.references, reference{c, to})
	}
}

func (p *replay) pointee(v guards.Term) *memory.Cell {
	if v == 0 {
		return nil
	}
	for _, t := range p.x.AllTargets(v) {
		if t.Cell != nil && p.solver.Holds(t.Guard) {
			return t.Cell.Whole()
		}
	}
	return nil
}

func (p *replay) reaches(c *memory.Cell, seen map[*memory.Cell]bool) bool {
	seen[c] = true
	return slices.ContainsFunc(p.references, func(ref reference) bool {
		h := ref.Holder
		return ref.to == c && (h == nil || !p.gone[h] && (h.Kind != memory.Heap || !seen[h] && p.reaches(h, seen)))
	})
}

// name returns how the source can refer to c: by a variable, or else by the oldest reference that it still has.
func (p *replay) name(c *memory.Cell, depth int) string {
	const maxNameDepth = 4
	switch {
	case c.Var != nil:
		return c.Var.Name
	case c.Symbol != nil:
		return c.Symbol.Name()[strings.LastIndexByte(c.Symbol.Name(), '.')+1:]
	}
	if i := slices.IndexFunc(p.references, func(ref reference) bool { return ref.to == c && ref.Holder == nil }); i >= 0 {
		return *p.references[i].Name
	}
	for _, ref := range p.references {
		if ref.to != c || ref.Holder == c || p.gone[ref.Holder] || depth > maxNameDepth {
			continue
		}
		if ref.Name != nil && ref.At.Op == ir.Store {
			return *ref.Name
		}
		// A callee or a copy stored it, so only the member's name is of use here.
		holder, member := p.name(ref.Holder.Whole(), depth+1), ""
		if ref.Name != nil {
			member = lastMember(*ref.Name)
		}
		direct := ref.Holder.Kind == memory.Local || ref.Holder.Kind == memory.Global
		switch {
		case holder == "":
		case member == "" && direct:
			return holder
		case member == "":
			return "*" + holder
		case direct:
			return holder + "." + member
		default:
			return holder + "->" + member
		}
	}
	return ""
}

// handle is name without the variables that cannot release a block: cursors into it, and pointers to const.
func (p *replay) handle(c *memory.Cell) string {
	isView := func(ref reference) bool {
		return ref.Holder == nil && (p.isReadOnly(*ref.Name) || !slices.ContainsFunc(p.x.AllTargets(ref.Value), func(t memory.Target) bool {
			return t.Cell == ref.to && t.Off == 0 && p.solver.Holds(t.Guard)
		}))
	}
	if !slices.ContainsFunc(p.references, isView) {
		return ""
	}
	whole := *p
	whole.references = slices.DeleteFunc(slices.Clone(p.references), isView)
	return whole.name(c, 0)
}

func (p *replay) isReadOnly(variable string) bool {
	return slices.ContainsFunc(p.x.Body.Regs, func(v ir.Var) bool { return v.Name == variable && p.x.Func.Unit.Types[v.Type].ElemConst })
}

func lastMember(lvalue string) string {
	at := strings.LastIndexAny(lvalue, ">.")
	if at < 0 || strings.ContainsAny(lvalue[at:], "[]() ") {
		return ""
	}
	return lvalue[at+1:]
}
