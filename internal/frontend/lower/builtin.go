package lower

import (
	"math/bits"
	"slices"
	"strings"

	"modernc.org/cc/v4"

	"github.com/saturnish/saturnish/internal/frontend/cpp"
	"github.com/saturnish/saturnish/internal/frontend/ctype"
	"github.com/saturnish/saturnish/internal/ir"
)

// A builtinCall is a call of something that the compiler provides.
type builtinCall struct {
	*lowerer
	name string
	args []cc.ExpressionNode
	src  span
}

func (c *builtinCall) node(i int) cc.ExpressionNode {
	if i >= len(c.args) {
		c.failf(c.src.First, "%s needs more arguments", c.name)
	}
	return c.args[i]
}

func (c *builtinCall) arg(i int) value { return c.rvalue(c.expr(c.node(i))) }

// typeArg returns an argument that is a type, which the syntax package has put in a sizeof.
func (c *builtinCall) typeArg(i int) *ctype.Type {
	n, ok := c.node(i).(*cc.UnaryExpression)
	if !ok || n.TypeName == nil {
		c.failf(c.src.First, "%s needs a type", c.name)
	}
	return c.typeName(n.TypeName)
}

func (c *builtinCall) nothing() value { return value{typ: c.target.Void} }

func (c *builtinCall) number(n int64) value { return c.integerConstant(n, c.target.Int, c.src) }

func (c *builtinCall) flag(set bool) value { return c.number(int64(outcome(set) & canHold)) }

// lower translates the call, unless it is one of an ordinary or library function.
func (c *builtinCall) lower() (value, bool) {
	if c.name == cpp.Assert || c.name == cpp.Assume {
		return c.assertion(), true
	}
	if v, ok := c.atomic(); ok {
		return v, true
	}
	name, ok := strings.CutPrefix(c.name, "__builtin_")
	if _, isTwin := libraryTwin(c.name); !ok || isTwin {
		return value{}, false
	}
	for _, group := range []func(string) (value, bool){c.compileTime, c.control, c.variadic, c.checked} {
		if v, ok := group(name); ok {
			return v, true
		}
	}
	if c.lookup(c.sym(c.src.First)) != nil {
		return value{}, false
	}
	return c.pure(name), true
}

func (c *builtinCall) compileTime(name string) (value, bool) {
	switch name {
	case "constant_p":
		v := c.unevaluated(c.node(0))
		return c.flag(v.where == computed && isConstant(v.op) || v.literal), true
	case "types_compatible_p":
		return c.flag(ctype.Compatible(c.typeArg(0), c.typeArg(1))), true
	case "choose_expr":
		if c.integer(c.node(0)) != 0 {
			return c.expr(c.node(1)), true
		}
		return c.expr(c.node(2)), true
	case "offsetof":
		return c.convert(c.addressOf(c.expr(c.node(0))), c.target.Size), true
	case "object_size", "dynamic_object_size": // not known, which the second argument says how to spell
		return c.integerConstant(c.integer(c.node(1))>>1&1-1, c.target.Size, c.src), true
	case "classify_type":
		classes := [...]int64{ctype.Bool: 1, ctype.Int: 1, ctype.Pointer: 5, ctype.Float: 8, ctype.Complex: 9, ctype.Struct: 12, ctype.Union: 13}
		return c.number(classes[c.target.Decay(c.unevaluated(c.node(0)).typ).Kind]), true
	case "has_attribute":
		return c.number(0), true
	case "LINE":
		return c.number(int64(c.pos(c.src.First).Line)), true
	case "FUNCTION":
		return c.functionName(c.src), true
	case "FILE":
		return c.stringValue(c.unit.Path, c.target.Char, c.src), true
	}
	return value{}, false
}

