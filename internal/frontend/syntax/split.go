package syntax

import "github.com/saturnish/saturnish/internal/frontend/cpp"

// A splitter scans one declaration.
type splitter struct {
	*File
	decl      Decl
	ignored   bool // it declares nothing
	hasType   bool
	isTypedef bool
	isExtern  bool
	named     bool // the current declarator has its name
	oldStyle  bool // the last parentheses held a list of names
	start     int  // of the first declarator, plus one
}

func (s *splitter) scan() error {
	first := s.words.of(s.sym(s.decl.From)).class
	s.ignored = s.sym(s.decl.From) == ';' || first == assembly || first == staticAssert
	for i := s.decl.From; i < len(s.Tokens); i++ {
		at := i
		switch tok := s.Tokens[i]; {
		case tok.Sym == ';':
			s.decl.To = i + 1
			return nil
		case tok.Sym == '}':
			return &Error{i, "this } closes nothing"}
		case tok.Sym == '{':
			s.decl.Body, i = i, s.Closing(i)
			if s.decl.To = i + 1; i < len(s.Tokens) {
				return nil
			}
		case tok.Kind == cpp.Ident:
			i = s.word(i)
		default:
			i = s.punctuator(i)
		}
		if i >= len(s.Tokens) {
			return &Error{at, "what starts here with " + s.sym(at).String() + " is not closed"}
		}
	}
	return &Error{s.decl.From, "this declaration does not end"}
}

// punctuator and word take the token at i, and return the last token they took.
func (s *splitter) punctuator(i int) int {
	switch s.sym(i) {
	case '*', '(':
		if s.start == 0 {
			s.start = i + 1
		}
		if s.sym(i) == '(' && (s.named || s.ignored) {
			_, isType := s.typedefs[s.sym(i+1)]
			s.oldStyle = s.oldStyle || s.isName(i+1) && !isType && (s.sym(i+2) == ',' || s.sym(i+2) == ')')
			return s.Closing(i)
		}
	case '[':
		return s.Closing(i)
	case ',':
		s.named, s.oldStyle = false, false
	case '=':
		s.decl.Storage = true
		for i++; i < len(s.Tokens) && s.sym(i) != ',' && s.sym(i) != ';'; i++ {
			if sym := s.sym(i); sym == '(' || sym == '{' || sym == '[' {
				i = s.Closing(i)
			}
		}
		return i - 1
	}
	return i
}

func (s *splitter) word(i int) int {
	sym := s.sym(i)
	class := s.words.of(sym).class
	if s.oldStyle && class != attribute && class != assembly {
		return s.parameterDeclarations(i)
	}
	switch class {
	case plain:
		s.identifier(i)
	case typedef:
		s.isTypedef = true
	case specifier, constexpr:
		s.isExtern = s.isExtern || sym == externWord
		s.decl.Static = s.decl.Static || sym == staticWord || class == constexpr
		s.decl.Inline = s.decl.Inline || s.words.of(sym).emit == "inline"
	case basicType:
		s.hasType = true
	case record, enum:
		s.hasType = true
		end := s.tagged(i)
		s.nested(i+1, end)
		return end
	case typeOperator, atomic, bitInt, attribute, alignas, assembly:
		if s.sym(i+1) == '(' {
			s.hasType = s.hasType || class == typeOperator || class == atomic || class == bitInt
			return s.Closing(i + 1)
		}
	}
	return i
}

// parameterDeclarations passes those of a definition in the old style.
func (s *splitter) parameterDeclarations(i int) int {
	s.oldStyle = false
	for j := i; j < len(s.Tokens) && s.sym(j) != '}' && s.sym(j) != '='; j++ {
		if s.sym(j) == '{' && s.sym(j-1) == ';' {
			return j - 1
		}
		if s.sym(j) == '{' || j-i > maxOldStyle {
			break
		}
	}
	return i
}

func (s *splitter) identifier(i int) {
	if s.named {
		return
	}
	sym := s.sym(i)
	if !s.hasType {
		s.hasType = true
		// A name before another is a type even if unknown, which makes the better message.
		if _, ok := s.typedefs[sym]; ok || s.start == 0 && (s.isName(i+1) || s.sym(i+1) == '*') {
			return
		}
		if s.decl.implicitInt = i; s.start != 0 {
			s.decl.implicitInt = s.start - 1
		}
	}
	if s.named = true; s.decl.Name < 0 {
		s.decl.Name = i
	}
	s.declare(sym)
	if !s.isTypedef {
		s.decl.Storage = s.decl.Storage || !s.isExtern && s.sym(i+1) != '(' && (s.sym(i+1) != ')' || s.sym(i-1) != '(')
	} else if _, ok := s.typedefs[sym]; !ok {
		s.typedefs[sym] = int32(len(s.Decls))
	}
}

func (s *splitter) declare(name cpp.Sym) {
	if s.ignored {
		return
	}
	s.mentions = append(s.mentions, mention{decl: int32(len(s.Decls))})
	if more := int(name) + 1 - len(s.names); more > 0 {
		s.names = append(s.names, make([]chain, more)...)
	}
	c, n := s.names[name], int32(len(s.mentions))
	if c.first == 0 {
		c.first = n
	} else {
		s.mentions[c.last-1].next = n
	}
	s.names[name] = chain{c.first, n}
}

// header returns the tag of the struct, union or enum specifier at i, or -1, and the
// token after the tag and any underlying type.
func (f *File) header(i int) (tag, next int) {
	tag, next = -1, f.skipAttributes(i+1)
	if f.isName(next) {
		tag, next = next, next+1
	}
	if f.words.of(f.sym(i)).class == enum && f.sym(next) == ':' {
		end := next + 1
		for end < len(f.Tokens) && f.Tokens[end].Kind == cpp.Ident {
			end++
		}
		if f.sym(end) == '{' {
			next = end
		}
	}
	return tag, next
}

// tagged returns the last token of the specifier at i, and notes what it defines.
func (s *splitter) tagged(i int) int {
	open := s.define(i)
	if s.sym(open) != '{' {
		return open - 1
	}
	return s.Closing(open)
}

// define notes the tag and the enumerators of the specifier at i, if it has a body, and
// returns where the body would start.
func (s *splitter) define(i int) int {
	tag, open := s.header(i)
	if s.sym(open) != '{' || s.ignored {
		return open
	}
	if _, ok := s.tags[s.sym(tag)]; tag >= 0 && !ok {
		s.tags[s.sym(tag)] = int32(len(s.Decls))
	}
	if s.words.of(s.sym(i)).class != enum {
		return open
	}
	for j := open + 1; j < len(s.Tokens) && s.sym(j) != '}' && s.words.of(s.sym(j)).class != enum; j++ {
		switch sym := s.sym(j); {
		case sym == '(' || sym == '{':
			j = s.Closing(j)
		case s.isName(j) && (j == open+1 || s.sym(j-1) == ','):
			s.declare(sym)
		}
	}
	return open
}

// nested notes the definitions inside a struct or union, which have file scope too.
func (s *splitter) nested(from, to int) {
	for i := from; i < min(to, len(s.Tokens)); i++ {
		if class := s.words.of(s.Tokens[i].Sym).class; class == record || class == enum {
			s.define(i)
		}
	}
}
