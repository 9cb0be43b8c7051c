package ownership

import "github.com/saturnish/saturnish/internal/ir"

// An argument often says what a function is to do about ownership, and callers pass a constant:
//
//	void node_clear(struct node *n, int all) { if (all) free(n); }
//
// So a term of a contract can hang on one integer parameter being zero, or not.

// A flagTest is a branch that compares an integer parameter with 0.
type flagTest struct {
	param   int8
	at      stepID
	zeroArm int8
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

// noteFlagTest records the current branch, if it tests a parameter that keeps its value.
func (s *scanner) noteFlagTest(in *ir.Instr, equalArm int8) {
	tested := in.A
	for from := s.definition(tested); from != nil && (from.Op == ir.ZExt || from.Op == ir.SExt); from = s.definition(tested) {
		tested = from.A
	}
	for i, reg := range s.f.Params[:min(len(s.f.Params), maxParams)] {
		if tested.Kind == ir.Register && int32(reg) == tested.Index && !s.changed[reg] && !s.f.Regs[reg].Pointer && in.B.Kind == ir.Const && in.B.Value == 0 {
			s.flagTests = append(s.flagTests, flagTest{int8(i), s.step(in), equalArm})
		}
	}
}

// findFlags gives each step the condition without which it cannot be reached.
func (s *scanner) findFlags() {
	arms := map[flag][]effect{}
	for _, t := range s.flagTests {
		unset, set := flag{t.param + 1, false}, flag{t.param + 1, true}
		arms[unset] = append(arms[unset], effect{act: isOther, at: t.at, arm: t.zeroArm})
		arms[set] = append(arms[set], effect{act: isOther, at: t.at, arm: 1 - t.zeroArm})
	}
	for _, t := range s.flagTests {
		for _, f := range []flag{{t.param + 1, false}, {t.param + 1, true}} {
			if arms[f] == nil {
				continue
			}
			for at, reached := range s.walkFrom(entry, arms[f]).reached {
				if !reached {
					s.steps[at].needs = f
				}
			}
			arms[f] = nil
		}
	}
}
