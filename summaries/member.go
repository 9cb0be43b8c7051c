package summaries

import (
	"strings"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/engine/memory"
	"github.com/saturnish/saturnish/internal/engine/models"
	"github.com/saturnish/saturnish/internal/ir"
)

// This file applies the clauses about a struct of the caller's in which a library keeps a
// block, such as regex_t. One named member stands for all that the library has allocated.

// offsetOf finds a member of the struct that a parameter points to, or for -1 the result.
// Underscores in front of its name do not count, since headers hide members with them.
func (x *interpreter) offsetOf(member string, param int) (off int64, ok bool) {
	if member == "" || x.callee == nil {
		return 0, false
	}
	types := x.callee.Unit.Types
	signature := &types[x.callee.Decl.Type]
	pointer := signature.Elem
	if param >= len(signature.Params) {
		return 0, false
	} else if param >= 0 {
		pointer = signature.Params[param]
	}
	for _, field := range types[types[pointer].Elem].Fields {
		if strings.TrimLeft(field.Name, "_") == member && types[field.Type].Kind == ir.Pointer {
			return field.Off, true
		}
	}
	return 0, false
}

// member returns the address and offset of the clause's member. If the struct has none,
// it is unknown code's to change, and the address is 0.
func (x *interpreter) member(cl models.Clause) (at guards.Term, off int64) {
	off, ok := x.offsetOf(cl.Member, cl.Args[0])
	if !ok {
		x.handToUnknown(x.Args[cl.Args[0]], x.m.Approximate(history.UnknownCode))
		return 0, 0
	}
	return x.m.Offset(x.arg(cl, 0), off), off
}

// allocateMember stores a new block at an address, or NULL if the call fails.
func (x *interpreter) allocateMember(at guards.Term, family string) {
	x.allocate(x.call, family, false, x.fails)
	block := x.lastBlock().Term
	x.overwrite(block, memory.Everything)
	x.storePointer(at, 0, x.b.Ite(x.fails, x.b.Const(x.m.PtrBits, 0), block), guards.True)
}

func (x *interpreter) initialise(cl models.Clause) {
	if at := x.setOtherMembers(cl); at != 0 {
		x.allocateMember(at, cl.Family)
	}
}

func (x *interpreter) cleanUp(cl models.Clause) {
	if at, _ := x.member(cl); at != 0 {
		x.m.Release(x.loadPointer(at), guards.True, false, cl.Family, x.freed(x.call, cl.Args[0]))
		x.storePointer(at, 0, x.b.Const(x.m.PtrBits, 0), guards.True)
	}
}

func (x *interpreter) update(cl models.Clause) {
	if at := x.setOtherMembers(cl); at != 0 {
		x.writeChars(history.Arg{Value: x.loadPointer(at)})
	}
}

// setOtherMembers makes the rest of the struct unknown, and what that points to. It returns the member's address, or 0.
func (x *interpreter) setOtherMembers(cl models.Clause) guards.Term {
	at, off := x.member(cl)
	if at == 0 {
		return 0
	}
	types := x.callee.Unit.Types
	size := types[types[types[x.callee.Decl.Type].Params[cl.Args[0]]].Elem].Size
	for _, r := range []memory.Range{{Hi: off}, {Lo: off + int64(x.m.PtrBits/8), Hi: size}} {
		if r.Lo < r.Hi {
			x.m.Clobber(x.arg(cl, 0), r, guards.True, x.m.Approximate(history.RawBytes))
		}
	}
	return at
}
