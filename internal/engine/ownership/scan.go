package ownership

import (
	"cmp"
	"slices"
	"strings"

	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/ir/shape"
	"github.com/saturnish/saturnish/internal/link"
)

// A scanner reduces one function to a body. It follows registers along the flow of control, and memory not at all.
type scanner struct {
	*body
	program *Program
	f       *ir.Func
	// Registers that are assigned once have one set of refs. The others have one for each block.
	once      [][]ref
	varying   []int32 // by register: its index in a state, plus 1
	state     [][]ref
	locals    []valueID
	globals   map[*link.Symbol]valueID
	results   map[Point]valueID
	changed   []bool // by register: it is assigned more than once
	flagTests []flagTest
	at        Point
	joined    map[pairOfSets][]ref
	merging   []ref
}

func (p *Program) scan(symbol *link.Symbol) *body {
	f, room := symbol.Body(), &p.scratch.scanned
	s := &scanner{
		program: p, f: f, once: p.scratch.states.zeroed(len(f.Regs)), varying: make([]int32, len(f.Regs)),
		globals: map[*link.Symbol]valueID{}, results: map[Point]valueID{}, joined: map[pairOfSets][]ref{},
		body: &body{
			Symbol: symbol, walker: walker{scratch: p.scratch}, blocks: make([]block, 0, len(f.Blocks)),
			steps: room.steps[:0], own: room.own[:0], calls: room.calls[:0], assignments: room.assignments[:0],
			valueTable: valueTable{layout: p.layout, values: append(room.values[:0], value{points: shape.None}), distants: map[*member]valueID{}},
		},
	}
	s.state = make([][]ref, s.findVarying())
	s.spend(maxScanPasses * len(s.state) * len(f.Blocks))
	s.returned = s.newValue(value{points: shape.None})
	for i, reg := range f.Params {
		v := &f.Regs[reg]
		s.params = append(s.params, s.newValue(value{origin: parameter, index: int64(i), points: s.typeOf(v.Type).Inner(), name: v.Name}))
		if v.Pointer {
			s.set(reg, []ref{{value: s.params[i]}})
		}
	}
	for _, v := range f.Locals {
		s.locals = append(s.locals, s.newValue(value{origin: local, points: s.typeOf(v.Type), name: v.Name}))
	}
	for i, entry := range s.propagate() {
		first := stepID(len(s.steps))
		s.runBlock(i, entry, s.record)
		s.blocks = append(s.blocks, block{first: first, end: stepID(len(s.steps)), succs: f.Blocks[i].Succs})
		s.blocks[i].busy = slices.ContainsFunc(f.Blocks[i].Instrs, func(in ir.Instr) bool { return in.Op == ir.Store || in.Op == ir.Call && in.Dst == 0 })
	}
	for i, b := range s.blocks {
		for _, succ := range b.succs {
			s.blocks[succ].preds = append(s.blocks[succ].preds, int32(i))
			s.blocks[succ].loops = s.blocks[succ].loops || int(succ) <= i
		}
	}
	s.prepareWalks()
	s.endless = len(s.openExits(entry, nil)) == 0
	s.findHomes()
	s.findFlags()
	s.leaveScratch(room)
	return s.body
}

// leaveScratch gives the body memory of its own.
func (s *scanner) leaveScratch(room *body) {
	room.steps, room.own, room.calls, room.assignments, room.values = s.steps, s.own, s.calls, s.assignments, s.values
	s.steps, s.own, s.calls, s.assignments = slices.Clone(s.steps), slices.Clone(s.own), slices.Clone(s.calls), slices.Clone(s.assignments)
	s.values = append(make([]value, 0, len(s.values)*3/2), s.values...) // the callees' contracts will name more
	count := 0
	for _, k := range s.calls {
		for _, arg := range k.args {
			count += len(arg.refs)
		}
	}
	refs := slab[ref]{make([]ref, 0, count)}
	for _, k := range s.calls {
		for i := range k.args {
			k.args[i].refs = refs.clone(k.args[i].refs)
		}
	}
}

