package cpp

import (
	"errors"
	"slices"
	"strings"
)

// A release build often defines its assertion macro to drop the condition:
//
//	#define DEBUGASSERT(x) do {} while (0)
//
// The condition is still what the programmer knows to be true there. So each use of such
// a macro is noted in Output.Assertions, apart from the tokens, which stay the compiler's.

// An assertionKind is what a macro's name says about its arguments.
type assertionKind uint8

const (
	notAssertion assertionKind = iota
	// plainAssertion is a name like MY_ASSERT or assert_msg: whatever it is given is true.
	plainAssertion
	// otherAssertion is a name like ASSERT_NULL or assert_locked, which may be given
	// an object to inspect. Only an argument that is written as a condition counts.
	otherAssertion
)

var (
	// plainSuffixes may follow "assert" in a name without changing what is asserted.
	plainSuffixes = []string{"", "e", "f", "m", "ion", "msg", "message", "true", "that", "debug", "dbg"}
	// negations turn it round, as in ASSERT_FALSE(n < 0).
	negations = []string{"not", "false", "fail", "never"}

	logicalAnd = Intern("&&")
	logicalOr  = Intern("||")
	// conditionOperators have a truth value as their result.
	conditionOperators = []Sym{logicalAnd, logicalOr, '<', '>', Intern("<="), Intern(">="), Intern("=="), Intern("!=")}
)

func assertionKindOf(name Sym) assertionKind {
	_, suffix, found := strings.Cut(strings.ToLower(name.String()), "assert")
	switch {
	case !found || slices.ContainsFunc(negations, func(word string) bool { return strings.Contains(suffix, word) }):
		return notAssertion
	case slices.Contains(plainSuffixes, strings.Trim(suffix, "_0123456789")):
		return plainAssertion
	}
	return otherAssertion
}

// noteAssertion records the condition of a macro whose expansion is about to be output.
func (c *call) noteAssertion() {
	condition := c.expandApart(c.assertedArgument())
	if len(condition) == 0 || len(condition) > maxAsserted {
		return
	}
	if c.out.Assertions == nil {
		c.out.Assertions = map[int][][]Token{}
	}
	c.out.Assertions[len(c.out.Tokens)] = conjuncts(condition)
}

// assertedArgument returns the argument that is the condition, or nil if that is not plain.
func (c *call) assertedArgument() []Token {
	var args [][]Token
	for _, a := range c.args {
		if a.from < a.to {
			args = append(args, split(c.raw[a.from:a.to], ',')...)
		}
	}
	if i := slices.IndexFunc(args, looksLikeCondition); i >= 0 {
		return args[i]
	}
	// Of several, the first may be a context, as in ASSERT(parser, ok). A message after it rules that out.
	if c.macro.assertion == plainAssertion && (len(args) == 1 || len(args) > 1 && len(args[1]) > 0 && args[1][0].Kind == String) {
		return args[0]
	}
	return nil
}

// expandApart expands tokens that the compiler may never have looked at, so they must not
// change the run. It returns nil if they misuse a macro.
func (r *run) expandApart(toks []Token) (expanded []Token) {
	if len(toks) == 0 {
		return nil
	}
	contexts, depth, counter, work := len(r.contexts), r.depth, r.counter, r.work
	defer func() {
		if p := recover(); p != nil {
			out, _ := p.(bailout)
			if _, inSource := errors.AsType[*Error](out.err); !inSource {
				panic(p)
			}
		}
		for _, abandoned := range r.contexts[contexts:] {
			r.slots[abandoned.macro].busy = false
		}
		r.contexts, r.depth, r.counter = r.contexts[:contexts], depth, counter
		r.workBefore += r.work - work
	}()
	return r.expandList(nil, toks)
}

func looksLikeCondition(toks []Token) bool {
	toks = unparenthesized(toks)
	return len(toks) > 0 && toks[0].Sym == '!' || hasOperator(toks, conditionOperators...)
}

// conjuncts splits a condition at &&, so that a part that cannot be used does not cost the others.
func conjuncts(toks []Token) [][]Token {
	toks = unparenthesized(toks)
	if !hasOperator(toks, logicalAnd) || hasOperator(toks, logicalOr, '?', ',', '=') {
		return [][]Token{toks}
	}
	var parts [][]Token
	for _, part := range split(toks, logicalAnd) {
		parts = append(parts, conjuncts(part)...)
	}
	return parts
}

func unparenthesized(toks []Token) []Token {
	for len(toks) > 2 && len(toks) <= maxAsserted && closingParen(toks, 0) == len(toks)-1 {
		toks = toks[1 : len(toks)-1]
	}
	return toks
}

// hasOperator reports whether one of the operators stands outside all brackets.
func hasOperator(toks []Token, operators ...Sym) bool {
	return slices.ContainsFunc(operators, func(op Sym) bool { return len(split(toks, op)) > 1 })
}

// split cuts toks at each separator outside all brackets.
func split(toks []Token, separator Sym) (parts [][]Token) {
	from, depth := 0, 0
	for i, tok := range toks {
		switch tok.Sym {
		case '(', '[', '{':
			depth++
		case ')', ']', '}':
			depth--
		case separator:
			if depth == 0 {
				parts, from = append(parts, toks[from:i]), i+1
			}
		}
	}
	return append(parts, toks[from:])
}
