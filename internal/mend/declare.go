package mend

import (
	"slices"
	"strings"

	"github.com/saturnish/saturnish/internal/frontend/lexer"
	"github.com/saturnish/saturnish/internal/frontend/statements"
)

// This file reads a function's declarations, and adds to them.

// isDeclaration goes by the look of a statement: a word, any stars, and another word.
func (f *function) isDeclaration(i int) bool {
	s := f.statements[i]
	if s.kind != statements.Simple || f.isJump(i) || f.tokens[s.first].Kind != lexer.Word {
		return false
	}
	next := s.first + 1
	for f.word(next) == "*" {
		next++
	}
	return f.tokens[next].Kind == lexer.Word
}

// declarationsOf returns the type that each declaration of a local gives it, as in "char *", and the statement.
// The type is empty unless it is plain words and stars.
func (f *function) declarationsOf(name string) (types []string, at []int) {
	for i, s := range f.statements {
		first := s.first
		if f.keyword(i) == "for" && s.kind == statements.Head && f.tokens[first+2].Kind == lexer.Word && len(f.find(span{first + 3, min(first+6, s.end)}, name+" =")) > 0 {
			types, at = append(types, ""), append(at, i)
		}
		if !f.isDeclaration(i) {
			continue
		}
		var base []string
		for n, item := range f.separate(span{first, s.end - 1}) {
			words := f.words(item)
			if init := slices.Index(words, "="); init >= 0 {
				words = words[:init]
			}
			last := len(words) - 1
			if n == 0 {
				base = slices.DeleteFunc(slices.Clone(words[:last]), func(word string) bool { return word == "*" })
			}
			if words[last] == name {
				stars := slices.DeleteFunc(slices.Clone(words[:last]), func(word string) bool { return word != "*" })
				types, at = append(types, joinType(slices.Concat(base, stars))), append(at, i)
			}
		}
	}
	return types, at
}

// joinType writes a type so that a name can follow. It returns "" for one that a new local cannot simply have.
func joinType(words []string) string {
	var text strings.Builder
	for _, word := range words {
		switch {
		case word == "*":
			text.WriteString(word)
		case !lexer.IsWordByte(word[0]) || word == "static" || word == "extern":
			return ""
		default:
			text.WriteString(word + " ")
		}
	}
	return text.String()
}

// typeOf returns the type of a local that is declared once, before a statement, or else "".
func (f *function) typeOf(name string, before int) string {
	if types, at := f.declarationsOf(name); len(types) == 1 && at[0] < before {
		return types[0]
	}
	return ""
}

// resultType returns the type that the function's head gives its result, or "".
func (f *function) resultType() string {
	first := f.nameAt
	for first > 0 && (f.tokens[first-1].Kind == lexer.Word || f.word(first-1) == "*") {
		first--
	}
	words := slices.DeleteFunc(f.words(span{first, f.nameAt}), func(word string) bool {
		return word == "static" || word == "extern" || strings.Trim(word, "_") == "inline"
	})
	// A word in capitals beside the type is a macro for an attribute, as in "API int CALL".
	isPlain := func(word string) bool { return word != strings.ToUpper(word) }
	qualifies := func(word string) bool { return slices.Contains([]string{"const", "struct", "union", "enum"}, word) }
	if slices.ContainsFunc(words, func(word string) bool { return isPlain(word) && !qualifies(word) }) {
		words = slices.DeleteFunc(words, func(word string) bool { return word != "*" && !isPlain(word) })
	} else if len(slices.DeleteFunc(slices.Clone(words), func(word string) bool { return word == "*" || qualifies(word) })) != 1 {
		return ""
	}
	if text := joinType(words); text != "void " {
		return text
	}
	return ""
}

// canHoldResult reports whether a variable can take the value of a return on its way out.
func (f *function) canHoldResult(name string, exit int) bool {
	_, at := f.declarationsOf(name)
	return f.resultType() != "" && f.typeOf(name, exit) == f.resultType() && f.statements[at[0]].depth == 1
}

// resultVariable returns a variable that the function returns elsewhere and that can hold the result at an exit, or "".
func (f *function) resultVariable(exit int) string {
	for i := range slices.Backward(f.statements) {
		if e := f.bare(f.returned(i)); f.keyword(i) == "return" && e.end == e.first+1 && f.canHoldResult(f.word(e.first), exit) {
			return f.word(e.first)
		}
	}
	return ""
}

// mayDeclareAt reports whether a declaration can stand at a statement. After
// other statements it can only if the function has such, since C89 does not allow that.
func (f *function) mayDeclareAt(i int) bool {
	atTop := func(i int) bool {
		for f.isDeclaration(i-1) || f.statements[i-1].kind == statements.Directive {
			i--
		}
		return f.statements[i-1].kind == statements.Open || f.isBody(i)
	}
	if f.statements[i-1].kind == statements.Label {
		return false
	}
	for other := range f.statements {
		if other == i && atTop(i) || f.isDeclaration(other) && !atTop(other) {
			return true
		}
	}
	return false
}

// declare makes a variable that is first set at a statement, and returns what is to stand before the "=" there.
func (p *patch) declare(typ, name string, at int) string {
	if p.mayDeclareAt(at) {
		return typ + name
	}
	p.declareAtTop(typ, name)
	return name
}

func (p *patch) declareAtTop(typ, name string) {
	first := 1
	for p.isDeclaration(first) {
		first++
	}
	p.add(insertion{at: first, rank: declaring, snug: true, like: max(first-1, 1), lines: []string{typ + name + ";"}})
}
