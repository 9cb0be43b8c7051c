package cpp

import (
	"bytes"
	"strings"
)

// A place is where a token starts in the file as it was saved.
type place struct{ line, col int32 }

type lexer struct {
	src     []byte // with continued lines joined
	splices []int  // the offsets in src where a line was continued
	off     int
	here    place // of offset counted
	counted int
}

// lex splits decoded text into tokens.
func lex(text []byte) ([]Token, []place, *Error) {
	l := lexer{here: place{1, 1}}
	l.splice(text)
	toks := make([]Token, 0, min(len(text)/8+1, maxTokens))
	places := make([]place, 0, cap(toks))
	for fl := lineStart; ; fl = 0 {
		var ok bool
		if fl, ok = l.skipSpace(fl); !ok {
			return nil, nil, &Error{Line: l.place().line, Reason: "a comment is not closed"}
		}
		if l.off == len(l.src) {
			return toks, places, nil
		}
		if len(toks) == maxTokens {
			return nil, nil, tooMany(l.place().line, "the file has")
		}
		places = append(places, l.place())
		sym, kind := l.token(fl&lineStart == 0 && endsInInclude(toks))
		toks = append(toks, Token{Sym: sym, Kind: kind, flags: fl, At: int32(len(toks)), End: int32(len(toks))})
	}
}

func endsInInclude(toks []Token) bool {
	n := len(toks)
	if n < 2 || toks[n-2].Sym != '#' || toks[n-2].flags&lineStart == 0 {
		return false
	}
	kind := directiveKinds[toks[n-1].Sym]
	return kind == dirInclude || kind == dirIncludeNext
}

// splice joins continued lines. Like gcc, it allows blanks after the backslash.
func (l *lexer) splice(text []byte) {
	l.src = make([]byte, 0, len(text))
	for {
		i := bytes.IndexByte(text, '\\')
		if i < 0 {
			l.src = append(l.src, text...)
			return
		}
		if rest := bytes.TrimLeft(text[i+1:], " \t"); len(rest) > 0 && rest[0] == '\n' {
			l.src = append(l.src, text[:i]...)
			l.splices = append(l.splices, len(l.src))
			text = rest[1:]
		} else {
			l.src, text = append(l.src, text[:i+1]...), text[i+1:]
		}
	}
}

// place returns the line and column of the current offset.
func (l *lexer) place() place {
	for len(l.splices) > 0 && l.splices[0] <= l.off {
		l.count(l.splices[0])
		l.here, l.splices = place{l.here.line + 1, 1}, l.splices[1:]
	}
	l.count(l.off)
	return l.here
}

func (l *lexer) count(to int) {
	for _, c := range l.src[l.counted:to] {
		if c == '\n' {
			l.here = place{l.here.line + 1, 1}
		} else if c&0xC0 != 0x80 {
			l.here.col++
		}
	}
	l.counted = to
}

func (l *lexer) peek(n int) byte {
	if l.off+n < len(l.src) {
		return l.src[l.off+n]
	}
	return 0
}

// skipSpace passes white space and comments, and fails at a comment without end.
func (l *lexer) skipSpace(fl flags) (flags, bool) {
	for ; l.off < len(l.src); fl |= spaced {
		switch c := l.src[l.off]; {
		case c == '\n':
			fl |= lineStart
			l.off++
		case c == ' ' || c == '\t' || c == '\f' || c == '\v' || c == 0 || c == 0x1A:
			l.off++
		case c == '/' && l.peek(1) == '*':
			n := bytes.Index(l.src[l.off+2:], []byte("*/"))
			if n < 0 {
				return fl, false
			}
			l.off += n + 4
		case c == '/' && l.peek(1) == '/':
			l.off += len(l.restOfLine())
		default:
			return fl, true
		}
	}
	return fl, true
}

func (l *lexer) restOfLine() []byte {
	line, _, _ := bytes.Cut(l.src[l.off:], []byte("\n"))
	return line
}

func isDigit(c byte) bool { return c >= '0' && c <= '9' }

func isWord(c byte) bool {
	return c|0x20 >= 'a' && c|0x20 <= 'z' || c == '_' || isDigit(c) || c == '$' || c >= 0x80
}

// token scans the token at the current offset.
func (l *lexer) token(header bool) (Sym, Kind) {
	start := l.off
	var kind Kind
	switch c := l.src[start]; {
	case isDigit(c) || c == '.' && isDigit(l.peek(1)):
		kind = l.number()
	case isWord(c) || c == '\\' && l.peek(1)|0x20 == 'u':
		kind = l.word()
	case c == '"' || c == '\'':
		kind = l.quoted()
	case header && c == '<' && bytes.IndexByte(l.restOfLine(), '>') > 0:
		l.off += bytes.IndexByte(l.restOfLine(), '>') + 1
		kind = headerName
	default:
		return l.punctuator()
	}
	return intern(l.src[start:l.off]), kind
}

func (l *lexer) number() Kind {
	for l.off++; ; l.off++ {
		c, before := l.peek(0), l.src[l.off-1]|0x20
		sign := (c == '+' || c == '-') && (before == 'e' || before == 'p')
		if !isWord(c) && c != '.' && !sign && (c != '\'' || !isWord(l.peek(1))) {
			return Number
		}
	}
}

func (l *lexer) word() Kind {
	start := l.off
	for isWord(l.peek(0)) || l.peek(0) == '\\' && l.peek(1)|0x20 == 'u' {
		l.off++
	}
	if c := l.peek(0); c == '"' || c == '\'' {
		switch string(l.src[start:l.off]) {
		case "L", "u", "U", "u8":
			return l.quoted()
		}
	}
	return Ident
}

// quoted scans a literal. A quote that is not closed takes the rest of its line,
// which is no error in text that is skipped.
func (l *lexer) quoted() Kind {
	quote := l.src[l.off]
	for l.off++; l.off < len(l.src) && l.src[l.off] != '\n'; l.off++ {
		switch c := l.src[l.off]; {
		case c == '\\' && l.off+1 < len(l.src) && l.src[l.off+1] != '\n':
			l.off++
		case c == quote && quote == '"':
			l.off++
			return String
		case c == quote:
			l.off++
			return Char
		}
	}
	return Other
}

// operators maps what has more than one character, digraphs too, to its Sym.
var operators = func() map[string]Sym {
	m := map[string]Sym{"<:": '[', ":>": ']', "<%": '{', "%>": '}', "%:": '#', "%:%:": paste}
	for op := range strings.FieldsSeq("... <<= >>= -> ++ -- << >> <= >= == != && || *= /= %= += -= &= ^= |= ##") {
		m[op] = Intern(op)
	}
	return m
}()

func (l *lexer) punctuator() (Sym, Kind) {
	c := l.src[l.off]
	if strings.IndexByte("<>=+-&|#.:%", l.peek(1)) >= 0 {
		for n := min(4, len(l.src)-l.off); n > 1; n-- {
			if sym, ok := operators[string(l.src[l.off:l.off+n])]; ok {
				l.off += n
				return sym, Punct
			}
		}
	}
	l.off++
	if c < ' ' || c == '@' || c == '`' || c == '\\' || c == 0x7F {
		return Sym(c), Other
	}
	return Sym(c), Punct
}
