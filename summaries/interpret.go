package summaries

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/engine/memory"
	"github.com/saturnish/saturnish/internal/engine/models"
	"github.com/saturnish/saturnish/internal/ir"
)

// An interpreter applies one model at one call.
type interpreter struct {
	*Caller
	call
	model  *models.Model
	fails  guards.Guard
	result guards.Term
	// written is the length of the string that the call leaves in its destination or its result, if that is known.
	written         guards.Term
	firstAllocation int // of the machine, that is this call's
}

func (c *Caller) applyModel(m *models.Model, k call) guards.Term {
	switch {
	case len(k.Args) < m.Arity: // some other function of that name
		return c.applyDeclaration(k)
	case m.OnlyBorrows():
		return c.applyDeclaration(borrowing(k, m))
	case len(m.Tests) == 0:
		return c.interpret(m, k)
	}
	tests := make([]guards.Guard, len(m.Tests))
	for i, test := range m.Tests {
		tests[i] = c.holds(test, k)
	}
	var cases []uint8
	var conds []guards.Guard
	for holding := range uint8(1) << len(m.Tests) {
		cond := guards.True
		for i, holds := range tests {
			if holding>>i&1 == 0 {
				holds = holds.Not()
			}
			cond = c.b.And(cond, holds)
		}
		if cond != guards.False {
			cases, conds = append(cases, holding), append(conds, cond)
		}
	}
	return c.m.EachWay(conds, func(i int) guards.Term { return c.conform(c.interpret(m.Case(cases[i]), k), k) })
}

func (c *Caller) holds(test models.Test, k call) guards.Guard {
	arg := c.m.Facts.Select(k.Args[test.Arg].Value)
	value := c.b.Const(c.b.Bits(arg), uint64(test.Value))
	if test.Flag {
		return c.m.Facts.Reduce(c.b.IsZero(c.b.Binary(guards.And, arg, value)).Not())
	}
	if test.Known {
		return c.m.Facts.Reduce(c.isConstant(arg, value, simplifyDepth))
	}
	return c.m.Facts.Reduce(c.b.Compare(guards.Eq, arg, value))
}

// isConstant returns where t is the given constant, and not just an unknown that may equal it.
func (c *Caller) isConstant(t, value guards.Term, depth int) guards.Guard {
	switch n := c.b.Term(t); {
	case n.Op == guards.Const:
		return c.b.Compare(guards.Eq, t, value)
	case n.Op == guards.Ite && depth > 0:
		chosen, first, second := n.G, n.X, n.Y
		return c.b.Or(c.b.And(chosen, c.isConstant(first, value, depth-1)), c.b.And(chosen.Not(), c.isConstant(second, value, depth-1)))
	}
	return guards.False
}

// interpret applies a model that has no conditions.
func (c *Caller) interpret(m *models.Model, k call) guards.Term {
	if m.Has(models.Borrows) {
		k = borrowing(k, m)
	}
	x := &interpreter{Caller: c, call: k, model: m, firstAllocation: len(c.m.Allocations)}
	for _, cl := range m.Clauses {
		if !x.checkArguments(cl) {
			return 0
		}
	}
	if m.Has(models.Borrows) && !c.checkDeclared(k) {
		return 0
	}
	for _, cl := range m.Clauses {
		x.noteAccesses(cl)
	}
	// Nothing can be done about a handover that fails unnoticed, so that is not held against the caller.
	if cl := m.Find(models.MayFail); cl != nil && (cl.Failure == "" || k.ResultBits != 0 || !m.Has(models.Adopts)) {
		x.fails = c.b.IsZero(c.m.NewFailure(c.m.Here(history.Failed, k.name()))).Not()
	}
	if m.Has(models.MayFindNothing) && m.Has(models.Allocates) && !m.Has(models.MayFail) {
		x.fails = c.m.NewChoice()
	}
	for _, cl := range m.Clauses {
		x.write(cl)
		x.own(cl)
		x.answer(cl)
	}
	x.finish()
	for _, cl := range m.Clauses {
		x.noteSizes(cl)
	}
	return x.result
}

func (x *interpreter) arg(cl models.Clause, i int) guards.Term { return x.Args[cl.Args[i]].Value }

