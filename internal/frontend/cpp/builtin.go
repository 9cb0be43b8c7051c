package cpp

import (
	"path/filepath"
	"strconv"
	"strings"

	"github.com/saturnish/saturnish/internal/project"
)

var defined = Intern("defined")

// defineBuiltins defines the macros that are computed. Dates are fixed, so that the
// same source always gives the same output.
func (r *run) defineBuiltins() {
	add := func(name string, compute func(r *run, at Token) Token) {
		r.bind(Intern(name), &macro{name: Intern(name), builtin: compute})
	}
	text := func(name string, value func(at Token) string) {
		add(name, func(r *run, at Token) Token { return r.spell(at, `"`+escaper.Replace(value(at))+`"`, String) })
	}
	text("__FILE__", r.fileName)
	text("__FILE_NAME__", func(at Token) string { return filepath.Base(r.fileName(at)) })
	text("__BASE_FILE__", func(Token) string { return r.fileName(Token{}) })
	text("__DATE__", func(Token) string { return "Jan  1 1970" })
	text("__TIME__", func(Token) string { return "00:00:00" })
	text("__TIMESTAMP__", func(Token) string { return "Thu Jan  1 00:00:00 1970" })
	add("__LINE__", func(r *run, at Token) Token {
		source := r.out.Sources[at.File]
		return r.number(at, int64(source.file.places[at.At].line+source.mark(at.At).shift))
	})
	add("__INCLUDE_LEVEL__", func(r *run, at Token) Token { return r.number(at, int64(len(r.frames)-1)) })
	add("__COUNTER__", func(r *run, at Token) Token {
		r.counter++
		return r.number(at, int64(r.counter-1))
	})
	for name, next := range map[string]bool{"__has_include": false, "__has_include_next": true} {
		add(name, func(r *run, at Token) Token {
			found, _ := r.find(r.headerLookup(at, r.parenthesised(at), next))
			return truth(at, found.Path != "")
		})
	}
	for _, name := range r.cfg.Operators {
		add(name, (*run).question)
	}
}

func (r *run) fileName(at Token) string {
	source := r.out.Sources[at.File]
	name := source.Path
	if mark := source.mark(at.At); mark.name != "" {
		name = mark.name
	}
	if rel, ok := project.Within(r.cfg.Root, name); ok {
		return rel
	}
	return name
}

func (r *run) number(at Token, n int64) Token { return r.spell(at, strconv.FormatInt(n, 10), Number) }

func truth(at Token, holds bool) Token {
	at.Sym, at.Kind = '0', Number
	if holds {
		at.Sym = '1'
	}
	return at
}

// parenthesised reads the operand of the operator at, without expanding it.
func (r *run) parenthesised(at Token) []Token {
	if r.depth++; r.depth > maxNesting || r.next().Sym != '(' {
		r.failf(at, "%s lacks its operand", at.Sym)
	}
	defer func() { r.depth-- }()
	var toks []Token
	for depth := 0; ; {
		tok := r.next()
		switch {
		case tok.Kind == EOF:
			r.failf(at, "the operand of %s is not closed", at.Sym)
		case tok.Sym == '(':
			depth++
		case tok.Sym == ')' && depth == 0:
			return toks
		case tok.Sym == ')':
			depth--
		}
		r.spend(at, 1)
		toks = append(toks, tok)
	}
}

func (r *run) defined(at Token) Token {
	name := r.next()
	closed := true
	if name.Sym == '(' {
		name = r.next()
		closed = r.next().Sym == ')'
	}
	if name.Kind != Ident || !closed {
		r.failf(at, "defined lacks the name of a macro")
	}
	return truth(at, r.tested(name.Sym) != nil)
}

// question reads a use of __has_attribute or its like. In #if the answer is put
// off, since most stand where && or || has already decided.
func (r *run) question(at Token) Token {
	var text strings.Builder
	operand := r.parenthesised(at)
	if name := at.Sym.String(); len(operand) > 0 && (strings.HasSuffix(name, "_attribute") || name == "__has_builtin") {
		operand = r.expandList(nil, operand)
	}
	for _, tok := range operand {
		text.WriteString(tok.Sym.String())
	}
	tok := r.spell(at, at.Sym.String()+"("+text.String()+")", question)
	if r.inCondition {
		return tok
	}
	return r.number(at, r.answer(tok))
}

func (r *run) answer(tok Token) int64 {
	if r.questions[tok.Sym] = true; len(r.questions) > maxQuestions {
		r.failf(tok, "more than the limit of %d different uses of __has_attribute and its like", maxQuestions)
	}
	n, err := r.cfg.Ask(r.ctx, tok.Sym.String())
	if err != nil {
		panic(bailout{err})
	}
	return n
}
