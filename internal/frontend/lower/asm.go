package lower

import (
	"strings"

	"modernc.org/cc/v4"

	"github.com/saturnish/saturnish/internal/frontend/cpp"
	"github.com/saturnish/saturnish/internal/frontend/ctype"
	"github.com/saturnish/saturnish/internal/ir"
)

// assemblyCallee is the unknown function that inline assembly hands its pointers to.
var assemblyCallee = cpp.Intern("__asm__")

// assembly lowers an asm statement: pointers that go in escape, what comes out is
// unknown, and any of its labels may be taken.
func (l *lowerer) assembly(n *cc.Asm) {
	const outputs, inputs, labels = 0, 1, 3
	keyword := l.index(&n.Token)
	var written, pointers []value
	var targets []*label
	for part, list := 0, n.AsmArgList; list != nil; part, list = part+1, list.AsmArgList {
		for each := list.AsmExpressionList; each != nil; each = each.AsmExpressionList {
			if name, ok := each.AssignmentExpression.(*cc.PrimaryExpression); ok && part == labels {
				targets = append(targets, l.label(l.index(&name.Token)))
			}
			// The parser sees "constraint"(operand) as a call.
			operand, ok := each.AssignmentExpression.(*cc.PostfixExpression)
			if !ok || operand.ArgumentExpressionList == nil {
				continue
			}
			v := l.expr(operand.ArgumentExpressionList.AssignmentExpression)
			if part == outputs {
				written = append(written, v)
			}
			read := part == inputs || strings.Contains(l.sym(l.tree.Start(operand)).String(), "+")
			if read && (v.typ.Kind == ctype.Pointer || v.typ.Kind == ctype.Array && part == inputs) {
				pointers = append(pointers, l.rvalue(v))
			}
		}
	}
	src := between(keyword, l.index(&n.Token4))
	if len(pointers) > 0 {
		callee := l.implicitFunction(assemblyCallee, &ctype.Type{Kind: ctype.Func, Elem: l.target.Void, Variadic: true}, between(keyword, keyword))
		l.callValue(callee, pointers, callSite{token: keyword, text: l.text(src)})
	}
	for _, v := range written {
		if v.typ.IsAggregate() {
			l.havoc(v)
		} else if v.where != computed && v.typ.Kind != ctype.Void {
			l.store(v, l.opaque(v.typ, "asm", src))
		}
	}
	for _, to := range targets {
		taken, passed := l.newBlock(), l.newBlock()
		choice := l.opaque(l.target.Int, "asm", src).op
		l.terminate(ir.Instr{Op: ir.Branch, Cmp: ir.Ne, A: choice, B: constant(0, choice.Bits), Text: "asm goto", InMacro: true}, keyword, taken, passed)
		l.block = taken
		l.gotoLabel(to, keyword)
		l.block = passed
	}
}