// checkArguments reports whether the path survives the clause's dereferences.
func (x *interpreter) checkArguments(cl models.Clause) bool {
	when, used, strictness := guards.True, cl.Args, memory.Dereferenced
	if cl.Length >= 0 {
		when = x.m.Facts.Reduce(x.b.IsZero(x.Args[cl.Length].Value).Not())
	}
	if cl.Times >= 0 {
		when = x.b.And(when, x.m.Facts.Reduce(x.b.IsZero(x.Args[cl.Times].Value).Not()))
	}
	switch cl.Verb {
	case models.Reads, models.Writes, models.Sets, models.Copies, models.Zeroes, models.AllocatesInto, models.AllocatesPairInto, models.ReallocatesInto, models.Advances, models.Measures, models.Compares, models.Scans:
	case models.Fills:
		used = used[:1]
	case models.MayRead, models.MaySet, models.Updates, models.Initialises, models.CleansUp, models.SetsError, models.Clears, models.ReturnsMember, models.TakesReference, models.DropsReference:
		strictness = memory.MayBeNull
	case models.Formats:
		if !x.use(x.call, used[0], when, strictness) {
			return false
		}
		used, strictness = x.stringArguments(used[0]), memory.MayBeNull
	default:
		return true
	}
	for _, i := range used {
		if x.Args[i].Pointer && !x.use(x.call, i, when, strictness) {
			return false
		}
	}
	return true
}

// stringArguments returns the arguments that a literal format prints with %s.
func (x *interpreter) stringArguments(format int) (found []int) {
	for _, c := range x.directives(format) {
		if c.letter == 's' && c.arg < len(x.Args) && x.Args[c.arg].Extra {
			found = append(found, c.arg)
		}
	}
	return found
}

// A directive is a conversion of printf, with the text before it.
type directive struct {
	before, flags string
	letter        byte // 0 at the end of the format
	arg           int
}

// directives takes a literal format apart, as far as it is understood.
func (x *interpreter) directives(format int) (found []directive) {
	text, _ := x.m.Literal(x.Args[format].Value)
	for next := format + 1; ; {
		before, rest, ok := strings.Cut(text, "%")
		end := strings.IndexFunc(rest, func(r rune) bool { return !strings.ContainsRune("#0123456789-+ '.*hlLqjzt", r) })
		if !ok || end < 0 || rest[end] == '$' {
			return append(found, directive{before: before})
		}
		next += strings.Count(rest[:end], "*")
		if found = append(found, directive{before, rest[:end], rest[end], next}); rest[end] != '%' && rest[end] != 'm' {
			next++
		}
		text = rest[end+1:]
	}
}

// span returns the bytes that a clause touches behind an argument, and whether that is exact.
func (x *interpreter) span(cl models.Clause, arg int) (r memory.Range, exact bool) {
	if cl.Length >= 0 {
		length := x.m.Facts.Select(x.Args[cl.Length].Value)
		if cl.Times >= 0 {
			length = x.b.Binary(guards.Mul, length, x.b.Convert(guards.ZExt, x.m.Facts.Select(x.Args[cl.Times].Value), x.b.Bits(length)))
		}
		if n, ok := x.b.Signed(length); ok && n >= 0 {
			return memory.Range{Hi: min(n, memory.Everything.Hi)}, true
		}
	}
	return memory.Bytes(x.Args[arg].Extent), false
}

func (x *interpreter) storePointer(at guards.Term, off int64, v guards.Term, g guards.Guard) {
	size := int64(x.b.Bits(v) / 8)
	x.m.Store(at, memory.Slot{Off: off, Size: size, Value: v, Pointer: size*8 == int64(x.m.PtrBits)}, g, 0)
}

func (x *interpreter) loadPointer(at guards.Term) guards.Term {
	return x.m.Load(at, int64(x.m.PtrBits/8), true)
}

func (x *interpreter) inside(p guards.Term) guards.Term {
	return x.b.Binary(guards.Add, p, x.m.NewUnknown(x.b.Bits(p), guards.NonNegative))
}

// write applies the clauses that change memory.
func (x *interpreter) write(cl models.Clause) {
	m := x.m
	switch cl.Verb {
	case models.Writes:
		for _, i := range cl.Args {
			x.writeChars(x.Args[i])
		}
	case models.Sets, models.MaySet:
		for _, i := range cl.Args {
			r, _ := x.span(cl, i)
			x.overwrite(x.Args[i].Value, r)
		}
	case models.SetsThrough:
		m.HandOverCopy(x.arg(cl, 0), memory.Everything, m.Approximate(history.UnknownCode))
	case models.Updates:
		x.update(cl)
	case models.CallsBack:
		m.ClobberGlobals(true, guards.True, m.Approximate(history.UnknownCode))
	case models.Outdates:
		maps.DeleteFunc(x.repeated, func(key repeatKey, _ []guards.Term) bool {
			return key.callee != nil && key.callee.Name() == cl.Function
		})
	case models.Scans:
		x.scan(cl.Args[0])
	case models.Copies:
		x.copy(cl)
	case models.Fills, models.Zeroes:
		x.fill(cl)
	case models.PointsInside:
		x.storePointer(x.arg(cl, 0), 0, x.inside(x.arg(cl, 1)), m.Facts.Reduce(x.b.IsZero(x.arg(cl, 0)).Not()))
	case models.Advances:
		x.result = x.loadPointer(x.arg(cl, 0))
		x.writeChars(history.Arg{Value: x.result})
		ended := x.b.Or(x.b.IsZero(x.result), m.NewChoice())
		x.storePointer(x.arg(cl, 0), 0, x.b.Ite(ended, m.Null(m.Here(history.NotFound, x.name())), x.inside(x.result)), guards.True)
	default:
	}
}

