package summaries

import (
	"slices"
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
}

func (c *Caller) applyModel(m *models.Model, k call) guards.Term {
	if len(k.Args) < m.Arity { // some other function of that name
		return c.applyDeclaration(k)
	}
	x := &interpreter{Caller: c, call: k, model: m}
	for _, cl := range m.Clauses {
		if !x.checkArguments(cl) {
			return 0
		}
	}
	if m.Has(models.MayFail) {
		x.fails = c.b.IsZero(c.m.NewFailure(c.m.Here(history.Failed, k.name()))).Not()
	}
	for _, cl := range m.Clauses {
		x.write(cl)
		x.own(cl)
		x.answer(cl)
	}
	x.finish()
	return x.result
}

func (x *interpreter) arg(cl models.Clause, i int) guards.Term { return x.Args[cl.Args[i]].Value }

// checkArguments reports whether the path survives the clause's dereferences.
func (x *interpreter) checkArguments(cl models.Clause) bool {
	when, used, strictness := guards.True, cl.Args, memory.Dereferenced
	if cl.Length >= 0 {
		when = x.m.Facts.Reduce(x.b.IsZero(x.Args[cl.Length].Value).Not())
	}
	switch cl.Verb {
	case models.Reads, models.Writes, models.Sets, models.Copies, models.Zeroes, models.AllocatesInto, models.AllocatesPairInto, models.ReallocatesInto, models.Advances, models.Measures, models.Compares, models.Scans:
	case models.Fills:
		used = used[:1]
	case models.MayRead, models.MaySet:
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
func (x *interpreter) span(cl models.Clause, arg int) (r memory.Range, exact bool) {
	if cl.Length >= 0 {
		if n, ok := x.b.Signed(x.m.Facts.Select(x.Args[cl.Length].Value)); ok && n >= 0 {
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
	case models.Scans:
		for _, arg := range x.Args[cl.Args[0]+1:] {
			if arg.Pointer {
				x.overwrite(arg.Value, memory.Bytes(arg.Extent))
			}
		}
	case models.Copies:
		x.copy(cl)
	case models.Fills, models.Zeroes:
		r, exact := x.span(cl, cl.Args[0])
		if exact && (cl.Verb == models.Zeroes || x.b.IsZero(x.arg(cl, 1)) == guards.True) {
			m.Zero(x.arg(cl, 0), r, guards.True, m.Step(history.Trail{Act: history.Cleared, Text: x.name(), Arg: x.Args[cl.Args[0]].Text}))
		} else {
			x.overwrite(x.arg(cl, 0), r)
		}
	case models.PointsInside:
		x.storePointer(x.arg(cl, 0), 0, x.inside(x.arg(cl, 1)), guards.True)
	case models.Advances:
		x.result = x.loadPointer(x.arg(cl, 0))
		x.writeChars(history.Arg{Value: x.result})
		ended := x.b.Or(x.b.IsZero(x.result), m.NewChoice())
		x.storePointer(x.arg(cl, 0), 0, x.b.Ite(ended, m.Null(m.Here(history.NotFound, x.name())), x.inside(x.result)), guards.True)
	default:
	}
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

// own applies the clauses that move ownership.
func (x *interpreter) own(cl models.Clause) {
	m, b := x.m, x.b
	switch cl.Verb {
	case models.Allocates:
		x.result = x.allocate(x.call, cl.Family, cl.Zeroed, x.fails)
		if !cl.Zeroed && cl.Family != memory.Descriptor && x.initialises(cl) {
			x.overwrite(x.result, memory.Everything)
		}
	case models.AllocatesInto, models.AllocatesPairInto:
		x.allocateInto(cl)
	case models.Reallocates:
		old := x.arg(cl, 0)
		x.result = x.allocate(x.call, models.Memory, false, x.fails)
		m.Paste(x.result, m.Snapshot(old, memory.Bytes(0)), x.fails.Not())
		m.Release(old, x.fails.Not(), false, models.Memory, x.freed(x.call, cl.Args[0]))
	case models.ReallocatesInto: // a block that moves has the same owner, so it may as well stay
		old := x.loadPointer(x.arg(cl, 0))
		empty := m.Facts.Reduce(b.IsZero(old))
		block := old
		if empty != guards.False {
			block = b.Ite(empty, x.allocate(x.call, models.Memory, false, guards.False), old)
			m.Allocations[len(m.Allocations)-1].Cell.Born = m.When(empty)
			x.storePointer(x.arg(cl, 0), 0, block, guards.True)
		}
		x.writeChars(history.Arg{Value: block})
	case models.Releases:
		for _, i := range cl.Args {
			m.Release(x.Args[i].Value, guards.True, false, cl.Family, x.freed(x.call, i))
		}
	case models.Keeps, models.Adopts:
		for _, i := range cl.Args {
			if cl.Verb == models.Keeps {
				m.Pass(x.Args[i].Value, guards.True, m.Approximate(history.Stored))
			} else {
				m.Pass(x.Args[i].Value, x.fails.Not(), m.Approximate(history.Stored))
			}
		}
	default:
	}
}

// initialises reports whether an allocator fills in its block: all do but those that take only sizes.
func (x *interpreter) initialises(cl models.Clause) bool {
	return cl.Family != models.Memory || len(x.Args) == 0 || slices.ContainsFunc(x.Args, func(a history.Arg) bool { return a.Pointer })
}

func (x *interpreter) allocateInto(cl models.Clause) {
	m, b := x.m, x.b
	count := int64(1)
	if cl.Verb == models.AllocatesPairInto {
		count = 2
	}
	for i := range count {
		x.allocate(x.call, cl.Family, false, x.fails)
		block := m.Allocations[len(m.Allocations)-1].Cell.Term
		if cl.Family != memory.Descriptor {
			x.overwrite(block, memory.Everything)
		}
		x.storePointer(x.arg(cl, 0), i*int64(b.Bits(block)/8), block, x.fails.Not())
	}
	if x.ResultBits == 0 {
		return
	}
	success, failure := m.NewUnknown(x.ResultBits, guards.NonNegative), b.Const(x.ResultBits, ^uint64(0))
	if x.model.Has(models.ReturnsZero) {
		success = b.Const(x.ResultBits, 0)
		if cl.Family != memory.Descriptor {
			failure = m.NewUnknown(x.ResultBits, guards.NonZero)
		}
	}
	x.result = b.Ite(x.fails, failure, success)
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
	case models.ReturnsStatus:
		x.result = b.Ite(m.NewChoice(), b.Const(bits, 0), b.Const(bits, ^uint64(0)))
	case models.ReturnsCount:
		x.result = b.Ite(m.NewChoice(), m.NewUnknown(bits, guards.NonNegative), b.Const(bits, ^uint64(0)))
	case models.ReturnsNonNegative:
		x.result = x.unknown(0, bits, guards.NonNegative)
	case models.ReturnsNonNull:
		x.result = x.unknown(0, bits, guards.Pointer|guards.NonZero)
	case models.ReturnsStack:
		x.result = m.NewLocal(&ir.Var{Name: x.name() + "()"}, nil)
	case models.ReturnsTwice:
		x.result = m.NewUnknown(bits, 0)
		m.Resumed = b.Or(m.Resumed, m.When(b.IsZero(x.result).Not()))
	case models.Compares:
		x.result = x.order(cl, x.Args, maxComparedChoices)
	case models.Measures:
		if text, ok := m.Literal(x.arg(cl, 0)); ok {
			x.result = b.Const(bits, uint64(strings.IndexByte(text+"\x00", 0)))
		} else {
			x.result = b.Ite(b.IsZero(m.Load(x.arg(cl, 0), 1, false)), b.Const(bits, 0), x.unknown(0, bits, guards.NonNegative|guards.NonZero))
		}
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
	return x.pureResult(call{&site, x.callee}, 0, false)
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
	m, b := x.m, x.b
	failing := x.model.Has(models.MayFail) && !x.model.Has(models.Allocates) && !x.model.Has(models.Reallocates)
	searching := x.model.Has(models.MayFindNothing)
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
		x.result = b.Ite(b.IsZero(x.unknown(2, 1, 0)), m.Null(m.Here(history.NotFound, x.name())), x.result)
	case failing:
		x.result = b.Ite(x.fails, m.Null(m.Here(history.Failed, x.name())), x.result)
	}
	if x.model.Has(models.Pure) {
		return
	}
	m.Impure = true
	if x.model.Has(models.Harmless) || x.model.Has(models.Formats) || x.model.Has(models.Scans) {
		return
	}
	for i, arg := range x.Args {
		mentioned := slices.ContainsFunc(x.model.Clauses, func(cl models.Clause) bool { return slices.Contains(cl.Args, i) })
		if arg.Pointer && !arg.Const && !mentioned && arg.Points != ir.Signature {
			x.overwrite(arg.Value, memory.Bytes(arg.Extent))
		}
	}
}
