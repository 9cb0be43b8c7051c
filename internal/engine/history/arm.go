package history

import (
	"strings"

	"github.com/saturnish/saturnish/internal/ir"
)

// ArmText returns the condition under which a terminator takes an arm; empty for a jump.
// Fingerprints are made from it, so it must never change. People are shown [Condition].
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

// Condition returns, for people to read, something that is true when a terminator takes an
// arm. A long call is shortened, and a test inside a macro is told as the macro's use. It is
// empty if the arm is not to be shown: a jump, an assumption, or a macro's private business.
func Condition(in *ir.Instr, arm int) string {
	w := ir.Wording{Text: in.Text, Arms: [2]ir.Verdict{ir.Holds, ir.Fails}}
	if in.Wording != nil {
		w = *in.Wording
	}
	text := ShortenCalls(w.Text)
	switch {
	case text == "":
		return ""
	case in.Op != ir.Branch:
		return cut(ArmText(&ir.Instr{Op: in.Op, Text: text, Cases: in.Cases}, arm))
	case w.Arms[arm] == ir.Holds:
		return cut(text)
	case w.Arms[arm] == ir.Fails && strings.HasSuffix(text, "..."): // its last operator may be cut off
		return "!(" + cut(text) + ")"
	case w.Arms[arm] == ir.Fails:
		return cut(Negate(text))
	}
	return ""
}

// ExactCondition returns a [Condition] that is true only on that arm, and its opposite.
// Both are empty if there is none.
func ExactCondition(in *ir.Instr, arm int) (taken, notTaken string) {
	switch {
	case in.Wording != nil && in.Wording.Partial:
	case in.Op == ir.Branch:
		return Condition(in, arm), Condition(in, 1-arm)
	case arm < len(in.Cases) && in.Cases[arm].Lo == in.Cases[arm].Hi:
		if taken = Condition(in, arm); taken != "" {
			return taken, Negate(taken)
		}
	}
	return "", ""
}

// conjunction joins conditions with &&. It changes the slice.
func conjunction(conditions []string) string {
	if len(conditions) > 1 {
		for i, c := range conditions {
			conditions[i] = Conjunct(c)
		}
	}
	return strings.Join(conditions, " && ")
}
