package gate

import (
	"cmp"
	"hash/fnv"
	"slices"

	"github.com/saturnish/saturnish/internal/report/finding"
)

// A body is a function's text, as a flat list of statements. The head of an if or
// a loop is a statement of its own. Inner braces are left out, because formatters
// add and remove them.
type body struct {
	names      []string // what could be its name: each word before "(" in its head
	tokens     []token  // from "{" to "}"
	statements []statement
	words      map[string]bool // see wordKey
	count      map[mark]int
}

type statement struct {
	mark  mark
	first int  // index of its first token
	jump  bool // return, goto, break, continue, or the function's end
}

// A mark is the hash of a statement. Its shape survives renaming variables.
type mark struct{ shape, text uint16 }

// outlines finds the functions of a project's files, reading each file once.
type outlines struct {
	sources finding.Sources
	files   map[string][]*body
}

func newOutlines(sources finding.Sources) *outlines {
	return &outlines{sources, map[string][]*body{}}
}

func (o *outlines) of(file string) []*body {
	bodies, ok := o.files[file]
	if !ok {
		bodies = outline(code(o.sources(file)))
		o.files[file] = bodies
	}
	return bodies
}

// at returns the function and the statement at a position. There is none for a
// function that a macro defines.
func (o *outlines) at(file string, line, col int) (*body, int) {
	for _, b := range o.of(file) {
		if line < b.tokens[0].line {
			break
		}
		i, _ := slices.BinarySearchFunc(b.tokens, token{line: line, col: col}, func(a, b token) int {
			return cmp.Or(cmp.Compare(a.line, b.line), cmp.Compare(a.col, b.col))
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
func (o *outlines) named(file, name string) []*body {
	var found []*body
	for _, b := range o.of(file) {
		if slices.Contains(b.names, name) {
			b.split()
			found = append(found, b)
		}
	}
	return found
}

// outline returns the outermost brace groups of a file.
func outline(tokens []token) []*body {
	var (
		bodies      []*body
		open        *body
		names       []string
		staleNames  bool // a ";" followed them: they stay only for a K&R definition
		depth       int
		depthAtIf   []int
		previous    token
		previousCPP token
	)
	for _, t := range tokens {
		if t.directive {
			// Each branch of an #if may open the same brace.
			if previousCPP.text == "#" {
				switch last := len(depthAtIf) - 1; {
				case t.text == "if" || t.text == "ifdef" || t.text == "ifndef":
					depthAtIf = append(depthAtIf, depth)
				case last >= 0 && (t.text == "else" || t.text == "elif"):
					depth = depthAtIf[last]
				case last >= 0 && t.text == "endif":
					depthAtIf = depthAtIf[:last]
				}
			}
			previousCPP = t
			continue
		}
		switch {
		case depth == 0 && t.text == "{" && previous.text != `"C"`:
			open = &body{names: names, tokens: []token{t}}
			bodies, names, depth = append(bodies, open), nil, 1
		case depth == 0 && t.text == "(" && previous.kind == word:
			if staleNames {
				names, staleNames = nil, false
			}
			names = append(names, previous.text)
		case depth == 0:
			staleNames = staleNames || t.text == ";"
		default:
			open.tokens = append(open.tokens, t)
			switch t.text {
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
	b.words, b.count = map[string]bool{}, map[mark]int{}
	last := len(b.tokens) - 1
	first, parens := 0, 0
	for i, t := range b.tokens {
		if t.kind == word {
			b.words[wordKey(b.tokens, i)] = true
		}
		end := false
		switch head := b.tokens[first].text; t.text {
		case "{", "}":
			b.add(first, i)
			if i == 0 || i == last {
				b.add(i, i+1)
			}
			first, parens = i+1, 0
		case "(":
			parens++
		case ")":
			parens--
			end = parens == 0 && (head == "if" || head == "while" || head == "for" || head == "switch")
		case ";":
			end = parens <= 0
		case ":":
			end = head == "case" || i == first+1
		case "else", "do":
			end = true
		}
		if end {
			b.add(first, i+1)
			first, parens = i+1, 0
		}
	}
}

// tokensOf returns the tokens of a statement, and any braces after it.
func (b *body) tokensOf(at int) []token {
	if at+1 == len(b.statements) {
		return b.tokens[b.statements[at].first:]
	}
	return b.tokens[b.statements[at].first:b.statements[at+1].first]
}

func (b *body) add(first, end int) {
	if first == end {
		return
	}
	tokens := b.tokens[first:end]
	s := statement{mark: markOf(tokens), first: first}
	switch tokens[0].text {
	case "return", "goto", "break", "continue", "}":
		s.jump = true
	}
	b.statements = append(b.statements, s)
	b.count[s.mark]++
}

// markOf is part of the baseline's format: changing it needs a new version.
func markOf(tokens []token) mark {
	shape, text := fnv.New32a(), fnv.New32a()
	for i, t := range tokens {
		spelling := []byte(t.text + " ")
		text.Write(spelling)
		called := i+1 < len(tokens) && tokens[i+1].text == "("
		if t.kind == word && !called && !isMember(tokens, i) && (i > 0 || !startsStatement(t.text)) {
			spelling = []byte("_ ")
		}
		shape.Write(spelling)
	}
	fold := func(h uint32) uint16 { return uint16(h>>16 ^ h) }
	return mark{fold(shape.Sum32()), fold(text.Sum32())}
}

func startsStatement(word string) bool {
	switch word {
	case "return", "goto", "break", "continue", "case", "default", "else", "do":
		return true
	}
	return false
}

// wordKey keeps the member "buf" apart from the variable "buf".
func wordKey(tokens []token, i int) string {
	if isMember(tokens, i) {
		return "." + tokens[i].text
	}
	return tokens[i].text
}
