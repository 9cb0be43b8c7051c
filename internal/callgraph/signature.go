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

// resembles reports whether programs use a function of one signature as the other even
// without a cast. It is stricter than [Fits]: they may differ only in the ways that
//
//	size_t write(char *data, size_t n, void *user);
//	size_t write(const void *data, size_t n, struct file *user);
//
// do. A signature without a prototype resembles any that has its result.
func resembles(a, b shape.Type) bool {
	unspecified := func(t shape.Type) bool { return t.Variadic && len(t.Params) == 0 }
	if !standsFor(a.Inner(), b.Inner()) {
		return false
	}
	if unspecified(a) || unspecified(b) {
		return true
	}
	if len(a.Params) != len(b.Params) {
		return false
	}
	for i := range a.Params {
		if !standsFor(a.Param(i), b.Param(i)) {
			return false
		}
	}
	return true
}

// standsFor reports whether two types are the same but for signs and what a void pointer hides.
func standsFor(a, b shape.Type) bool {
	switch {
	case a.Kind != b.Kind:
		return false
	case a.Kind == ir.Pointer:
		return a.Inner().Kind == ir.Void || b.Inner().Kind == ir.Void || standsFor(a.Inner(), b.Inner())
	case a.IsRecord():
		return a.Name == b.Name
	}
	return a.Size == b.Size
}
