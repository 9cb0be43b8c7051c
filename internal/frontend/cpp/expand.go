package cpp

import (
	"slices"
	"strings"
)

// An expansion is a list of tokens being rescanned.
type expansion struct {
	toks  []Token
	pos   int
	macro Sym // 0 for a list that is expanded on its own, which nothing reads past
}

// current returns the expansion that supplies the next token, or nil if a file does.
func (r *run) current() *expansion {
	for n := len(r.contexts); n > 0; n-- {
		e := &r.contexts[n-1]
		if e.pos < len(e.toks) || e.macro == 0 {
			return e
		}
		r.slots[e.macro].busy = false
		r.release(e.toks)
		r.contexts = r.contexts[:n-1]
	}
	return nil
}

// atParen reports whether "(" comes next. As in gcc, a directive ends the look.
func (r *run) atParen() bool {
	if e := r.current(); e != nil {
		return e.pos < len(e.toks) && e.toks[e.pos].Sym == '('
	}
	f := &r.frames[len(r.frames)-1]
	return f.pos < f.stop && f.source.file.toks[f.pos].Sym == '('
}

// expand starts the expansion of tok and reports true, if it is the use of a macro.
// A built-in macro is replaced in place.
func (r *run) expand(tok *Token) bool {
	m := r.lookup(tok.Sym)
	if m == nil || tok.flags&painted != 0 {
		return false
	}
	use := *tok
	use.flags = use.flags&spaced | fromBody
	var toks []Token
	switch {
	case m.builtin != nil:
		result := m.builtin(r, *tok)
		use.Sym, use.Kind = result.Sym, result.Kind
		*tok = use
		return false
	case m.plain:
		toks = r.buffer()
		for _, t := range m.body {
			toks = append(toks, use.supply(t))
		}
		r.spend(use, len(toks)+1)
	case !m.function:
		toks = (&call{run: r, macro: m, use: use}).substitute(r.buffer(), m.body)
	case r.atParen():
		toks = r.call(m, use)
	default:
		return false
	}
	if len(toks) > 0 {
		toks[0].flags = toks[0].flags&^spaced | use.flags&spaced
	}
	r.slots[m.name].busy = true
	r.contexts = append(r.contexts, expansion{toks: toks, macro: m.name})
	return true
}

// supply returns the body token t as the macro use supplies it.
func (use Token) supply(t Token) Token {
	use.Sym, use.Kind, use.flags = t.Sym, t.Kind, t.flags&spaced|fromBody
	return use
}

// expandList appends the full expansion of toks to dst.
func (r *run) expandList(dst, toks []Token) []Token {
	if r.depth++; r.depth > maxNesting {
		r.failf(toks[0], "macro arguments nest deeper than the limit of %d", maxNesting)
	}
	r.contexts = append(r.contexts, expansion{toks: toks})
	for tok := r.next(); tok.Kind != EOF; tok = r.next() {
		if r.inCondition && tok.Sym == defined {
			dst = append(dst, r.defined(tok))
		} else if !r.expand(&tok) {
			dst = append(dst, tok)
		}
	}
	r.contexts = r.contexts[:len(r.contexts)-1]
	r.depth--
	return dst
}

// An argument is a range of call.raw, and of call.expanded once it is needed.
type argument struct {
	from, to       int32
	expFrom, expTo int32
	ready          bool
}

// A call is one use of a macro that takes arguments or pastes.
type call struct {
	*run
	macro         *macro
	use           Token
	args          []argument
	raw, expanded []Token
	omitted       bool // no variable arguments were given, not even an empty one
}

// call reads the arguments of m and returns its body with them in place.
func (r *run) call(m *macro, use Token) []Token {
	first := len(r.arguments)
	r.arguments = append(r.arguments, make([]argument, m.params)...)
	c := call{run: r, macro: m, use: use, raw: r.buffer(), expanded: r.buffer()}
	c.args = c.collect(r.arguments[first:first:len(r.arguments)])
	toks := c.substitute(r.buffer(), m.body)
	if m.assertion != notAssertion && r.depth == 0 { // inside an argument, its place in the output is not known
		c.noteAssertion()
	}
	r.release(c.raw)
	r.release(c.expanded)
	r.arguments = r.arguments[:first]
	return toks
}

func (c *call) collect(args []argument) []argument {
	m := c.macro
	c.next()
	for depth, from := 0, int32(0); depth >= 0; {
		tok := c.next()
		switch {
		case tok.Kind == EOF:
			c.failf(c.use, "the arguments of macro %s are not closed", m.name)
		case tok.Sym == '(':
			depth++
		case tok.Sym == ')':
			depth--
		}
		c.spend(c.use, 1)
		if depth >= 0 && (tok.Sym != ',' || depth > 0 || m.variadic && len(args) == m.params-1) {
			c.raw = append(c.raw, tok)
			continue
		}
		args = append(args, argument{from: from, to: int32(len(c.raw))})
		from = int32(len(c.raw))
		if depth < 0 && tok.File == c.use.File {
			c.use.At, c.use.End = min(c.use.At, tok.At), max(c.use.End, tok.End)
		}
	}
	if m.params <= 1 && len(args) == 1 && len(c.raw) == 0 && (m.params == 0 || m.variadic) {
		args = args[:0]
	}
	if m.variadic && len(args) == m.params-1 {
		args, c.omitted = append(args, argument{}), true
	}
	if len(args) != m.params {
		c.failf(c.use, "macro %s takes %d arguments, but is given %d", m.name, m.params, len(args))
	}
	return args
}

