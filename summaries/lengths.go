package summaries

import (
	"strconv"
	"strings"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/engine/memory"
	"github.com/saturnish/saturnish/internal/engine/models"
)

// This file applies the clauses of a model that are about sizes and lengths.

// unit returns the size of the characters or elements behind an argument.
func (x *interpreter) unit(arg int) int64 { return max(x.Args[arg].Unit, 1) }

func (x *interpreter) length(arg int) guards.Term {
	const widest = 4
	return x.m.StringLength(x.Args[arg].Value, min(x.unit(arg), widest), x.Args[arg].Text)
}

// count returns the product of a clause's length and times.
func (x *interpreter) count(cl models.Clause) guards.Term {
	n := x.b.Convert(guards.SExt, x.Args[cl.Length].Value, x.m.PtrBits)
	if cl.Times >= 0 {
		n = x.b.Binary(guards.Mul, n, x.b.Convert(guards.SExt, x.Args[cl.Times].Value, x.m.PtrBits))
	}
	return n
}

func (x *interpreter) inBytes(count guards.Term, unit int64) guards.Term {
	return x.b.Binary(guards.Mul, count, x.b.Const(x.m.PtrBits, uint64(unit)))
}

// matters reports whether anything is known of the size of what an argument points to, here or to callers.
func (x *interpreter) matters(arg int) bool {
	return x.Args[arg].Pointer && (x.Args[arg].InMember || x.m.Matters(x.Args[arg].Value))
}

// touch records that the call reads or writes some elements behind an argument.
func (x *interpreter) touch(arg int, count guards.Term, when guards.Guard) {
	a := memory.Access{Width: memory.Amount{Term: x.inBytes(count, x.unit(arg))}, Write: !x.Args[arg].Const, Counted: x.Args[arg].Counted, When: when}
	x.noteAccess(x.Args[arg], a, history.Trail{Act: history.Overran, Text: x.name(), Arg: x.Args[arg].Text})
}

// noteAccess records an access behind an argument. An array in a struct has to hold it too.
func (c *Caller) noteAccess(arg history.Arg, a memory.Access, step history.Trail) {
	if c.m.NoteAccess(arg.Value, a, step); arg.InMember {
		a.Object, a.Points = memory.Object{Size: memory.Amount{Const: arg.Extent}, Name: arg.Text}, guards.True
		c.m.NoteAccessTo(a, step)
	}
}

// noteAccesses comes before the call changes anything.
func (x *interpreter) noteAccesses(cl models.Clause) {
	switch cl.Verb {
	case models.Spans, models.Copies, models.Zeroes, models.Fills:
		for _, arg := range cl.Args {
			if x.matters(arg) {
				x.touch(arg, x.count(cl), guards.True)
			}
		}
	case models.Reads, models.Measures, models.Compares:
		for _, arg := range cl.Args {
			if x.Args[arg].Chars && cl.Length < 0 && x.matters(arg) {
				x.touch(arg, x.b.Const(x.m.PtrBits, 1), guards.True)
			}
		}
	case models.CopiesString, models.AppendsString:
		x.noteStringCopy(cl)
	case models.DuplicatesString:
		x.written = x.length(cl.Args[0])
	case models.Scans:
		format, _ := x.m.Literal(x.arg(cl, 0))
		for _, c := range conversions(format) {
			if arg := cl.Args[0] + 1 + c.arg; c.room > 0 && !c.allocates && arg < len(x.Args) && x.matters(arg) {
				x.touch(arg, x.b.Const(x.m.PtrBits, c.room), guards.True)
			}
		}
	case models.Prints:
		if x.matters(cl.Args[1]) {
			x.notePrinting(cl)
		}
	default:
	}
}

