package pointsto

import (
	"maps"
	"slices"

	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/ir/shape"
)

// A State is what the pointers may hold at one point of a function.
type State struct {
	*Flow
	// known lists the pointers of which more is known than what they hold at any time.
	known map[slot][]Place
}

// A slot is one pointer in a global or a current local. Without an object it is register number off.
type slot struct {
	object *Object
	off    int64
}

// declared is known where every path has come through the declaration of a local.
func declared(local *Object) slot { return slot{off: -1 - int64(local.Local)} }

func (st *State) set(at slot, places []Place) {
	if st.known[at] = places; len(places) > maxFollowed {
		delete(st.known, at)
	}
}

func (st *State) register(reg ir.Reg) []Place {
	if places, ok := st.known[slot{off: int64(reg)}]; ok {
		return places
	}
	if places := st.temps[reg]; places != nil {
		return places
	}
	if st.regs[reg].Name != "" { // a jump may have passed its declaration
		return append(st.only(Uninit), st.ever(reg)...)
	}
	return st.ever(reg)
}

// assign keeps temporaries out of the states, where they would pile up.
func (st *State) assign(reg ir.Reg, places []Place) {
	if st.regs[reg].Name != "" {
		st.set(slot{off: int64(reg)}, places)
		return
	}
	old, seen := st.temps[reg]
	if seen && old == nil {
		return
	}
	var both []Place
	if len(places) <= maxFollowed {
		both = union(append([]Place{}, old...), places)
	}
	if len(both) > maxFollowed {
		both = nil
	}
	st.temps[reg], st.changed = both, st.changed || !seen || both == nil || len(both) > len(old)
}

// Value returns where an operand points.
func (st *State) Value(o ir.Operand) []Place {
	switch {
	case o.Kind == ir.LocalAddr:
		return []Place{{st.current[o.Index], at(o.Value)}}
	case o.Kind == ir.Register && st.regs[o.Index].Pointer:
		return st.register(ir.Reg(o.Index))
	}
	return st.result.operand(st.instances[0], o)
}

// Move returns the places that lie off bytes further, plus any multiple of stride if that is not 0.
func (st *State) Move(places []Place, off, stride int64) []Place {
	if stride != 0 {
		return moved(places, at(off).plus(every(stride)))
	}
	return moved(places, at(off))
}

func moved(places []Place, by Span) []Place {
	result := slices.Clone(places)
	for i, p := range result {
		if p.hasCells() {
			result[i].Span = p.plus(by)
		}
	}
	return result
}

// Resolve replaces each argument by what the program's calls pass for it.
func (st *State) Resolve(places []Place) []Place {
	var resolved []Place
	for _, p := range places {
		if p.Kind == Argument {
			resolved = append(resolved, moved(st.ever(ir.Reg(p.Local)), p.Span)...)
		} else {
			resolved = append(resolved, p)
		}
	}
	return distinct(resolved)
}

func distinct(places []Place) []Place {
	if len(places) <= maxFollowed {
		return union(nil, places)
	}
	seen := map[Place]bool{}
	return slices.DeleteFunc(places, func(p Place) bool {
		again := seen[p]
		seen[p] = true
		return again
	})
}

// Load returns what the pointers at some places may hold.
func (st *State) Load(places []Place) []Place { return st.load(places, nil) }

func (st *State) load(places []Place, during *footprint) []Place {
	var held []Place
	for _, p := range st.Resolve(places) {
		if known, ok := st.known[slot{p.Object, p.Lo}]; ok && p.Exact() && !st.touches(during, p.Object) {
			held = append(held, known...)
			continue
		}
		if _, ok := st.known[declared(p.Object)]; p.Current && !ok {
			held = append(held, st.only(Uninit)...)
		}
		for _, o := range st.twins(p.Object) {
			held = append(held, st.result.Load(Place{o, p.Span})...)
		}
	}
	return distinct(held)
}

// destinations returns the places that a write goes to, and the one of them if it is certain.
func (st *State) destinations(s *statement, during *footprint) (places []Place, only *Object) {
	places = slices.DeleteFunc(st.Resolve(st.Value(s.a)), isNull)
	if len(places) == 1 {
		if p := places[0]; p.Exact() && (p.Kind == Global || p.Current) && !p.Unsteady && !st.touches(during, p.Object) {
			only = p.Object
		}
	}
	return places, only
}