func (x *interpreter) fill(cl models.Clause) {
	p := x.arg(cl, 0)
	r, exact := x.span(cl, cl.Args[0])
	zeroes := cl.Verb == models.Zeroes || x.b.IsZero(x.arg(cl, 1)) == guards.True
	switch {
	case zeroes && (exact || x.isUntouched(p)):
		x.m.Zero(p, r, guards.True, x.m.Step(history.Trail{Act: history.Cleared, Text: x.name(), Arg: x.Args[cl.Args[0]].Text}))
	case zeroes: // each byte is zero or what it was, and not just anything
		x.m.Forget(p, r, guards.True, x.m.Approximate(history.VariableIndex))
	case exact && x.b.IsZero(x.b.Convert(guards.ZExt, x.arg(cl, 1), 8)) == guards.False:
		x.m.FillUnbroken(p, r, guards.True, x.m.Approximate(history.RawBytes))
	default:
		x.overwrite(p, r)
	}
}

// isUntouched reports whether p is a new block that nothing has been written to. Clearing some
// unknown length of that, as a wrapper of malloc does, is taken to clear it all.
func (x *interpreter) isUntouched(p guards.Term) bool {
	return !slices.ContainsFunc(x.m.Targets(p), func(t memory.Target) bool {
		return t.Cell != nil && (t.Cell.Kind != memory.Heap || t.Off != 0 || len(x.m.Slots(t.Cell))+len(t.Cell.Layers()) > 0)
	})
}

func (x *interpreter) copy(cl models.Clause) {
	from, to := x.arg(cl, 0), x.arg(cl, 1)
	r, exact := x.span(cl, cl.Args[1])
	if exact {
		x.m.Paste(to, x.m.Snapshot(from, r), guards.True)
		return
	}
	source, _ := x.span(cl, cl.Args[0])
	x.m.Share(from, source, guards.True, x.m.Approximate(history.RawBytes))
	x.overwrite(to, r)
}

// answer applies the clauses that give the result, or end the path.
func (x *interpreter) answer(cl models.Clause) {
	m, b, bits := x.m, x.b, x.ResultBits
	switch cl.Verb {
	case models.Exits:
		m.Assume(guards.False)
	case models.ExitsUnlessZero:
		m.Assume(b.IsZero(x.arg(cl, 0)))
	default:
	}
	if bits == 0 || x.result != 0 {
		return
	}
	switch cl.Verb {
	case models.ReturnsArgument:
		x.result = x.arg(cl, 0)
	case models.ReturnsInside:
		x.result = b.Binary(guards.Add, x.arg(cl, 0), x.unknown(1, b.Bits(x.arg(cl, 0)), guards.NonNegative))
	case models.ReturnsZero:
		x.result = b.Const(bits, 0)
	case models.LooksUp: // what a container holds is the program's doing, so it is no evidence in a caller
		x.result = m.Invent(bits, memory.PointerTrait(x.ResultPointer), m.Approximate(history.PureCall))
	case models.ReturnsOne:
		x.result = b.Const(bits, 1)
	case models.ReturnsPositive:
		x.result = x.unknown(0, bits, guards.NonNegative|guards.NonZero)
	case models.ReturnsMember:
		if at, _ := x.member(cl); at != 0 {
			x.result = x.loadPointer(at)
		}
	case models.ReturnsStatus:
		x.result = b.Ite(m.NewChoice(), b.Const(bits, 0), b.Const(bits, ^uint64(0)))
	case models.ReturnsCount:
		x.result = b.Ite(m.NewChoice(), m.NewUnknown(bits, guards.NonNegative), b.Const(bits, ^uint64(0)))
	case models.ReturnsNonNegative:
		x.result = x.unknown(0, bits, guards.NonNegative)
	case models.ReturnsNonNull:
		x.result = x.unknown(0, bits, guards.Pointer|guards.NonZero)
		m.CellOf(x.result).Foreign = x.model.Has(models.ReturnsBorrowed)
	case models.ReturnsStack:
		x.result = m.NewLocal(&ir.Var{Name: x.name() + "()"}, m.Here(history.Allocated, x.name()))
	case models.ReturnsTwice:
		x.result = m.NewUnknown(bits, 0)
		m.Resumed = b.Or(m.Resumed, m.When(b.IsZero(x.result).Not()))
	case models.Compares:
		x.result = x.order(cl, x.Args, maxComparedChoices)
	case models.Measures:
		x.result = x.length(cl.Args[0])
	default:
	}
}

