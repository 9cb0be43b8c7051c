package query

import (
	"slices"
	"sort"

	"github.com/saturnish/saturnish/internal/frontend/statements"
	"github.com/saturnish/saturnish/internal/ir"
)

// An outline is the statements of a function, found from its tokens alone. Macros can
// hide structure, so it offers a place for an annotation only where that is plain.
type outline struct {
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
	tokens := src.tokens[start : end+1]
	open := slices.IndexFunc(tokens, func(t token) bool { return t.text == "{" })
	if open < 0 {
		return nil
	}
	return outlineOf(tokens[open:])
}

// outlineOf returns nil unless the tokens are one block.
func outlineOf(tokens []token) *outline {
	spellings := make([]string, len(tokens))
	for i, t := range tokens {
		spellings[i] = t.text
	}
	o := &outline{}
	var open []ir.Pos
	free := true // the next statement is not the body of an if or a loop, nor behind a macro or directive
	for _, s := range statements.Split(spellings) {
		own := tokens[s.First:s.End]
		switch s.Kind {
		case statements.Open:
			open = append(open, own[0].pos)
		case statements.Close:
			o.blocks, open = append(o.blocks, [2]ir.Pos{open[len(open)-1], own[0].pos}), open[:len(open)-1]
			if len(open) > 0 {
				break
			}
			if s.End < len(tokens) {
				return nil
			}
			o.statements = append(o.statements, statement{tokens: own, runs: own, free: !tokens[s.First-1].isDirective()})
			return o
		case statements.Head:
			// The while of a do cannot be told from a loop without a body.
			endsDo := own[0].text == "while" && s.End < len(tokens) && tokens[s.End].text == ";"
			o.add(own, tokens[s.First-1], free && !endsDo)
		case statements.Simple, statements.Unended:
			o.add(own, tokens[s.First-1], free && s.Kind == statements.Simple)
		case statements.Label:
			continue
		}
		free = s.Kind == statements.Simple || s.Kind == statements.Open || s.Kind == statements.Close
	}
	return nil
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

func (o *outline) add(tokens []token, previous token, free bool) {
	s := statement{tokens: tokens, afterBrace: previous.text == "}"}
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
