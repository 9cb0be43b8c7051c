package summaries

import (
	"slices"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/engine/memory"
	"github.com/saturnish/saturnish/internal/engine/models"
	"github.com/saturnish/saturnish/internal/ir"
)

// applyDeclaration applies a function of which only the type and attributes are
// known. It may keep and change whatever it can reach, except through a pointer to const.
func (c *Caller) applyDeclaration(k call) guards.Term {
	m, attrs := c.m, k.attrs()
	if !c.checkDeclared(k) {
		return 0
	}
	if attrs.Pure {
		return c.pureResult(k, 0, true)
	}
	m.Impure = true
	reason := history.UnknownCode
	if k.callee != nil && k.Recursive {
		reason = history.Recursion
	}
	why := m.Approximate(reason)
	c.passArguments(k, why)
	if attrs.Allocates != "" && k.ResultPointer {
		return c.allocate(k, attributeFamily(attrs.Allocates), false, guards.False)
	}
	if k.ResultBits == 0 {
		return 0
	}
	return m.Invent(k.ResultBits, memory.PointerTrait(k.ResultPointer), why)
}

func (c call) attrs() ir.Attrs {
	if c.callee == nil {
		return ir.Attrs{}
	}
	return c.callee.Attrs
}

// borrowing returns the call of a library function that is not expected to keep its arguments.
// It still may if it takes a callback, can store one as a void pointer, or can give it back as its result.
func borrowing(k call, model *models.Model) call {
	site := *k.Call
	k.Call, k.library = &site, true
	for i, arg := range k.Args {
		if model.Mentions(i) {
			k.described |= 1 << i
		} else if arg.Points != ir.Void && !arg.Extra && !k.callsBack() && (model.Has(models.Allocates) || !k.mayReturn(i)) {
			k.Lent |= 1 << i
		}
	}
	return k
}

func (c call) callsBack() bool {
	return slices.ContainsFunc(c.Args, func(arg history.Arg) bool { return arg.Points == ir.Signature })
}

// mayReturn reports whether an argument has the type of the result.
func (c call) mayReturn(arg int) bool {
	if c.callee == nil || !c.ResultPointer {
		return false
	}
	types := c.callee.Unit.Types
	signature := &types[c.callee.Decl.Type]
	return arg < len(signature.Params) && !types[signature.Elem].ElemConst && types[signature.Params[arg]].Elem == types[signature.Elem].Elem
}

// checkDeclared reports whether the path survives the dereferences that the declaration promises.
func (c *Caller) checkDeclared(k call) bool {
	for i, arg := range k.Args {
		if !arg.Pointer || arg.Extra {
			continue
		}
		strictness := memory.MayBeNull
		if k.attrs().NonNull>>i&1 != 0 {
			strictness = memory.Dereferenced
		}
		// Only an attribute, a pointer to const or a known library's own type says that the argument is more than a token.
		read := strictness == memory.Dereferenced || arg.Const && arg.Chars || k.library && arg.Points == ir.Struct
		if read && !c.use(k, i, guards.True, strictness) {
			return false
		}
	}
	return true
}

// passArguments does what code that is not seen may do with the arguments and the globals.
func (c *Caller) passArguments(k call, why *history.Mark) {
	m, attrs, callsBack := c.m, k.attrs(), k.callsBack()
	system := k.library || k.callee != nil && k.callee.Decl.InSystem && !k.callee.HasBody()
	for i, arg := range k.Args {
		switch {
		case k.described>>i&1 != 0:
		case attrs.Released>>i&1 != 0:
			m.Release(arg.Value, guards.True, false, attributeFamily(attrs.Releases), c.freed(k, i))
		case attrs.Held>>i&1 != 0:
			m.Pass(arg.Value, guards.True, why)
		case arg.ByValue:
			m.HandOverCopy(arg.Value, memory.Bytes(arg.Extent), why)
		case attrs.Format && (arg.Extra || i == len(k.Args)-1):
		case !arg.Pointer:
			if !system && why.Reason != history.Recursion {
				m.Escape(arg.Value, guards.True, why)
			}
		case k.library && arg.Chars && k.mayReturn(i) && k.Lent>>i&1 == 0:
			c.handToUnknown(arg, why)
		case arg.Const && arg.Points == ir.Void && k.callee == nil:
			// Such a callback is usually cast from one of another type, which may release the members.
			m.Share(arg.Value, memory.Everything, guards.True, why)
		case arg.Const && (!callsBack || arg.Chars):
		case system && arg.Chars:
			c.writeChars(arg)
		case k.Lent>>i&1 != 0:
			m.Clobber(arg.Value, memory.Bytes(arg.Extent), guards.True, why)
		default:
			c.handToUnknown(arg, why)
		}
	}
	if !system || callsBack {
		m.ClobberGlobals(callsBack || k.callee == nil || k.callee.HasBody(), guards.True, why)
	}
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
