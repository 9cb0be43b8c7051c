package memmodel

import (
	"slices"
	"strings"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/engine/memory"
	"github.com/saturnish/saturnish/internal/engine/ownership"
	"github.com/saturnish/saturnish/internal/ir"
)

// An incomplete destructor is seldom on one path with its constructor. So each function
// also says what it does with the members of structs, by name: which it gives a block
// to own, and which it disposes of. Whether a member is forgotten is then a question for
// the whole program.

// members is what an execution notes towards that.
type members struct {
	read    []memberValue
	written []memberValue
	usages  map[*memory.Cell]usage
	lent    []string // the members whose address is passed to something, without their struct's name
}

type memberValue struct {
	member string // "tag.name"
	holder guards.Term
	value  guards.Term
	guard  guards.Guard
	seq    int32
}

// A usage is the struct that an unknown pointer is used as, and the variable that says so.
type usage struct {
	record *ir.Type
	name   string
}

func (fr *frame) noteUsage(reg ir.Reg, v guards.Term) {
	variable, types := &fr.f.Regs[reg], fr.symbol.Unit.Types
	if n := fr.B.Term(v); !variable.Pointer || variable.Name == "" || n.Op != guards.Var && n.Op != guards.Ite {
		return
	}
	record := &types[types[variable.Type].Elem]
	if record.Kind != ir.Struct {
		return
	}
	for _, t := range fr.AllTargets(v) {
		if _, known := fr.usages[t.Cell]; !known && t.Cell != nil && t.Off == 0 && t.Cell.Symbolic() {
			fr.usages[t.Cell] = usage{record, variable.Name}
		}
	}
}

func (fr *frame) noteMember(list *[]memberValue, in *ir.Instr, holder, v guards.Term) {
	if in.Access.Pointer && in.Access.Field != "" {
		*list = append(*list, memberValue{in.Access.Field, holder, v, fr.Guard(), fr.Now()})
	}
}

func (fr *frame) noteLent(arg *ir.Arg) {
	if arg.Extent == int64(fr.PtrBits/8) && strings.Contains(arg.Text, "&") {
		fr.lent = append(fr.lent, "."+lastMember(arg.Text))
	}
}

func (r *Run) memberUse() (use ownership.MemberUse) {
	use.Disposed, use.Written = r.x.lent, writtenMembers(r.x.Body)
	disposed := map[string]bool{}
	for _, read := range r.x.read {
		if !disposed[read.member] && r.disposes(read) {
			disposed[read.member] = true
			use.Disposed = append(use.Disposed, read.member)
		}
	}
	if !r.returns {
		return use
	}
	for _, w := range r.x.written {
		if !slices.ContainsFunc(use.Owned, func(o ownership.Owned) bool { return o.Member == w.member }) {
			if block := r.solelyOwned(w); block != nil {
				use.Owned = append(use.Owned, ownership.Owned{Member: w.member, Allocator: block.Origin.Text, Steps: history.Expand(nil, block.Origin)})
			}
		}
	}
	return use
}

