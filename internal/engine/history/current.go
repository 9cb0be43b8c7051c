package history

import (
	"slices"
	"strings"

	"github.com/saturnish/saturnish/guards"
)

// Conditions words the last few branches of a path as one condition that can be true. A test
// of something that has changed since is left out: "r == 0" gives way to a later "r == -30".
func Conditions(b *guards.Builder, branches []Branch, limit int) string {
	var shown []Branch
	var texts []string
	for _, br := range slices.Backward(branches) {
		text := Condition(br.At, int(br.Arm))
		if len(texts) < limit && !slices.Contains(texts, text) && !slices.ContainsFunc(shown, func(later Branch) bool { return outdates(b, later, br) }) {
			texts = append(texts, text)
		}
		shown = append(shown, br)
	}
	slices.Reverse(texts)
	return conjunction(texts)
}

// outdates reports whether a later branch tests the same expression as an earlier one, and finds another value there.
func outdates(b *guards.Builder, later, earlier Branch) bool {
	if later.At == earlier.At {
		return true
	}
	same := func(x, y guards.Term) bool { return x != 0 && y != 0 && tested(b, x) == tested(b, y) }
	shared := 0
	for _, x := range later.Operands {
		if same(x, earlier.Operands[0]) || same(x, earlier.Operands[1]) {
			shared++
		}
	}
	before := subjects(Condition(earlier.At, int(earlier.Arm)))
	for _, subject := range subjects(Condition(later.At, int(later.Arm))) {
		if slices.Contains(before, subject) {
			shared--
		}
	}
	return shared < 0
}

// tested returns the value that an operand is a part or a conversion of.
func tested(b *guards.Builder, t guards.Term) guards.Term {
	switch n := b.Term(t); n.Op {
	case guards.ZExt, guards.SExt, guards.Trunc, guards.And:
		return tested(b, n.X)
	default:
		return t
	}
}

// subjects returns the operands of a condition that are not written as constants.
func subjects(text string) []string {
	text = unwrap(strings.TrimPrefix(text, "!"))
	ops, at := operators(text)
	var found []string
	start := 0
	for i, end := range append(at, len(text)) {
		operand := strings.Trim(text[start:end], " +-")
		if i < len(ops) {
			start = end + len(ops[i])
		}
		if strings.ToUpper(operand) != operand && !strings.HasPrefix(operand, "'") && !strings.HasPrefix(operand, "0x") {
			found = append(found, operand)
		}
	}
	return found
}