// order compares two strings. Each of the strings that an argument may be is taken on its own,
// so that literals are compared exactly, and the same two strings always give the same result.
func (x *interpreter) order(cl models.Clause, args []history.Arg, depth int) guards.Term {
	var texts [2]string
	literals := true
	for i, arg := range cl.Args {
		p := x.m.Facts.Select(args[arg].Value)
		if n := x.b.Term(p); n.Op == guards.Ite && depth > 0 {
			first, second := slices.Clone(args), slices.Clone(args)
			first[arg].Value, second[arg].Value = n.X, n.Y
			return x.b.Ite(n.G, x.order(cl, first, depth-1), x.order(cl, second, depth-1))
		}
		text, ok := x.m.Literal(p)
		texts[i], _, _ = strings.Cut(text, "\x00")
		literals = literals && ok
	}
	if cl.Length >= 0 {
		n, known := x.b.Signed(args[cl.Length].Value)
		if literals = literals && known && n >= 0; literals {
			texts = [2]string{texts[0][:min(n, int64(len(texts[0])))], texts[1][:min(n, int64(len(texts[1])))]}
		}
	}
	if literals {
		return x.b.Const(x.ResultBits, uint64(strings.Compare(texts[0], texts[1])))
	}
	site := *x.Call
	site.Args = args
	return x.pureResult(call{Call: &site, callee: x.callee}, 0, false)
}

// unknown returns the i-th unknown of the call, which a pure function repeats.
func (x *interpreter) unknown(i int, bits uint8, traits guards.Traits) guards.Term {
	if !x.model.Has(models.Pure) {
		return x.m.NewUnknown(bits, traits)
	}
	kept := x.unknowns(nil, x.call, 3, false)
	if kept[i] == 0 {
		if kept[i] = x.m.NewUnknown(bits, traits); i == 0 {
			x.m.Marked(kept[i], x.m.Approximate(history.PureCall))
		}
	}
	return kept[i]
}

// finish gives the result its way of failing, and deals with the arguments that no clause mentions.
func (x *interpreter) finish() {
	if x.ResultBits != 0 {
		x.finishResult()
	}
	if x.model.Has(models.Pure) {
		return
	}
	x.m.Impure = true
	switch {
	case x.model.Has(models.Harmless) || x.model.Has(models.Formats) || x.model.Has(models.Scans):
	case x.model.Has(models.Borrows):
		x.passArguments(x.call, x.m.Approximate(history.UnknownCode))
	default:
		for i, arg := range x.Args {
			if arg.Pointer && !arg.Const && !x.model.Mentions(i) && arg.Points != ir.Signature {
				x.overwrite(arg.Value, memory.Bytes(arg.Extent))
			}
		}
	}
}

func (x *interpreter) finishResult() {
	m, b := x.m, x.b
	failure, searching := x.model.Find(models.MayFail), x.model.Has(models.MayFindNothing) && !x.model.Has(models.Allocates)
	exact := failure != nil && failure.Failure != ""
	failing := failure != nil && !x.model.Has(models.Allocates) && !x.model.Has(models.Reallocates)
	if x.result == 0 {
		traits := memory.PointerTrait(x.ResultPointer)
		if x.ResultPointer && (failing || searching) {
			traits |= guards.NonZero
		}
		x.result = x.unknown(0, x.ResultBits, traits)
		if x.ResultPointer && x.model.Has(models.ReturnsBorrowed) {
			m.CellOf(x.result).Foreign = true
		}
	}
	switch {
	case exact && failing:
		x.result = b.Ite(x.fails, x.failureValue(b.Bits(x.result)), x.result)
	case !x.ResultPointer || b.Bits(x.result) != m.PtrBits:
	case searching:
		x.result = b.Ite(b.IsZero(x.unknown(2, 1, 0)), m.Null(m.Here(history.NotFound, x.name())), x.result)
	case failing:
		x.result = b.Ite(x.fails, m.Null(m.Here(history.Failed, x.name())), x.result)
	}
}

// failureValue returns the result that the model gives for a failure, or 0 if it gives none.
func (x *interpreter) failureValue(bits uint8) guards.Term {
	cl := x.model.Find(models.MayFail)
	switch {
	case cl == nil || cl.Failure == "":
		return 0
	case cl.Failure == "nonzero":
		return x.m.NewUnknown(bits, guards.NonZero)
	case cl.Failure == "negative":
		return x.b.Binary(guards.Or, x.m.NewUnknown(bits, 0), x.b.Const(bits, 1<<(bits-1)))
	}
	n, _ := strconv.ParseInt(cl.Failure, 10, 64) // the parser has checked it
	return x.b.Const(bits, uint64(n))
}