// findHomes takes the elements of a new array for those of the member that it is stored in.
func (s *scanner) findHomes() {
	for _, e := range s.own {
		if v := &s.values[e.value]; e.act == stores && v.origin == result && v.points.Kind == ir.Pointer {
			v.home = cmp.Or(v.home, s.values[e.to].member)
		}
	}
	for i, v := range s.values {
		if home := s.values[v.parent].home; v.member == nil && home != nil && v.index != anywhere {
			s.values[i].member = s.elementsOf(home)
		}
	}
}

func (s *scanner) typeOf(id ir.TypeID) shape.Type { return shape.Of(s.Unit.Unit, id) }

// findVarying numbers the registers that may hold a pointer and are assigned more than once.
func (s *scanner) findVarying() (count int32) {
	assigned := make([]bool, len(s.f.Regs))
	s.changed = make([]bool, len(s.f.Regs))
	for _, reg := range s.f.Params {
		assigned[reg] = true
	}
	for _, b := range s.f.Blocks {
		for i := range b.Instrs {
			reg := b.Instrs[i].Dst
			if assigned[reg] && s.varying[reg] == 0 && s.f.Regs[reg].Bits == s.Unit.PtrBits {
				count++
				s.varying[reg] = count
			}
			assigned[reg], s.changed[reg] = true, assigned[reg]
		}
	}
	return count
}

// propagate returns the state at the start of each block.
func (s *scanner) propagate() [][][]ref {
	entries := make([][][]ref, len(s.f.Blocks))
	entries[0] = s.scratch.states.clone(s.state)
	for pass, changed := 0, true; changed && pass < maxScanPasses; pass++ {
		changed = false
		for i, entry := range entries {
			if entry == nil {
				continue
			}
			s.runBlock(i, entry, nil)
			for _, succ := range s.f.Blocks[i].Succs {
				if entries[succ] == nil {
					entries[succ], changed = s.scratch.states.clone(s.state), changed || int(succ) <= i
					continue
				}
				for reg, refs := range s.state {
					if have := entries[succ][reg]; len(refs) == 0 || len(have) == len(refs) && &have[0] == &refs[0] {
						continue
					}
					if joined := s.join(entries[succ][reg], refs); len(joined) != len(entries[succ][reg]) {
						entries[succ][reg], changed = joined, changed || int(succ) <= i
					}
				}
			}
		}
	}
	return entries
}

// A pairOfSets identifies two lists of refs, which never change, by where they are.
type pairOfSets struct {
	first, second *ref
	lengths       [2]int
}

// join is union with a memory. An interpreter's hundreds of blocks all merge the same few large sets.
func (s *scanner) join(a, b []ref) []ref {
	const small = 16
	if len(a)*len(b) < small {
		return s.union(a, b)
	}
	key := pairOfSets{&a[0], &b[0], [2]int{len(a), len(b)}}
	if s.joined[key] == nil {
		s.joined[key] = s.union(a, b)
	}
	return s.joined[key]
}

// union keeps three offsets of one value, and past the cap the values that are nearest to hand.
func (s *scanner) union(first, b []ref) []ref {
	s.merging = append(s.merging[:0], first...)
	a := s.merging
	for _, r := range b {
		offsets := 0
		for _, have := range a {
			if have == r {
				offsets = maxRefs
			} else if have.value == r.value {
				offsets++
			}
		}
		if offsets < 3 && (len(a) < maxRefs || s.values[r.value].depth <= 1 && len(a) < 8*maxRefs) {
			a = append(a, r)
		} else if offsets == 0 {
			s.values[r.value].blurred = true
		}
	}
	if s.merging = a; len(a) == len(first) {
		return first
	}
	s.spend(len(a))
	return s.scratch.refs.clone(a)
}

func (s *scanner) runBlock(index int, entry [][]ref, visit func(*ir.Instr)) {
	clear(s.state)
	copy(s.state, entry)
	for i := range s.f.Blocks[index].Instrs {
		in := &s.f.Blocks[index].Instrs[i]
		if s.at = (Point{int32(index), int32(i)}); visit != nil {
			visit(in)
		}
		if in.Dst != 0 && s.f.Regs[in.Dst].Bits == s.Unit.PtrBits {
			s.set(in.Dst, s.evaluate(in))
		}
	}
}

