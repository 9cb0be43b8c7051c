package syntax

import (
	"fmt"
	"strconv"

	"github.com/saturnish/saturnish/internal/frontend/cpp"
)

// A mender writes tokens as text that cc/v4 accepts. Literals become placeholders and
// names become numbers, so that no spelling can trouble its scanner or preprocessor.
type mender struct {
	*Tree
	text      []byte
	isTypedef func(cpp.Sym) bool
	seen      map[cpp.Sym]bool
	typedefs  []cpp.Sym
	after     map[int]string // text that replaces a token further on

	shared      bool // the tokens are from a header, so other files will have them too
	lean        bool // leave out what the analysis can spare
	implicitInt int
	body        int              // the opening brace of the function, or 0
	variables   map[cpp.Sym]bool // the names in it that are not always called
	chains      []int            // the length of the chain outside each open bracket
	chain       int
}

// emit writes text that stands for token i.
func (m *mender) emit(i int, text string) {
	m.mark(i, text[0])
	m.text = append(m.text, text...)
}

// stickiness is 0 for a character that cannot run into a neighbour to make another token.
// A space costs the parser as much as a token, so none is written without need.
func stickiness(c byte) int {
	switch {
	case c == '(' || c == ')' || c == ',' || c == ';' || c == '[' || c == ']' || c == '{' || c == '}':
		return 0
	case c == '_' || c == '"' || c >= '0' && c <= '9' || c|0x20 >= 'a' && c|0x20 <= 'z':
		return 1
	}
	return 2
}

// mark starts the text for token i, whose first character is next.
func (m *mender) mark(i int, next byte) {
	if n := len(m.text); n > 0 && (stickiness(next) != 0 && stickiness(next) == stickiness(m.text[n-1]) || next == '.' && m.text[n-1] == '0') {
		m.text = append(m.text, ' ')
	}
	m.offsets, m.tokens = append(m.offsets, int32(len(m.text))), append(m.tokens, int32(i))
}

func appendName(text []byte, name cpp.Sym) []byte {
	return strconv.AppendUint(append(text, 'Z'), uint64(name), 36)
}

func (m *mender) name(i int, name cpp.Sym) {
	if !m.seen[name] {
		if m.seen[name] = true; m.isTypedef(name) {
			m.typedefs = append(m.typedefs, name)
		}
	}
	m.mark(i, 'Z')
	m.text = appendName(m.text, name)
}

// mend writes the tokens from from up to to.
func (m *mender) mend(from, to int) error {
	for i := from; i < to; i++ {
		if len(m.tokens) > maxTokens {
			return &Error{from, fmt.Sprintf("it is longer than the limit of %d tokens", maxTokens)}
		}
		if err := m.measure(i); err != nil {
			return err
		}
		if i == m.implicitInt && m.sym(i-1) != autoWord {
			m.emit(i, "int")
		}
		switch tok := m.Tokens[i]; tok.Kind {
		case cpp.Ident:
			i = m.word(i)
		case cpp.Number, cpp.Char:
			m.emit(i, "0")
		case cpp.String:
			m.emit(i, `""`)
			i = m.StringEnd(i)
		case cpp.Punct:
			if tok.Sym == '#' || tok.Sym.String() == "##" {
				return m.unexpected(i)
			}
			i = m.punctuator(i)
		default:
			return m.unexpected(i)
		}
	}
	return nil
}

// StringEnd returns the last of the adjacent string literals that start at token i.
func (f *File) StringEnd(i int) int {
	for i+1 < len(f.Tokens) && f.Tokens[i+1].Kind == cpp.String {
		i++
	}
	return i
}

// measure enforces the limits on how deep the parser would recurse at token i.
func (m *mender) measure(i int) error {
	outer := 0
	if n := len(m.chains); n > 0 {
		outer = m.chains[n-1]
	}
	switch tok := m.Tokens[i]; tok.Sym {
	case '(', '[', '{':
		m.chain++
		if m.chains = append(m.chains, m.chain); len(m.chains) > maxNesting {
			return &Error{i, fmt.Sprintf("brackets nest deeper than the limit of %d", maxNesting)}
		}
	case ')', ']', '}':
		m.chain, m.chains = outer, m.chains[:max(len(m.chains)-1, 0)]
		if n := len(m.chains); tok.Sym == '}' && m.sym(i+1) != elseWord && n > 0 {
			m.chain = m.chains[n-1]
		}
	case ',', ';':
		if m.sym(i+1) != elseWord {
			m.chain = outer
		}
	default:
		if tok.Kind == cpp.Punct || m.words.of(tok.Sym).class == keyword && m.sym(i+1) != '(' && m.sym(i+2) != ':' {
			m.chain++
		}
	}
	if m.chain > maxChain {
		return &Error{i, fmt.Sprintf("operators, labels or else branches chain longer than the limit of %d", maxChain)}
	}
	return nil
}

