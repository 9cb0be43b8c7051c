package cpp

import "github.com/saturnish/saturnish/internal/frontend/lexer"

// A place is where a token starts in the file as it was saved.
type place struct{ line, col int32 }

// lex splits decoded text into tokens.
func lex(text []byte) ([]Token, []place, *Error) {
	toks := make([]Token, 0, min(len(text)/6+1, maxTokens))
	places := make([]place, 0, cap(toks))
	for l := lexer.Joined(text); advance(l, toks); {
		switch {
		case l.Kind == lexer.Comment:
			continue
		case l.Kind == lexer.UnclosedComment:
			return nil, nil, &Error{Line: l.Line, Reason: "a comment is not closed"}
		case len(toks) == maxTokens:
			return nil, nil, tooMany(l.Line, "the file has")
		}
		t := Token{Sym: symOf(&l.Token), Kind: kinds[l.Kind], At: int32(len(toks)), End: int32(len(toks))}
		if l.LineStart {
			t.flags |= lineStart
		}
		if l.Spaced {
			t.flags |= spaced
		}
		toks, places = append(toks, t), append(places, place{l.Line, l.Col})
	}
	return toks, places, nil
}

// lexOne returns the token that text spells, if it spells exactly one.
func lexOne(text string) (sym Sym, kind Kind, ok bool) {
	l := lexer.Joined([]byte(text))
	if !l.Next() || l.IsComment() || l.Text != text {
		return 0, 0, false
	}
	return symOf(&l.Token), kinds[l.Kind], true
}

// advance moves l past the token that follows toks.
func advance(l *lexer.Lexer, toks []Token) bool {
	if n := len(toks); n >= 2 && toks[n-2].Sym == '#' && toks[n-2].flags&lineStart != 0 {
		if kind := directiveKinds[toks[n-1].Sym]; kind == dirInclude || kind == dirIncludeNext {
			return l.NextInInclude()
		}
	}
	return l.Next()
}

var kinds = [...]Kind{
	lexer.Word: Ident, lexer.Number: Number, lexer.Char: Char, lexer.String: String, lexer.Punctuator: Punct,
	lexer.HeaderName: headerName, lexer.Stray: Other, lexer.UnclosedQuote: Other,
}

// symOf gives a digraph the Sym of what it stands for.
func symOf(t *lexer.Token) Sym {
	if t.Kind == lexer.Punctuator && len(t.Text) > 1 {
		switch t.Text {
		case "<:":
			return '['
		case ":>":
			return ']'
		case "<%":
			return '{'
		case "%>":
			return '}'
		case "%:":
			return '#'
		case "%:%:":
			return paste
		}
	}
	return Intern(t.Text)
}
