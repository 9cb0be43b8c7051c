package callgraph

import (
	"cmp"
	"slices"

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

// A Graph holds the calls through pointers of each function, in the order of its body.
type Graph map[*link.Symbol][]Call

// At returns one call. One that the analysis never came to is open.
func (g Graph) At(f *link.Symbol, block, index int) Call {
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
