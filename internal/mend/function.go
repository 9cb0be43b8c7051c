package mend

import (
	"slices"
	"strings"

	"github.com/saturnish/saturnish/internal/frontend/lexer"
	"github.com/saturnish/saturnish/internal/frontend/statements"
)

// A function is a body as a flat list of statements, from its opening brace to its closing one.
type function struct {
	*source
	nameAt     int // a token
	statements []statement
}

type statement struct {
	span
	kind  statements.Kind
	depth int // how many braces are open around it; a brace counts as inside
}

// functionAround returns the definition of some name that has a token in it, or nil.
func (s *source) functionAround(token int, name string) *function {
	for i := token; i >= 0; i-- {
		if s.word(i) != name || s.word(i+1) != "(" {
			continue
		}
		open := s.closing(i+1) + 1
		for open < token && s.word(open) != "{" && s.tokens[s.closing(i+1)+1].Kind == lexer.Word { // parameters in the old style
			open++
		}
		if last := s.closing(open); s.word(open) == "{" && open < token && token <= last && last < len(s.tokens) {
			if s.functions[open] == nil {
				s.functions[open] = &function{source: s, nameAt: i, statements: s.split(span{open, last + 1})}
			}
			return s.functions[open]
		}
	}
	return nil
}

func (s *source) split(r span) (all []statement) {
	depth := 0
	for _, each := range statements.Split(s.words(r)) {
		if each.Kind == statements.Open {
			depth++
		}
		if all = append(all, statement{span{r.first + each.First, r.first + each.End}, each.Kind, depth}); each.Kind == statements.Close {
			depth--
		}
	}
	return all
}

// whole is the function from its name on.
func (f *function) whole() span { return span{f.nameAt, f.statements[len(f.statements)-1].end} }

// statementOf returns the index of the statement that has a token.
func (f *function) statementOf(token int) int {
	return slices.IndexFunc(f.statements, func(s statement) bool { return token < s.end })
}

// keyword returns the first word of a statement, or "" if there is none.
func (f *function) keyword(i int) string {
	if i < 0 || i >= len(f.statements) {
		return ""
	}
	return f.word(f.statements[i].first)
}

func (f *function) isJump(i int) bool {
	return slices.Contains([]string{"return", "goto", "break", "continue"}, f.keyword(i)) && f.statements[i].kind == statements.Simple
}

// isBody reports whether a statement is all that an if, an else or a loop controls, without braces.
func (f *function) isBody(i int) bool {
	return i > 0 && f.statements[i].kind != statements.Open && f.statements[i].kind != statements.Close &&
		slices.Contains([]statements.Kind{statements.Head, statements.Keyword, statements.Unended}, f.statements[i-1].kind)
}

// hasRoomBefore reports whether another statement can be put before one, with braces around both if need be.
func (f *function) hasRoomBefore(i int) bool {
	for i > 0 && !f.isBody(i) && (f.statements[i-1].kind == statements.Directive || f.statements[i-1].kind == statements.Label) {
		if i--; f.isBody(i) {
			return false
		}
	}
	return i > 0 && f.keyword(i) != "else" && (!f.isBody(i) || f.statements[i].kind == statements.Simple)
}

// branchOf returns the first and the last statement that a head controls: braces, or one simple statement.
func (f *function) branchOf(head int) (first, last int, ok bool) {
	switch first = head + 1; f.statements[first].kind {
	case statements.Simple:
		return first, first, true
	case statements.Open:
		last = f.statementOf(f.closing(f.statements[first].first))
		return first, last, last > first
	default:
		return 0, 0, false
	}
}

// condition returns what a head tests.
func (f *function) condition(head int) span {
	return f.bare(span{f.statements[head].first + 1, f.statements[head].end})
}

// returned returns the expression of a return, with any parentheses.
func (f *function) returned(i int) span {
	return span{f.statements[i].first + 1, f.statements[i].end - 1}
}

// call takes apart a statement that is nothing but one.
func (f *function) call(i int) (callee string, args []span) {
	s := f.statements[i]
	if f.compact(span{s.first, min(s.first+3, s.end)}) == "(void)" {
		s.first += 3
	}
	if s.kind != statements.Simple || f.isJump(i) {
		return "", nil
	}
	return f.callAt(s.first)
}

// callAt takes apart a call by name that ends its statement.
func (s *source) callAt(token int) (callee string, args []span) {
	last := s.closing(token + 1)
	if s.tokens[token].Kind != lexer.Word || s.word(token+1) != "(" || s.word(last+1) != ";" {
		return "", nil
	}
	return s.word(token), s.separate(span{token + 2, last})
}

// separate cuts a list at its commas.
func (s *source) separate(list span) (items []span) {
	for i := list.first; i < list.end; i++ {
		switch s.word(i) {
		case "(", "[", "{":
			i = s.closing(i)
		case ",":
			items, list.first = append(items, span{list.first, i}), i+1
		}
	}
	if list.first < list.end {
		items = append(items, list)
	}
	return items
}

// assignsNull reports whether a statement sets something to NULL or 0.
func (f *function) assignsNull(i int) bool {
	s := f.statements[i]
	return s.kind == statements.Simple && !f.isDeclaration(i) && f.word(s.end-3) == "=" && (f.word(s.end-2) == "NULL" || f.word(s.end-2) == "0")
}

// freshName returns the first of some names that the function does not use.
func (f *function) freshName(names ...string) string {
	for _, name := range names {
		if !f.mentions(f.whole(), name) && !strings.Contains(f.Text, "define "+name) {
			return name
		}
	}
	return f.freshName(names[0] + "_")
}
