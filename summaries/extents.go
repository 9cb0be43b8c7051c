package summaries

import (
	"slices"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/bounds"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/engine/memory"
)

// extents is what a summary says about sizes: how far the function reaches, and how large its new blocks are.
// It has a graph of its own, so that it takes no room from the effects.
type extents struct {
	Summary // only its graph and its params are set
	reaches []reach
}

// A reach is an access that only a caller can judge.
type reach struct {
	// pointer is the caller's. Without one the object is the function's own, and has the size, name and origin here.
	pointer             guards.Term
	guard               guards.Guard
	offset, width, size guards.Term
	write, counted      bool
	name                string
	origin, trail       *history.Trail
}

// A sizedBlock is a new block of known size, with its leaf in the summary.
type sizedBlock struct {
	cell *memory.Cell
	leaf int32
}

// extents comes last, once all new blocks have their leaves. It returns nil if there is nothing to say.
func (x *exporter) extents(params int) *extents {
	reaches := bounds.Reaches(x.m)
	if len(reaches)+len(x.blocks) == 0 {
		return nil
	}
	e := &extents{Summary: Summary{params: params}}
	own := newExporter(x.draft, &e.graph)
	own.measures = true
	for _, block := range x.blocks {
		x.out.leaves[block.leaf].size = own.term(bounds.SizeOf(x.m, block.cell))
	}
	for _, r := range reaches {
		made := reach{0, own.guard(r.Guard), own.term(r.Offset), own.term(r.Width), own.term(r.Size), r.Write, r.Counted, r.Name, r.Origin, r.Trail}
		if r.Size == 0 {
			made.pointer = own.term(r.Cell.Term)
		}
		if r.Size != 0 || bounds.IsInput(x.m, r.Cell.Term) {
			e.reaches = append(e.reaches, made)
		}
	}
	e.nodes, e.leaves = slices.Clone(e.nodes), slices.Clone(e.leaves)
	return e
}

// nameLength names an unknown that is the length of one of the caller's strings.
func (x *exporter) nameLength(t guards.Term, n *guards.Node) {
	if i := slices.IndexFunc(x.m.Measured, func(s memory.Measured) bool { return s.Length == t && s.AtEntry }); i >= 0 {
		n.X = x.term(x.m.Measured[i].Pointer)
		n.Label = x.leaf(leaf{kind: lengthLeaf, param: int(x.m.Measured[i].Unit)})
	}
}

func (in *instance) extents() *instance {
	if in.sizing == nil {
		in.sizing = in.instantiate(&in.summary.extents.Summary, in.call)
	}
	return in.sizing
}

// meetReaches records the callee's accesses as the caller's own, before the call has changed anything.
func (c *Caller) meetReaches(call *instance) {
	e := call.summary.extents
	if e == nil || c.m.ByChance {
		return
	}
	for i := range e.reaches {
		r := &e.reaches[i]
		var arg history.Arg
		if l := e.leaves[e.nodes[r.pointer].Label]; l.kind == paramLeaf && l.param < len(call.call.Args) {
			arg = call.call.Args[l.param]
		} else if r.pointer != 0 {
			arg.Value = call.extents().term(r.pointer)
		}
		if r.pointer != 0 && (c.b.Bits(arg.Value) != c.m.PtrBits || !arg.InMember && !c.m.Matters(arg.Value)) {
			continue
		}
		in := call.extents()
		a := memory.Access{When: in.guard(r.guard), Write: r.write, Points: guards.True}
		if a.When == guards.False {
			continue
		}
		a.Offset, a.Width = c.amount(in.term(r.offset)), c.amount(in.term(r.width))
		a.Counted = r.counted || slices.ContainsFunc(call.call.Args, func(arg history.Arg) bool { return arg.Counted })
		step := history.Trail{Act: history.Called, Text: call.call.name(), Arg: arg.Text, Inner: r.trail}
		if r.pointer != 0 {
			c.noteAccess(arg, a, step)
		} else {
			a.Object = memory.Object{Size: c.amount(in.term(r.size)), Name: r.name, Origin: call.origin(r.origin)}
			c.m.NoteAccessTo(a, step)
		}
	}
}

func (c *Caller) amount(t guards.Term) memory.Amount {
	if n, isConst := c.b.Signed(t); isConst {
		return memory.Amount{Const: n}
	}
	return memory.Amount{Term: t}
}
