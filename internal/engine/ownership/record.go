package ownership

import (
	"strings"

	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/ir/shape"
	"github.com/saturnish/saturnish/internal/link"
)

// record adds the step and the effects of an instruction, once the scanner knows what its registers hold.
func (s *scanner) record(in *ir.Instr) {
	switch in.Op {
	case ir.Move:
		if in.A.Kind == ir.Null && s.varying[in.Dst] > 0 {
			s.add(in, effect{act: forgets}, s.state[s.varying[in.Dst]-1])
		}
		if v := &s.f.Regs[in.Dst]; v.Name != "" && v.Pointer {
			s.assignments = append(s.assignments, effect{variable: in.Dst, at: s.step(in)})
		}
	case ir.Load:
		if s.use(in); !in.Access.Pointer && in.A.Kind == ir.LocalAddr { // it may be a tag
			s.step(in)
		}
	case ir.Switch:
		s.noteTagTest(in.A)
	case ir.Store:
		s.store(in)
	case ir.Copy:
		s.own = s.copied(s.own, s.step(in), s.shifted(s.refs(in.A), in.Off), s.refs(in.B), in.Size)
	case ir.Zero:
		s.own = s.cleared(s.own, s.step(in), s.shifted(s.refs(in.A), in.Off), in.Size)
	case ir.Call:
		s.call(in)
	case ir.VaStart:
		s.readsPointers = true
	case ir.Branch:
		s.branch(in)
	case ir.Return:
		at := s.step(in)
		exit := &s.steps[at]
		exit.gives = s.classOf(in.A)
		if from := s.definition(in.A); from != nil && from.Op == ir.Call && from.A.Kind == ir.SymbolAddr {
			exit.tail = s.Unit.Linked[from.A.Index]
		}
		s.convert(s.refs(in.A), s.Type().Inner().Inner())
		s.add(in, effect{act: stores, operand: First, to: s.returned}, s.refs(in.A))
	default:
	}
}

// step returns the step of the current instruction.
func (s *scanner) step(in *ir.Instr) stepID {
	if n := len(s.steps); n == 0 || s.steps[n-1].Point != s.at {
		s.steps = append(s.steps, step{Point: s.at, op: in.Op, pos: in.Pos, text: in.Text})
	}
	return stepID(len(s.steps) - 1)
}

func (s *scanner) add(in *ir.Instr, e effect, refs []ref) {
	for _, r := range refs {
		e.at, e.ref, e.orOther = s.step(in), r, len(refs) > 1
		s.own = append(s.own, e)
	}
}

func (s *scanner) shifted(refs []ref, by int64) []ref {
	refs = s.scratch.refs.clone(refs)
	for i := range refs {
		refs[i].off += by
	}
	return refs
}

func (s *scanner) use(in *ir.Instr) {
	if in.A.Kind == ir.Register {
		base := in.A
		for from := s.definition(base); s.f.Regs[base.Index].Name == "" && from != nil && from.Op == ir.PtrAdd && from.A.Kind == ir.Register; from = s.definition(base) {
			base = from.A
		}
		e := effect{act: uses, operand: First}
		if s.f.Regs[base.Index].Name != "" {
			e.variable = ir.Reg(base.Index)
		}
		s.add(in, e, s.refs(in.A))
	}
}

func (s *scanner) store(in *ir.Instr) {
	s.use(in)
	if in.Access.Field != "" {
		s.program.written[in.Access.Field[strings.IndexByte(in.Access.Field, '.')+1:]] = true
	}
	stored := s.refs(in.B)
	if !in.Access.Pointer {
		s.noteTagStore(in)
		s.add(in, effect{act: keeps, operand: Second}, stored)
		if counting, ok := s.counting(in); ok {
			s.add(in, effect{act: counting}, s.accessed(in))
		}
		return
	}
	places := s.accessed(in)
	if len(places) == 0 {
		s.add(in, effect{act: keeps, operand: Second}, stored)
	}
	for _, place := range places {
		s.convert(stored, s.values[place.value].points)
		s.add(in, effect{act: stores, operand: Second, to: place.value}, stored)
	}
	s.add(in, effect{act: overwrites, operand: First}, places)
}

// convert gives a new block the type that it is stored or returned as.
func (s *scanner) convert(refs []ref, to shape.Type) {
	for _, r := range refs {
		if v := &s.values[r.value]; v.origin == result && v.points.Kind == ir.Void && r.off == 0 && !r.inside {
			s.retype(r.value, to)
		}
	}
}