func (s *scanner) set(reg ir.Reg, refs []ref) {
	if v := &s.f.Regs[reg]; v.Name != "" && v.Pointer {
		for _, r := range refs {
			if r.off != 0 {
				continue
			}
			s.retype(r.value, s.typeOf(v.Type).Inner())
			if named := &s.values[r.value]; named.origin == result {
				named.name = cmp.Or(named.name, v.Name)
			}
		}
	}
	if i := s.varying[reg]; i > 0 {
		s.state[i-1] = refs
	} else {
		s.once[reg] = refs
	}
}

func (s *scanner) refs(o ir.Operand) []ref {
	switch o.Kind {
	case ir.Register:
		if i := s.varying[o.Index]; i > 0 {
			return s.state[i-1]
		}
		return s.once[o.Index]
	case ir.LocalAddr:
		return s.single(refAt(s.locals[o.Index], o.Value))
	case ir.SymbolAddr:
		symbol := s.Unit.Linked[o.Index]
		if s.globals[symbol] == 0 {
			s.globals[symbol] = s.newValue(value{origin: global, points: symbol.Type(), name: variableName(symbol), symbol: symbol})
		}
		return s.single(refAt(s.globals[symbol], o.Value))
	default:
		return nil
	}
}

func (s *scanner) evaluate(in *ir.Instr) []ref {
	switch in.Op {
	case ir.Move, ir.And, ir.Or, ir.Xor, ir.ZExt, ir.Trunc, ir.Opaque:
		return s.refs(in.A)
	case ir.Add:
		return s.union(s.refs(in.A), s.refs(in.B))
	case ir.Sub:
		if len(s.refs(in.B)) == 0 {
			return s.refs(in.A)
		}
	case ir.PtrAdd:
		if in.B.Kind == ir.Const {
			return s.moved(s.refs(in.A), in.B.Value)
		}
		return s.indexed(s.refs(in.A))
	case ir.Load:
		if in.Access.Pointer {
			return s.accessed(in)
		}
	case ir.Call:
		return s.resultOf(in)
	default:
	}
	return nil
}

func (s *scanner) indexed(refs []ref) (moved []ref) {
	for _, r := range refs {
		r.inside = true
		moved = s.union(moved, []ref{r})
	}
	return moved
}

// moved adds a constant to pointers. A step to another element of an array changes nothing.
func (s *scanner) moved(refs []ref, by int64) (moved []ref) {
	for _, r := range refs {
		t := s.values[r.value].points
		if r.off += by; t.Size > 0 && t.Kind != ir.Array && by%t.Size == 0 && (!t.IsRecord() || by == t.Size || by == -t.Size) {
			r.off, r.inside = r.off-by, true
		}
		moved = s.union(moved, []ref{r})
	}
	return moved
}

// accessed returns the contents that a load or store is of.
func (s *scanner) accessed(in *ir.Instr) (contents []ref) {
	for _, at := range s.refs(in.A) {
		at.off += in.Off
		var hint *member
		if field := in.Access.Field; field != "" && in.Access.Pointer && !slices.Contains(s.placeAt(at).fields, field) {
			at, hint = s.cast(at, field)
		}
		contents = s.union(contents, []ref{{value: s.content(at, hint)}})
	}
	return contents
}

// cast deals with an access to a member that the holder's type does not have there.
func (s *scanner) cast(at ref, field string) (ref, *member) {
	tag, name, _ := strings.Cut(field, ".")
	record, ok := s.layout.record(s.Unit, tag)
	if !ok {
		return at, nil
	}
	part, ok := record.Member(name)
	if !ok {
		return at, nil
	}
	if t := s.values[at.value].points; t.Same(record) && t.Size > 0 && (at.off-part.Off)%t.Size == 0 { // another element
		at.off = part.Off
	} else if part.Off == at.off {
		s.retype(at.value, record)
	}
	return at, s.layout.at(record, nil, part.Off).member
}

func (s *scanner) resultOf(in *ir.Instr) []ref {
	if !s.f.Regs[in.Dst].Pointer {
		return nil
	}
	if s.results[s.at] == 0 {
		s.results[s.at] = s.newValue(value{origin: result, points: s.typeOf(in.Call.Type).Inner().Inner()})
	}
	return s.single(ref{value: s.results[s.at]})
}
