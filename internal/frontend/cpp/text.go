package cpp

import (
	"slices"
	"sort"
	"strings"
	"unicode/utf8"
)

const (
	// maxText is the length in bytes at which Text cuts, so that a message fits a line or two.
	maxText = 80
	// maxSpelling is where Spell cuts. Its users shorten the text by its meaning.
	maxSpelling = 1000
	// piecesPerByte gives more tokens than a text can hold, before any are simplified away.
	piecesPerByte = 2
	// maxScan is how far Text walks through one expansion.
	maxScan = 4096
)

// Text returns the tokens from first to last as the programmer wrote them: a macro use
// that lies wholly inside is not expanded. The spacing is canonical, so reformatting the
// source does not change the result, and outer parentheses are dropped.
func (o *Output) Text(first, last int) string {
	if first == last && !o.Tokens[first].InMacro() {
		return shorten(o.Tokens[first].Sym.String(), maxText)
	}
	var room [32]Token
	pieces, _ := o.pieces(room[:0], first, last, piecesPerByte*maxText)
	return format(pieces, maxText)
}

// A Spelling is a text, with what is known of who wrote it.
type Spelling struct {
	Text         string
	AsWritten    bool // no part of it comes from the body of a macro
	PrivateNames bool // such a part has a name in it, which the programmer may never have seen
}

// Spell is like Text, but cuts far later.
func (o *Output) Spell(first, last int) Spelling {
	var room [32]Token
	pieces, whole := o.pieces(room[:0], first, last, piecesPerByte*maxSpelling)
	private := slices.ContainsFunc(pieces, func(t Token) bool { return t.InMacro() && t.Kind == Ident && t.Sym != sizeof && !typeWords[t.Sym] })
	return Spelling{format(pieces, maxSpelling), whole, private}
}

// pieces returns about limit of the tokens that a text is made of, and whether all macro uses could be folded back.
func (o *Output) pieces(room []Token, first, last, limit int) ([]Token, bool) {
	pieces, whole := o.written(room, first, last, limit)
	// A macro's body is usually in parentheses that the expression itself lacks.
	for from, to := first-1, last+1; !whole && from >= 0 && to < len(o.Tokens); from, to = from-1, to+1 {
		left, right := o.Tokens[from], o.Tokens[to]
		if left.Sym != '(' || right.Sym != ')' || !left.InMacro() || !right.InMacro() {
			break
		}
		if o.covers(from, to, left) {
			pieces, whole = o.written(room, from, to, limit)
		}
	}
	if !whole {
		pieces = simplify(pieces)
	}
	for len(pieces) > 2 && closingParen(pieces, 0) == len(pieces)-1 && pieces[1].Sym != '{' {
		pieces = pieces[1 : len(pieces)-1]
	}
	return pieces, whole
}

// contains reports whether t stems from within the macro use that use stands for.
func (use Token) contains(t Token) bool {
	return t.File == use.File && t.At >= use.At && t.End <= use.End
}

// covers reports whether all of the expansion of use lies between first and last.
func (o *Output) covers(first, last int, use Token) bool {
	return (first == 0 || !use.contains(o.Tokens[first-1])) && (last+1 == len(o.Tokens) || !use.contains(o.Tokens[last+1]))
}

// written appends the tokens from first to last with macro uses folded back, and
// reports whether all of them could be.
func (o *Output) written(pieces []Token, first, last, limit int) ([]Token, bool) {
	whole := true
	for i := first; i <= last && len(pieces) < limit; i++ {
		tok := o.Tokens[i]
		if !tok.InMacro() || !o.covers(first, last, tok) {
			pieces, whole = append(pieces, tok), whole && !tok.InMacro()
			continue
		}
		for len(pieces) > 0 && tok.contains(pieces[len(pieces)-1]) {
			pieces = pieces[:len(pieces)-1]
		}
		for _, t := range o.Sources[tok.File].file.toks[tok.At:min(tok.End+1, tok.At+int32(limit))] {
			t.File = tok.File
			pieces = append(pieces, t)
		}
		i = o.expansionEnd(tok, i, last)
	}
	return pieces, whole
}