// counting reports whether a store adds 1 to what was there, or takes 1 away.
func (s *scanner) counting(store *ir.Instr) (act, bool) {
	sum := s.definition(store.B)
	for sum != nil && (sum.Op == ir.Trunc || sum.Op == ir.Move) {
		sum = s.definition(sum.A)
	}
	if sum == nil || sum.Op != ir.Add && sum.Op != ir.Sub || sum.B.Kind != ir.Const {
		return 0, false
	}
	old := s.definition(sum.A)
	for old != nil && (old.Op == ir.ZExt || old.Op == ir.SExt) {
		old = s.definition(old.A)
	}
	by := sum.B.Value << (64 - sum.B.Bits) >> (64 - sum.B.Bits)
	if old == nil || old.Op != ir.Load || old.Text != store.Text || by != 1 && by != -1 {
		return 0, false
	}
	if (by > 0) == (sum.Op == ir.Add) {
		return increments, true
	}
	return decrements, true
}

// definition returns the instruction that has just set a register, or nil.
func (s *scanner) definition(o ir.Operand) *ir.Instr {
	const nearby = 8
	instrs := s.f.Blocks[s.at.Block].Instrs
	for i := s.at.Index - 1; o.Kind == ir.Register && i >= max(0, s.at.Index-nearby); i-- {
		if in := &instrs[i]; int32(in.Dst) == o.Index && (in.A.Kind != ir.Register || in.A.Index != o.Index) {
			return in
		}
	}
	return nil
}

func (s *scanner) classOf(o ir.Operand) Class {
	if in := s.definition(o); in != nil && in.Op == ir.Move && in.A.Kind != ir.Register {
		o = in.A
	}
	switch n := o.Value << (64 - o.Bits) >> (64 - o.Bits); {
	case o.Kind == ir.Null || o.Kind == ir.Const && n == 0:
		return Zero
	case o.Kind != ir.Const:
		return AnyResult
	case n < 0:
		return Negative
	}
	return Positive
}

func (s *scanner) branch(in *ir.Instr) {
	s.noteTested(in.A)
	s.noteTested(in.B)
	if s.step(in); in.Cmp != ir.Eq && in.Cmp != ir.Ne {
		s.noteSizeTest(in)
		return
	}
	equal := effect{act: isOther, operand: First}
	if in.Cmp == ir.Ne {
		equal.arm = 1
	}
	if in.B.Kind == ir.Const {
		s.noteFlagTest(in, equal.arm)
		s.noteTagTest(in.A)
	}
	if in.A.Kind == ir.Null || in.B.Kind == ir.Null || in.B.Kind == ir.Const {
		equal.act = isNull
	}
	s.add(in, equal, s.refs(in.A))
	equal.operand = Second
	s.add(in, equal, s.refs(in.B))
}

// noteTested marks the latest call, if an operand of the current branch is its result.
func (s *scanner) noteTested(o ir.Operand) {
	from := s.definition(o)
	for steps := 0; from != nil && from.Op != ir.Call && from.Op != ir.Load && steps < maxGuardingTests; steps++ {
		from = s.definition(from.A)
	}
	if n := len(s.calls); n > 0 && from == &s.f.Blocks[s.steps[s.calls[n-1].at].Block].Instrs[s.steps[s.calls[n-1].at].Index] {
		s.calls[n-1].tested = true
	}
}

func (s *scanner) call(in *ir.Instr) {
	signature := s.typeOf(in.Call.Type)
	c := call{at: s.step(in), direct: in.A.Kind == ir.SymbolAddr, ignored: in.Dst == 0, gives: signature.Inner().Kind}
	s.steps[c.at].text = in.Call.Callee
	if c.direct {
		c.targets = []*link.Symbol{s.Unit.Linked[in.A.Index]}
		s.steps[c.at].fatal = s.program.neverReturns(c.targets[0])
	} else {
		c.targets = s.program.indirect.At(s.Symbol, int(s.at.Block), int(s.at.Index)).Targets
	}
	if in.Dst != 0 {
		for _, r := range s.resultOf(in) {
			c.result = r.value
		}
	}
	c.args = make([]argument, 0, len(in.Call.Args))
	hidden := 0
	if signature.Inner().IsRecord() {
		hidden = 1 // the address for the result
	}
	for i, from := range in.Call.Args {
		arg := argument{refs: s.refs(from.Value)}
		if from.Value.Kind == ir.Register && s.f.Regs[from.Value.Index].Name != "" {
			arg.variable, arg.name = ir.Reg(from.Value.Index), s.f.Regs[from.Value.Index].Name
		}
		if from.Value.Kind == ir.Const {
			arg.constant, arg.known = from.Value.Value, true
		}
		if declared := i - hidden; declared >= 0 && declared < len(signature.Params) {
			t := signature.Param(declared)
			arg.readOnly, arg.points, arg.chars = t.ElemConst, t.Inner().Kind, t.Inner().Kind == ir.Integer
		}
		if at := strings.LastIndexAny(from.Text, ">."); from.Extent > 0 && at >= 0 {
			s.program.written[from.Text[at+1:]] = true
		}
		c.args = append(c.args, arg)
	}
	s.calls = append(s.calls, c)
}
