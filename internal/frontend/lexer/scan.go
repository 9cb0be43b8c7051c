package lexer

import "strings"

func isDigit(c byte) bool { return c >= '0' && c <= '9' }

// IsWordByte reports whether c can be part of an identifier or number.
func IsWordByte(c byte) bool {
	return c|0x20 >= 'a' && c|0x20 <= 'z' || c == '_' || isDigit(c) || c == '$' || c >= 0x80
}

// scan passes the token at the current offset.
func (l *Lexer) scan(header bool) Kind {
	switch c := l.src[l.off]; {
	case c == '/' && l.peek(1) == '*':
		return l.blockComment()
	case c == '/' && l.peek(1) == '/':
		return l.lineComment()
	case c == '"' || c == '\'':
		return l.quoted()
	case l.mode == pieces:
		return l.piece()
	case isDigit(c) || c == '.' && isDigit(l.peek(1)):
		return l.number()
	case IsWordByte(c) || l.atUniversalName():
		return l.word()
	case header && c == '<':
		if n := strings.IndexAny(l.src[l.off:], ">\n"); n > 0 && l.peek(n) == '>' {
			l.off += n + 1
			return HeaderName
		}
	}
	return l.punctuator()
}

func (l *Lexer) blockComment() Kind {
	n := strings.Index(l.src[l.off+2:], "*/")
	if n < 0 {
		l.off = len(l.src)
		return UnclosedComment
	}
	l.off += n + len("/**/")
	return Comment
}

func (l *Lexer) lineComment() Kind {
	for l.off < len(l.src) && l.src[l.off] != '\n' {
		l.off += max(1, l.continuation())
	}
	return Comment
}

// quoted scans a literal. A quote that is not closed takes the rest of its line,
// which is no error in text that #if skips.
func (l *Lexer) quoted() Kind {
	quote := l.src[l.off]
	for l.off++; l.off < len(l.src) && l.src[l.off] != '\n'; l.off++ {
		switch c := l.src[l.off]; {
		case c == '\\' && l.continuation() > 0:
			l.off += l.continuation() - 1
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
	return UnclosedQuote
}

// piece scans a number, a word or one other character; see [Pieces].
func (l *Lexer) piece() Kind {
	first := l.src[l.off]
	if l.off++; !IsWordByte(first) {
		return Punctuator
	}
	for c := l.peek(0); IsWordByte(c) || isDigit(first) && (c == '.' || c == '\''); c = l.peek(0) {
		l.off++
	}
	if isDigit(first) {
		return Number
	}
	return Word
}

func (l *Lexer) number() Kind {
	for l.off++; ; l.off++ {
		c, before := l.peek(0), l.src[l.off-1]|0x20
		sign := (c == '+' || c == '-') && (before == 'e' || before == 'p')
		if !IsWordByte(c) && c != '.' && !sign && (c != '\'' || !IsWordByte(l.peek(1))) {
			return Number
		}
	}
}

// atUniversalName reports whether \u or \U comes next.
func (l *Lexer) atUniversalName() bool { return l.peek(0) == '\\' && l.peek(1)|0x20 == 'u' }

func (l *Lexer) word() Kind {
	start := l.off
	for IsWordByte(l.peek(0)) || l.atUniversalName() {
		l.off++
	}
	if c := l.peek(0); c == '"' || c == '\'' {
		switch l.src[start:l.off] {
		case "L", "u", "U", "u8":
			return l.quoted()
		}
	}
	return Word
}

func (l *Lexer) punctuator() Kind {
	c := l.src[l.off]
	if strings.IndexByte("<>=+-&|#.:%", l.peek(1)) >= 0 {
		for n := min(4, len(l.src)-l.off); n > 1; n-- {
			if isOperator(l.src[l.off : l.off+n]) {
				l.off += n
				return Punctuator
			}
		}
	}
	l.off++
	if c < ' ' || c == '@' || c == '`' || c == '\\' || c == 0x7F {
		return Stray
	}
	return Punctuator
}

// isOperator reports whether text is a punctuator of more than one character.
func isOperator(text string) bool {
	switch text {
	case "...", "<<=", ">>=", "->", "++", "--", "<<", ">>", "<=", ">=", "==", "!=", "&&", "||",
		"*=", "/=", "%=", "+=", "-=", "&=", "^=", "|=", "##",
		"<:", ":>", "<%", "%>", "%:", "%:%:":
		return true
	}
	return false
}
