package lower

import (
	"strconv"
	"strings"

	"github.com/saturnish/saturnish/internal/frontend/cpp"
	"github.com/saturnish/saturnish/internal/frontend/ctype"
	"github.com/saturnish/saturnish/internal/ir"
)

func (l *lowerer) literal(token int) value {
	text, src := l.sym(token).String(), between(token, token)
	switch l.file.Tokens[token].Kind {
	case cpp.Punct, cpp.Ident: // a zero that the syntax package wrote in mending something
		return l.integerConstant(0, l.target.Int, src)
	case cpp.String:
		return l.stringLiteral(between(token, l.file.StringEnd(token)))
	case cpp.Char:
		t := l.target.Int
		if prefix := cpp.Prefix(text); prefix != "" {
			t = l.codeUnit(prefix)
		}
		return l.integerConstant(cpp.CharValue(text, l.target.Char.Signed), t, src)
	}
	if n, ok := cpp.ParseInt(text); ok {
		return l.integerConstant(int64(n.Value), l.literalType(n), src)
	}
	return l.floatLiteral(text, src)
}

// literalType returns the first type that the spelling allows and the value fits.
func (l *lowerer) literalType(n cpp.IntLiteral) *ctype.Type {
	for rank := ctype.RankInt + n.Longs; rank <= ctype.RankLongLong; rank++ {
		bits := l.target.Integer(rank, true).Bits()
		if !n.Unsigned && n.Value>>(bits-1) == 0 {
			return l.target.Integer(rank, true)
		}
		if (n.Unsigned || !n.Decimal) && n.Value>>bits == 0 {
			return l.target.Integer(rank, false)
		}
	}
	return l.target.Integer(ctype.RankLongLong, false)
}

func (l *lowerer) floatLiteral(text string, src span) value {
	text = strings.ReplaceAll(strings.ToLower(text), "'", "")
	exponent := max(strings.LastIndexByte(text, 'p'), 0) // before it, f is a digit
	digits, suffix := text, ""
	if i := strings.IndexAny(text[exponent:], "flijqwdb"); i >= 0 {
		digits, suffix = text[:exponent+i], text[exponent+i:]
	}
	x, err := strconv.ParseFloat(digits, 64)
	if err != nil && x == 0 {
		l.failf(src.First, "%.40s is not a number", text)
	}
	t := l.target.Double
	switch strings.Trim(suffix, "ij") {
	case "f", "f32", "f16", "bf16":
		t = l.target.Float
	case "l", "w", "f64x":
		t = l.target.LongDouble
	case "q", "f128":
		t = l.target.Quad
	}
	if strings.ContainsAny(suffix, "ij") {
		return l.opaque(ctype.ComplexOf(t), "imaginary", src, floatConstant(x, t))
	}
	return result(t, floatConstant(x, t), src)
}

// codeUnit returns the type of the elements of a literal with a prefix.
func (l *lowerer) codeUnit(prefix string) *ctype.Type {
	switch prefix {
	case "L":
		return l.target.WideChar
	case "u":
		return l.target.Sized(2, false)
	case "U":
		return l.target.Sized(4, false)
	}
	return l.target.Char
}

func (l *lowerer) stringLiteral(src span) value {
	elem := l.target.Char
	for i := src.First; i <= src.Last; i++ {
		if prefix := cpp.Prefix(l.sym(i).String()); prefix != "" {
			elem = l.codeUnit(prefix)
		}
	}
	var units []uint32
	for i := src.First; i <= src.Last; i++ {
		units = cpp.Unquote(units, l.sym(i).String(), elem.Size())
	}
	contents := make([]byte, 0, int64(len(units))*elem.Size())
	for _, unit := range units {
		for i := range elem.Size() {
			contents = append(contents, byte(unit>>(8*i)))
		}
	}
	return l.stringValue(string(contents), elem, src)
}

func (l *lowerer) functionName(src span) value {
	name := ""
	if l.owner != nil {
		name = l.owner.symbol.Name
	}
	return l.stringValue(name, l.target.Char, src)
}

// stringValue returns the array that holds contents, which are little-endian, and a NUL.
func (l *lowerer) stringValue(contents string, elem *ctype.Type, src span) value {
	t := ctype.ArrayOf(elem, int64(len(contents))/elem.Size()+1)
	e := l.strings[contents]
	if e == nil {
		e = l.newEntity(strconv.Quote(contents), ir.String, t, src.First)
		e.contents, l.strings[contents] = contents, e
		e.symbol.Static, e.symbol.Defined, e.symbol.InitPartial = true, true, true
	} else if t.Size() > e.typ.Size() {
		e.typ = t
	}
	return value{typ: t, where: inMemory, op: l.addressOfEntity(e), src: src, at: src.First, literal: true}
}
