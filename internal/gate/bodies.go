package gate

import (
	"cmp"
	"hash/fnv"
	"slices"

	"github.com/saturnish/saturnish/internal/frontend/lexer"
	"github.com/saturnish/saturnish/internal/frontend/statements"
	"github.com/saturnish/saturnish/internal/report/finding"
)

// A body is a function's text, as a flat list of statements. The head of an if or
// a loop is a statement of its own. Inner braces are left out, because formatters
// add and remove them.
type body struct {
	names      []string      // what could be its name: each word before "(" in its head
	tokens     []lexer.Token // from "{" to "}"
	statements []statement
	words      map[string]bool // see wordKey
	count      map[statementHash]int
}

type statement struct {
	hash  statementHash
	first int  // index of its first token
	jump  bool // return, goto, break, continue, or the function's end
}

// A statementHash has two parts. That of the shape survives renaming variables.
type statementHash struct{ shape, text uint16 }

// A bodyIndex finds the functions of a project's files, reading each file once.
type bodyIndex struct {
	sources finding.Sources
	files   map[string][]*body
	// base, if set, has another revision, with which most files are shared.
	base *bodyIndex
}

func newBodyIndex(sources finding.Sources) *bodyIndex {
	return &bodyIndex{sources: sources, files: map[string][]*body{}}
}

func (o *bodyIndex) of(file string) []*body {
	bodies, ok := o.files[file]
	if !ok {
		if bodies = o.unchanged(file); bodies == nil {
			bodies = findBodies(code(o.sources(file)))
		}
		o.files[file] = bodies
	}
	return bodies
}

// unchanged returns the functions that the base has found in the same text, if it has.
func (o *bodyIndex) unchanged(file string) []*body {
	if o.base == nil || o.base.files[file] == nil || o.base.sources(file) != o.sources(file) {
		return nil
	}
	return o.base.files[file]
}

// at returns the function and the statement at a position. There is none for a
// function that a macro defines.
func (o *bodyIndex) at(file string, line, col int) (*body, int) {
	for _, b := range o.of(file) {
		if line < int(b.tokens[0].Line) {
			break
		}
		i, _ := slices.BinarySearchFunc(b.tokens, lexer.Token{Line: int32(line), Col: int32(col)}, func(a, b lexer.Token) int {
			return cmp.Or(cmp.Compare(a.Line, b.Line), cmp.Compare(a.Col, b.Col))
		})
		if i < len(b.tokens) {
			b.split()
			after, _ := slices.BinarySearchFunc(b.statements, i+1, func(s statement, i int) int {
				return cmp.Compare(s.first, i)
			})
			return b, after - 1
		}
	}
	return nil, 0
}

// named returns the functions of a file that have a name. Branches of #if may
// hold several.
func (o *bodyIndex) named(file, name string) []*body {
	var found []*body
	for _, b := range o.of(file) {
		if slices.Contains(b.names, name) {
			b.split()
			found = append(found, b)
		}
	}
	return found
}

// findBodies returns the outermost brace groups of a file. It takes over the memory of tokens.
func findBodies(tokens []lexer.Token) []*body {
	var (
		bodies      []*body
		open        *body
		names       []string
		staleNames  bool // a ";" followed them: they stay only for a K&R definition
		depth       int
		depthAtIf   []int
		previous    lexer.Token
		previousCPP lexer.Token
		room        = tokens[:0]
	)
	for _, t := range tokens {
		if t.Directive {
			// Each branch of an #if may open the same brace.
			if previousCPP.Text == "#" {
				switch last := len(depthAtIf) - 1; {
				case t.Text == "if" || t.Text == "ifdef" || t.Text == "ifndef":
					depthAtIf = append(depthAtIf, depth)
				case last >= 0 && (t.Text == "else" || t.Text == "elif"):
					depth = depthAtIf[last]
				case last >= 0 && t.Text == "endif":
					depthAtIf = depthAtIf[:last]
				}
			}
			previousCPP = t
			continue
		}
		switch {
		case depth == 0 && t.Text == "{" && previous.Text != `"C"`:
			if open != nil {
				room = open.tokens[len(open.tokens):]
			}
			open = &body{names: names, tokens: append(room, t)}
			bodies, names, depth = append(bodies, open), nil, 1
		case depth == 0 && t.Text == "(" && previous.Kind == lexer.Word:
			if staleNames {
				names, staleNames = nil, false
			}
			names = append(names, previous.Text)
		case depth == 0:
			staleNames = staleNames || t.Text == ";"
		default:
			open.tokens = append(open.tokens, t)
			switch t.Text {
			case "{":
				depth++
			case "}":
				depth--
			}
		}
		previous = t
	}
	return bodies
}

// split fills in the statements. Most functions have no finding and never need it.
func (b *body) split() {
	if b.count != nil {
		return
	}
	b.words, b.count = map[string]bool{}, map[statementHash]int{}
	spellings := make([]string, len(b.tokens))
	for i, t := range b.tokens {
		if spellings[i] = t.Text; t.Kind == lexer.Word {
			b.words[wordKey(b.tokens, i)] = true
		}
	}
	for _, s := range statements.Fragments(spellings) {
		isBrace := s.Kind == statements.Open || s.Kind == statements.Close
		// A body that the file ends in the middle of has no last statement.
		unfinished := s.Kind == statements.Unended && s.End == len(b.tokens)
		if !unfinished && (!isBrace || s.First == 0 || s.End == len(b.tokens)) {
			b.add(s.First, s.End)
		}
	}
}

// tokensOf returns the tokens of a statement, and any braces after it.
func (b *body) tokensOf(at int) []lexer.Token {
	if at+1 == len(b.statements) {
		return b.tokens[b.statements[at].first:]
	}
	return b.tokens[b.statements[at].first:b.statements[at+1].first]
}

func (b *body) add(first, end int) {
	tokens := b.tokens[first:end]
	s := statement{hash: hashStatement(tokens), first: first}
	switch tokens[0].Text {
	case "return", "goto", "break", "continue", "}":
		s.jump = true
	}
	b.statements = append(b.statements, s)
	b.count[s.hash]++
}

// hashStatement is part of the baseline's format: changing it needs a new version.
func hashStatement(tokens []lexer.Token) statementHash {
	shape, text := fnv.New32a(), fnv.New32a()
	for i, t := range tokens {
		spelling := []byte(t.Text + " ")
		text.Write(spelling)
		called := i+1 < len(tokens) && tokens[i+1].Text == "("
		if t.Kind == lexer.Word && !called && !isMember(tokens, i) && (i > 0 || !startsStatement(t.Text)) {
			spelling = []byte("_ ")
		}
		shape.Write(spelling)
	}
	fold := func(h uint32) uint16 { return uint16(h>>16 ^ h) }
	return statementHash{fold(shape.Sum32()), fold(text.Sum32())}
}

func startsStatement(word string) bool {
	switch word {
	case "return", "goto", "break", "continue", "case", "default", "else", "do":
		return true
	}
	return false
}

// wordKey keeps the member "buf" apart from the variable "buf".
func wordKey(tokens []lexer.Token, i int) string {
	if isMember(tokens, i) {
		return "." + tokens[i].Text
	}
	return tokens[i].Text
}
