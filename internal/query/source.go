package query

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"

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
func (t token) isWord() bool      { return t.text != "" && isWordByte(t.text[0]) }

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

func isWordByte(c byte) bool {
	return c == '_' || c == '$' || c >= utf8.RuneSelf || c >= '0' && c <= '9' || c|0x20 >= 'a' && c|0x20 <= 'z'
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
	src, isUTF8 := &source{text: text}, utf8.ValidString(text)
	pos, blank, fresh, depth := ir.Pos{Line: 1, Col: 1}, true, true, 0
	for i := len(text) - len(strings.TrimPrefix(text, byteOrderMark)); i < len(text); {
		n, isToken := measure(text[i:], fresh)
		piece := text[i : i+n]
		if isToken {
			t := token{piece, i, pos, blank, depth > 0}
			if name := t.directive(); strings.HasPrefix(name, "if") {
				depth++
			} else if name == "endif" {
				depth--
			}
			src.tokens = append(src.tokens, t)
		}
		blank, fresh = piece == "\n" || blank && strings.TrimSpace(piece) == "", piece == "\n" || fresh && !isToken
		for _, c := range []byte(piece) {
			if c == '\n' {
				pos.Line, pos.Col = pos.Line+1, 1
			} else if !isUTF8 || utf8.RuneStart(c) {
				pos.Col++
			}
		}
		i += n
	}
	return src
}

func splice(text string) int {
	for _, s := range []string{"\\\n", "\\\r\n"} {
		if strings.HasPrefix(text, s) {
			return len(s)
		}
	}
	return 0
}

// measure returns the length of what text starts with, and whether that is more than space.
func measure(text string, lineStart bool) (n int, isToken bool) {
	switch c := text[0]; {
	case splice(text) > 0:
		return splice(text), false
	case c <= ' ':
		return 1, false
	case strings.HasPrefix(text, "/*"):
		if end := strings.Index(text[2:], "*/"); end >= 0 {
			return end + 4, false
		}
		return len(text), false
	case strings.HasPrefix(text, "//"):
		for n < len(text) && text[n] != '\n' {
			n += max(1, splice(text[n:]))
		}
		return n, false
	case c == '#' && lineStart:
		for n = 1; n < len(text) && text[n] != '\n'; {
			more, _ := measure(text[n:], false)
			n += more
		}
	case c == '"' || c == '\'':
		for n = 1; n < len(text) && text[n] != c && text[n] != '\n'; n++ {
			if text[n] == '\\' {
				n += max(1, splice(text[n:])-1)
			}
		}
		if n < len(text) && text[n] == c {
			n++
		}
	case strings.HasPrefix(text, "->"):
		n = 2
	default:
		for n = 1; isWordByte(c) && n < len(text) && isWordByte(text[n]); {
			n++
		}
	}
	return min(n, len(text)), true
}