func (c *builtinCall) control(name string) (value, bool) {
	switch name {
	case "expect", "expect_with_probability", "unpredictable":
		return c.convert(c.arg(0), c.target.Long), true
	case "assume_aligned":
		return c.convert(c.arg(0), c.target.PointerTo(c.target.Void)), true
	case "speculation_safe_value", "extract_return_addr", "preserve_access_index":
		return c.arg(0), true
	case "unreachable", "trap", "longjmp":
		c.terminate(ir.Instr{Op: ir.Unreachable, InMacro: c.inMacro(c.src.First)}, c.src.First)
		return c.nothing(), true
	case "assume":
		return c.assertion(), true
	case "prefetch":
		c.rvalues(c.args)
		return c.nothing(), true
	case "frame_address", "return_address", "thread_pointer":
		return c.opaque(c.target.PointerTo(c.target.Void), name, c.src), true
	case "convertvector":
		return c.convert(c.arg(0), c.typeArg(1)), true
	}
	return value{}, false
}

// assertion makes the argument hold from here on. One that the compiler would not
// evaluate is left out if it has effects, or names what only a debug build declares.
func (c *builtinCall) assertion() value {
	l, start := c.lowerer, c.src.First
	if l.silent {
		return c.nothing()
	}
	entry, holds, fails, first := l.newBlock(), l.newBlock(), l.newBlock(), len(l.instrs)
	fault := l.try(func() {
		l.block, l.assumed = entry, true
		l.condition(c.node(0), holds, fails, start)
	})
	if c.name == cpp.Assert && fault != nil {
		panic(fault)
	}
	if c.name == cpp.Assert || fault == nil && !slices.ContainsFunc(l.instrs[first:], l.hasEffect) {
		l.jump(entry, start)
		l.block = fails
		l.terminate(ir.Instr{Op: ir.Unreachable, InMacro: true}, start)
		l.block = holds
	}
	return c.nothing()
}

func (l *lowerer) hasEffect(in ir.Instr) bool {
	return in.Op == ir.Move && l.regs[in.Dst].typ != nil || in.Op > ir.Load && in.Op < ir.Jump
}

func (c *builtinCall) variadic(name string) (value, bool) {
	list := c.target.PointerTo(c.target.Void)
	switch strings.TrimPrefix(strings.TrimPrefix(name, "ms_"), "c23_") {
	case "va_start":
		dst := c.expr(c.node(0))
		c.store(dst, result(list, c.define(ir.Instr{Op: ir.VaStart}, list.Bits(), true, c.src.First), c.src))
	case "va_copy":
		c.store(c.expr(c.node(0)), c.convert(c.arg(1), list))
	case "va_end":
	case "va_arg":
		return c.nextArgument(list), true
	default:
		return value{}, false
	}
	return c.nothing(), true
}

// nextArgument lowers va_arg: it reads the argument that the list points to, and moves the list on.
func (c *builtinCall) nextArgument(list *ctype.Type) value {
	place, t, at := c.expr(c.node(0)), c.typeArg(1).Unqualified(), c.src.First
	slot := c.convert(c.rvalue(place), list).op
	in := ir.Instr{Op: ir.VaArg, A: slot, Text: c.text(c.src)}
	if t.Kind == ctype.Pointer && !c.silent {
		in.Type = c.types.add(t)
	}
	var v value
	if t.IsAggregate() {
		v = value{typ: t, where: inMemory, op: c.define(in, list.Bits(), true, at), at: at}
	} else {
		v = result(t, c.define(in, t.Bits(), t.Kind == ctype.Pointer, at), c.src)
	}
	if place.where != computed && place.typ.Kind == ctype.Pointer {
		c.store(place, result(list, c.offset(slot, constant(ir.VaSlotSize, list.Bits()), at), place.src))
	}
	return v
}

