package gate

import (
	"iter"
	"strings"
	"unicode/utf8"
)

// The gate reads C as it was saved, before preprocessing, and needs only enough
// of it to see past layout. Any text can be split into these tokens.

type tokenKind uint8

const (
	punctuation tokenKind = iota // one character: "->" is two tokens
	word                         // an identifier or keyword
	literal                      // a number, string or character constant
	comment
)

type token struct {
	kind      tokenKind
	text      string
	line, col int  // of its first character, from 1
	directive bool // on a preprocessor line
}

func lex(src string) iter.Seq[token] {
	return func(yield func(token) bool) {
		line, col := 1, 1
		lineIsBlank, directive := true, false
		for rest := src; rest != ""; {
			n := 1
			switch c := rest[0]; {
			case c == '\n':
				lineIsBlank, directive = true, false
			case strings.HasPrefix(rest, "\\\n"):
				n = 2
			case c > ' ':
				var kind tokenKind
				kind, n = scanToken(rest)
				if kind != comment {
					directive = directive || lineIsBlank && c == '#'
					lineIsBlank = false
				}
				if !yield(token{kind, rest[:n], line, col, directive}) {
					return
				}
			}
			passed := rest[:n]
			if last := strings.LastIndexByte(passed, '\n'); last >= 0 {
				line, col = line+strings.Count(passed, "\n"), 1
				passed = passed[last+1:]
			}
			col += utf8.RuneCountInString(passed)
			rest = rest[n:]
		}
	}
}

// scanToken returns the kind and length of the token that s starts with.
func scanToken(s string) (tokenKind, int) {
	switch c := s[0]; {
	case strings.HasPrefix(s, "/*"):
		if end := strings.Index(s[2:], "*/"); end >= 0 {
			return comment, end + len("/**/")
		}
		return comment, len(s)
	case strings.HasPrefix(s, "//"):
		n := 2
		for n < len(s) && (s[n] != '\n' || s[n-1] == '\\') {
			n++
		}
		return comment, n
	case c == '"' || c == '\'':
		for n := 1; n < len(s); n++ {
			switch s[n] {
			case '\\':
				n++
			case c:
				return literal, n + 1
			case '\n': // an apostrophe in text that is never compiled
				return literal, n
			}
		}
		return literal, len(s)
	case isWordByte(c):
		number := '0' <= c && c <= '9'
		n := 1
		for n < len(s) && (isWordByte(s[n]) || number && (s[n] == '.' || s[n] == '\'')) {
			n++
		}
		if number {
			return literal, n
		}
		return word, n
	}
	return punctuation, 1
}

func isWordByte(c byte) bool {
	return 'a' <= c|0x20 && c|0x20 <= 'z' || '0' <= c && c <= '9' || c == '_' || c == '$' || c >= utf8.RuneSelf
}

// code returns the tokens of src that reformatting leaves alone. Comments are
// dropped, and adjacent strings are joined, since formatters split long ones.
func code(src string) []token {
	var tokens []token
	var parts []string // of the string that ends tokens, if one does
	join := func() {
		if len(parts) > 1 {
			tokens[len(tokens)-1].text = `"` + strings.Join(parts, "") + `"`
		}
		parts = parts[:0]
	}
	for t := range lex(src) {
		if t.kind == comment {
			continue
		}
		isString := t.text[0] == '"' && !t.directive
		if !isString || len(parts) == 0 {
			join()
			tokens = append(tokens, t)
		}
		if isString {
			parts = append(parts, strings.TrimSuffix(t.text[1:], `"`))
		}
	}
	join()
	return tokens
}

// canonical returns src without its layout.
func canonical(src string) string {
	var b strings.Builder
	for _, t := range code(src) {
		b.WriteString(t.text)
		b.WriteByte(' ')
	}
	return b.String()
}

// isMember reports whether tokens[i] follows "." or "->".
func isMember(tokens []token, i int) bool {
	return i > 0 && tokens[i-1].text == "." || i > 1 && tokens[i-2].text == "-" && tokens[i-1].text == ">"
}
