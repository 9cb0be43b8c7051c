package summaries

import (
	"slices"
	"strings"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/memory"
	"github.com/saturnish/saturnish/internal/ir"
)

// An interpreter applies one model at one call.
type interpreter struct {
	*Caller
	call
	model  *model
	fails  guards.Guard
	result guards.Term
}

func (c *Caller) applyModel(m *model, k call) guards.Term {
	if len(k.Args) < m.arity { // some other function of that name
		return c.applyDeclaration(k)
	}
	x := &interpreter{Caller: c, call: k, model: m}
	for _, cl := range m.clauses {
		if !x.checkArguments(cl) {
			return 0
		}
	}
	if m.has(mayFail) {
		x.fails = c.b.IsZero(c.m.NewFailure()).Not()
	}
	for _, cl := range m.clauses {
		x.write(cl)
		x.own(cl)
		x.answer(cl)
	}
	x.finish()
	return x.result
}

func (x *interpreter) arg(cl clause, i int) guards.Term { return x.Args[cl.args[i]].Value }

// checkArguments reports whether the path survives the clause's dereferences.
func (x *interpreter) checkArguments(cl clause) bool {
	when, used, strictness := guards.True, cl.args, memory.Dereferenced
	if cl.length >= 0 {
		when = x.m.Facts.Reduce(x.b.IsZero(x.Args[cl.length].Value).Not())
	}
	switch cl.verb {
	case reads, writes, sets, copies, zeroes, allocatesInto, allocatesPairInto, reallocatesInto, advances, measures, scans:
	case fills:
		used = used[:1]
	case mayRead, maySet:
		strictness = memory.MayBeNull
	case formats:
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
func (x *interpreter) stringArguments(format int) []int {
	text, _ := x.m.Literal(x.Args[format].Value)
	var found []int
	for next := format + 1; ; {
		_, rest, ok := strings.Cut(text, "%")
		end := strings.IndexFunc(rest, func(r rune) bool { return !strings.ContainsRune("#0123456789-+ '.*hlLqjzt", r) })
		if !ok || end < 0 || rest[end] == '$' {
			return found
		}
		next += strings.Count(rest[:end], "*")
		if rest[end] == 's' && next < len(x.Args) && x.Args[next].Extra {
			found = append(found, next)
		}
		if rest[end] != '%' && rest[end] != 'm' {
			next++
		}
		text = rest[end+1:]
	}
}

// span returns the bytes that a clause touches behind an argument, and whether that is exact.
func (x *interpreter) span(cl clause, arg int) (r memory.Range, exact bool) {
	if cl.length >= 0 {
		if n, ok := x.b.Signed(x.m.Facts.Select(x.Args[cl.length].Value)); ok && n >= 0 {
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
func (x *interpreter) write(cl clause) {
	m := x.m
	switch cl.verb {
	case writes:
		for _, i := range cl.args {
			x.writeChars(x.Args[i])
		}
	case sets, maySet:
		for _, i := range cl.args {
			r, _ := x.span(cl, i)
			m.Forget(x.Args[i].Value, r, guards.True)
		}
	case scans:
		for _, arg := range x.Args[cl.args[0]+1:] {
			if arg.Pointer {
				m.Forget(arg.Value, memory.Bytes(arg.Extent), guards.True)
			}
		}
	case copies:
		x.copy(cl)
	case fills, zeroes:
		r, exact := x.span(cl, cl.args[0])
		if exact && (cl.verb == zeroes || x.b.IsZero(x.arg(cl, 1)) == guards.True) {
			m.Zero(x.arg(cl, 0), r, guards.True, m.Step(memory.Trail{Act: memory.Cleared, Text: x.name(), Arg: x.Args[cl.args[0]].Text}))
		} else {
			m.Forget(x.arg(cl, 0), r, guards.True)
		}
	case pointsInside:
		x.storePointer(x.arg(cl, 0), 0, x.inside(x.arg(cl, 1)), guards.True)
	case advances:
		x.result = x.loadPointer(x.arg(cl, 0))
		x.writeChars(memory.Arg{Value: x.result})
		ended := x.b.Or(x.b.IsZero(x.result), m.NewChoice())
		x.storePointer(x.arg(cl, 0), 0, x.b.Ite(ended, m.Null(m.Here(memory.NotFound, x.name())), x.inside(x.result)), guards.True)
	default:
	}
}

func (x *interpreter) copy(cl clause) {
	from, to := x.arg(cl, 0), x.arg(cl, 1)
	r, exact := x.span(cl, cl.args[1])
	if exact {
		x.m.Paste(to, x.m.Snapshot(from, r), guards.True)
		return
	}
	source, _ := x.span(cl, cl.args[0])
	x.m.Share(from, source, guards.True)
	x.m.Forget(to, r, guards.True)
}

// own applies the clauses that move ownership.
func (x *interpreter) own(cl clause) {
	m, b := x.m, x.b
	switch cl.verb {
	case allocates:
		x.result = x.allocate(x.call, cl.family, cl.zeroed, x.fails)
		if !cl.zeroed && cl.family != memory.Descriptor && x.initialises(cl) {
			m.Forget(x.result, memory.Everything, guards.True)
		}
	case allocatesInto, allocatesPairInto:
		x.allocateInto(cl)
	case reallocates:
		old := x.arg(cl, 0)
		x.result = x.allocate(x.call, memoryFamily, false, x.fails)
		m.Paste(x.result, m.Snapshot(old, memory.Bytes(0)), x.fails.Not())
		m.Release(old, x.fails.Not(), false, memoryFamily, x.freed(x.call, cl.args[0]))
	case reallocatesInto: // a block that moves has the same owner, so it may as well stay
		old := x.loadPointer(x.arg(cl, 0))
		empty := m.Facts.Reduce(b.IsZero(old))
		block := old
		if empty != guards.False {
			block = b.Ite(empty, x.allocate(x.call, memoryFamily, false, guards.False), old)
			m.Allocations[len(m.Allocations)-1].Cell.Born = m.When(empty)
			x.storePointer(x.arg(cl, 0), 0, block, guards.True)
		}
		x.writeChars(memory.Arg{Value: block})
	case releases:
		for _, i := range cl.args {
			m.Release(x.Args[i].Value, guards.True, false, cl.family, x.freed(x.call, i))
		}
	case keeps, adopts:
		for _, i := range cl.args {
			if cl.verb == keeps {
				m.Pass(x.Args[i].Value, guards.True)
			} else {
				m.Pass(x.Args[i].Value, x.fails.Not())
			}
		}
	default:
	}
}

// initialises reports whether an allocator fills in its block: all do but those that take only sizes.
func (x *interpreter) initialises(cl clause) bool {
	return cl.family != memoryFamily || len(x.Args) == 0 || slices.ContainsFunc(x.Args, func(a memory.Arg) bool { return a.Pointer })
}

func (x *interpreter) allocateInto(cl clause) {
	m, b := x.m, x.b
	count := int64(1)
	if cl.verb == allocatesPairInto {
		count = 2
	}
	for i := range count {
		x.allocate(x.call, cl.family, false, x.fails)
		block := m.Allocations[len(m.Allocations)-1].Cell.Term
		if cl.family != memory.Descriptor {
			m.Forget(block, memory.Everything, guards.True)
		}
		x.storePointer(x.arg(cl, 0), i*int64(b.Bits(block)/8), block, x.fails.Not())
	}
	if x.ResultBits == 0 {
		return
	}
	success, failure := m.NewUnknown(x.ResultBits, guards.NonNegative), b.Const(x.ResultBits, ^uint64(0))
	if x.model.has(returnsZero) {
		success = b.Const(x.ResultBits, 0)
		if cl.family != memory.Descriptor {
			failure = m.NewUnknown(x.ResultBits, guards.NonZero)
		}
	}
	x.result = b.Ite(x.fails, failure, success)
}

// answer applies the clauses that give the result, or end the path.
func (x *interpreter) answer(cl clause) {
	m, b, bits := x.m, x.b, x.ResultBits
	switch cl.verb {
	case exits:
		m.Assume(guards.False)
	case exitsUnlessZero:
		m.Assume(b.IsZero(x.arg(cl, 0)))
	default:
	}
	if bits == 0 || x.result != 0 {
		return
	}
	switch cl.verb {
	case returnsArgument:
		x.result = x.arg(cl, 0)
	case returnsInside:
		x.result = b.Binary(guards.Add, x.arg(cl, 0), x.unknown(1, b.Bits(x.arg(cl, 0)), guards.NonNegative))
	case returnsZero:
		x.result = b.Const(bits, 0)
	case returnsStatus:
		x.result = b.Ite(m.NewChoice(), b.Const(bits, 0), b.Const(bits, ^uint64(0)))
	case returnsCount:
		x.result = b.Ite(m.NewChoice(), m.NewUnknown(bits, guards.NonNegative), b.Const(bits, ^uint64(0)))
	case returnsNonNegative:
		x.result = x.unknown(0, bits, guards.NonNegative)
	case returnsNonNull:
		x.result = x.unknown(0, bits, guards.Pointer|guards.NonZero)
	case returnsStack:
		x.result = m.NewLocal(&ir.Var{Name: x.name() + "()"}, nil)
	case returnsTwice:
		x.result = m.NewUnknown(bits, 0)
		m.Resumed = b.Or(m.Resumed, m.When(b.IsZero(x.result).Not()))
	case measures:
		if text, ok := m.Literal(x.arg(cl, 0)); ok {
			x.result = b.Const(bits, uint64(strings.IndexByte(text+"\x00", 0)))
		} else {
			x.result = b.Ite(b.IsZero(m.Load(x.arg(cl, 0), 1, false)), b.Const(bits, 0), x.unknown(0, bits, guards.NonNegative|guards.NonZero))
		}
	default:
	}
}

// unknown returns the i-th unknown of the call, which a pure function repeats.
func (x *interpreter) unknown(i int, bits uint8, traits guards.Traits) guards.Term {
	if !x.model.has(pure) {
		return x.m.NewUnknown(bits, traits)
	}
	kept := x.unknowns(nil, x.call, 3, false)
	if kept[i] == 0 {
		kept[i] = x.m.NewUnknown(bits, traits)
	}
	return kept[i]
}

// finish gives the result its way of failing, and deals with the arguments that no clause mentions.
func (x *interpreter) finish() {
	m, b := x.m, x.b
	failing := x.model.has(mayFail) && !x.model.has(allocates) && !x.model.has(reallocates)
	searching := x.model.has(mayFindNothing)
	if x.result == 0 && x.ResultBits != 0 {
		traits := memory.PointerTrait(x.ResultPointer)
		if x.ResultPointer && (failing || searching) {
			traits |= guards.NonZero
		}
		x.result = x.unknown(0, x.ResultBits, traits)
	}
	switch {
	case !x.ResultPointer || b.Bits(x.result) != m.PtrBits:
	case searching:
		x.result = b.Ite(b.IsZero(x.unknown(2, 1, 0)), m.Null(m.Here(memory.NotFound, x.name())), x.result)
	case failing:
		x.result = b.Ite(x.fails, m.Null(m.Here(memory.Failed, x.name())), x.result)
	}
	if x.model.has(pure) {
		return
	}
	m.Impure = true
	if x.model.has(harmless) || x.model.has(formats) || x.model.has(scans) {
		return
	}
	for i, arg := range x.Args {
		mentioned := slices.ContainsFunc(x.model.clauses, func(cl clause) bool { return slices.Contains(cl.args, i) })
		if arg.Pointer && !arg.Const && !mentioned && arg.Points != ir.Signature {
			m.Forget(arg.Value, memory.Bytes(arg.Extent), guards.True)
		}
	}
}
