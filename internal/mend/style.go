package mend

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/saturnish/saturnish/internal/frontend/lexer"
	"github.com/saturnish/saturnish/internal/frontend/statements"
)

// A style is how a file is laid out, by what most of it does.
type style struct {
	lineEnd string
	braces
	alwaysBraces bool // even around one statement
	joinsElse    bool // "} else"
	// beforeTest and beforeArguments stand before the parenthesis of an if, and of a call.
	beforeTest, beforeArguments string
	spellsNull                  bool // "p != NULL" for "p"
}

// braces is the layout of a block under an if.
type braces struct {
	ownLine bool
	// gap stands before the opening brace: after the head, or else after the head's indentation.
	gap string
	// step is how much further than the head the statements are indented.
	step string
}

// A tally counts the ways in which one thing is done.
type tally[T comparable] struct {
	counts map[T]int
	order  []T
}

func (t *tally[T]) add(way T) {
	if t.counts == nil {
		t.counts = map[T]int{}
	}
	if t.counts[way]++; t.counts[way] == 1 {
		t.order = append(t.order, way)
	}
}

// most returns the commonest way, and among equals the first.
func (t *tally[T]) most(otherwise T) T {
	if len(t.order) == 0 {
		return otherwise
	}
	top := slices.Max(slices.Collect(maps.Values(t.counts)))
	return t.order[slices.IndexFunc(t.order, func(way T) bool { return t.counts[way] == top })]
}

func (s *source) style() *style {
	if s.habits != nil {
		return s.habits
	}
	var (
		blocks                  tally[braces]
		steps, tests, arguments tally[string]
		joins, spells           tally[bool]
		bodies, blocksOfOne     int
	)
	all := s.split(span{0, len(s.tokens)})
	for i, st := range all[:max(len(all)-3, 0)] {
		next := all[i+1]
		switch word := s.word(st.first); {
		case st.kind == statements.Head && word != "switch":
			tests.add(s.gapBefore(st.first + 1))
			if next.kind == statements.Open && s.startsLine(all[i+2].first) && all[i+2].kind != statements.Directive {
				blocks.add(s.bracesOf(st, next, all[i+2]))
			}
			if next.kind == statements.Open && all[i+3].kind == statements.Close {
				blocksOfOne++
			} else if next.kind == statements.Simple && s.word(next.first) != ";" {
				bodies++
			}
			if test := s.bare(span{st.first + 1, st.end}); s.word(test.end-1) == "NULL" || s.word(test.first) == "!" && s.word(test.end-1) != ")" {
				spells.add(s.word(test.end-1) == "NULL")
			}
		case st.kind == statements.Close && s.word(next.first) == "else":
			joins.add(!s.startsLine(next.first))
		case st.kind == statements.Simple && st.depth > 0 && word != "return" && s.tokens[st.first].Kind == lexer.Word && s.word(st.first+1) == "(":
			arguments.add(s.gapBefore(st.first + 1))
		case st.kind == statements.Open && st.depth == 1 && s.startsLine(next.first) && s.indentOf(next.first) != "":
			steps.add(s.indentOf(next.first))
		}
	}
	s.habits = &style{
		lineEnd: "\n", alwaysBraces: bodies*10 < blocksOfOne, spellsNull: spells.most(false),
		beforeTest: tests.most(" "), beforeArguments: arguments.most(""), braces: blocks.most(braces{gap: " "}),
	}
	s.habits.step = cmp.Or(s.habits.step, steps.most("\t"))
	s.habits.joinsElse = joins.most(!s.habits.ownLine)
	if 2*strings.Count(s.Text, "\r\n") > strings.Count(s.Text, "\n") {
		s.habits.lineEnd = "\r\n"
	}
	return s.habits
}

func (s *source) gapBefore(token int) string {
	if s.tokens[token].Spaced {
		return " "
	}
	return ""
}

func (s *source) bracesOf(head, open, first statement) braces {
	beyond := func(token int) string {
		if rest, ok := strings.CutPrefix(s.indentOf(token), s.indentOf(head.first)); ok {
			return rest
		}
		return ""
	}
	if s.startsLine(open.first) {
		return braces{true, beyond(open.first), beyond(first.first)}
	}
	return braces{false, s.gapBefore(open.first), beyond(first.first)}
}

func (s *style) call(callee, argument string) string {
	return callee + s.beforeArguments + "(" + argument + ");"
}

// under puts statements under an if.
func (s *style) under(test string, lines []string) []string {
	return s.branch("if"+s.beforeTest+"("+test+")", lines)
}

// branch puts statements under a head.
func (s *style) branch(head string, lines []string) []string {
	inner := make([]string, len(lines))
	for i, line := range lines {
		inner[i] = s.step + line
	}
	switch {
	case len(lines) == 1 && !s.alwaysBraces && s.ownLine:
		return []string{head, cmp.Or(s.gap, s.step) + lines[0]}
	case len(lines) == 1 && !s.alwaysBraces:
		return []string{head, inner[0]}
	case s.ownLine:
		return slices.Concat([]string{head, s.gap + "{"}, inner, []string{s.gap + "}"})
	}
	return slices.Concat([]string{head + s.gap + "{"}, inner, []string{"}"})
}