func (x *interpreter) noteStringCopy(cl models.Clause) {
	b, from, to := x.b, cl.Args[0], cl.Args[1]
	if cl.Length >= 0 && x.matters(from) {
		x.touch(from, b.Const(x.m.PtrBits, 1), x.m.Facts.Reduce(b.IsZero(x.count(cl)).Not()))
	}
	switch {
	case !x.matters(to):
	case cl.Verb == models.CopiesString && cl.Length >= 0: // it pads
		x.touch(to, x.count(cl), guards.True)
	case cl.Verb == models.CopiesString:
		x.written = x.length(from)
	default:
		added := x.length(from)
		if _, known := b.Leaves(added); cl.Length >= 0 && !known { // the limit is what the program reckons with
			x.touch(to, x.m.Offset(b.Binary(guards.Add, x.length(to), x.count(cl)), 1), guards.True)
			return
		} else if cl.Length >= 0 {
			added = b.Ite(b.Compare(guards.ULt, added, x.count(cl)), added, x.count(cl))
		}
		x.written = b.Binary(guards.Add, x.length(to), added)
	}
	if x.written != 0 {
		x.touch(to, x.m.Offset(x.written, 1), guards.True)
	}
}

// notePrinting counts the characters that a format gives at least.
func (x *interpreter) notePrinting(cl models.Clause) {
	least := x.b.Const(x.m.PtrBits, 0)
	for _, c := range x.directives(cl.Args[0]) {
		before, _, _ := strings.Cut(c.before, "\x00")
		least = x.m.Offset(least, int64(len(before))+c.leastWidth())
		if c.letter == 's' && c.flags == "" && c.arg < len(x.Args) && x.Args[c.arg].Pointer {
			least = x.b.Binary(guards.Add, least, x.length(c.arg))
		}
	}
	x.touch(cl.Args[1], x.m.Offset(least, 1), guards.True)
}

// leastWidth leaves out the characters of a string.
func (c directive) leastWidth() int64 {
	digits := strings.TrimLeft(c.flags, "#0-+ '")
	width, _ := strconv.ParseInt(digits[:len(digits)-len(strings.TrimLeft(digits, "0123456789"))], 10, 32) // 0 if there is none
	if c.letter == 0 || c.letter == 's' || c.letter == 'n' || strings.Contains(c.flags, ".") {
		return width
	}
	return max(width, 1)
}

// noteSizes comes once the call has its result.
func (x *interpreter) noteSizes(cl models.Clause) {
	m := x.m
	switch cl.Verb {
	case models.Sized:
		if block := x.newObject(); block != nil {
			block.Bytes = x.count(cl)
		}
	case models.DuplicatesString:
		if block := x.newObject(); block != nil {
			block.Bytes = x.inBytes(m.Offset(x.written, 1), x.unit(cl.Args[0]))
			m.NoteString(block.Term, memory.Bytes(0), x.written, x.unit(cl.Args[0]))
		}
	case models.CopiesString, models.AppendsString:
		to := x.Args[cl.Args[1]]
		if r := memory.Bytes(to.Extent); x.written != 0 {
			if to.Chars {
				r.Size = 1
			}
			m.NoteString(to.Value, r, x.written, x.unit(cl.Args[1]))
		}
	case models.ReturnsAtMost:
		if x.result != 0 {
			result := x.result
			if n := x.b.Term(result); n.Op == guards.Ite { // the other is the -1 of a failure
				result = max(x.unknownOf(n.X), x.unknownOf(n.Y))
			}
			m.Limits = append(m.Limits, memory.Limit{Result: result, Most: x.count(cl), Trail: m.Step(history.Trail{Act: history.Allowed, Text: x.name(), Arg: x.Args[cl.Length].Text})})
		}
	default:
	}
}

// unknownOf returns 0 for a constant.
func (x *interpreter) unknownOf(t guards.Term) guards.Term {
	if _, isConst := x.b.Signed(t); isConst {
		return 0
	}
	return t
}

// newObject returns the block, or the room on the stack, that the call has made.
func (x *interpreter) newObject() *memory.Cell {
	if x.model.Has(models.ReturnsStack) && x.result != 0 {
		return x.m.CellOf(x.result)
	}
	if n := len(x.m.Allocations); n > x.firstAllocation {
		return x.lastBlock()
	}
	return nil
}
