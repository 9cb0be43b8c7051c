package main

import (
	"slices"
	"strings"

	"github.com/saturnish/saturnish/internal/frontend/lexer"
	"github.com/saturnish/saturnish/internal/frontend/statements"
)

// A release is a statement that only calls a function with "free" in its name.
type release struct {
	line             int
	start, end       int // in bytes, without the semicolon, which stays as an empty statement
	function, holder string
}

// findReleases returns the releases on the kept lines, outside main. It goes by tokens,
// so that the cases do not depend on the front end under test.
func findReleases(source string, kept map[int]bool) []release {
	var tokens []lexer.Token
	var texts []string
	for l := lexer.AsSaved(source); l.Next(); {
		if kept[int(l.Line)] && !l.Directive && !l.IsComment() {
			tokens, texts = append(tokens, l.Token), append(texts, l.Text)
		}
	}
	var releases []release
	depth, body := 0, 0
	for i, text := range texts {
		switch text {
		case "{":
			if depth++; depth == 1 {
				body = i
			}
		case "}":
			if depth = max(depth-1, 0); depth == 0 {
				releases = append(releases, releasesIn(tokens[body:i], texts[body:i], texts[:body])...)
				body = i
			}
		}
	}
	return releases
}

// releasesIn returns the releases in a pair of outermost braces, if what is above makes them a function's.
func releasesIn(tokens []lexer.Token, body, above []string) []release {
	open := opening(above)
	if open < 1 || above[open-1] == "main" {
		return nil
	}
	var releases []release
	var locals []string
	for _, s := range statements.Split(body) {
		words := body[s.First:s.End]
		locals = append(locals, declared(words)...)
		if s.Kind != statements.Simple || len(words) < len("f(x);") || opening(words[:len(words)-1]) != 1 {
			continue
		}
		first, last := tokens[s.First], tokens[s.End-1]
		if name := strings.ReplaceAll(strings.ToLower(first.Text), "freeze", ""); strings.Contains(name, "free") && first.Line == last.Line {
			releases = append(releases, release{int(first.Line), first.Offset, last.Offset, above[open-1], holderOf(words[2:len(words)-2], locals, above[open:])})
		}
	}
	return releases
}

// opening returns the index of the parenthesis that the last word closes, or -1.
func opening(words []string) int {
	depth := 0
	for i, word := range slices.Backward(words) {
		switch word {
		case ")":
			depth++
		case "(":
			if depth--; depth == 0 {
				return i
			}
		}
		if depth <= 0 {
			break
		}
	}
	return -1
}

func isName(word string) bool { return lexer.IsWordByte(word[0]) }

// declared returns the variables of a statement that starts as a declaration does: "T x" or "T *x".
func declared(words []string) []string {
	if len(words) > 2 && words[0] == "for" {
		words = words[2:]
	}
	if len(words) < 3 || !isName(words[0]) || words[0] == "return" || !isName(words[1]) && words[1] != "*" {
		return nil
	}
	var names []string
	depth, initialiser := 0, false
	for i, word := range words[1:] {
		switch {
		case depth == 0 && slices.Contains([]string{"=", ",", ";", "["}, word):
			if !initialiser && isName(words[i]) {
				names = append(names, words[i])
			}
			if word == ";" {
				return names
			}
			initialiser = word != ","
		case word == "(" || word == "{":
			depth++
		case word == ")" || word == "}":
			depth--
		}
	}
	return names
}

// holderOf says what holds the first of a call's arguments.
func holderOf(arguments, locals, parameters []string) string {
	name := ""
	for _, word := range arguments {
		if word == "," {
			break
		}
		if word == "->" || word == "." || word == "[" {
			return "member"
		}
		if isName(word) {
			name = word // the last, since a cast comes first
		}
	}
	switch {
	case slices.Contains(locals, name):
		return "local"
	case slices.Contains(parameters, name):
		return "parameter"
	default:
		return "global"
	}
}