// writtenMembers returns the names of the members that f stores to, or passes the address of.
func writtenMembers(f *ir.Func) (names []string) {
	for _, block := range f.Blocks {
		for i := range block.Instrs {
			switch in := &block.Instrs[i]; {
			case in.Op == ir.Store && in.Access.Field != "":
				names = append(names, lastMember(in.Access.Field))
			case in.Op == ir.Call:
				for _, arg := range in.Call.Args {
					if arg.Extent > 0 && lastMember(arg.Text) != "" {
						names = append(names, lastMember(arg.Text))
					}
				}
			}
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// disposes reports whether what was read from a member may end up released or elsewhere,
// other than to make room for a new block.
func (r *Run) disposes(read memberValue) bool {
	m := r.exit
	var refilled, cleared bool
	for _, w := range r.x.written {
		if w.member == read.member && w.seq > read.seq {
			isNull := m.B.IsZero(w.value) == guards.True
			cleared, refilled = cleared || isNull, refilled || !isNull && !r.follows(w.value, read.value)
		}
	}
	return slices.ContainsFunc(m.AllTargets(read.value), func(t memory.Target) bool {
		if t.Cell == nil || t.Cell.Whole().Private() {
			return false
		}
		c := t.Cell.Whole()
		if c.Released != guards.False {
			return !refilled || cleared || r.releasesHolder(read)
		}
		return cleared && !refilled || m.Fate(c).Passed
	})
}

// follows reports whether next is loaded from the node that a pointer leads to, as when a list is popped.
func (r *Run) follows(next, node guards.Term) bool {
	return slices.ContainsFunc(r.x.AllTargets(next), func(t memory.Target) bool {
		return t.Cell != nil && slices.ContainsFunc(r.x.AllTargets(node), func(u memory.Target) bool { return u.Cell != nil && t.Cell.Parent == u.Cell })
	})
}

func (r *Run) releasesHolder(read memberValue) bool {
	return slices.ContainsFunc(r.x.AllTargets(read.holder), func(t memory.Target) bool {
		return t.Cell != nil && t.Cell.Whole().Released != guards.False
	})
}

// solelyOwned returns a block that a member is given and that nothing else holds at the exit.
func (r *Run) solelyOwned(w memberValue) *memory.Cell {
	m := r.exit
	for _, t := range m.AllTargets(w.value) {
		c := t.Cell
		if c == nil || t.Off != 0 || c.Kind != memory.Heap || c.Family != "memory" || m.Facts.Reduce(c.Released) == guards.True {
			continue
		}
		// A store into memory that is not tracked lets the block escape, and is still the only one.
		stores := 0
		for _, change := range m.Changes {
			if change.Holder != nil && change.Holder.Kind != memory.Local && change.Value != 0 && slices.ContainsFunc(m.AllTargets(change.Value), func(u memory.Target) bool { return u.Cell == c }) {
				stores++
			}
		}
		returned := slices.ContainsFunc(r.exit.exitEdges(), func(e edge) bool { return e.held == c && e.holder == nil })
		inside := slices.ContainsFunc(m.AllTargets(w.holder), func(u memory.Target) bool { return u.Cell == c })
		if stores == 1 && !returned && !inside && !m.Fate(c).Passed {
			return c
		}
	}
	return nil
}

// abandoned lists, for each release of a struct from elsewhere, the pointers in it that the function leaves alone.
func (r *Run) abandoned() []Event {
	m := r.exit
	var events []Event
	seen := map[*ir.Instr]bool{}
	for _, release := range m.Releases {
		s, known := r.x.usages[release.Cell]
		// A callee that reads the struct is the destructor, and has its own events.
		if !known || release.Off != 0 || seen[release.At] || release.Attempt != guards.False || release.ByDestructor {
			continue
		}
		seen[release.At] = true
		r.eachMember(s.record, s.name+"->", func(member, lvalue string) {
			trail := m.There(release.At, history.Lost, lvalue)
			e := r.event(Event{Kind: Abandon, Guard: release.Guard, Subject: lvalue, Member: member, trail: trail, at: release.At, start: release.Seq, seq: release.Seq})
			e.Action.Callee = release.Trail.Text
			events = append(events, e)
		})
	}
	return events
}

// eachMember visits the pointers to data in a struct, and in the structs and unions inside it.
func (r *Run) eachMember(record *ir.Type, prefix string, visit func(member, lvalue string)) {
	types := r.x.Func.Unit.Types
	tag := record.Name[strings.LastIndexByte(record.Name, ' ')+1:]
	for _, f := range record.Fields {
		switch t := &types[f.Type]; {
		case t.Kind == ir.Struct || t.Kind == ir.Union:
			r.eachMember(t, prefix+f.Name+".", visit)
		case t.Kind == ir.Pointer && types[t.Elem].Kind != ir.Signature && tag != "":
			visit(tag+"."+f.Name, prefix+f.Name)
		}
	}
}