// expansionEnd returns the last token, from i to last, of the expansion of use. Bisection
// could land in a second copy of an argument, so it is kept for the longest.
func (o *Output) expansionEnd(use Token, i, last int) int {
	for end := min(last, i+maxScan); i < end; i++ {
		if !use.contains(o.Tokens[i+1]) {
			return i
		}
	}
	return i + sort.Search(last-i, func(n int) bool { return !use.contains(o.Tokens[i+1+n]) })
}

var (
	null        = Token{Sym: Intern("NULL"), Kind: Ident}
	nullPointer = []Sym{'(', '(', Intern("void"), '*', ')', '0', ')'}
	increment   = Intern("++")
	decrement   = Intern("--")
	sizeof      = Intern("sizeof")
	returnWord  = Intern("return")
	typeWords   = func() map[Sym]bool {
		m := map[Sym]bool{}
		for word := range strings.FieldsSeq("void char short int long float double signed unsigned const volatile struct union enum") {
			m[Intern(word)] = true
		}
		return m
	}()
)

// simplify makes part of a macro's body readable: it restores NULL, and drops the
// parentheses that the macro put around names and member accesses.
func simplify(pieces []Token) []Token {
	out := pieces[:0]
	for _, tok := range pieces {
		out = append(out, tok)
		if tok.Sym != ')' || !tok.InMacro() {
			continue
		}
		n := len(out)
		if n >= len(nullPointer) && slices.EqualFunc(out[n-len(nullPointer):], nullPointer, func(t Token, s Sym) bool { return t.Sym == s }) {
			out = append(out[:n-len(nullPointer)], null)
			continue
		}
		open := n - 3
		for open >= 1 && out[open+1].Kind == Ident && (out[open].Sym == Arrow || out[open].Sym == '.') {
			open -= 2
		}
		if open < 0 || out[open].Sym != '(' || out[open+1].Kind == Punct || isTypeName(out[open+1]) {
			continue
		}
		if open == 0 || out[open-1].Kind != Ident && out[open-1].Sym != ')' && out[open-1].Sym != ']' {
			out = append(out[:open], out[open+1:n-1]...)
		}
	}
	return out
}

func isTypeName(t Token) bool {
	return typeWords[t.Sym] || t.Kind == Ident && strings.HasSuffix(t.Sym.String(), "_t")
}

// format spaces tokens in one fixed style.
func format(pieces []Token, limit int) string {
	var room [maxText + 32]byte
	text := room[:0]
	operand := false // the last token ended an operand, so an operator here is binary
	glue := true     // no space may follow the last token
	for i, tok := range pieces {
		space := !glue
		glue = false
		switch sym := tok.Sym; {
		case tok.Kind != Punct:
			operand = sym != returnWord && sym != sizeof && !typeWords[sym]
		case sym == '(' || sym == '[':
			space = space && !operand && pieces[i-1].Sym != sizeof
			operand, glue = false, true
		case sym == ')' && i > 0 && (pieces[i-1].Sym == '*' || isTypeName(pieces[i-1])) && isCast(pieces[:i]):
			space, operand, glue = false, false, true
		case sym == ')' || sym == ']' || sym == '}':
			space, operand = false, true
		case sym == '{':
			space, operand, glue = false, false, true
		case sym == ',' || sym == ';':
			space, operand = false, false
		case sym == '.' || sym == Arrow:
			space, operand, glue = space && !operand, false, true
		case (sym == increment || sym == decrement) && operand:
			space = false
		case sym == '*' && i+1 < len(pieces) && pieces[i+1].Sym == '*' && i+2 < len(pieces) && pieces[i+2].Sym == ')':
			operand, glue = false, true
		default:
			glue, operand = !operand && sym != ':' && sym != '=', false
		}
		if space {
			text = append(text, ' ')
		}
		spelled := tok.Sym.String()
		if text = append(text, spelled[:min(len(spelled), limit+1)]...); len(text) > limit {
			break
		}
	}
	return shorten(string(text), limit)
}

// isCast reports whether the open parenthesis before the end of pieces follows no name.
func isCast(pieces []Token) bool {
	for i, tok := range slices.Backward(pieces) {
		if tok.Sym == '(' {
			return i == 0 || pieces[i-1].Kind != Ident || pieces[i-1].Sym == returnWord
		}
	}
	return false
}

func shorten(text string, limit int) string {
	if len(text) <= limit {
		return text
	}
	n := limit - len("...")
	for n > 0 && !utf8.RuneStart(text[n]) {
		n--
	}
	return text[:n] + "..."
}
