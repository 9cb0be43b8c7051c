package history

import (
	"slices"
	"strings"
)

// unquoted calls visit with each byte of a C expression that is not part of a literal.
func unquoted(text string, visit func(i int)) {
	quote := byte(0)
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case quote != 0 && c == '\\':
			i++
		case quote != 0:
			if c == quote {
				quote = 0
			}
		case c == '"' || c == '\'':
			quote = c
		default:
			visit(i)
		}
	}
}

// outside calls visit with each byte of a C expression that stands outside all brackets
// and literals, and with each bracket that leads back there.
func outside(text string, visit func(i int)) {
	depth := 0
	unquoted(text, func(i int) {
		switch text[i] {
		case '(', '[', '{':
			depth++
		case ')', ']', '}':
			depth--
		}
		if depth == 0 {
			visit(i)
		}
	})
}

// operators returns the outermost operators of a C expression. It relies on the IR's
// spacing: one space around each binary operator.
func operators(text string) (ops []string, at []int) {
	wordStart := 0
	outside(text, func(i int) {
		switch word := text[wordStart:i]; text[i] {
		case ',':
			ops, at = append(ops, ","), append(at, i)
		case ' ':
			if word != "" && strings.Trim(word, "=!<>&|^+-*/%?:") == "" {
				ops, at = append(ops, word), append(at, wordStart)
			}
			wordStart = i + 1
		}
	})
	return ops, at
}

var opposites = map[string]string{"==": "!=", "!=": "==", "<": ">=", ">=": "<", ">": "<=", "<=": ">"}

func bindsTighterThanComparison(op string) bool {
	return slices.Contains([]string{"+", "-", "*", "/", "%", "<<", ">>"}, op)
}

// Negate returns the opposite of a C condition, as a programmer would write it.
func Negate(text string) string {
	ops, at := operators(text)
	if len(ops) == 0 {
		inner, negated := strings.CutPrefix(text, "!")
		if !negated {
			return "!" + text
		}
		return unwrap(inner)
	}
	loose := slices.IndexFunc(ops, func(op string) bool { return !bindsTighterThanComparison(op) })
	if loose >= 0 && opposites[ops[loose]] != "" && !slices.ContainsFunc(ops[loose+1:], func(op string) bool { return !bindsTighterThanComparison(op) }) {
		return text[:at[loose]] + opposites[ops[loose]] + text[at[loose]+len(ops[loose]):]
	}
	return "!(" + text + ")"
}

// unwrap drops one pair of parentheses around the whole of text.
func unwrap(text string) string {
	first := len(text)
	outside(text, func(i int) { first = min(first, i) })
	if strings.HasPrefix(text, "(") && first == len(text)-1 {
		return text[1:first]
	}
	return text
}

// Operand returns text in a form that can stand beside ==.
func Operand(text string) string {
	if ops, _ := operators(text); slices.ContainsFunc(ops, func(op string) bool { return !bindsTighterThanComparison(op) }) {
		return "(" + text + ")"
	}
	return text
}

// Conjunct returns text in a form that can stand beside &&.
func Conjunct(text string) string {
	ops, _ := operators(text)
	if slices.ContainsFunc(ops, func(op string) bool { return op != "&&" && opposites[op] == "" && !bindsTighterThanComparison(op) }) {
		return "(" + text + ")"
	}
	return text
}
