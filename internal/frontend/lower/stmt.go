package lower

import (
	"slices"

	"modernc.org/cc/v4"

	"github.com/saturnish/saturnish/internal/frontend/cpp"
	"github.com/saturnish/saturnish/internal/frontend/ctype"
	"github.com/saturnish/saturnish/internal/ir"
)

func (l *lowerer) blockItems(list *cc.BlockItemList) {
	for ; list != nil; list = list.BlockItemList {
		l.blockItem(list.BlockItem)
	}
}

func (l *lowerer) blockItem(item *cc.BlockItem) {
	switch item.Case {
	case cc.BlockItemDecl:
		l.declaration(item.Declaration)
	case cc.BlockItemStmt:
		l.statement(item.Statement)
	case cc.BlockItemLabel:
		if l.scope.labels == nil {
			l.scope.labels = map[cpp.Sym]*label{}
		}
		for list := item.LabelDeclaration.IdentifierList; list != nil; list = list.IdentifierList {
			l.scope.labels[l.sym(l.index(&list.Token2))] = &label{block: l.newBlock()}
		}
	case cc.BlockItemFuncDef:
		l.nestedFunction(item)
	}
}

func (l *lowerer) statement(n *cc.Statement) {
	if n = l.skipLabels(n); len(l.file.Assertions) > 0 && !l.silent {
		if start := l.tree.Start(n); l.file.Assertions[start] != nil {
			l.assertionStatement(n, start, l.file.Assertions[start])
			return
		}
	}
	l.plainStatement(n)
}

func (l *lowerer) plainStatement(n *cc.Statement) {
	l.nesting++
	defer func() { l.nesting-- }()
	switch n.Case {
	case cc.StatementCompound:
		l.openScope()
		l.blockItems(n.CompoundStatement.BlockItemList)
		l.closeScope(l.index(&n.CompoundStatement.Token2))
	case cc.StatementExpr:
		if e := n.ExpressionStatement.ExpressionList; e != nil && l.lacksHeader() {
			l.tolerantStatement(e, l.index(&n.ExpressionStatement.Token))
		} else if e != nil {
			l.discard(l.expr(e))
			l.index(&n.ExpressionStatement.Token)
		}
	case cc.StatementSelection:
		if n.SelectionStatement.Case == cc.SelectionStatementSwitch {
			l.switchStatement(n.SelectionStatement)
		} else {
			l.ifStatement(n.SelectionStatement)
		}
	case cc.StatementIteration:
		l.loop(n.IterationStatement)
	case cc.StatementJump:
		l.jumpStatement(n.JumpStatement)
	case cc.StatementAsm:
		l.assembly(n.AsmStatement.Asm)
	}
}

// skipLabels places the labels that n starts with, and returns the statement they label.
func (l *lowerer) skipLabels(n *cc.Statement) *cc.Statement {
	for ; n.Case == cc.StatementLabeled; n = n.LabeledStatement.Statement {
		if n.LabeledStatement.Case == cc.LabeledStatementLabel {
			l.placeLabel(l.index(&n.LabeledStatement.Token))
		} else {
			l.caseLabel(n.LabeledStatement)
		}
	}
	return n
}

func (l *lowerer) ifStatement(n *cc.SelectionStatement) {
	keyword := l.index(&n.Token)
	then, otherwise, done := l.newBlock(), l.newBlock(), l.newBlock()
	l.condition(n.ExpressionList, then, otherwise, keyword)
	l.block = then
	l.statement(n.Statement)
	l.jump(done, l.last)
	if l.block = otherwise; n.Statement2 != nil {
		l.statement(n.Statement2)
	}
	l.fallInto(done, l.last)
}

func (l *lowerer) loop(n *cc.IterationStatement) {
	keyword := l.index(&n.Token)
	if n.Case == cc.IterationStatementWhile && l.sym(keyword).String() != "while" {
		l.unknownLoop(n, keyword)
		return
	}
	test, step := n.ExpressionList, cc.ExpressionNode(nil)
	l.openScope()
	switch n.Case {
	case cc.IterationStatementFor:
		if test, step = n.ExpressionList2, n.ExpressionList3; n.ExpressionList != nil {
			l.discard(l.expr(n.ExpressionList))
		}
	case cc.IterationStatementForDecl:
		step = n.ExpressionList2
		l.declaration(n.Declaration)
	}
	head, body, next, done := l.newBlock(), l.newBlock(), l.newBlock(), l.newBlock()
	if n.Case == cc.IterationStatementDo {
		l.jump(body, keyword)
	} else {
		l.jump(head, keyword)
	}
	if l.block = head; test == nil {
		l.jump(body, keyword)
	} else {
		l.condition(test, body, done, keyword)
	}
	if l.block = next; step != nil {
		l.discard(l.expr(step))
	}
	l.jump(head, keyword)

	breaks, repeats := l.breaks, l.repeats
	l.block, l.breaks, l.repeats = body, exit{done, l.live}, exit{next, l.live}
	l.statement(n.Statement)
	l.jump(next, l.last)
	l.block, l.breaks, l.repeats = done, breaks, repeats
	l.closeScope(l.last)
}

