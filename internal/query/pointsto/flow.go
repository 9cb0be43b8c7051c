package pointsto

import (
	"maps"
	"slices"

	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/link"
)

// A Flow follows the order of one function's statements, and so narrows a strict
// [Result]. What it says holds on every run, whoever calls and however long loops go on.
type Flow struct {
	*code
	result    *Result
	instances []*instance
	current   []*Object // by local
	anyTime   map[ir.Reg][]Place
	temps     map[ir.Reg][]Place // nil once one holds too many
	entries   []*State           // by block
	// during holds, by statement, what the calls of its full expression may write.
	// C leaves their order open, so nothing is known of that until the expression is over.
	during  []*footprint
	changed bool
}

// Flow returns nil if f is never run, or calls setjmp. The function expression must
// give all the positions of one full expression the same number.
func (r *Result) Flow(f *link.Symbol, expression func(ir.Pos) int) *Flow {
	instances := r.byCode[f]
	if len(instances) == 0 {
		return nil
	}
	c := instances[0].code
	fl := &Flow{
		code: c, result: r, instances: instances, anyTime: map[ir.Reg][]Place{}, temps: map[ir.Reg][]Place{},
		entries: make([]*State, len(c.blocks)), during: make([]*footprint, len(c.statements)),
	}
	if !fl.findFootprints(expression) {
		return nil
	}
	for i := range c.locals {
		o := *r.g.local(instances[0], int32(i))
		for _, in := range instances {
			o.Escaped, o.Unsteady = o.Escaped || r.g.local(in, int32(i)).Escaped, o.Unsteady || r.g.local(in, int32(i)).Unsteady
		}
		o.Current = true
		fl.current = append(fl.current, &o)
	}
	fl.entries[0] = &State{fl, map[slot][]Place{}}
	for _, reg := range c.params {
		if v := &c.regs[reg]; v.Pointer && v.Name != "" {
			fl.entries[0].known[slot{off: int64(reg)}] = []Place{{Object: &Object{Kind: Argument, Symbol: f, Local: int32(reg), Name: v.Name}}}
		}
	}
	for fl.changed = true; fl.changed; {
		fl.changed = false
		for b := range c.blocks {
			fl.pass(b)
		}
	}
	return fl
}

func (fl *Flow) findFootprints(expression func(ir.Pos) int) bool {
	byExpression := map[int]*footprint{}
	for _, in := range fl.instances {
		for _, t := range in.calls {
			if t.twice {
				return false
			}
			e := expression(t.pos)
			if byExpression[e] == nil {
				byExpression[e] = &footprint{}
			}
			fl.result.addCall(byExpression[e], in, t)
		}
	}
	for _, s := range fl.statements {
		// Another thread may have had its turn where the program synchronises.
		if e := expression(s.pos); s.volatile && byExpression[e] == nil {
			byExpression[e] = &footprint{outside: true}
		} else if s.volatile {
			byExpression[e].outside = true
		}
	}
	for _, fp := range byExpression {
		fl.result.close(fp)
	}
	for i, s := range fl.statements {
		fl.during[i] = byExpression[expression(s.pos)]
	}
	return true
}

// Before returns the state before an instruction, or nil if no run comes there.
func (fl *Flow) Before(block, index int) *State {
	if fl.entries[block] == nil {
		return nil
	}
	st := &State{fl, maps.Clone(fl.entries[block].known)}
	for i := fl.blocks[block].first; i < fl.blocks[block].end && int(fl.statements[i].index) < index; i++ {
		st.step(&fl.statements[i], fl.during[i])
	}
	return st
}

func (fl *Flow) pass(block int) {
	st, b := fl.Before(block, 1<<31-1), &fl.blocks[block]
	if st == nil {
		return
	}
	tested := slot{off: int64(b.tested)}
	var held []Place
	if b.tested != 0 {
		held = st.register(b.tested)
	}
	for arm, succ := range b.succs {
		if b.tested != 0 && arm == b.ifNull {
			st.set(tested, fl.only(Null))
		} else if b.tested != 0 {
			st.set(tested, slices.DeleteFunc(slices.Clone(held), isNull))
		}
		fl.merge(succ, st)
	}
}

func (fl *Flow) merge(block int32, from *State) {
	to := fl.entries[block]
	if to == nil {
		fl.entries[block], fl.changed = &State{fl, maps.Clone(from.known)}, true
		return
	}
	for at, old := range to.known {
		more, ok := from.known[at]
		if both := union(old, more); !ok || len(both) > maxFollowed {
			delete(to.known, at)
			fl.changed = true
		} else if len(both) > len(old) {
			to.known[at], fl.changed = both, true
		}
	}
}

func (fl *Flow) only(kind Kind) []Place { return []Place{{Object: fl.result.g.special[kind]}} }

func union(a, b []Place) []Place {
	a = slices.Clip(a)
	for _, p := range b {
		if !slices.Contains(a, p) {
			a = append(a, p)
		}
	}
	return a
}

// ever returns what a register holds at any time.
func (fl *Flow) ever(reg ir.Reg) []Place {
	places, ok := fl.anyTime[reg]
	if !ok {
		for _, in := range fl.instances {
			places = append(places, fl.result.operand(in, ir.Operand{Kind: ir.Register, Index: int32(reg)})...)
		}
		fl.anyTime[reg] = places
	}
	return places
}

// twins returns the objects of the whole-program result that o is one of.
func (fl *Flow) twins(o *Object) []*Object {
	if !o.Current {
		return []*Object{o}
	}
	twins := make([]*Object, len(fl.instances))
	for i, in := range fl.instances {
		twins[i] = in.objects[o.Local]
	}
	return twins
}

func (fl *Flow) touches(fp *footprint, o *Object) bool {
	return fp != nil && (fp.outside && o.Escaped || slices.ContainsFunc(fl.twins(o), func(t *Object) bool { return fp.objects.Has(t.id) }))
}
