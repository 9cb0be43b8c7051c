package syntax

import (
	"iter"
	"sync"

	"github.com/saturnish/saturnish/internal/frontend/cpp"
)

// A Decl is a top-level declaration: the tokens from From up to To.
type Decl struct {
	From, To int
	Name     int // the token of the first name it declares, or -1
	Body     int // the opening brace of a function definition, or 0
	Static   bool
	Inline   bool
	Storage  bool // it may define a variable

	implicitInt int // the token before which "int" is understood, or -1
}

// A File is a preprocessed file split into declarations.
type File struct {
	*cpp.Output
	Decls []Decl

	closing  []int32 // by token
	trees    *TreeCache
	words    vocabulary
	dialect  Dialect
	names    []chain // by Sym
	mentions []mention
	tags     map[cpp.Sym]int32
	typedefs map[cpp.Sym]int32 // the first declaration that makes it one
	guessed  map[cpp.Sym]bool  // the types among the names of a missing header
}

// A chain is the mentions of one name, each by its index plus one.
type chain struct{ first, last int32 }

type mention struct{ decl, next int32 }

// An Error is a fault at a token.
type Error struct {
	Token  int
	Reason string
}

func (e *Error) Error() string { return e.Reason }

// Split finds the declarations of a file. It fails only if braces do not match.
func Split(out *cpp.Output, dialect Dialect, trees *TreeCache) (*File, error) {
	var guessed map[cpp.Sym]bool
	if len(out.Missing) > 0 {
		f, _ := split(out, dialect, trees, nil) // for its typedefs, as far as it gets
		guessed = f.guess()
	}
	f, err := split(out, dialect, trees, guessed)
	if err != nil {
		return nil, err
	}
	return f, nil
}

func split(out *cpp.Output, dialect Dialect, trees *TreeCache, guessed map[cpp.Sym]bool) (*File, error) {
	f := files.Get().(*File)
	*f = File{
		Output: out, closing: matchBrackets(f.closing, out.Tokens), trees: trees, words: vocabularies[dialect], dialect: dialect,
		Decls: f.Decls[:0], mentions: f.mentions[:0], names: f.names[:0],
		tags: map[cpp.Sym]int32{}, typedefs: map[cpp.Sym]int32{}, guessed: guessed,
	}
	for name := range guessed {
		f.typedefs[name] = -1
	}
	for _, name := range BuiltinTypes {
		f.typedefs[name] = -1
	}
	for i := 0; i < len(out.Tokens); {
		s := splitter{File: f, decl: Decl{From: i, Name: -1, implicitInt: -1}}
		if err := s.scan(); err != nil {
			return f, err
		}
		if i = s.decl.To; !s.ignored {
			f.Decls = append(f.Decls, s.decl)
		}
	}
	return f, nil
}

var files = sync.Pool{New: func() any { return new(File) }}

// Release gives the memory of f, but not of its Output, to a later file. Neither f nor its trees may be used again.
func (f *File) Release() {
	*f = File{Decls: f.Decls, closing: f.closing, names: f.names, mentions: f.mentions}
	files.Put(f)
}

func (f *File) chainOf(name cpp.Sym) chain {
	if int(name) < len(f.names) {
		return f.names[name]
	}
	return chain{}
}

// Declaring returns the declarations of an ordinary identifier, in order.
func (f *File) Declaring(name cpp.Sym) iter.Seq[int] {
	return func(yield func(int) bool) {
		for i := f.chainOf(name).first; i > 0 && yield(int(f.mentions[i-1].decl)); {
			i = f.mentions[i-1].next
		}
	}
}

// Defining returns the declaration that holds the body of a struct, union or enum.
func (f *File) Defining(tag cpp.Sym) (int, bool) {
	decl, ok := f.tags[tag]
	return int(decl), ok
}

func (f *File) sym(i int) cpp.Sym {
	if i < 0 || i >= len(f.Tokens) {
		return 0
	}
	return f.Tokens[i].Sym
}

func (f *File) isName(i int) bool {
	return i < len(f.Tokens) && f.Tokens[i].Kind == cpp.Ident && f.words.of(f.Tokens[i].Sym).class == plain
}

// Closing returns the token that closes the bracket at open, or the number of tokens.
func (f *File) Closing(open int) int { return int(f.closing[open]) }

// matchBrackets pairs each shape of bracket on its own, so that a missing parenthesis
// does no harm outside its braces. It reuses the memory of closing.
func matchBrackets(closing []int32, toks []cpp.Token) []int32 {
	closing = append(closing[:0], make([]int32, len(toks))...)
	open := [...]int32{-1, -1, -1} // the innermost of each shape; its entry links to the next
	for i, tok := range toks {
		if tok.Sym >= 128 {
			continue
		}
		if shape := bracketShapes[tok.Sym]; shape > 0 {
			closing[i], open[shape-1] = open[shape-1], int32(i)
		} else if shape < 0 && open[-shape-1] >= 0 {
			j := open[-shape-1]
			open[-shape-1], closing[j] = closing[j], int32(i)
		}
	}
	for _, j := range open {
		for j >= 0 {
			outer := closing[j]
			closing[j], j = int32(len(toks)), outer
		}
	}
	return closing
}

var bracketShapes = [128]int8{'(': 1, ')': -1, '[': 2, ']': -2, '{': 3, '}': -3}

// attributeEnd returns the last token of the attribute that starts at i, or -1 if none does.
func (f *File) attributeEnd(i int) int {
	switch class := f.words.of(f.sym(i)).class; {
	case (class == attribute || class == alignas) && f.sym(i+1) == '(':
		return f.Closing(i + 1)
	case f.sym(i) == '[' && f.sym(i+1) == '[':
		return f.Closing(i)
	}
	return -1
}

func (f *File) skipAttributes(i int) int {
	for end := f.attributeEnd(i); end >= 0; end = f.attributeEnd(i) {
		i = end + 1
	}
	return i
}
