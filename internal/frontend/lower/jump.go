package lower

import (
	"modernc.org/cc/v4"

	"github.com/saturnish/saturnish/internal/frontend/ctype"
	"github.com/saturnish/saturnish/internal/ir"
)

// A variable is a local in scope, or the cleanup of one. Those in scope at any point
// form a list from the innermost out, which a jump compares with the one at its target.
type variable struct {
	outer   *variable
	depth   int
	scope   *scope
	object  *object
	cleanup value // the function, if this entry stands for its call
}

func (v *variable) level() int {
	if v == nil {
		return 0
	}
	return v.depth
}

// An exit is where break or continue goes. No such block has the number 0.
type exit struct {
	block int32
	live  *variable
}

type label struct {
	block  int32
	scope  *scope // nil until the label is placed
	live   *variable
	number int64 // the value of its address, if that is taken
}

// A pendingGoto waits for the end of the function, when the scope of its label is known.
type pendingGoto struct {
	block int32
	live  *variable
	label *label
	token int
}

// computedGoto is the one dispatch that all of a function's computed gotos share, which
// keeps an interpreter's graph a plain loop.
type computedGoto struct {
	block  int32
	target ir.Operand
	token  int
	cases  []ir.Case
	succs  []int32
}

func (l *lowerer) openScope() { l.scope = &scope{parent: l.scope, entry: l.live} }

func (l *lowerer) enliven(o *object) {
	l.live = &variable{outer: l.live, depth: l.live.level() + 1, scope: l.scope, object: o}
}

func (l *lowerer) closeScope(end int) {
	for ; l.live != l.scope.entry; l.live = l.live.outer {
		l.leave(l.live, "}", end)
		if o := l.live.object; o.kind == register {
			l.regs[o.op.Index].end = end
		} else {
			l.locals[o.op.Index].end = end
		}
	}
	l.scope = l.scope.parent
}

// leave ends the scope of v.
func (l *lowerer) leave(v *variable, how string, token int) {
	l.spend(1)
	switch o := v.object; {
	case v.cleanup.typ != nil:
		name := between(o.token, o.token)
		arg := l.addressOf(l.objectValue(o, name))
		arg.text = "&" + l.text(name)
		l.callValue(v.cleanup, []value{arg}, callSite{token: token, text: l.text(v.cleanup.src) + "(" + arg.text + ")"})
	case o.kind == slot || o.op.Bits == l.unit.PtrBits || o.op.Bits == l.target.Int.Bits():
		l.emit(ir.Instr{Op: ir.Forget, A: o.op, Text: how, InMacro: l.inMacro(token)}, token)
	}
}

// cleanUp runs the cleanups before a return.
func (l *lowerer) cleanUp(token int) {
	for v := l.live; v != nil; v = v.outer {
		if l.spend(1); v.cleanup.typ != nil {
			l.leave(v, "", token)
		}
	}
}

func (l *lowerer) jumpStatement(n *cc.JumpStatement) {
	keyword := l.index(&n.Token)
	switch n.Case {
	case cc.JumpStatementGoto:
		l.gotoLabel(l.label(l.index(&n.Token2)), keyword)
	case cc.JumpStatementGotoExpr:
		v := l.convert(l.rvalue(l.expr(n.ExpressionList)), l.target.Size)
		if c := &l.computed; c.block == 0 {
			c.block, c.target, c.token = l.newBlock(), l.newRegister(l.target.Size, keyword), keyword
		}
		l.emit(ir.Instr{Op: ir.Move, Dst: ir.Reg(l.computed.target.Index), A: v.op, Text: l.text(v.src)}, keyword)
		l.jump(l.computed.block, keyword)
	case cc.JumpStatementBreak, cc.JumpStatementContinue:
		to := l.breaks
		if n.Case == cc.JumpStatementContinue {
			to = l.repeats
		}
		if to.block == 0 {
			l.failf(keyword, "%s is not in a loop", l.sym(keyword))
		}
		for v := l.live; v.level() > to.live.level(); v = v.outer {
			l.leave(v, l.sym(keyword).String(), keyword)
		}
		l.jump(to.block, keyword)
	case cc.JumpStatementReturn:
		l.returnStatement(n.ExpressionList, keyword)
	}
}

func (l *lowerer) returnStatement(e cc.ExpressionNode, keyword int) {
	in := ir.Instr{Op: ir.Return, Text: "return", InMacro: l.inMacro(keyword)}
	if l.asserting && in.InMacro {
		in.Size = 1
	}
	if e != nil {
		v := l.rvalue(l.expr(e))
		in.Text = l.text(between(keyword, v.src.Last))
		if l.result.IsAggregate() {
			l.store(value{typ: l.result, where: inMemory, op: l.resultAt, src: v.src, at: keyword, text: "the result"}, v)
		} else if l.result.Kind != ctype.Void && v.typ.Kind != ctype.Void {
			in.A = l.convert(v, l.result).op
		}
	}
	l.cleanUp(keyword)
	l.terminate(in, keyword)
}

func (l *lowerer) label(token int) *label {
	name := l.sym(token)
	for s := l.scope; s != nil; s = s.parent {
		if found := s.labels[name]; found != nil {
			return found
		}
	}
	if l.labels[name] == nil {
		l.labels[name] = &label{block: l.newBlock()}
	}
	return l.labels[name]
}

func (l *lowerer) placeLabel(token int) {
	placed := l.label(token)
	if l.silent {
		return
	}
	if placed.scope != nil {
		l.failf(token, "label %s is defined twice", l.sym(token))
	}
	placed.scope, placed.live = l.scope, l.live
	l.fallInto(placed.block, token)
}

func (l *lowerer) gotoLabel(to *label, token int) {
	if !l.silent {
		l.gotos = append(l.gotos, pendingGoto{l.block, l.live, to, token})
	}
	l.block = l.newBlock()
}

// labelAddress returns &&label, which is a small number.
func (l *lowerer) labelAddress(token int) ir.Operand {
	to, c := l.label(token), &l.computed
	if to.number == 0 {
		to.number = int64(len(c.cases) + 1)
		c.cases = append(c.cases, ir.Case{Lo: to.number, Hi: to.number, Text: "&&" + l.sym(token).String()})
		c.succs = append(c.succs, l.newBlock())
		l.gotos = append(l.gotos, pendingGoto{block: c.succs[len(c.succs)-1], label: to, token: token})
	}
	return constant(to.number, l.unit.PtrBits)
}

func (l *lowerer) resolveGotos() {
	for _, g := range l.gotos {
		if g.label.scope == nil {
			l.failf(g.token, "this label is not defined")
		}
		l.block = g.block
		for from, to := g.live, g.label.live; from != to; {
			if l.spend(1); from.level() < to.level() {
				to = to.outer
				continue
			}
			// A jump back within a block passes a declaration, but its variable lives on.
			if from.cleanup.typ != nil || !g.label.scope.within(from.scope) {
				l.leave(from, "goto", g.token)
			}
			from = from.outer
		}
		l.jump(g.label.block, g.token)
	}
	if c := l.computed; c.block != 0 {
		nowhere := l.newBlock()
		l.block = nowhere
		l.terminate(ir.Instr{Op: ir.Unreachable}, c.token)
		l.block = c.block
		l.terminate(ir.Instr{Op: ir.Switch, A: c.target, Cases: c.cases, Text: "goto *"}, c.token, append(c.succs, nowhere)...)
	}
}
