package history_test

import (
	"testing"

	"github.com/saturnish/saturnish/internal/engine/history"
)

func TestNegate(t *testing.T) {
	for text, want := range map[string]string{
		"p":                 "!p",
		"!p":                "p",
		"!!p":               "!p",
		"p->next":           "!p->next",
		"f(a == b)":         "!f(a == b)",
		"!(a && b)":         "a && b",
		"!(a)[f(b)]":        "(a)[f(b)]",
		"!(*f)(x)":          "(*f)(x)",
		"a == b":            "a != b",
		"a != b":            "a == b",
		"a < b":             "a >= b",
		"a <= b":            "a > b",
		"a > b":             "a <= b",
		"a >= b":            "a < b",
		"a + 1 < b << 2":    "a + 1 >= b << 2",
		"(p = f()) == NULL": "(p = f()) != NULL",
		"!a == b":           "!a != b",
		"a - b":             "!(a - b)",
		"a & 4":             "!(a & 4)",
		"a & 4 == b":        "!(a & 4 == b)",
		"a < b == c":        "!(a < b == c)",
		"!a && b":           "!(!a && b)",
		"a == 1 || b":       "!(a == 1 || b)",
		"a < b ? c : d":     "!(a < b ? c : d)",
		"n -= 1":            "!(n -= 1)",
		"c == '('":          "c != '('",
		`'\'' == c`:         `'\'' != c`,
		`f(") == \" ") < 0`: `f(") == \" ") >= 0`,
	} {
		if got := history.Negate(text); got != want {
			t.Errorf("Negate(%s) = %s, want %s", text, got, want)
		}
	}
}

func TestCommasAndQuotedBrackets(t *testing.T) {
	for _, c := range []struct{ got, want string }{
		{history.Negate("f(), a"), "!(f(), a)"},
		{history.Negate("f(), a == b"), "!(f(), a == b)"},
		{history.Operand("f(), a"), "(f(), a)"},
		{history.Negate("!(c == ')' || done)"), "c == ')' || done"},
	} {
		if c.got != c.want {
			t.Errorf("got %s, want %s", c.got, c.want)
		}
	}
}

func TestParenthesesOnlyWherePrecedenceNeedsThem(t *testing.T) {
	for _, c := range []struct{ text, operand, conjunct string }{
		{"a", "a", "a"},
		{"a * b >> 1", "a * b >> 1", "a * b >> 1"},
		{"f(a || b)", "f(a || b)", "f(a || b)"},
		{`s[" || "]`, `s[" || "]`, `s[" || "]`},
		{"a < b", "(a < b)", "a < b"},
		{"a && b != 0", "(a && b != 0)", "a && b != 0"},
		{"a & 4", "(a & 4)", "(a & 4)"}, // beside && for the reader's sake
		{"a || b", "(a || b)", "(a || b)"},
		{"p = f()", "(p = f())", "(p = f())"},
		{"a ? b : c", "(a ? b : c)", "(a ? b : c)"},
	} {
		if got := history.Operand(c.text); got != c.operand {
			t.Errorf("Operand(%s) = %s, want %s", c.text, got, c.operand)
		}
		if got := history.Conjunct(c.text); got != c.conjunct {
			t.Errorf("Conjunct(%s) = %s, want %s", c.text, got, c.conjunct)
		}
	}
}
