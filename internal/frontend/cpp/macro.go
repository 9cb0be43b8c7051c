package cpp

import "slices"

// A macro is a parsed #define. It is immutable.
type macro struct {
	name      Sym
	params    int // the variadic one included
	function  bool
	variadic  bool
	plain     bool // object-like and without ##, so that its body is its expansion
	assertion assertionKind
	body      []Token
	builtin   func(r *run, name Token) Token // computes the expansion instead
}

var (
	vaArgs = Intern("__VA_ARGS__")
	vaOpt  = Intern("__VA_OPT__")
)

// parseMacro parses the operands of a #define, and returns nil if they are malformed.
func parseMacro(toks []Token) *macro {
	if len(toks) == 0 || toks[0].Kind != Ident {
		return nil
	}
	m := &macro{name: toks[0].Sym, body: toks[1:]}
	if len(m.body) > 0 && m.body[0].Sym == '(' && m.body[0].flags&spaced == 0 {
		end := slices.IndexFunc(m.body, func(t Token) bool { return t.Sym == ')' })
		if end < 0 {
			return nil
		}
		numbers, ok := m.parseParams(m.body[1:end])
		if !ok {
			return nil
		}
		m.assertion = assertionKindOf(m.name)
		m.function, m.body = true, slices.Clone(m.body[end+1:])
		for i, t := range m.body {
			if n, ok := numbers[t.Sym]; ok {
				m.body[i].Kind, m.body[i].At = parameter, n
			}
		}
	}
	if n := len(m.body); n > 0 && (m.body[0].Sym == paste || m.body[n-1].Sym == paste) {
		return nil
	}
	m.plain = !m.function && !slices.ContainsFunc(m.body, func(t Token) bool { return t.Sym == paste })
	return m
}

func (m *macro) parseParams(toks []Token) (map[Sym]int32, bool) {
	numbers := map[Sym]int32{}
	for ; len(toks) > 0; m.params++ {
		switch {
		case len(toks) == 1 && toks[0].Sym == Ellipsis:
			numbers[vaArgs], m.variadic, toks = int32(m.params), true, nil
		case toks[0].Kind != Ident:
			return nil, false
		case len(toks) == 1 || len(toks) == 2 && toks[1].Sym == Ellipsis:
			numbers[toks[0].Sym], m.variadic, toks = int32(m.params), len(toks) == 2, nil
		case len(toks) > 2 && toks[1].Sym == ',':
			numbers[toks[0].Sym], toks = int32(m.params), toks[2:]
		default:
			return nil, false
		}
	}
	return numbers, true
}

// A slot is the state of one name in a run.
type slot struct {
	macro *macro
	busy  bool // its expansion is being rescanned
}

func (r *run) lookup(name Sym) *macro {
	if int(name) < len(r.slots) {
		return r.slots[name].macro
	}
	return nil
}

// bind defines name, or undefines it if m is nil.
func (r *run) bind(name Sym, m *macro) {
	if int(name) >= len(r.slots) {
		r.slots = append(r.slots, make([]slot, int(name)+1-len(r.slots))...)
	}
	r.slots[name].macro = m
	r.bound = append(r.bound, name)
}

var (
	ndebug      = Intern("NDEBUG")
	assertMacro = mustParse("assert(...) " + Assert + "((__VA_ARGS__))")
	assumeMacro = mustParse("assert(...) " + Assume + "((__VA_ARGS__))")
)

func mustParse(definition string) *macro {
	toks, _, _ := lex([]byte(definition))
	return parseMacro(toks)
}

// define carries out a #define. The system's assert is replaced, so that it states a
// fact under NDEBUG too, and puts no line number into the function that uses it.
func (r *run) define(m *macro, system bool) {
	if system && m.function && m.name == assertMacro.name {
		if m = assertMacro; r.lookup(ndebug) != nil {
			m = assumeMacro
		}
	}
	r.bind(m.name, m)
}
