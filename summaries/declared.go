package summaries

import (
	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/engine/memory"
	"github.com/saturnish/saturnish/internal/engine/models"
	"github.com/saturnish/saturnish/internal/ir"
)

// applyDeclaration applies a function of which only the type and attributes are
// known. It may keep and change whatever it can reach, except through a pointer to const.
func (c *Caller) applyDeclaration(k call) guards.Term {
	m := c.m
	var attrs ir.Attrs
	var system, recursive bool
	if k.callee != nil {
		attrs, system, recursive = k.callee.Attrs, k.callee.Decl.InSystem && !k.callee.HasBody(), k.Recursive
	}
	callsBack := false
	for i, arg := range k.Args {
		callsBack = callsBack || arg.Points == ir.Signature
		if !arg.Pointer || arg.Extra {
			continue
		}
		strictness := memory.MayBeNull
		if attrs.NonNull>>i&1 != 0 {
			strictness = memory.Dereferenced
		}
		// Only an attribute or a pointer to const says that the argument is more than a token.
		if (strictness == memory.Dereferenced || arg.Const && arg.Chars) && !c.use(k, i, guards.True, strictness) {
			return 0
		}
	}
	if attrs.Pure {
		return c.pureResult(k, 0, true)
	}
	m.Impure = true
	reason := history.UnknownCode
	if recursive {
		reason = history.Recursion
	}
	why := m.Approximate(reason)
	for i, arg := range k.Args {
		switch {
		case attrs.Released>>i&1 != 0:
			m.Release(arg.Value, guards.True, false, attributeFamily(attrs.Releases), c.freed(k, i))
		case attrs.Held>>i&1 != 0:
			m.Pass(arg.Value, guards.True, why)
		case arg.ByValue:
			m.HandOverCopy(arg.Value, memory.Bytes(arg.Extent), why)
		case attrs.Format && (arg.Extra || i == len(k.Args)-1):
		case !arg.Pointer:
			if !system && !recursive {
				m.Escape(arg.Value, guards.True, why)
			}
		case arg.Const && (!callsBack || arg.Chars):
		case k.Lent>>i&1 != 0:
			m.Clobber(arg.Value, memory.Bytes(arg.Extent), guards.True, why)
		case system && arg.Chars:
			c.writeChars(arg)
		default:
			c.handToUnknown(arg, why)
		}
	}
	if !system || callsBack {
		m.ClobberGlobals(callsBack || k.callee == nil || k.callee.HasBody(), guards.True, why)
	}
	if attrs.Allocates != "" && k.ResultPointer {
		return c.allocate(k, attributeFamily(attrs.Allocates), false, guards.False)
	}
	if k.ResultBits == 0 {
		return 0
	}
	return m.Invent(k.ResultBits, memory.PointerTrait(k.ResultPointer), why)
}

// handToUnknown lets unknown code have a pointer. In the first round over a cycle
// of calls, only what was loaded from memory is given up: whether the functions keep
// their own arguments, or replace the pointers in them, is what that round is to find out.
func (c *Caller) handToUnknown(arg history.Arg, why *history.Mark) {
	recursive := why.Reason == history.Recursion
	if !arg.Const {
		r := memory.Everything
		if arg.Extent > 0 {
			r = memory.Bytes(arg.Extent)
		}
		if r.KeepsPointers = recursive; recursive {
			c.m.Forget(arg.Value, r, guards.True, why)
		} else {
			c.m.Clobber(arg.Value, r, guards.True, why)
		}
	}
	c.m.Held(arg.Value, func(cell *memory.Cell, when guards.Guard) {
		if !recursive || cell.Kind == memory.Loaded {
			c.m.Pass(cell.Term, when, why)
		}
	})
}

// attributeFamily maps the families that attributes name to those of the library.
func attributeFamily(name string) string {
	switch name {
	case "free", "malloc":
		return models.Memory
	case "fclose":
		return "file"
	case "closedir":
		return "directory"
	}
	return "" // several deallocators may be right, so no family is enforced
}

func (c *Caller) use(k call, i int, g guards.Guard, strictness memory.Strictness) bool {
	return c.m.Use(k.Args[i].Value, g, strictness, history.Trail{Act: history.Needed, Text: k.name(), Arg: k.Args[i].Text})
}

func (c *Caller) freed(k call, i int) history.Trail {
	return history.Trail{Act: history.Freed, Text: k.name(), Arg: k.Args[i].Text}
}

func (c *Caller) writeChars(arg history.Arg) {
	r := memory.Bytes(arg.Extent)
	r.Size = 1
	c.overwrite(arg.Value, r)
}

// overwrite gives a range the bytes that a library function writes there.
func (c *Caller) overwrite(p guards.Term, r memory.Range) {
	c.m.Forget(p, r, guards.True, c.m.Approximate(history.RawBytes))
}

// pureResult returns an unknown result that is the same for the same arguments and memory.
func (c *Caller) pureResult(k call, traits guards.Traits, readsGlobals bool) guards.Term {
	if k.ResultBits == 0 {
		return 0
	}
	kept := c.unknowns(nil, k, 1, readsGlobals)
	if kept[0] == 0 {
		kept[0] = c.m.Invent(k.ResultBits, traits|memory.PointerTrait(k.ResultPointer), c.m.Approximate(history.PureCall))
	}
	return kept[0]
}

// allocate returns a new block or handle, or where it fails NULL or -1.
func (c *Caller) allocate(k call, family string, zeroed bool, fails guards.Guard) guards.Term {
	m := c.m
	bits, failure := uint8(descriptorBits), c.b.Const(descriptorBits, ^uint64(0))
	if family != memory.Descriptor {
		bits, failure = m.PtrBits, m.Null(m.Here(history.Failed, k.name()))
	}
	cell := m.NewHeap(bits, family, m.Here(history.Allocated, k.name()))
	cell.Zeroed, cell.Born = zeroed, m.When(fails.Not())
	return c.b.Ite(fails, failure, cell.Term)
}

const descriptorBits = 32