// checked lowers add_overflow and its kin: the result is exact, the flag is not.
func (c *builtinCall) checked(name string) (value, bool) {
	kind, predicate, ok := strings.Cut(name, "_overflow")
	if !ok {
		return value{}, false
	}
	operator := "*"
	if strings.Contains(kind, "add") {
		operator = "+"
	} else if strings.Contains(kind, "sub") {
		operator = "-"
	}
	a, b, dst := c.arg(0), c.arg(1), c.arg(2)
	if predicate == "" {
		dst = c.dereference(dst, c.src.First, dst.src)
		c.store(dst, c.convert(c.arithmetic(operator, c.convert(a, dst.typ), c.convert(b, dst.typ), c.src), dst.typ))
	}
	flag := c.opaque(c.target.Int, strings.Join([]string{a.typ.Name, operator, b.typ.Name, ir.Overflows, dst.typ.Name}, " "), c.src, a.op, b.op)
	return c.convert(flag, c.target.Bool), true
}

// pure lowers a builtin that only computes: bit counting, mathematics, vector operations.
func (c *builtinCall) pure(name string) value {
	args := c.rvalues(c.args)
	t := c.pureType(name, args)
	if slices.ContainsFunc(args, func(v value) bool { return !isNumber(v.typ) && v.op.Kind != ir.SymbolAddr }) {
		// What it does through a pointer is not known.
		callee := c.implicitFunction(c.sym(c.src.First), &ctype.Type{Kind: ctype.Func, Elem: t, Variadic: true}, between(c.src.First, c.src.First))
		return c.callValue(callee, args, callSite{token: c.src.First, text: c.text(c.src), src: c.src})
	}
	if len(args) == 1 && args[0].op.Kind == ir.Const && args[0].typ.IsInteger() {
		if n, ok := c.countBits(name, args[0], t); ok {
			return c.integerConstant(n, t, c.src)
		}
	}
	var operands []ir.Operand
	for _, v := range args {
		operands = append(operands, v.op)
	}
	if len(operands) > 2 {
		operands = nil
	}
	return c.opaque(t, name, c.src, operands...)
}

func (c *builtinCall) pureType(name string, args []value) *ctype.Type {
	hasPrefix := func(prefixes string) bool {
		return slices.ContainsFunc(strings.Fields(prefixes), func(prefix string) bool { return strings.HasPrefix(name, prefix) })
	}
	switch {
	case hasPrefix("bswap"):
		return c.target.Sized(map[string]int64{"bswap16": 2, "bswap32": 4, "bswap64": 8, "bswap128": 16}[name], false)
	case hasPrefix("llabs llround llrint ia32_rdtsc"):
		return c.target.Integer(ctype.RankLongLong, true)
	case hasPrefix("is signbit fpclassify ilogb"):
		return c.target.Int
	case name == "complex" && len(args) > 0:
		return ctype.ComplexOf(args[0].typ)
	case name == "inff" || name == "huge_valf" || name == "nanf":
		return c.target.Float
	case hasPrefix("inf huge_val nan"):
		return c.target.Double
	case len(args) > 0 && isNumber(args[0].typ) && !args[0].typ.IsInteger():
		return args[0].typ
	}
	return c.target.Int
}

// countBits folds the builtins that constant expressions use.
func (c *builtinCall) countBits(name string, v value, t *ctype.Type) (int64, bool) {
	kind := strings.TrimRight(name, "l")
	width := int(c.target.Integer(ctype.RankInt+min(len(name)-len(kind), 2), false).Bits())
	x := uint64(constant(c.integerValue(v), uint8(width)).Value)
	switch kind {
	case "clz":
		return int64(width - bits.Len64(x)), true
	case "ctz":
		return int64(min(bits.TrailingZeros64(x), width)), true
	case "ffs":
		return int64(bits.TrailingZeros64(x)+1) % 65, true
	case "popcount":
		return int64(bits.OnesCount64(x)), true
	case "parity":
		return int64(bits.OnesCount64(x) & 1), true
	case "bswap16", "bswap32", "bswap64":
		return int64(bits.ReverseBytes64(uint64(c.integerValue(v))) >> (64 - t.Bits())), true
	}
	return 0, false
}
