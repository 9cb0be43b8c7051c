package summaries

import (
	"slices"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/engine/memory"
	"github.com/saturnish/saturnish/internal/engine/models"
)

// own applies the clauses of a model that move ownership.
func (x *interpreter) own(cl models.Clause) {
	m := x.m
	switch cl.Verb {
	case models.Allocates:
		x.allocateResult(cl)
	case models.AllocatesInto, models.AllocatesPairInto:
		x.allocateInto(cl)
	case models.Reallocates:
		old := x.arg(cl, 0)
		x.result = x.allocate(x.call, models.Memory, false, x.fails)
		m.Paste(x.result, m.Snapshot(old, memory.Bytes(0)), x.fails.Not())
		m.Release(old, x.fails.Not(), false, models.Memory, x.freed(x.call, cl.Args[0]))
	case models.ReallocatesInto:
		x.reallocateInto(cl)
	case models.Initialises:
		x.initialise(cl)
	case models.CleansUp:
		x.cleanUp(cl)
	case models.SetsError:
		x.setError(cl)
	case models.Clears:
		x.clear(cl)
	case models.KeepsWithDestructor:
		// By custom, NULL and -1 stand for memory that stays the caller's.
		destructor := x.arg(cl, 1)
		none := x.b.Or(x.b.IsZero(destructor), x.b.Compare(guards.Eq, destructor, x.b.Const(x.b.Bits(destructor), ^uint64(0))))
		x.handOver(x.arg(cl, 0), m.Facts.Reduce(none.Not()))
	default:
		for _, i := range cl.Args {
			x.ownArgument(cl, i)
		}
	}
}

func (x *interpreter) ownArgument(cl models.Clause, i int) {
	m, p := x.m, x.Args[i].Value
	switch cl.Verb {
	case models.Destroys:
		m.Share(p, memory.Everything, guards.True, m.Approximate(history.HandedOver))
		x.release(cl, i)
	case models.Releases:
		x.release(cl, i)
	case models.Keeps:
		x.handOver(p, guards.True)
	case models.KeepsOnFailure:
		x.handOver(p, x.fails)
	case models.Adopts:
		x.handOver(p, x.fails.Not())
	case models.Wraps:
		x.handOver(p, x.fails.Not())
		m.Held(x.result, func(c *memory.Cell, _ guards.Guard) { c.Wrapped = p })
	case models.Remembers:
		x.handOver(p, guards.True)
		m.Remember(x.name(), p)
	case models.TakesReference:
		m.TakeReference(p)
	case models.DropsReference:
		m.DropReference(p)
	default:
	}
}

func (x *interpreter) handOver(p guards.Term, g guards.Guard) {
	if g != guards.False {
		x.m.Pass(p, g, x.m.Approximate(history.HandedOver))
	}
}

const lastStandardDescriptor = 2

func (x *interpreter) release(cl models.Clause, i int) {
	m, p := x.m, x.Args[i].Value
	m.Release(p, guards.True, false, cl.Family, x.freed(x.call, i))
	m.Held(p, func(c *memory.Cell, when guards.Guard) {
		if c.Wrapped != 0 && x.b.Bits(c.Wrapped) == descriptorBits {
			m.Release(c.Wrapped, when, false, memory.Descriptor, x.freed(x.call, i))
		}
	})
	if n, ok := x.b.Signed(m.Facts.Select(p)); ok && cl.Family == memory.Descriptor && n >= 0 && n <= lastStandardDescriptor {
		x.vacant = append(x.vacant, m.Guard())
	}
}

// refill lets a new descriptor take the place of a standard one that has just been closed.
// That is how a program redirects its input or output, so it is meant to stay open.
func (x *interpreter) refill(descriptor guards.Term) {
	for i, closed := range x.vacant {
		if closed = x.m.Facts.Reduce(closed); closed != guards.False {
			x.handOver(descriptor, closed)
			x.vacant[i] = x.b.And(x.vacant[i], x.m.Guard().Not())
			return
		}
	}
}

