package lower

import (
	"slices"
	"strings"

	"modernc.org/cc/v4"

	"github.com/saturnish/saturnish/internal/frontend/cpp"
	"github.com/saturnish/saturnish/internal/frontend/ctype"
	"github.com/saturnish/saturnish/internal/frontend/syntax"
	"github.com/saturnish/saturnish/internal/ir"
)

// An unknown name may be a macro, which can do anything with the text that it is given.
// So its arguments are not evaluated. Unknown code gets the variables that they mention:
//
//	RELEASE(job->buf, n);      ?RELEASE(&job, &n), which may not return

// callUnknown calls the unknown code that stands for a name.
func (l *lowerer) callUnknown(name string, args []value, src span) value {
	t := &ctype.Type{Kind: ctype.Func, Elem: l.unknownType(), Variadic: true}
	callee := l.implicitFunction(cpp.Intern(ir.Undeclared+name+"()"), t, src)
	return l.callValue(callee, args, callSite{token: src.First, text: l.text(src), src: src, callee: ir.Undeclared + name})
}

// isUnknownCallee reports whether the name at token is one that a missing header may define.
func (l *lowerer) isUnknownCallee(token int) bool {
	if token == 0 || !l.lacksHeader() || l.lookup(l.sym(token)) != nil {
		return false
	}
	return !syntax.IsLibrary(l.sym(token).String()) && !syntax.IsBuiltin(l.sym(token))
}

// unknownUse lowers any tokens as unknown code.
func (l *lowerer) unknownUse(src span) value {
	l.last = max(l.last, src.Last)
	return l.callUnknown(l.sym(src.First).String(), l.mentioned(src), src)
}

// mentioned returns the addresses of the variables and functions that src names.
func (l *lowerer) mentioned(src span) (addresses []value) {
	l.spend(src.Last - src.First)
	// What prints does not assign its numbers.
	prints := src.First+2 < src.Last && l.file.Tokens[src.First+2].Kind == cpp.String
	var seen []*object
	for i := src.First; i <= src.Last; i++ {
		if l.file.Tokens[i].Kind != cpp.Ident || l.file.IsMember(i) {
			continue
		}
		o := l.lookup(l.sym(i))
		if o == nil || o.kind < register || slices.Contains(seen, o) {
			continue
		}
		if prints && isNumber(o.typ) && !isUnknown(o.typ) && l.sym(i-1) != '&' && (l.sym(i+1) == ',' || l.sym(i+1) == ')') {
			continue
		}
		l.spend(len(seen))
		seen, addresses = append(seen, o), append(addresses, l.addressOf(l.objectValue(o, between(i, i))))
	}
	return addresses
}

// tolerantStatement lowers an expression statement in a file that lacks a header.
// One that makes no sense without that header is unknown code.
func (l *lowerer) tolerantStatement(e cc.ExpressionNode, end int) {
	first := l.tree.Start(e)
	src := between(first, max(first, end-1))
	var use *value
	switch n := e.(type) {
	case *cc.PostfixExpression:
		if l.isUnknownCallee(l.calledName(n)) {
			use = new(l.expr(e))
		}
	case *cc.PrimaryExpression:
		if n.Case == cc.PrimaryExpressionIdent && l.isUnknownCallee(first) {
			use = new(l.unknownUse(src))
		}
	}
	if use == nil && !l.attempt(first, func() { l.discard(l.expr(e)) }) {
		use = new(l.unknownUse(src))
	}
	switch {
	case use == nil:
	case l.endsArm(first, end):
		// Whether it returns is a constant, so that it is part of the function's summary too.
		l.goOnIf(l.rvalue(l.unknownConstant(l.sym(first).String()+ir.Returns, use.src)), first)
	case l.mayTest(use.src):
		l.goOnIf(*use, first)
	}
}

// goOnIf ends the paths on which v is zero.
func (l *lowerer) goOnIf(v value, token int) {
	returns, leaves := l.newBlock(), l.newBlock()
	l.terminate(assume(v.op, constant(0, v.op.Bits)), token, returns, leaves)
	l.block = leaves
	l.terminate(ir.Instr{Op: ir.Unreachable, InMacro: true}, token)
	l.block = returns
}

// endsArm reports whether the statement from first to end stands where one that never returns could.
func (l *lowerer) endsArm(first, end int) bool {
	switch l.sym(end + 1).String() {
	case "}", "case", "default":
		return true
	case "return", "break", "continue", "goto":
		return l.nesting > 1
	}
	return l.sym(first-1) == ')' || l.sym(first-1).String() == "else"
}

// mayTest reports whether an unknown statement may leave on some condition: it is given one, or is given nothing to go by.
func (l *lowerer) mayTest(src span) bool {
	if src.Last-src.First < 3 {
		return true
	}
	return l.file.Tokens[src.First+2].Kind != cpp.String && slices.ContainsFunc(l.file.Tokens[src.First+2:src.Last], func(tok cpp.Token) bool {
		return tok.Kind == cpp.Punct && strings.ContainsAny(tok.Sym.String(), "!=<(") ||
			tok.Kind == cpp.Ident && l.isNumberVariable(tok.Sym)
	})
}

func (l *lowerer) isNumberVariable(name cpp.Sym) bool {
	o := l.lookup(name)
	return o != nil && o.kind >= register && isNumber(o.typ)
}

// attempt runs do, and reports whether it got through. If not, none of its code is reached.
func (l *lowerer) attempt(token int, do func()) bool {
	entry := l.newBlock()
	var after site
	if l.try(func() { l.block = entry; do(); after = l.site }) != nil {
		return false
	}
	l.jump(entry, token)
	l.site = after
	return true
}

// unknownLoop lowers a statement under an unknown head, which the syntax package has made a while.
// The body runs once or not at all, so that the code behind it does not depend on the head.
func (l *lowerer) unknownLoop(n *cc.IterationStatement, head int) {
	body, done := l.newBlock(), l.newBlock()
	l.condition(n.ExpressionList, body, done, head)
	breaks, repeats := l.breaks, l.repeats
	l.block, l.breaks, l.repeats = body, exit{done, l.live}, exit{done, l.live}
	l.statement(n.Statement)
	l.breaks, l.repeats = breaks, repeats
	l.fallInto(done, l.last)
}

// tolerantInitializer is initializer for a local. A list that cannot be matched to its type is unknown code.
func (l *lowerer) tolerantInitializer(t *ctype.Type, init initial, name span) (in *initialization) {
	if !l.lacksHeader() || init.node.Case == cc.InitializerExpr {
		return l.initializer(t, init, l.text(name))
	}
	open := l.index(&init.node.Token)
	if !isUnknown(t) && l.attempt(open, func() { in = l.initializer(t, init, l.text(name)) }) {
		return in
	}
	v := l.unknownUse(between(open, l.file.Closing(open)))
	if t.IsAggregate() {
		return &initialization{typ: t, partial: true}
	}
	return &initialization{typ: t, entries: []entry{{value{typ: t, where: inMemory}, l.convert(v, t)}}}
}

// unknownAggregate converts between a struct and a value of unknown type.
func (l *lowerer) unknownAggregate(v value, to *ctype.Type) value {
	if !to.IsAggregate() {
		return l.convert(l.callUnknown("conversion", []value{l.addressOf(v)}, v.src), to)
	}
	place := l.temporary(to, v.src)
	l.callUnknown("conversion", []value{l.addressOf(place), v}, v.src)
	return place
}
