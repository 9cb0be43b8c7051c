package query

import (
	"slices"
	"sort"

	"github.com/saturnish/saturnish/internal/ir"
)

// An outline is the statements of a function, found from its tokens alone. Macros can
// hide structure, so it offers a place for an annotation only where that is plain.
type outline struct {
	tokens     []token
	at         int
	statements []statement
	blocks     [][2]ir.Pos // from brace to brace, inner ones first
}

// A statement is a simple statement, or the head of a compound one.
type statement struct {
	tokens []token
	// runs is the tokens whose code runs first: for a loop, not the step.
	runs []token
	// free is set if another statement can be put before it without changing what either means.
	free       bool
	afterBrace bool
}

func (s statement) covers(pos ir.Pos) bool {
	return comparePos(s.runs[0].pos, pos) <= 0 && comparePos(pos, s.runs[len(s.runs)-1].pos) <= 0
}

func (src *source) tokenAt(pos ir.Pos) int {
	return sort.Search(len(src.tokens), func(i int) bool { return comparePos(src.tokens[i].pos, pos) >= 0 })
}

// outline returns nil if the braces of the body are not to be seen, or do not match.
func (src *source) outline(f *ir.Func) *outline {
	start, end := src.tokenAt(f.Pos), src.tokenAt(f.End)
	if f.End.File != f.Pos.File || end == len(src.tokens) || start >= end || src.tokens[end].text != "}" {
		return nil
	}
	o := &outline{tokens: src.tokens[start : end+1]}
	for o.peek(0) != "{" && o.peek(0) != "" {
		o.skip()
	}
	if o.peek(0) == "" || !o.block() || o.at != len(o.tokens) {
		return nil
	}
	last := o.tokens[len(o.tokens)-1:]
	o.statements = append(o.statements, statement{tokens: last, runs: last, free: !o.tokens[len(o.tokens)-2].isDirective()})
	return o
}

// statementAt numbers the statement that pos lies in.
func (o *outline) statementAt(pos ir.Pos) int {
	return sort.Search(len(o.statements), func(i int) bool { return comparePos(o.statements[i].tokens[0].pos, pos) > 0 })
}

// scopeEnd returns where the innermost block around pos ends.
func (o *outline) scopeEnd(pos ir.Pos) ir.Pos {
	for _, b := range o.blocks {
		if comparePos(b[0], pos) <= 0 && comparePos(pos, b[1]) <= 0 {
			return b[1]
		}
	}
	return pos
}

func (o *outline) peek(ahead int) string {
	if o.at+ahead >= len(o.tokens) {
		return ""
	}
	return o.tokens[o.at+ahead].text
}

// skip passes one token, or all up to the bracket that closes it.
func (o *outline) skip() {
	for depth := 0; o.at < len(o.tokens); {
		switch o.peek(0) {
		case "(", "[", "{":
			depth++
		case ")", "]", "}":
			depth--
		}
		if o.at++; depth <= 0 {
			return
		}
	}
}

func (o *outline) block() bool {
	open := o.tokens[o.at].pos
	o.at++
	for free := true; o.peek(0) != "}"; {
		if o.peek(0) == "" {
			return false
		}
		free = o.item(free)
	}
	o.blocks = append(o.blocks, [2]ir.Pos{open, o.tokens[o.at].pos})
	o.at++
	return true
}

// item passes a statement, label or head, and reports whether what follows stands on its own.
func (o *outline) item(free bool) bool {
	start := o.at
	switch t := o.tokens[start]; {
	case t.text == "{":
		return o.block()
	case t.isDirective() || t.text == "else" || t.text == "do":
		o.at++
		return false
	case t.text == "case" || t.isWord() && o.peek(1) == ":":
		for o.peek(0) != ":" && o.peek(0) != "" && o.peek(0) != "}" {
			o.skip()
		}
		if o.peek(0) == ":" {
			o.at++
		}
		return free
	case slices.Contains([]string{"if", "switch", "while", "for"}, t.text) && o.peek(1) == "(":
		o.at++
		o.skip()
		// The while of a do cannot be told from a loop without a body.
		o.add(start, free && (t.text != "while" || o.peek(0) != ";"))
		return false
	}
	plain := o.simple()
	o.add(start, free && plain)
	return plain
}

// simple passes a statement up to its semicolon. It reports false if it ends otherwise, as a macro for a loop does.
func (o *outline) simple() bool {
	declares := false
	for start := o.at; ; o.skip() {
		switch o.peek(0) {
		case ";":
			o.at++
			return true
		case "=", "struct", "union", "enum", "return":
			declares = true
		case "{":
			// A compound literal follows a type in parentheses, and not a name with its arguments.
			if !declares && o.tokens[start].isWord() {
				return false
			}
		case "}", "":
			return false
		}
	}
}

func (o *outline) add(start int, free bool) {
	s := statement{tokens: o.tokens[start:o.at], afterBrace: o.tokens[start-1].text == "}"}
	s.runs, s.free = s.tokens, free && !slices.ContainsFunc(s.tokens, token.isDirective)
	if s.tokens[0].text == "for" {
		s.runs = s.tokens[:1]
		for i, t := range s.tokens {
			if t.text == ";" {
				s.runs = s.tokens[:i+1]
			}
		}
	}
	o.statements = append(o.statements, s)
}
