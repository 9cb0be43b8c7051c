package pointsto

import (
	"cmp"
	"slices"
	"strings"

	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/ir/shape"
	"github.com/saturnish/saturnish/internal/link"
)

// A Call is a call through a pointer, with the functions that it may reach.
type Call struct {
	Block, Index int32
	Targets      []*link.Symbol // those whose type fits the call, by key
	Open         bool           // code outside the program may supply others
}

// With returns c with more targets.
func (c Call) With(targets []*link.Symbol) Call {
	c.Targets = slices.Concat(c.Targets, targets)
	slices.SortFunc(c.Targets, byKey)
	c.Targets = slices.Compact(c.Targets)
	return c
}

// A CallGraph holds the calls through pointers of each function, in the order of its body.
type CallGraph map[*link.Symbol][]Call

// At returns one call. One that the analysis never came to is open.
func (g CallGraph) At(f *link.Symbol, block, index int) Call {
	calls := g[f]
	i, ok := slices.BinarySearchFunc(calls, Call{Block: int32(block), Index: int32(index)}, byPlace)
	if !ok {
		return Call{Open: true}
	}
	return calls[i]
}

func byPlace(a, b Call) int {
	return cmp.Or(cmp.Compare(a.Block, b.Block), cmp.Compare(a.Index, b.Index))
}

func byKey(a, b *link.Symbol) int { return cmp.Compare(a.Key, b.Key) }

func typeOf(s *link.Symbol) shape.Type { return shape.Of(s.Unit.Unit, s.Decl.Type) }

// fits reports whether a call of the given type can be meant for f. Programs cast
// between function types freely, so this asks only that the call would work.
func fits(call shape.Type, f *link.Symbol) bool {
	t := typeOf(f)
	if t.Kind != ir.Signature {
		return false
	}
	want, got := call.Inner(), t.Inner()
	if (want.Kind != ir.Void || got.IsRecord()) && !passedAlike(want, got) {
		return false
	}
	if len(t.Params) > len(call.Params) && !call.Variadic {
		return false
	}
	for i := range min(len(t.Params), len(call.Params)) {
		if !passedAlike(call.Param(i), t.Param(i)) {
			return false
		}
	}
	return true
}

func passedAlike(a, b shape.Type) bool {
	word := func(t shape.Type) bool { return t.Kind == ir.Pointer || t.Kind == ir.Integer }
	return a.Kind == b.Kind || word(a) && word(b) && a.Size == b.Size
}

func isMain(s *link.Symbol) bool { return s.Name() == "main" && !s.Decl.Static }

// IsWhole reports whether p is one whole program, whose names no other code uses:
// it has one main, and whatever it does not define comes from the system's libraries.
func IsWhole(p *link.Program, modelled func(*link.Symbol) bool) bool {
	mains := 0
	for _, s := range p.Symbols {
		switch {
		case s.HasBody() && isMain(s):
			mains++
		case s.Decl.Kind == ir.String || s.Decl.Defined || s.Decl.InSystem:
		case !strings.HasPrefix(s.Name(), "__") && !modelled(s): // such names are the compiler's
			return false
		}
	}
	return mains == 1
}
