package ownership

import "github.com/saturnish/saturnish/internal/ir"

// An argument often says what a function is to do about ownership, and callers pass a constant:
//
//	void node_clear(struct node *n, int all) { if (all) free(n); }
//
// So a term of a contract can hang on one integer parameter being zero, or not.

// A flagTest is one arm of a branch, which is taken only if a parameter meets a condition.
type flagTest struct {
	flag
	at  stepID
	arm int8
}

// A flag is a condition on an argument. The zero value is none.
type flag struct {
	param int8 // from 1
	isSet bool
}

// allows reports whether a call can meet the condition.
func (f flag) allows(k *call) bool {
	return f.param == 0 || int(f.param) > len(k.args) || !k.args[f.param-1].known || (k.args[f.param-1].constant != 0) == f.isSet
}

// noteFlagTest records the current branch, if it compares a parameter with 0.
func (s *scanner) noteFlagTest(in *ir.Instr, equalArm int8) {
	if param := s.integerParam(in.A); param > 0 && in.B.Value == 0 {
		s.flagTests = append(s.flagTests, flagTest{flag{param, false}, s.step(in), equalArm}, flagTest{flag{param, true}, s.step(in), 1 - equalArm})
	}
}

// noteSizeTest records the current branch, if it finds a parameter above some unsigned number, and so not 0.
func (s *scanner) noteSizeTest(in *ir.Instr) {
	if param := s.integerParam(in.B); param > 0 && in.Cmp == ir.ULt {
		s.flagTests = append(s.flagTests, flagTest{flag{param, true}, s.step(in), 0})
	} else if param := s.integerParam(in.A); param > 0 && in.Cmp == ir.ULe {
		s.flagTests = append(s.flagTests, flagTest{flag{param, true}, s.step(in), 1})
	}
}

// integerParam returns the number, from 1, of the parameter that an operand is, if that keeps its value. Otherwise it returns 0.
func (s *scanner) integerParam(o ir.Operand) int8 {
	for from := s.definition(o); from != nil && (from.Op == ir.ZExt || from.Op == ir.SExt); from = s.definition(o) {
		o = from.A
	}
	for i, reg := range s.f.Params[:min(len(s.f.Params), maxParams)] {
		if o.Kind == ir.Register && int32(reg) == o.Index && !s.changed[reg] && !s.f.Regs[reg].Pointer {
			return int8(i + 1)
		}
	}
	return 0
}

// findFlags gives each step the condition without which it cannot be reached.
func (s *scanner) findFlags() {
	arms := map[flag][]effect{}
	for _, t := range s.flagTests {
		arms[t.flag] = append(arms[t.flag], effect{act: isOther, at: t.at, arm: t.arm})
	}
	for _, t := range s.flagTests {
		if arms[t.flag] == nil {
			continue
		}
		for at, reached := range s.walkFrom(entry, arms[t.flag]).reached {
			if !reached {
				s.steps[at].needs = t.flag
			}
		}
		arms[t.flag] = nil
	}
}