// punctuator and word write the token at i, and return the last token they took.
func (m *mender) punctuator(i int) int {
	sym := m.sym(i)
	if text, ok := m.after[i]; ok {
		m.emit(i, text)
		return i
	}
	switch {
	case sym == '[' && m.sym(i+1) == '[':
		m.chains = m.chains[:len(m.chains)-1]
		return m.attribute(i)
	case sym == cpp.Ellipsis && m.sym(i-1) == '(':
		return i
	case sym == '(' && m.sym(i-1) == '*' && m.sym(i-2) == '(' && m.isName(i+1) && m.sym(i+2) == ')' && m.sym(i+3) == ')' && (m.body == 0 || i < m.body):
		m.chains = m.chains[:len(m.chains)-1] // the parser cannot read "(*(name))" in a parameter
		return m.word(i+1) + 1
	case sym == '}' && len(m.tokens) > 0 && m.sym(int(m.tokens[len(m.tokens)-1])) == ':':
		m.emit(i, ";")
	case sym == '{' && m.sym(i-1) == '=':
		if end, count := m.table(i); end-i > maxTable {
			m.tables[i] = count
			m.emit(i, "{ 0")
			return end - 1
		}
	}
	m.emit(i, sym.String())
	return i
}

// table returns the end and the number of items of the list at open, if it may be left out.
func (m *mender) table(open int) (end int, count int64) {
	onlyNumbers := !m.lean || len(m.chains) > 1 // in a function, other entries may have effects
	for end = open + 1; end < len(m.Tokens); end++ {
		tok := m.Tokens[end]
		switch {
		case tok.Sym == '}':
			return end, count
		case onlyNumbers && tok.Kind != cpp.Number && tok.Kind != cpp.Char && tok.Sym != ',' && tok.Sym != '-':
			return open, 0
		case end == open+1 || m.sym(end-1) == ',':
			count++
		}
		if tok.Sym == '(' || tok.Sym == '{' {
			end = m.Closing(end)
		}
	}
	return open, 0
}

func (m *mender) word(i int) int {
	sym := m.sym(i)
	w := m.words.of(sym)
	called := m.sym(i+1) == '('
	switch {
	case sym == assumeWord && m.lean && called:
		m.emit(i, "(void)0")
		return m.Closing(i + 1)
	case m.isUnknownUse(i):
		return m.unknownUse(i)
	case w.class == plain:
		m.name(i, sym)
		// The parser takes the colon of a _Generic or a bit-field for that of "enum e : int".
		if m.words.of(m.sym(i-1)).class == enum && m.sym(i+1) == ':' && !m.startsType(i+2) {
			m.emit(i, "const")
		}
	case sym == autoWord && m.dialect.C23 && m.isName(i+1) && m.sym(i+2) == '=':
		m.name(i, AutoType)
	case w.class == noise:
	case (w.class == attribute || w.class == alignas) && called:
		return m.attribute(i)
	case w.class == staticAssert && called:
		return m.Closing(i+1) + 1
	case w.class == bitInt && called:
		m.emit(i, m.bitInt(i+2))
		return m.Closing(i + 1)
	case w.class == typeBuiltin && called:
		m.name(i, sym)
		m.typeArguments(sym, i+1)
	case w.class == constexpr:
		m.attrs = append(m.attrs, Attr{Name: "constexpr", at: i})
		fallthrough
	default:
		m.emit(i, w.emit)
	}
	return i
}

func (m *mender) startsType(i int) bool {
	class := m.words.of(m.sym(i)).class
	return class > keyword && class < attribute || m.isTypedef(m.sym(i))
}

// bitInt returns the standard type that stands in for a _BitInt of the width at token i.
func (m *mender) bitInt(i int) string {
	width, _ := strconv.Atoi(m.sym(i).String())
	switch {
	case width == 0 || width > 64:
		return "__int128"
	case width > 32:
		return "long long"
	case width > 16:
		return "int"
	case width > 8:
		return "short"
	}
	return "char"
}

// typeArguments turns the types that a builtin takes into expressions, by arranging for
// its parentheses and comma to be replaced:
//
//	va_arg(ap, T)             va_arg(ap, sizeof(T))
//	types_compatible_p(T, U)  types_compatible_p(sizeof(T), sizeof(U))
//	offsetof(T, m)            offsetof(((typeof(T) *)0)->m)
func (m *mender) typeArguments(builtin cpp.Sym, open int) {
	comma, end := open+1, m.Closing(open)
	for ; comma < end && m.sym(comma) != ','; comma++ {
		if sym := m.sym(comma); sym == '(' || sym == '{' || sym == '[' {
			comma = m.Closing(comma)
		}
	}
	switch builtin {
	case offsetofWord:
		m.after[open], m.after[comma] = "(((typeof(", ")*)0)->"
	case sameTypeWord:
		m.after[open], m.after[comma], m.after[end] = "(sizeof(", "),sizeof(", "))"
	default:
		m.after[comma], m.after[end] = ",sizeof(", "))"
	}
}
