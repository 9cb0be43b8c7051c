package syntax

import (
	"slices"
	"strings"

	"github.com/saturnish/saturnish/internal/frontend/cpp"
)

// C cannot be parsed without knowing which names are types. Where a header is missing, that
// is told from how they stand. Words follow one another only in a declaration, which has
// room for one type and one name, so the others must be macros that can be left out:
//
//	API status_t WINAPI open_all(list_t *l) NONNULL(1);      status_t open_all(list_t *l);

// A guesser makes one pass over a file's tokens.
type guesser struct {
	*File
	types          map[cpp.Sym]bool
	dropped        []bool
	takesArguments map[cpp.Sym]bool // the types that are macros, such as STACK_OF
	code           int              // the last token of the function body or initialiser that the pass is in
}

// IsGuessedType reports whether name is taken for a type that a missing header declares.
func (f *File) IsGuessedType(name cpp.Sym) bool { return f.guessed[name] }

// guess removes the unknown macros from declarations, and returns the unknown types. It leaves f unusable.
func (f *File) guess() map[cpp.Sym]bool {
	g := &guesser{
		File: f, types: map[cpp.Sym]bool{}, dropped: make([]bool, len(f.Tokens)), code: -1,
		takesArguments: map[cpp.Sym]bool{},
	}
	for i := 0; i < len(f.Tokens); i++ {
		switch {
		case f.InSystem(i):
		case g.isWord(i):
			i = g.words(i)
		case i > g.code:
			g.noteCode(i)
		}
	}
	f.Remove(g.dropped)
	return g.types
}

func (g *guesser) noteCode(i int) {
	before := g.before(i)
	switch sym := g.sym(i); {
	case sym == '{' && (before == ')' || before == ';'), sym == '[':
		g.code = g.Closing(i)
	case sym == '=':
		for g.code = i; g.code+1 < len(g.Tokens) && g.sym(g.code+1) != ';' && g.sym(g.code+1) != '}'; {
			if g.code++; g.sym(g.code) == '{' {
				g.code = g.Closing(g.code)
			}
		}
	}
}

// before returns the token that precedes i and stays.
func (g *guesser) before(i int) cpp.Sym {
	for i--; i >= 0 && g.dropped[i]; {
		i--
	}
	return g.sym(i)
}

func (g *guesser) class(i int) class { return g.File.words.of(g.sym(i)).class }

// isWord reports whether token i can be part of a declaration's specifiers or be its name.
func (g *guesser) isWord(i int) bool {
	if i >= len(g.Tokens) || g.Tokens[i].Kind != cpp.Ident {
		return false
	}
	class := g.class(i)
	return class != keyword && class != assembly && class != staticAssert && class != typeBuiltin
}

func (g *guesser) isString(i int) bool {
	return i >= 0 && i < len(g.Tokens) && g.Tokens[i].Kind == cpp.String
}

func (g *guesser) isType(i int) bool {
	// Without the types, "typedef T (*f)(void)" has been taken to declare T.
	n, ok := g.typedefs[g.sym(i)]
	return ok && (n < 0 || int(n) < len(g.Decls) && g.Decls[n].implicitInt < 0) || g.types[g.sym(i)]
}

// opensPointer reports whether token i starts a declarator such as (*f)(void) or (WINAPI *f)(void).
func (g *guesser) opensPointer(i int) bool {
	return g.sym(i) == '(' && (g.sym(i+1) == '*' || g.isName(i+1) && g.sym(i+2) == '*') && g.sym(g.Closing(i)+1) == '('
}

func (g *guesser) looksLikeMacro(i int) bool {
	name := g.sym(i).String()
	return strings.HasPrefix(name, "_") || len(name) > 1 && name == strings.ToUpper(name)
}

// end returns the last token of the name at i with its arguments, if it has any.
func (g *guesser) end(i int) int {
	if g.sym(i+1) == '(' {
		return min(g.Closing(i+1), len(g.Tokens)-1)
	}
	return i
}

func (g *guesser) drop(s Span) {
	for i := s.First; i <= s.Last; i++ {
		g.dropped[i] = true
	}
}

// words takes the run of words that starts at first, and returns its last token.
func (g *guesser) words(first int) int {
	before := g.before(first)
	if end := g.end(first); g.isName(first) {
		inText := g.isString(first-1) || g.isString(end+1) || g.dropped[max(first-1, 0)] && g.isString(first-2) // "%" PRIu64
		trailing := first > g.code && (before == ')' || before == ']') && g.looksLikeMacro(first) && g.trails(end+1)
		convention := before == '(' && g.sym(first+1) == '*' && g.sym(first+3) == ')' && g.sym(first+4) == '(' && g.looksLikeMacro(first) && first > g.code
		if inText || trailing || convention {
			g.drop(Span{first, end})
			return end
		}
	}
	names, typed, next := g.gather(first)
	typed = typed || before == '*' || before == '}' && first > g.code && !g.isWord(first+1)
	switch {
	case len(names) == 0:
	case next == len(g.Tokens) && first > g.code: // END_DECLS
		g.drop(Span{first, next - 1})
	case len(names) == 1 && names[0] == Span{first, first} && g.class(first+1) == attribute && !typed: // an enumerator
	case next == names[0].Last+1 && names[0].First == first && names[0].Last == first:
		if g.standsForType(first) {
			g.types[g.sym(first)] = true
		}
	default:
		g.assign(names, typed, next)
	}
	return max(next-1, first)
}

