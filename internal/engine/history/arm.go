package history

import (
	"strings"

	"github.com/saturnish/saturnish/internal/ir"
)

// ArmText returns the condition under which a terminator takes an arm; empty for a jump.
func ArmText(in *ir.Instr, arm int) string {
	switch {
	case in.Op == ir.Jump:
		return ""
	case in.Op == ir.Branch && arm == 0:
		return in.Text
	case in.Op == ir.Branch:
		return Negate(in.Text)
	case arm < len(in.Cases):
		return Operand(in.Text) + " == " + in.Cases[arm].Text
	}
	const maxCasesNamed = 2
	if len(in.Cases) > maxCasesNamed {
		return "switch (" + in.Text + ") takes its default"
	}
	var unequal []string
	for _, c := range in.Cases {
		unequal = append(unequal, Operand(in.Text)+" != "+c.Text)
	}
	return strings.Join(unequal, " && ")
}

// Conjunction joins conditions with &&. It changes the slice.
func Conjunction(conditions []string) string {
	if len(conditions) > 1 {
		for i, c := range conditions {
			conditions[i] = Conjunct(c)
		}
	}
	return strings.Join(conditions, " && ")
}