func (c *call) argument(n int32, expand bool) []Token {
	a := &c.args[n]
	raw := c.raw[a.from:a.to]
	if !expand || len(raw) == 0 {
		return raw
	}
	if !a.ready && !c.inCondition && c.depth < maxNesting && !slices.ContainsFunc(raw, func(t Token) bool { return c.lookup(t.Sym) != nil }) {
		return raw
	}
	if !a.ready {
		a.expFrom = int32(len(c.expanded))
		c.expanded = c.expandList(c.expanded, raw)
		a.expTo, a.ready = int32(len(c.expanded)), true
	}
	return c.expanded[a.expFrom:a.expTo]
}

// substitute appends body to out, with arguments in place and # and ## carried out.
func (c *call) substitute(out, body []Token) []Token {
	pasting, left := false, len(out) // left is where the left operand of ## starts
	for i := 0; i < len(body); i++ {
		t := body[i]
		if t.Sym == paste {
			pasting = true
			continue
		}
		start := len(out)
		if !pasting {
			left = start
		}
		if !pasting && t.Kind != parameter && t.Sym != '#' && t.Sym != vaOpt {
			out = append(out, c.use.supply(t))
			c.spend(c.use, 2)
			continue
		}
		out, i = c.operand(out, body, i, pasting)
		c.spend(c.use, len(out)-start+1)
		if len(out) > start && !pasting {
			out[start].flags = out[start].flags&^spaced | t.flags&spaced
		}
		switch {
		case !pasting || start == left:
		case c.macro.variadic && t.Kind == parameter && int(t.At) == c.macro.params-1 && out[start-1].Sym == ',':
			if c.omitted { // GNU C: ", ## __VA_ARGS__" drops the comma
				out = out[:start-1]
			}
		case len(out) > start:
			out[start-1] = c.paste(out[start-1], out[start])
			out = append(out[:start], out[start+1:]...)
		}
		pasting = false
	}
	return out
}

// operand appends what body[i] stands for, and returns the index of its last token.
func (c *call) operand(out, body []Token, i int, pasted bool) ([]Token, int) {
	switch t := body[i]; {
	case t.Kind == parameter:
		pasted = pasted || i+1 < len(body) && body[i+1].Sym == paste
		return append(out, c.argument(t.At, !pasted)...), i
	case t.Sym == '#' && c.macro.function && i+1 < len(body) && (body[i+1].Kind == parameter || body[i+1].Sym == vaOpt):
		start := len(out)
		out, i = c.operand(out, body, i+1, true)
		text := c.use.supply(c.spell(c.use, stringize(out[start:]), String))
		return append(out[:start], text), i
	case t.Sym == vaOpt && c.macro.variadic:
		end := closingParen(body, i+1)
		if end < 0 {
			c.failf(c.use, "__VA_OPT__ in macro %s lacks its parentheses", c.macro.name)
		}
		if len(c.argument(int32(c.macro.params-1), true)) > 0 {
			out = c.substitute(out, body[i+2:end])
		}
		return out, end
	default:
		return append(out, c.use.supply(t)), i
	}
}

// closingParen returns the index of the ")" for the "(" at open, or -1. It also
// fails at a __VA_OPT__ inside, which is not allowed and would recurse.
func closingParen(toks []Token, open int) int {
	if open >= len(toks) || toks[open].Sym != '(' {
		return -1
	}
	for i, depth := open, 0; i < len(toks) && toks[i].Sym != vaOpt; i++ {
		switch toks[i].Sym {
		case '(':
			depth++
		case ')':
			if depth--; depth == 0 {
				return i
			}
		}
	}
	return -1
}

// A pasting is a use of ## that has been worked out. System headers make the same few thousand in every file.
type pasting struct {
	left, right, result Sym
	kind                Kind
}

func (c *call) paste(left, right Token) Token {
	c.charge(c.use, len(left.Sym.String())+len(right.Sym.String()))
	known := &c.pasted[(left.Sym*31+right.Sym)%Sym(len(c.pasted))]
	if known.left != left.Sym || known.right != right.Sym || known.kind == EOF {
		sym, kind, ok := lexOne(left.Sym.String() + right.Sym.String())
		if !ok {
			c.failf(c.use, "pasting %.40s and %.40s in macro %s does not give a token", left.Sym, right.Sym, c.macro.name)
		}
		*known = pasting{left.Sym, right.Sym, sym, kind}
	}
	return c.use.supply(Token{Sym: known.result, Kind: known.kind, flags: left.flags})
}

// spell makes a token that is not in any file.
func (r *run) spell(at Token, text string, kind Kind) Token {
	r.charge(at, len(text))
	at.Sym, at.Kind = Intern(text), kind
	return at
}

func (r *run) charge(at Token, bytes int) {
	if r.spelled += bytes; r.spelled > maxSpelled {
		r.failf(at, "# and ## make more than the limit of %d MB of text", maxSpelled>>20)
	}
}

var escaper = strings.NewReplacer(`\`, `\\`, `"`, `\"`)

func stringize(toks []Token) string {
	return `"` + join(toks, func(t Token) string {
		if t.Kind == String || t.Kind == Char {
			return escaper.Replace(t.Sym.String())
		}
		return t.Sym.String()
	}) + `"`
}

func spelling(t Token) string { return t.Sym.String() }

// join spells toks with their own spacing. It stops once past any limit's reach.
func join(toks []Token, spell func(Token) string) string {
	var b strings.Builder
	for i, t := range toks {
		if i > 0 && t.flags&spaced != 0 {
			b.WriteByte(' ')
		}
		if b.WriteString(spell(t)); b.Len() > maxSpelled {
			break
		}
	}
	return b.String()
}
