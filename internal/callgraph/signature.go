package callgraph

import (
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/ir/shape"
	"github.com/saturnish/saturnish/internal/link"
)

// Fits reports whether a call of the given type can be meant for f. Programs cast
// between function types freely, so this asks only that the call would work.
func Fits(call shape.Type, f *link.Symbol) bool {
	t := f.Type()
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
