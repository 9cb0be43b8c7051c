// Package statements cuts a function's body into a flat list of statements, from its
// tokens alone. It works on source as it was saved, where macros can hide structure
// and a parser would fail, so it accepts any list of tokens.
package statements

import (
	"strings"

	"github.com/saturnish/saturnish/internal/frontend/lexer"
)

// Kind says how a statement ends.
type Kind uint8

// The kinds of statement.
const (
	Simple    Kind = iota // with a semicolon
	Unended               // just before a brace, as does a macro for a loop: FOREACH(x)
	Head                  // if (...), switch (...), while (...) or for (...)
	Label                 // name:, case ...: or default:
	Keyword               // else or do
	Open                  // {
	Close                 // }
	Directive             // a preprocessor line between statements
)

// A Statement is tokens[First:End].
type Statement struct {
	Kind       Kind
	First, End int
}

// Split keeps each expression whole, even one with braces such as an initialiser.
// A preprocessor line must be given as one token.
func Split(tokens []string) []Statement { return split(tokens, true) }

// Fragments also cuts at the braces inside expressions, so that an unbalanced bracket
// spoils only its own block. Baselines store hashes of these, so where they are cut
// must never change.
func Fragments(tokens []string) []Statement { return split(tokens, false) }

func split(tokens []string, wholeExpressions bool) []Statement {
	var all []Statement
	first, parens := 0, 0
	cut := func(kind Kind, end int) {
		if first < end {
			all = append(all, Statement{kind, first, end})
		}
		first, parens = end, 0
	}
	for i := 0; i < len(tokens); i++ {
		head := tokens[first]
		if wholeExpressions && opensExpression(tokens[first:i], tokens[i]) {
			if i = closingBracket(tokens, i); startsHead(head) {
				cut(Head, i+1)
			}
			continue
		}
		switch t := tokens[i]; {
		case t == "{":
			cut(Unended, i)
			cut(Open, i+1)
		case t == "}":
			cut(Unended, i)
			cut(Close, i+1)
		case t == "(":
			parens++
		case t == ")":
			if parens--; parens == 0 && startsHead(head) {
				cut(Head, i+1)
			}
		case t == ";" && parens <= 0:
			cut(Simple, i+1)
		case t == ":" && (head == "case" || i == first+1):
			cut(Label, i+1)
		case t == "else" || t == "do":
			cut(Keyword, i+1)
		case wholeExpressions && i == first && t[0] == '#':
			cut(Directive, i+1)
		}
	}
	cut(Unended, len(tokens))
	return all
}

func startsHead(word string) bool {
	return word == "if" || word == "switch" || word == "while" || word == "for"
}

// opensExpression reports whether t, after the start of a statement, is a bracket that opens no block.
func opensExpression(start []string, t string) bool {
	if t != "{" || len(start) == 0 {
		return t == "(" || t == "["
	}
	// A compound literal follows a type in parentheses, and a macro's block follows a name with its arguments.
	if !lexer.IsWordByte(start[0][0]) {
		return true
	}
	for i := 0; i < len(start); i++ {
		switch t := start[i]; {
		case t == "(" || t == "[":
			i = closingBracket(start, i)
		case strings.HasSuffix(t, "=") || t == "struct" || t == "union" || t == "enum" || t == "return":
			return true
		}
	}
	return false
}

// closingBracket returns the index of the bracket that closes tokens[open], or else of the last token.
func closingBracket(tokens []string, open int) int {
	depth := 0
	for i := open; i < len(tokens); i++ {
		switch tokens[i] {
		case "(", "[", "{":
			depth++
		case ")", "]", "}":
			if depth--; depth == 0 {
				return i
			}
		}
	}
	return len(tokens) - 1
}
