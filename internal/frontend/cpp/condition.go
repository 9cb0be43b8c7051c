package cpp

// An integer is a value in #if, which has only the widest two types.
type integer struct {
	bits     uint64
	unsigned bool
}

func boolean(b bool) integer {
	if b {
		return integer{bits: 1}
	}
	return integer{}
}

// An evaluator parses and evaluates the operand of #if. Its methods take live, which
// is false in an operand that && || or ?: does not evaluate.
type evaluator struct {
	*run
	at    Token
	toks  []Token
	level int
}

func (r *run) condition(at Token, toks []Token) bool {
	if len(toks) == 0 {
		r.failf(at, "#if lacks its condition")
	}
	for _, tok := range toks {
		if tok.Kind == Ident {
			r.tested(tok.Sym)
		}
	}
	r.inCondition = true
	expanded := r.expandList(r.buffer(), toks)
	r.inCondition = false
	defer r.release(expanded)
	e := evaluator{run: r, at: at, toks: expanded}
	value := e.binary(0, true)
	if len(e.toks) > 0 {
		r.failf(at, "unexpected %.40s in #if", e.toks[0].Sym)
	}
	return value.bits != 0
}

func (e *evaluator) take() Token {
	if len(e.toks) == 0 {
		e.failf(e.at, "the condition of #if ends too soon")
	}
	tok := e.toks[0]
	e.toks = e.toks[1:]
	return tok
}

func (e *evaluator) expect(sym Sym) {
	if tok := e.take(); tok.Sym != sym {
		e.failf(e.at, "unexpected %.40s in #if", tok.Sym)
	}
}

func (e *evaluator) descend() {
	if e.level++; e.level > maxNesting {
		e.failf(e.at, "the condition of #if nests deeper than the limit of %d", maxNesting)
	}
}

var precedence = func() map[Sym]int {
	m := map[Sym]int{}
	for i, ops := range [][]string{
		{","}, {"?"}, {"||"}, {"&&"}, {"|"}, {"^"}, {"&"}, {"==", "!="}, {"<", ">", "<=", ">="},
		{"<<", ">>"}, {"+", "-"}, {"*", "/", "%"},
	} {
		for _, op := range ops {
			m[Intern(op)] = i + 1
		}
	}
	return m
}()

// binary evaluates the operators that bind tighter than above.
func (e *evaluator) binary(above int, live bool) integer {
	e.descend()
	x := e.unary(live)
	for len(e.toks) > 0 && precedence[e.toks[0].Sym] > above {
		op := e.take().Sym
		switch level, holds := precedence[op], x.bits != 0; op.String() {
		case "?":
			yes := e.binary(0, live && holds)
			e.expect(':')
			x = e.binary(level-1, live && !holds)
			if x.unsigned = x.unsigned || yes.unsigned; holds {
				x.bits = yes.bits
			}
		case "||":
			x = boolean(e.binary(level, live && !holds).bits != 0 || holds)
		case "&&":
			x = boolean(e.binary(level, live && holds).bits != 0 && holds)
		default:
			x = e.apply(op.String(), x, e.binary(level, live), live)
		}
	}
	e.level--
	return x
}

func (e *evaluator) apply(op string, x, y integer, live bool) integer {
	unsigned := x.unsigned || y.unsigned
	less := func(a, b integer) bool {
		return unsigned && a.bits < b.bits || !unsigned && int64(a.bits) < int64(b.bits)
	}
	switch op {
	case ",":
		return y
	case "==", "!=":
		return boolean((x.bits == y.bits) == (op == "=="))
	case "<", ">=":
		return boolean(less(x, y) == (op == "<"))
	case ">", "<=":
		return boolean(less(y, x) == (op == ">"))
	case "<<":
		return integer{x.bits << y.bits, x.unsigned}
	case ">>":
		if x.unsigned {
			return integer{x.bits >> y.bits, true}
		}
		return integer{bits: uint64(int64(x.bits) >> y.bits)}
	case "|":
		return integer{x.bits | y.bits, unsigned}
	case "^":
		return integer{x.bits ^ y.bits, unsigned}
	case "&":
		return integer{x.bits & y.bits, unsigned}
	case "+":
		return integer{x.bits + y.bits, unsigned}
	case "-":
		return integer{x.bits - y.bits, unsigned}
	case "*":
		return integer{x.bits * y.bits, unsigned}
	}
	if y.bits == 0 {
		if live {
			e.failf(e.at, "division by zero in #if")
		}
		return integer{0, unsigned}
	}
	quotient := x.bits / y.bits
	if !unsigned {
		quotient = uint64(int64(x.bits) / int64(y.bits))
	}
	if op == "%" {
		return integer{x.bits - quotient*y.bits, unsigned}
	}
	return integer{quotient, unsigned}
}

func (e *evaluator) unary(live bool) integer {
	e.descend()
	defer func() { e.level-- }()
	switch tok := e.take(); tok.Sym {
	case '(':
		x := e.binary(0, live)
		e.expect(')')
		return x
	case '!':
		return boolean(e.unary(live).bits == 0)
	case '+':
		return e.unary(live)
	case '-':
		x := e.unary(live)
		return integer{-x.bits, x.unsigned}
	case '~':
		x := e.unary(live)
		return integer{^x.bits, x.unsigned}
	default:
		return e.operand(tok, live)
	}
}

func (e *evaluator) operand(tok Token, live bool) integer {
	switch text := tok.Sym.String(); tok.Kind {
	case Ident:
		if end := closingParen(e.toks, 0); end > 0 && e.lacksHeader() { // a macro of that header
			e.toks = e.toks[end+1:]
		}
		return boolean(text == "true" && e.cfg.C23)
	case question:
		if !live {
			return integer{}
		}
		return integer{bits: uint64(e.answer(tok))}
	case Char:
		return integer{bits: uint64(CharValue(text, e.lookup(charUnsigned) == nil))}
	case Number:
		if literal, ok := ParseInt(text); ok {
			return integer{literal.Value, literal.Unsigned || int64(literal.Value) < 0}
		}
	}
	e.failf(e.at, "unexpected %.40s in #if", tok.Sym)
	return integer{}
}

var charUnsigned = Intern("__CHAR_UNSIGNED__")
