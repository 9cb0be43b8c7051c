package syntax

import (
	"slices"
	"sort"
	"strings"

	"github.com/saturnish/saturnish/internal/frontend/cpp"
)

// A Span is the tokens from First to Last.
type Span struct{ First, Last int }

// An Attr is an attribute in any of its spellings, with its name in the plainest.
// _Alignas is "aligned", and constexpr is an attribute too.
type Attr struct {
	Name string
	Args []Span

	at int
}

// attribute puts aside the attributes of the specifier at i, and returns its last token.
func (m *mender) attribute(i int) int {
	end := min(m.attributeEnd(i), len(m.Tokens)-1)
	if m.words.of(m.sym(i)).class == alignas {
		m.attrs = append(m.attrs, Attr{Name: "aligned", Args: []Span{{i + 2, end - 1}}, at: i})
		return end
	}
	for j := i + 1; j < end; j++ {
		if m.Tokens[j].Kind != cpp.Ident || m.sym(j+1) == ':' {
			continue
		}
		attr := Attr{Name: strings.TrimPrefix(strings.TrimSuffix(m.sym(j).String(), "__"), "__"), at: i}
		if m.sym(j+1) == '(' {
			attr.Args = m.arguments(j + 1)
			j = m.Closing(j + 1)
		}
		m.attrs = append(m.attrs, attr)
	}
	return end
}

func (f *File) arguments(open int) []Span {
	var args []Span
	end := f.Closing(open)
	for i, from := open+1, open+1; i <= end && i < len(f.Tokens); i++ {
		if f.sym(i) == '(' {
			i = f.Closing(i)
		} else if f.sym(i) == ',' || i == end {
			if i > from {
				args = append(args, Span{from, i - 1})
			}
			from = i + 1
		}
	}
	return args
}

// before returns the attributes that stood just before the k-th token that was written.
func (t *Tree) before(k int) []Attr {
	previous := -1
	if k > 0 {
		previous = int(t.tokens[k-1])
	}
	from := sort.Search(len(t.attrs), func(i int) bool { return t.attrs[i].at > previous })
	to := from
	for to < len(t.attrs) && (k >= len(t.tokens) || t.attrs[to].at <= int(t.tokens[k])) {
		to++
	}
	return t.attrs[from:to:to]
}

// written returns the number of tokens that were written before token i.
func (t *Tree) written(i int) int {
	k, _ := slices.BinarySearch(t.tokens, int32(i))
	return k
}

// TypeAttrs returns the attributes of a struct, union or enum with a body: those after
// its keyword and after its closing brace.
func (t *Tree) TypeAttrs(keyword, closing int) []Attr {
	if len(t.attrs) == 0 {
		return nil
	}
	return append(t.before(t.written(keyword)+1), t.before(t.written(closing)+1)...)
}

// DeclAttrs returns the attributes of each declarator of the declaration that starts at
// token first. A declarator beyond the end of the result has those of the last entry,
// which are the ones that all share. If single, a comma ends the declaration.
func (t *Tree) DeclAttrs(first int, single bool) [][]Attr {
	if len(t.attrs) == 0 {
		return nil
	}
	var shared, own []Attr
	var all [][]Attr
	inSpecifiers, afterBody := true, false
	for k := t.written(first); k < len(t.tokens); k++ {
		i := int(t.tokens[k])
		switch {
		case afterBody:
			afterBody = false
		case inSpecifiers:
			shared = append(shared, t.before(k)...)
		default:
			own = append(own, t.before(k)...)
		}
		switch sym, class := t.sym(i), t.words.of(t.sym(i)).class; {
		case class == record || class == enum:
			_, open := t.header(i)
			if afterBody = t.sym(open) == '{'; afterBody {
				open = t.Closing(open) + 1
			}
			k = t.written(open) - 1
		case sym == ',' && !single:
			all, own, inSpecifiers = append(all, slices.Concat(shared, own)), nil, false
		case sym == ',' || sym == ';' || sym == ')' || sym == '{' && t.sym(i-1) != '=' && !t.inInitializer(first, i):
			return append(all, slices.Concat(shared, own), shared)
		case sym == '(' || sym == '[' || sym == '{':
			inSpecifiers = inSpecifiers && t.words.of(t.sym(i-1)).class == typeOperator
			k = t.written(t.Closing(i)+1) - 1
		case sym == '*' || t.isName(i) && t.endsDeclarator(k+1):
			inSpecifiers = false
		}
	}
	return append(all, slices.Concat(shared, own), shared)
}

func (t *Tree) endsDeclarator(k int) bool {
	return k < len(t.tokens) && slices.Contains([]cpp.Sym{',', ';', '=', ':'}, t.sym(int(t.tokens[k])))
}

// inInitializer reports whether the brace at i is that of a compound literal, not of a function.
func (t *Tree) inInitializer(first, i int) bool {
	return slices.ContainsFunc(t.Tokens[first:i], func(tok cpp.Token) bool { return tok.Sym == '=' })
}

// HasAttrs reports whether the declaration has any attribute.
func (t *Tree) HasAttrs() bool { return len(t.attrs) > 0 }