// A caseList collects the labels of a switch while its body is lowered.
type caseList struct {
	typ      *ctype.Type
	cases    []ir.Case
	succs    []int32
	fallback int32
	private  bool // a label has a name that only a macro knows

	value           value
	tests, untested int32 // the first and the last block of the tests for labels that are not known
}

func (l *lowerer) switchStatement(n *cc.SelectionStatement) {
	keyword := l.index(&n.Token)
	v := l.rvalue(l.expr(n.ExpressionList))
	if !v.typ.IsInteger() {
		l.failf(keyword, "switch needs an integer")
	}
	values := v.typ.Values
	v = l.convert(v, l.target.Promote(v.typ))
	head, done := l.block, l.newBlock()
	list := &caseList{typ: v.typ, fallback: done, value: v}
	breaks, cases := l.breaks, l.cases
	l.block, l.breaks, l.cases = l.newBlock(), exit{done, l.live}, list
	l.statement(n.Statement)
	l.jump(done, l.last)
	if list.tests != 0 {
		l.block = list.untested
		l.jump(list.fallback, keyword)
		list.fallback = list.tests
	}
	l.block, l.breaks, l.cases = head, breaks, cases
	if v.op.Kind == ir.Const || len(list.cases) == 0 {
		l.jump(list.taken(extend(v.op, v.typ.Signed)), keyword)
	} else {
		in := ir.Instr{Op: ir.Switch, A: v.op, Cases: list.cases, Text: l.text(v.src), InMacro: l.inMacro(keyword)}
		if in.Wording, _ = l.wording(in.Text, v.src); list.private {
			in.Wording = &ir.Wording{}
		}
		if list.fallback == done && len(values) <= len(list.cases) && !slices.ContainsFunc(values, func(n int64) bool { return list.taken(n) == done }) {
			in.Size = int64(len(values))
		}
		l.terminate(in, keyword, append(list.succs, list.fallback)...)
	}
	l.block = done
}

func (c *caseList) taken(n int64) int32 {
	for i, each := range c.cases {
		if uint64(n-each.Lo) <= uint64(each.Hi-each.Lo) {
			return c.succs[i]
		}
	}
	return c.fallback
}

func (l *lowerer) caseLabel(n *cc.LabeledStatement) {
	keyword, list := l.index(&n.Token), l.cases
	if list == nil {
		l.failf(keyword, "%s is not in a switch", l.sym(keyword))
	}
	l.fallInto(l.newBlock(), keyword)
	if n.Case == cc.LabeledStatementDefault {
		list.fallback = l.block
		return
	}
	lo := l.constant(n.ConstantExpression)
	if l.lacksHeader() && !isConstant(lo.op) {
		l.unknownCase(n, list)
		return
	}
	hi := lo
	if n.ConstantExpression2 != nil {
		hi = l.constant(n.ConstantExpression2)
	}
	bound := func(v value) int64 { return extend(constant(l.integerValue(v), list.typ.Bits()), list.typ.Signed) }
	c := ir.Case{Lo: bound(lo), Hi: bound(hi), Text: l.text(between(lo.src.First, hi.src.Last))}
	list.private = list.private || l.inMacro(keyword) && l.file.Spell(lo.src.First, hi.src.Last).PrivateNames
	if list.typ.Signed && c.Lo <= c.Hi || !list.typ.Signed && uint64(c.Lo) <= uint64(c.Hi) {
		list.cases, list.succs = append(list.cases, c), append(list.succs, l.block)
	}
}

// statementExpression lowers ({ ... }), whose value is that of its last statement.
func (l *lowerer) statementExpression(n *cc.CompoundStatement, src span) value {
	v := value{typ: l.target.Void}
	l.openScope()
	for list := n.BlockItemList; list != nil; list = list.BlockItemList {
		if list.BlockItemList != nil || list.BlockItem.Case != cc.BlockItemStmt {
			l.blockItem(list.BlockItem)
			continue
		}
		last := l.skipLabels(list.BlockItem.Statement)
		if last.Case != cc.StatementExpr || last.ExpressionStatement.ExpressionList == nil {
			l.statement(last)
			continue
		}
		// The value must outlast the block's variables.
		if v = l.rvalue(l.expr(last.ExpressionStatement.ExpressionList)); v.typ.IsAggregate() {
			v = l.store(l.temporary(v.typ, src), v)
		} else {
			v.op = l.snapshot(v.op, v.typ.Kind == ctype.Pointer, v.src.First)
		}
	}
	l.closeScope(l.index(&n.Token2))
	return value{typ: v.typ, where: v.where, op: v.op, src: src, base: src, at: src.First}
}
