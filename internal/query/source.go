package query

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/saturnish/saturnish/internal/frontend/lexer"
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/project/textfile"
)

// A source is a file as the user wrote it, cut into tokens.
type source struct {
	text   string
	tokens []token

	include int            // the last #include
	words   map[string]int // where each first stands outside all braces
}

// A token is a word, a literal, a punctuation mark or a whole directive.
type token struct {
	text   string
	offset int
	pos    ir.Pos // without a file
	first  bool   // only blanks precede it on its line
	nested bool   // it is between #if and #endif
}

func (t token) isDirective() bool { return strings.HasPrefix(t.text, "#") }
func (t token) isWord() bool      { return t.text != "" && lexer.IsWordByte(t.text[0]) }

// directive returns the name of a directive.
func (t token) directive() string {
	rest := strings.TrimLeft(t.text, "# \t")
	if end := strings.IndexFunc(rest, func(r rune) bool { return r < 'a' || r > 'z' }); end >= 0 {
		rest = rest[:end]
	}
	if !t.isDirective() {
		return ""
	}
	return rest
}

const byteOrderMark = "\xef\xbb\xbf"

func (p *Program) source(file string) (*source, error) {
	if src := p.sources[file]; src != nil {
		return src, nil
	}
	data, err := textfile.Read(p.absolute(file), maxSourceSize)
	// Only what a compiler could not read is converted: the bytes in strings must stay.
	if err == nil && (bytes.IndexByte(data, 0) >= 0 || bytes.IndexByte(data, '\n') < 0) {
		data, err = textfile.Decode(data)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file, err)
	}
	p.sources[file] = lex(string(data))
	return p.sources[file], nil
}

func lex(text string) *source {
	src := &source{text: text}
	code := strings.TrimPrefix(text, byteOrderMark)
	for l := lexer.AsSaved(code); l.Next(); {
		offset := len(text) - len(code) + l.Offset
		switch {
		case l.IsComment():
		case l.Directive && !l.LineStart:
			directive := &src.tokens[len(src.tokens)-1]
			directive.text = text[directive.offset : offset+len(l.Text)]
		default:
			before := strings.TrimRight(code[:l.Offset], " \t\r\f\v")
			first := l.LineStart && (before == "" || strings.HasSuffix(before, "\n"))
			src.tokens = append(src.tokens, token{text: l.Text, offset: offset, pos: ir.Pos{Line: l.Line, Col: l.Col}, first: first})
		}
	}
	depth := 0
	for i, t := range src.tokens {
		src.tokens[i].nested = depth > 0
		if name := t.directive(); strings.HasPrefix(name, "if") {
			depth++
		} else if name == "endif" {
			depth--
		}
	}
	return src
}
