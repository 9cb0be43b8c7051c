package memmodel

import (
	"slices"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/engine/memory"
)

// An edge is a pointer to a private cell at the function's exit.
type edge struct {
	holder *memory.Cell // nil for the result
	held   *memory.Cell
	guard  guards.Guard
	slot   memory.Slot
}

// An ending is a state in which blocks are counted: the exit, or the head of a loop that never ends.
// It has a fork of the machine, so that listing events leaves the run as it is.
type ending struct {
	*memory.Machine
	roots []guards.Term // the result, or the variables that live on
	edges []edge
	plain *reachability // see held
}

func (end *ending) exitEdges() []edge {
	if end.edges != nil {
		return end.edges
	}
	end.edges = []edge{}
	add := func(holder *memory.Cell, s memory.Slot) {
		end.Held(s.Value, func(held *memory.Cell, when guards.Guard) {
			if held.Private() && held != holder {
				end.edges = append(end.edges, edge{holder, held, when, s})
			}
		})
	}
	for _, root := range end.roots {
		if root != 0 {
			add(nil, memory.Slot{Value: root})
		}
	}
	for _, c := range end.Cells[1:] {
		for _, s := range end.Slots(c) {
			add(c.Whole(), s)
		}
	}
	return end.edges
}

// reachability says when each private cell is still within someone's reach at the exit.
type reachability struct {
	*memory.Machine
	into     map[*memory.Cell][]edge
	guard    map[*memory.Cell]guards.Guard
	visiting map[*memory.Cell]bool
	cyclic   bool
	escaped  func(memory.Fate) guards.Guard
}

func (end *ending) reachability(escaped func(memory.Fate) guards.Guard) *reachability {
	re := &reachability{Machine: end.Machine, escaped: escaped, into: map[*memory.Cell][]edge{}, guard: map[*memory.Cell]guards.Guard{}}
	for _, e := range end.exitEdges() {
		re.into[e.held] = append(re.into[e.held], e)
	}
	// Each pass takes the last one's answers for the edges that close a cycle.
	const cyclePasses = 3
	for pass := 0; pass == 0 || re.cyclic && pass < cyclePasses; pass++ {
		re.visiting = map[*memory.Cell]bool{}
		for _, a := range re.Allocations {
			re.visit(a.Cell)
		}
	}
	return re
}

// held returns the reachability in which no escape counts.
func (end *ending) held() *reachability {
	if end.plain == nil {
		end.plain = end.reachability(func(memory.Fate) guards.Guard { return guards.False })
	}
	return end.plain
}

func (re *reachability) visit(c *memory.Cell) guards.Guard {
	if open, seen := re.visiting[c]; seen {
		re.cyclic = re.cyclic || open
		return re.guard[c]
	}
	re.visiting[c] = true
	g := re.Facts.Reduce(re.escaped(re.Fate(c)))
	for _, e := range re.into[c] {
		g = re.B.Or(g, re.B.And(e.guard, re.keeps(e.holder)))
	}
	re.guard[c], re.visiting[c] = g, false
	return g
}

// keeps returns when a holder keeps its contents within reach. One that has escaped
// does even if it is released: its contents may have been taken out unseen.
func (re *reachability) keeps(holder *memory.Cell) guards.Guard {
	if holder == nil {
		return guards.True
	}
	alive := re.Facts.Reduce(holder.Released).Not()
	if holder.Private() {
		alive = re.B.And(alive, re.visit(holder))
	}
	return re.B.Or(alive, re.Facts.Reduce(re.escaped(re.Fate(holder))))
}

// lost returns when c is allocated and out of reach at the exit. A block that
// another lost block still holds is part of that loss, not one of its own.
func (re *reachability) lost(c *memory.Cell) guards.Guard {
	b := re.B
	g := b.And(re.Facts.Reduce(c.Born), b.And(re.Facts.Reduce(c.Released).Not(), re.guard[c].Not()))
	for _, e := range re.into[c] {
		if h := e.holder; h != nil && h.Kind == memory.Heap && (h.ID < c.ID || !re.leadsTo(c, h, nil)) {
			g = b.And(g, b.And(e.guard, b.And(re.Facts.Reduce(h.Born), re.Facts.Reduce(h.Released).Not())).Not())
		}
	}
	return g
}

// exposed holds unless a block is put in the caller's memory and left there. Its loss implies that,
// but a solver would have to follow every later path to find out, and an interpreter has too many.
func (end *ending) exposed(a memory.Allocation) guards.Guard {
	b := end.B
	for i, store := range end.Changes {
		if store.Seq < a.Seq || store.Holder == nil || !store.Holder.Interface || store.Holder.Kind == memory.Element || store.Value == 0 {
			continue
		}
		targets := end.AllTargets(store.Value)
		at := slices.IndexFunc(targets, func(t memory.Target) bool { return t.Cell == a.Cell })
		if at < 0 {
			continue
		}
		exposed := b.Or(b.And(store.Guard, targets[at].Guard).Not(), store.Holder.Released)
		for _, later := range end.Changes[i+1:] {
			if later.Holder == store.Holder && later.Off == store.Off {
				exposed = b.Or(exposed, later.Guard)
			}
		}
		return exposed
	}
	return guards.True
}

func (re *reachability) leadsTo(from, to *memory.Cell, seen map[*memory.Cell]bool) bool {
	if seen == nil {
		seen = map[*memory.Cell]bool{}
	}
	seen[to] = true
	return slices.ContainsFunc(re.into[to], func(e edge) bool {
		return e.holder == from || e.holder != nil && !seen[e.holder] && re.leadsTo(from, e.holder, seen)
	})
}

// outliving lists the returns that leave the address of a local with the caller.
func (r *Run) outliving() []Event {
	if !r.returns {
		return nil
	}
	m := r.exit
	var events []Event
	add := func(local *memory.Cell, g guards.Guard, holder, member string) {
		for _, exit := range r.x.exits {
			events = append(events, r.event(Event{
				Kind: Outlive, Guard: m.B.And(exit.guard, m.When(g)), path: exit.guard, Subject: local.Var.Name, Inner: holder, Member: member,
				cell: local, origin: local.Origin, trail: m.There(exit.at, history.Left, holder), at: exit.at, seq: m.Now(),
			}))
		}
	}
	for _, kept := range m.Mementos {
		add(kept.Cell, kept.Guard, kept.By+"()", "")
	}
	for _, e := range r.exit.exitEdges() {
		if e.held.Kind != memory.Local || e.holder != nil && !e.holder.Interface {
			continue
		}
		g := e.guard
		var holder, member string
		if e.holder != nil {
			g, holder = m.B.And(g, m.Facts.Reduce(e.holder.Released).Not()), "the caller's memory"
			if member = r.memberAt(e.holder, e.slot.Off); e.slot.Name != nil {
				holder = *e.slot.Name
			}
		}
		add(e.held, g, holder, member)
	}
	return events
}