// overlapping calls visit with each known pointer that a write at span from one of the places may change.
func (st *State) overlapping(places []Place, span Span, visit func(slot)) {
	for known := range st.known {
		if o := known.object; o != nil && slices.ContainsFunc(places, func(p Place) bool {
			return p.Kind == Unknown && o.Escaped || p.sameSite(o) && p.plus(span).meets(at(known.off))
		}) {
			visit(known)
		}
	}
}

// pointersWithin returns the offsets of the pointers in size bytes of an object, if it has few.
func pointersWithin(t shape.Type, off, size int64) (offsets []int64) {
	parts, _ := t.Pointers(maxFollowed)
	for _, p := range parts {
		if p.Off >= off && p.Off+p.Size <= off+size {
			offsets = append(offsets, p.Off)
		}
	}
	return offsets
}

func (st *State) store(s *statement, during *footprint) {
	value := st.Value(s.b)
	places, only := st.destinations(s, during)
	if only != nil && s.span.Exact() {
		st.set(slot{only, places[0].Lo + s.span.Lo}, value)
		return
	}
	st.overlapping(places, s.span, func(at slot) {
		if len(value) > maxFollowed {
			delete(st.known, at)
		} else {
			st.set(at, union(st.known[at], value))
		}
	})
	if only != nil && s.span == bytes(s.span.Lo, s.size) {
		for _, off := range pointersWithin(only.Type, places[0].Lo+s.span.Lo, s.size) {
			st.set(slot{only, off}, value)
		}
	}
}

func (st *State) blit(s *statement, during *footprint) {
	places, only := st.destinations(s, during)
	copied := map[slot][]Place{}
	if only != nil && s.span.Exact() {
		start := places[0].Lo + s.span.Lo
		for _, off := range pointersWithin(only.Type, start, s.size) {
			copied[slot{only, off}] = st.load(moved(st.Value(s.b), at(off-start)), during)
		}
	}
	st.overlapping(places, s.span.plus(bytes(0, s.size)), func(at slot) { delete(st.known, at) })
	for at, value := range copied {
		st.set(at, value)
	}
}

// end lets a local's lifetime end, so that the pointers to it dangle.
func (st *State) end(local *Object) {
	isLocal := func(p Place) bool { return p.Object == local }
	for at, places := range st.known {
		if at.object == local || at == declared(local) {
			delete(st.known, at)
		} else if slices.ContainsFunc(places, isLocal) {
			st.known[at] = union(slices.DeleteFunc(slices.Clone(places), isLocal), st.only(Dangling))
		}
	}
}

func (st *State) scope(s *statement) {
	if s.a.Kind == ir.Register {
		st.assign(ir.Reg(s.a.Index), st.only(Uninit))
		return
	}
	local := st.current[s.a.Index]
	if st.end(local); s.op == forget || local.sealed {
		return
	}
	if st.set(declared(local), nil); !local.Unsteady {
		for _, off := range pointersWithin(local.Type, 0, local.Size) {
			st.set(slot{local, off}, st.only(Uninit))
		}
	}
}

// dereference notes that a variable is not NULL on the runs that get past an access through it.
func (st *State) dereference(pointer ir.Operand) {
	if pointer.Kind != ir.Register || st.regs[pointer.Index].Name == "" || !st.regs[pointer.Index].Pointer {
		return
	}
	if held := st.register(ir.Reg(pointer.Index)); slices.ContainsFunc(held, isNull) {
		st.assign(ir.Reg(pointer.Index), slices.DeleteFunc(slices.Clone(held), isNull))
	}
}

func isNull(p Place) bool { return p.Kind == Null }

func (st *State) step(s *statement, during *footprint) {
	if s.op == load || s.op == store || s.op == blit || s.op == pun {
		st.dereference(s.a)
	}
	switch s.op {
	case assign:
		st.assign(s.dst, moved(st.Value(s.a), s.span))
	case load:
		st.assign(s.dst, st.load(moved(st.Value(s.a), s.span), during))
	case store:
		st.store(s, during)
	case blit:
		st.blit(s, during)
	case declare, forget:
		st.scope(s)
	case call, varargs:
		if s.dst != 0 {
			st.assign(s.dst, st.ever(s.dst))
		}
	case pun, escape, give:
	}
	if during != nil {
		maps.DeleteFunc(st.known, func(at slot, _ []Place) bool { return at.object != nil && st.touches(during, at.object) })
	}
}