// lastBlock returns the block that was just allocated, whether or not that has failed.
func (x *interpreter) lastBlock() *memory.Cell { return x.m.Allocations[len(x.m.Allocations)-1].Cell }

// storeBlock stores a new block, filled in by the library, at an address where g holds.
func (x *interpreter) storeBlock(at guards.Term, family string, g guards.Guard) {
	x.allocate(x.call, family, false, g.Not())
	block := x.lastBlock().Term
	x.overwrite(block, memory.Everything)
	x.storePointer(at, 0, block, g)
}

func (x *interpreter) allocateResult(cl models.Clause) {
	x.result = x.allocate(x.call, cl.Family, cl.Zeroed, x.fails)
	block := x.lastBlock().Term
	if failure := x.failureValue(x.b.Bits(block)); failure != 0 {
		x.result = x.b.Ite(x.fails, failure, block)
	} else if x.model.Has(models.MayFindNothing) && !x.model.Has(models.MayFail) && cl.Family != memory.Descriptor {
		x.result = x.b.Ite(x.fails, x.m.Null(x.m.Here(history.NotFound, x.name())), block)
	}
	if cl.Family == memory.Descriptor {
		x.refill(block)
	} else if !cl.Zeroed && x.fillsIn(cl) {
		x.overwrite(x.result, memory.Everything)
	}
	if off, ok := x.offsetOf(cl.Member, -1); ok {
		x.allocateMember(x.m.Offset(block, off), models.Memory)
	}
}

// fillsIn reports whether an allocator sets the contents of its block: all do but those that take only sizes.
func (x *interpreter) fillsIn(cl models.Clause) bool {
	return cl.Family != models.Memory || len(x.Args) == 0 || x.model.Has(models.Borrows) ||
		slices.ContainsFunc(x.Args, func(a history.Arg) bool { return a.Pointer })
}

func (x *interpreter) allocateInto(cl models.Clause) {
	m, b := x.m, x.b
	count := int64(1)
	if cl.Verb == models.AllocatesPairInto {
		count = 2
	}
	for i := range count {
		x.allocate(x.call, cl.Family, false, x.fails)
		block := x.lastBlock().Term
		if cl.Family != memory.Descriptor {
			x.overwrite(block, memory.Everything)
		}
		x.storePointer(x.arg(cl, 0), i*int64(b.Bits(block)/8), block, x.fails.Not())
	}
	if failure := x.model.Find(models.MayFail); x.ResultBits == 0 || failure != nil && failure.Failure != "" {
		return // the other clauses give the result
	}
	success, failure := m.NewUnknown(x.ResultBits, guards.NonNegative), b.Const(x.ResultBits, ^uint64(0))
	if x.printsSomething() {
		success = m.NewUnknown(x.ResultBits, guards.NonNegative|guards.NonZero)
	}
	if x.model.Has(models.ReturnsZero) {
		success = b.Const(x.ResultBits, 0)
		if cl.Family != memory.Descriptor {
			failure = m.NewUnknown(x.ResultBits, guards.NonZero)
		}
	}
	x.result = b.Ite(x.fails, failure, success)
}

// printsSomething reports whether the function has a format that starts with text of its own.
func (x *interpreter) printsSomething() bool {
	cl := x.model.Find(models.Formats)
	if cl == nil {
		return false
	}
	format, _ := x.m.Literal(x.arg(*cl, 0))
	return format != "" && format[0] != '%' && format[0] != 0
}

// reallocateInto keeps a block that is there: one that moves has the same owner, so it may as well stay.
func (x *interpreter) reallocateInto(cl models.Clause) {
	block := x.loadPointer(x.arg(cl, 0))
	if empty := x.m.Facts.Reduce(x.b.IsZero(block)); empty != guards.False {
		block = x.b.Ite(empty, x.allocate(x.call, models.Memory, false, guards.False), block)
		x.lastBlock().Born = x.m.When(empty)
		x.storePointer(x.arg(cl, 0), 0, block, guards.True)
	}
	x.m.LoseSize(block)
	x.writeChars(history.Arg{Value: block})
}
