package syntax

import (
	"fmt"
	"slices"

	"modernc.org/cc/v4"

	"github.com/saturnish/saturnish/internal/frontend/cpp"
)

// A Tree is one parsed declaration.
type Tree struct {
	*File
	Root *cc.ExternalDeclaration

	// For each piece of text given to the parser: where it starts, and the token it stands for.
	offsets, tokens []int32
	base            int // the length of what precedes that text
	attrs           []Attr
	tables          map[int]int64
}

// Parse parses declaration n. Unless withBody, a function's body is taken to be empty.
// If it cannot be parsed whole, it is read without what the analysis can spare: the entries
// of long tables, for which see Tree.Table, and assertions that the compiler never saw.
func (f *File) Parse(n int, withBody bool) (*Tree, error) {
	tree, err := f.parse(n, withBody, false)
	if err != nil {
		if lean, err := f.parse(n, withBody, true); err == nil {
			return lean, nil
		}
	}
	return tree, err
}

func (f *File) parse(n int, withBody, lean bool) (*Tree, error) {
	d := &f.Decls[n]
	to := d.To
	if d.Body != 0 && !withBody {
		to = d.Body + 1
	}
	m := f.newMender(to-d.From, func(name cpp.Sym) bool {
		first, ok := f.typedefs[name]
		return ok && int(first) < n
	})
	m.implicitInt, m.lean = d.implicitInt, lean
	if len(f.Missing) > 0 && d.Body != 0 && withBody {
		m.body, m.variables = d.Body, f.uncalled(d)
	}
	if err := m.mend(d.From, to); err != nil {
		return nil, err
	}
	if to != d.To {
		m.emit(d.To-1, "}")
	}
	m.shared = f.Tokens[d.From].File != 0
	return m.parse(d.From)
}

// ParseArgument parses an argument of an attribute. A type stands for its alignment.
func (f *File) ParseArgument(arg Span, isTypedef func(cpp.Sym) bool) (*Tree, cc.ExpressionNode, error) {
	m := f.newMender(arg.Last-arg.First+1, isTypedef)
	m.emit(arg.First, "int y =")
	if m.startsType(arg.First) {
		m.emit(arg.First, "_Alignof")
	}
	m.emit(arg.First, "(")
	if err := m.mend(arg.First, arg.Last+1); err != nil {
		return nil, nil, err
	}
	m.emit(arg.Last, ") ;")
	tree, err := m.parse(arg.First)
	if err != nil {
		return nil, nil, err
	}
	return tree, tree.Root.Declaration.InitDeclaratorList.InitDeclarator.Initializer.AssignmentExpression, nil
}

// ParseCondition parses tokens that are not part of the file, such as an assertion that was
// compiled out. It adds them behind the file's own, so that the tree can refer to them.
func (f *File) ParseCondition(toks []cpp.Token, isTypedef func(cpp.Sym) bool) (*Tree, cc.ExpressionNode, error) {
	first := len(f.Tokens)
	// Braces could declare names and labels, or hold statements.
	if len(toks) == 0 || slices.ContainsFunc(toks, func(t cpp.Token) bool { return t.Sym == '{' || t.Sym == ';' }) {
		return nil, nil, &Error{first - 1, "this is not a plain expression"}
	}
	f.Tokens = append(f.Tokens, toks...)
	for _, closing := range matchBrackets(nil, toks) {
		f.closing = append(f.closing, int32(first)+closing)
	}
	return f.ParseArgument(Span{First: first, Last: len(f.Tokens) - 1}, isTypedef)
}

func (f *File) newMender(tokens int, isTypedef func(cpp.Sym) bool) *mender {
	tokens = min(max(tokens, 0), maxTokens) + 4
	return &mender{
		Tree: &Tree{File: f, offsets: make([]int32, 0, tokens), tokens: make([]int32, 0, tokens), tables: map[int]int64{}},
		text: make([]byte, 0, 4*tokens), isTypedef: isTypedef, seen: map[cpp.Sym]bool{}, after: map[int]string{},
		implicitInt: -1,
	}
}

func (f *File) unexpected(i int) error {
	return &Error{i, fmt.Sprintf("syntax error at %.40q", f.sym(i).String())}
}

func (t *Tree) at(offset int) int {
	k, exact := slices.BinarySearch(t.offsets, int32(offset-t.base))
	if !exact {
		k = max(k-1, 0)
	}
	return int(t.tokens[k])
}

// Index returns the token that a token of the tree stands for.
func (t *Tree) Index(tok *cc.Token) int { return t.at(tok.Position().Offset) }

// Start returns the first token of a node.
func (t *Tree) Start(n cc.Node) int { return t.at(n.Position().Offset) }

// Table returns the length of the list that opens at token i, if it is a table so long
// that the tree has only a zero in its place.
func (t *Tree) Table(i int) (int64, bool) {
	n, ok := t.tables[i]
	return n, ok
}