// trails reports whether only macros lie between token i and the end of a declarator.
func (g *guesser) trails(i int) bool {
	for n := 0; n < maxTrailing && g.isName(i) && g.looksLikeMacro(i); n++ {
		i = g.end(i) + 1
	}
	return strings.ContainsRune(";,{=)", rune(g.sym(i))) || g.class(i) == attribute
}

// gather returns the names in a run that are not known types, whether it has a type, and the token after it.
func (g *guesser) gather(first int) (names []Span, typed bool, next int) {
	for next = first; g.isWord(next); next++ {
		switch class := g.class(next); {
		case class == record || class == enum:
			tag, after := g.header(next)
			if tag >= 0 && g.isName(after) && g.sym(after+1) == '{' { // struct PACKED s {
				g.dropped[tag], after = true, after+1
			}
			typed, next = true, after-1
		case class == basicType:
			typed = true
		case class == attribute || class == alignas:
			next = g.end(next)
		case class == typeOperator || class == atomic || class == bitInt:
			typed, next = typed || g.end(next) > next, g.end(next)
		case class != plain:
		case !typed && g.isType(next) && !g.takesArguments[g.sym(next)]:
			typed = true
		case g.sym(next+1) == '(' && g.isSpecifier(next, typed):
			names, next = append(names, Span{next, g.end(next)}), g.end(next)
		default:
			names = append(names, Span{next, next})
		}
	}
	return names, typed, next
}

// isSpecifier reports whether the name and parentheses at i are a macro within a declaration, such as STACK_OF(X509).
func (g *guesser) isSpecifier(i int, typed bool) bool {
	after := g.end(i) + 1
	switch {
	case !g.looksLikeMacro(i) || g.IsMember(i):
		return false
	case g.takesArguments[g.sym(i)] || g.sym(after) == '*' && g.sym(after+1) == ')':
		return true
	case i <= g.code:
		starts := g.startsStatement(i) && g.sym(i-1) != ')' || g.class(i-1) == specifier
		return starts && (g.sym(after) == '*' && g.declares(after) || g.isName(after) && g.sym(after+1) == ';')
	case typed: // int x ALIGNED(8);
		return g.isName(i-1) && !g.isType(i-1) && !g.looksLikeMacro(i-1)
	}
	return after == len(g.Tokens) || g.isWord(after) || g.sym(after) == '*'
}

// declares reports whether the stars at i start a declarator.
func (g *guesser) declares(i int) bool {
	for g.sym(i) == '*' || g.class(i) == specifier || g.class(i) == noise {
		i++
	}
	return g.isName(i) && strings.ContainsRune("=;,[", rune(g.sym(i+1)))
}

// standsForType reports whether a name with no other word beside it is a type.
func (g *guesser) standsForType(i int) bool {
	before, after := g.before(i), i+1
	for g.sym(after) == '*' || g.class(after) == specifier {
		after++
	}
	stars := after > i+1
	switch {
	case g.IsMember(i):
		return false
	case stars && (g.sym(after) == ')' || g.sym(after) == ','):
		return true
	case i > g.code:
		starts := before == 0 || strings.ContainsRune(";{}(,", rune(before))
		return starts && (stars || g.opensPointer(after))
	case stars:
		return (strings.ContainsRune(";{}", rune(before)) || before == '(' && g.sym(i-2) == forWord) && g.declares(i+1)
	case before != '(' || g.sym(after) != ')' || after+1 == len(g.Tokens):
		return false
	}
	// A cast, unless the parentheses belong to a call, an if, or the like.
	if i < 2 || g.Tokens[i-2].Kind == cpp.Ident && g.sym(i-2) != returnWord {
		return false
	}
	operand := g.Tokens[after+1]
	return g.isName(after+1) || operand.Kind != cpp.Punct && operand.Kind != cpp.Ident || strings.ContainsRune("~!{", rune(operand.Sym)) ||
		operand.Sym == sizeofWord || strings.HasSuffix(g.sym(i).String(), "_t") && strings.ContainsRune("(&*-", rune(operand.Sym))
}

// assign picks the declared name and the type among the names of a run, and drops the rest.
func (g *guesser) assign(names []Span, typed bool, next int) {
	take := func(fallback bool) (s Span) {
		n := len(names) - 1
		for i := n; i >= 0 && !fallback; i-- {
			if !g.looksLikeMacro(names[i].First) {
				n = i
				break
			}
		}
		s = names[n]
		names = slices.Delete(names, n, n+1)
		return s
	}
	switch sym := g.sym(next); {
	case sym == '*' || sym == '{' || g.opensPointer(next):
	case names[len(names)-1].Last < next-1 && g.class(next-1) != noise && g.sym(next-1) != ')': // API struct s;
	case !typed && len(names) == 1 && (sym == ')' || sym == ','): // (const T)
	default:
		// Of "T X" the first is the type, however the two are spelled.
		plain := slices.IndexFunc(names, func(s Span) bool { return !g.looksLikeMacro(s.First) })
		take(sym == '(' || !typed && plain == 0 && !slices.ContainsFunc(names[1:], func(s Span) bool { return !g.looksLikeMacro(s.First) }))
	}
	if !typed && len(names) > 0 {
		s := take(false)
		g.types[g.sym(s.First)] = true
		g.takesArguments[g.sym(s.First)] = s.Last > s.First
		g.drop(Span{s.First + 1, s.Last})
	}
	for _, s := range names {
		g.drop(s)
	}
}
