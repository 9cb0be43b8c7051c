package lower

import (
	"modernc.org/cc/v4"

	"github.com/saturnish/saturnish/internal/frontend/cpp"
	"github.com/saturnish/saturnish/internal/frontend/ctype"
	"github.com/saturnish/saturnish/internal/ir"
)

// An assertion macro that is compiled out still states an invariant, so its condition is
// assumed. The build never runs that condition, which therefore must not be able to go
// wrong: it has no effects, and each pointer that it follows is first assumed not to be NULL.
//
//	ASSERT(p->n > 0 && valid(p));      assume p != NULL; assume p->n > 0

// An assumption is the usable parts of one assertion. They belong on the jump between two
// blocks, and go there once the whole function is known (see placeAssumptions).
type assumption struct {
	token         int
	before, after int32
	claims        []claim
}

// A claim is a run of instructions whose branches all hold.
type claim []ir.Instr

// assertionStatement lowers a statement that starts with the use of an assertion macro.
func (l *lowerer) assertionStatement(n *cc.Statement, token int, conjuncts [][]cpp.Token) {
	l.fallInto(l.newBlock(), token)
	start := l.block
	l.asserting = true
	l.plainStatement(n)
	if l.asserting = false; !l.didNothingSince(start) {
		return // the build tests the condition itself
	}
	var claims []claim
	for _, toks := range conjuncts {
		var c claim
		var ways outcomes
		if l.try(func() { c, ways = l.claim(toks) }) != nil || ways == canHold {
			continue
		}
		if ways == canFail {
			return // ASSERT(0) marks an error that the release build goes on to handle
		}
		claims = append(claims, c)
	}
	before := l.block
	l.fallInto(l.newBlock(), token)
	l.assumptions = append(l.assumptions, assumption{token, before, l.block, claims})
}

// didNothingSince reports whether block b leads to the current one without a test or an effect.
func (l *lowerer) didNothingSince(b int32) bool {
	for range l.blocks {
		for i := l.blocks[b].first; i >= 0; i = l.next[i] {
			if l.hasEffect(l.instrs[i]) {
				return false
			}
		}
		if b == l.block || len(l.blocks[b].succs) != 1 {
			break
		}
		b = l.blocks[b].succs[0]
	}
	return b == l.block
}

// claim lowers a condition into a block that nothing reaches, and returns its instructions
// with the ways that it can go. It fails if the condition cannot be assumed.
func (l *lowerer) claim(toks []cpp.Token) (claim, outcomes) {
	tree, e, err := l.file.ParseCondition(toks, l.isTypedef)
	check(err)
	l.tree, l.block, l.assumed, l.uncompiled = tree, l.newBlock(), true, true
	c := claimBuilder{lowerer: l, first: len(l.instrs), certain: -1}
	truth := c.truthValue(e)
	if truth.Kind == ir.Const {
		return nil, outcome(truth.Value != 0)
	}
	return append(c.guarded(), assume(truth, constant(0, truth.Bits))), either
}

// assume returns the branch that assumes a to differ from b.
func assume(a, b ir.Operand) ir.Instr {
	return ir.Instr{Op: ir.Branch, Cmp: ir.Ne, A: a, B: b, InMacro: true}
}

// A claimBuilder lowers a condition without branches, so that an assumption adds no paths.
type claimBuilder struct {
	*lowerer
	first   int // its first instruction
	certain int // the end of those that C would run in any case, or -1 for all
}

// truthValue returns e as 1 or 0. Both sides of && and || are evaluated.
func (c *claimBuilder) truthValue(e cc.ExpressionNode) ir.Operand {
	bits := c.target.Int.Bits()
	switch n := unparenthesized(e).(type) {
	case *cc.ExpressionList:
		if n.ExpressionList == nil {
			return c.truthValue(n.AssignmentExpression)
		}
	case *cc.LogicalAndExpression:
		return c.both(ir.And, n.LogicalAndExpression, n.InclusiveOrExpression)
	case *cc.LogicalOrExpression:
		return c.both(ir.Or, n.LogicalOrExpression, n.LogicalAndExpression)
	case *cc.UnaryExpression:
		if n.Case == cc.UnaryExpressionNot {
			return c.operate(ir.Xor, c.truthValue(n.CastExpression), constant(1, bits), c.last)
		}
	}
	v := c.rvalue(c.expr(e))
	if isBoolean(e) && v.typ.Kind == ctype.Int {
		return v.op
	}
	return c.materialize(c.truth(v, c.last), bits)
}

func (c *claimBuilder) both(op ir.Op, left, right cc.ExpressionNode) ir.Operand {
	a := c.truthValue(left)
	if c.certain < 0 {
		c.certain = len(c.instrs)
	}
	return c.operate(op, a, c.truthValue(right), c.last)
}

// guarded returns the instructions, with the assumption before each load that its pointer is not NULL.
func (c *claimBuilder) guarded() (out claim) {
	valid := map[string]bool{}     // the pointers that are known not to be NULL, by their text
	base := map[int32]ir.Operand{} // the pointer that a temporary is an offset from
	for i := c.first; i < len(c.instrs); i++ {
		in := c.instrs[i]
		pointer := in.A
		if from, ok := base[in.A.Index]; ok && in.A.Kind == ir.Register {
			pointer = from
		}
		switch {
		case in.Op.IsTerminator() || c.hasEffect(in) || in.Op == ir.Load && (in.Access.Volatile || isConstant(pointer)):
			c.failf(c.last, "the condition does more than compute")
		case in.Op == ir.PtrAdd:
			base[int32(in.Dst)] = pointer
		case in.Op != ir.Load || pointer.Kind != ir.Register || valid[in.Access.Base]:
		case c.certain >= 0 && i >= c.certain: // !p || p->n
			c.failf(c.last, "the condition follows a pointer only sometimes")
		default:
			valid[in.Access.Base], out = true, append(out, assume(pointer, c.null()))
		}
		out = append(out, in)
	}
	return out
}
