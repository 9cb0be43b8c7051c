package mend

import (
	"cmp"
	"slices"
	"strings"

	"github.com/saturnish/saturnish/internal/frontend/lexer"
	"github.com/saturnish/saturnish/internal/project/textfile"
)

// A source is a file as it was saved.
type source struct {
	name string
	textfile.Editable
	// tokens has no comments, and a preprocessor line is one token.
	tokens    []lexer.Token
	comments  []lexer.Token
	functions map[int]*function // by the index of the opening brace
	habits    *style            // nil until it is asked for
}

// newSource returns nil for a file that could not be saved as it is.
func newSource(name string, data []byte) *source {
	text, ok := textfile.Edit(data)
	if !ok {
		return nil
	}
	s := &source{name: name, Editable: text, functions: map[int]*function{}}
	s.tokens, s.comments = tokensOf(s.Text)
	return s
}

func tokensOf(text string) (tokens, comments []lexer.Token) {
	for l := lexer.AsSaved(text); l.Next(); {
		switch last := len(tokens) - 1; {
		case l.IsComment():
			comments = append(comments, l.Token)
		case l.Directive && last >= 0 && tokens[last].Directive && (!l.LineStart || l.Text != "#"):
			tokens[last].Text = text[tokens[last].Offset:end(l.Token)]
		default:
			tokens = append(tokens, l.Token)
		}
	}
	return tokens, comments
}

func end(t lexer.Token) int { return t.Offset + len(t.Text) }

// tokenAt returns the index of the token that starts at a place.
func (s *source) tokenAt(line, column int) (int, bool) {
	return slices.BinarySearchFunc(s.tokens, [2]int{line, column}, func(t lexer.Token, at [2]int) int {
		return cmp.Or(int(t.Line)-at[0], int(t.Col)-at[1])
	})
}

// word returns the text of a token, or "" if there is none.
func (s *source) word(i int) string {
	if i < 0 || i >= len(s.tokens) {
		return ""
	}
	return s.tokens[i].Text
}

// closing returns the index of the bracket that closes another, or the number of tokens.
func (s *source) closing(open int) int {
	depth := 0
	for i := open; i < len(s.tokens); i++ {
		switch s.tokens[i].Text {
		case "(", "[", "{":
			depth++
		case ")", "]", "}":
			if depth--; depth == 0 {
				return i
			}
		}
	}
	return len(s.tokens)
}

// A span is the tokens from first up to end.
type span struct{ first, end int }

// text returns a span as it is written.
func (s *source) text(r span) string {
	if r.first >= r.end {
		return ""
	}
	return s.Text[s.tokens[r.first].Offset:end(s.tokens[r.end-1])]
}

func (s *source) words(r span) (words []string) {
	for _, t := range s.tokens[r.first:max(r.first, r.end)] {
		words = append(words, t.Text)
	}
	return words
}

// compact returns a span without its spaces.
func (s *source) compact(r span) string { return strings.Join(s.words(r), "") }

// find returns where a span has an expression that is no part of a longer one, as "p" is of "s->p".
func (s *source) find(in span, expression string) (found []span) {
	tokens, _ := tokensOf(expression)
	for i := in.first; len(tokens) > 0 && i+len(tokens) <= in.end; i++ {
		at := span{i, i + len(tokens)}
		if s.word(i-1) != "->" && s.word(i-1) != "." && slices.EqualFunc(s.tokens[at.first:at.end], tokens, func(a, b lexer.Token) bool { return a.Text == b.Text }) {
			found = append(found, at)
		}
	}
	return found
}

func (s *source) mentions(in span, expression string) bool { return len(s.find(in, expression)) > 0 }

// bare returns a span without the parentheses around it.
func (s *source) bare(r span) span {
	for r.first < r.end && s.word(r.first) == "(" && s.closing(r.first) == r.end-1 {
		r = span{r.first + 1, r.end - 1}
	}
	return r
}

func (s *source) lineStart(offset int) int { return strings.LastIndexByte(s.Text[:offset], '\n') + 1 }

// indentOf returns the white space that starts a token's line.
func (s *source) indentOf(token int) string {
	line := s.Text[s.lineStart(s.tokens[token].Offset):]
	return line[:len(line)-len(strings.TrimLeft(line, " \t"))]
}

func (s *source) startsLine(token int) bool {
	return s.lineStart(s.tokens[token].Offset)+len(s.indentOf(token)) == s.tokens[token].Offset
}

// nextLine returns where the line after a token starts, if nothing but comments stands between.
func (s *source) nextLine(token int) (offset int, ok bool) {
	offset = end(s.tokens[token])
	for {
		rest := strings.TrimLeft(s.Text[offset:], " \t\r")
		if offset = len(s.Text) - len(rest); strings.HasPrefix(rest, "\n") {
			return offset + 1, true
		}
		i, isComment := slices.BinarySearchFunc(s.comments, offset, func(t lexer.Token, at int) int { return t.Offset - at })
		if !isComment {
			return 0, false
		}
		offset = end(s.comments[i])
	}
}

// rootOf returns the variable that an expression starts from.
func rootOf(expression string) string {
	tokens, _ := tokensOf(expression)
	if i := slices.IndexFunc(tokens, func(t lexer.Token) bool { return t.Kind == lexer.Word }); i >= 0 {
		return tokens[i].Text
	}
	return ""
}
