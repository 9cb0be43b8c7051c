// Package lexer cuts C text into tokens. The preprocessor, the gate and the
// questions about pointers all read source through it.
//
// Any text can be cut. What C does not allow becomes a token of its own kind, and
// the reader decides whether that is an error.
package lexer

import (
	"bytes"
	"strings"
	"unicode/utf8"
)

// Kind is the lexical class of a token.
type Kind uint8

// The kinds of token.
const (
	Punctuator Kind = iota
	Word            // an identifier or keyword
	Number
	Char
	String
	HeaderName // <stdio.h>, where the reader asks for one
	Comment

	Stray           // a character that starts no token, such as @
	UnclosedQuote   // with the rest of its line
	UnclosedComment // with the rest of the text
)

// A Token is a piece of the text, and where it starts.
type Token struct {
	Kind      Kind
	LineStart bool // only space and comments precede it on its logical line
	Spaced    bool // space or a comment precedes it
	Directive bool // its logical line starts with #
	Text      string
	Offset    int   // in bytes; for [Joined], of the text with its lines joined
	Line, Col int32 // in the text as it was saved, from 1; a column counts characters
}

// IsComment reports whether t is a comment, closed or not.
func (t *Token) IsComment() bool { return t.Kind == Comment || t.Kind == UnclosedComment }

type mode uint8

const (
	joined mode = iota
	asSaved
	pieces
)

// A Lexer reads one text from start to end.
type Lexer struct {
	Token // the current one

	mode   mode
	src    string
	off    int
	latin1 bool // each byte is a character

	splices   []int // the offsets in src where a line was continued, from counted on
	counted   int
	line, col int32 // of offset counted
}

func newLexer(m mode, src string) *Lexer {
	// As after a comment, the first token will inherit LineStart.
	return &Lexer{Token: Token{Kind: Comment, LineStart: true}, mode: m, src: src, line: 1, col: 1}
}

// Joined reads UTF-8 with "\n" for line ends, as a compiler does: continued lines are
// joined first, so a token may span them. Like gcc, it allows blanks after the backslash.
func Joined(text []byte) *Lexer {
	var src strings.Builder
	var splices []int
	src.Grow(len(text))
	for i := bytes.IndexByte(text, '\\'); i >= 0; i = bytes.IndexByte(text, '\\') {
		if rest := bytes.TrimLeft(text[i+1:], " \t"); len(rest) > 0 && rest[0] == '\n' {
			src.Write(text[:i])
			splices, text = append(splices, src.Len()), rest[1:]
		} else {
			src.Write(text[:i+1])
			text = text[i+1:]
		}
	}
	src.Write(text)
	l := newLexer(joined, src.String())
	l.splices = splices
	return l
}

// AsSaved reads text for a tool that edits it: each token is a slice of the text, and
// a continued line counts as space. It may be Latin-1, and may have CRLF for line ends.
func AsSaved(text string) *Lexer {
	l := newLexer(asSaved, text)
	l.latin1 = !utf8.ValidString(text)
	return l
}

// Pieces is like [AsSaved], but cuts finer than C does: "->" is two tokens, L"x" two, and
// 1e+5 three. Baselines store hashes of these tokens, so how they are cut must never change.
func Pieces(text string) *Lexer { return newLexer(pieces, text) }

// Next moves to the next token, and reports whether there is one.
func (l *Lexer) Next() bool { return l.next(false) }

// NextInInclude is Next after #include, where <stdio.h> is one token unless a new line has begun.
func (l *Lexer) NextInInclude() bool { return l.next(true) }

func (l *Lexer) next(include bool) bool {
	if l.IsComment() {
		l.Spaced = l.off > 0
	} else {
		l.LineStart, l.Spaced = false, false
	}
	if l.skipSpace(); l.off == len(l.src) {
		return false
	}
	l.Offset = l.off
	l.locate()
	if l.LineStart {
		l.Directive = l.src[l.off] == '#'
	}
	l.Kind = l.scan(include && !l.LineStart)
	l.Text = l.src[l.Offset:l.off]
	return true
}

func (l *Lexer) skipSpace() {
	for ; l.off < len(l.src); l.Spaced = true {
		switch c := l.src[l.off]; {
		case c == '\n':
			l.LineStart = true
			l.off++
		case c == ' ' || c == '\t':
			l.off++
		case c < ' ' && (l.mode != joined || c == '\f' || c == '\v' || c == 0 || c == 0x1A):
			l.off++
		case c == '\\' && l.continuation() > 0:
			l.off += l.continuation()
		default:
			return
		}
	}
}

// continuation returns the length of a backslash and line end at the current offset, or 0.
func (l *Lexer) continuation() int {
	switch {
	case l.mode == joined || l.peek(0) != '\\':
	case l.peek(1) == '\n':
		return 2
	case l.peek(1) == '\r' && l.peek(2) == '\n':
		return 3
	}
	return 0
}

// locate sets the line and column of the current token.
func (l *Lexer) locate() {
	for len(l.splices) > 0 && l.splices[0] <= l.off {
		l.countTo(l.splices[0])
		l.line, l.col, l.splices = l.line+1, 1, l.splices[1:]
	}
	l.countTo(l.off)
	l.Line, l.Col = l.line, l.col
}

func (l *Lexer) countTo(end int) {
	passed := l.src[l.counted:end]
	// Comments are most of a header, and only their last line has a bearing on the column.
	if len(passed) > 32 {
		if last := strings.LastIndexByte(passed, '\n'); last >= 0 {
			l.line += int32(strings.Count(passed[:last], "\n"))
			passed = passed[last:]
		}
	}
	line, col := l.line, l.col
	for _, c := range []byte(passed) {
		if c == '\n' {
			line, col = line+1, 1
		} else if utf8.RuneStart(c) || l.latin1 {
			col++
		}
	}
	l.line, l.col, l.counted = line, col, end
}

func (l *Lexer) peek(n int) byte {
	if l.off+n < len(l.src) {
		return l.src[l.off+n]
	}
	return 0
}
