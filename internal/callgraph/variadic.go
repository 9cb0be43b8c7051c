package callgraph

import (
	"slices"

	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/ir/shape"
	"github.com/saturnish/saturnish/internal/link"
)

// Callbacks of many types are often set through one variadic function:
//
//	case SET_OPENER: c->open = va_arg(ap, opener *); break;
//	case SET_TICKER: c->tick = va_arg(ap, ticker *); break;
//
// The graph does not know which case a call selects, so types decide: a variable argument
// goes to the va_args that name a type like the one it is passed as.

// A taker stands for all the va_args of the program that name one type.
type taker struct {
	pointee shape.Type // a signature, or void
	value   holder
}

func (t taker) expects(signature shape.Type) bool {
	return t.pointee.Kind == ir.Signature && resembles(t.pointee, signature)
}

// takeArgument adds a va_arg of type t. All of them are added before any call is bound.
func (g *fieldGraph) takeArgument(result holder, t shape.Type) {
	if g.connect(g.outside, result); !mayBeFunction(t) {
		return
	}
	i := slices.IndexFunc(g.takers, func(old taker) bool { return old.pointee.Same(t.Inner()) && old.pointee.Variadic == t.Inner().Variadic })
	if i < 0 {
		i, g.takers = len(g.takers), append(g.takers, taker{t.Inner(), g.add()})
	}
	g.connect(g.takers[i].value, result)
}

// passArgument adds a variable argument of type t.
func (g *fieldGraph) passArgument(value holder, t shape.Type) {
	if value == 0 || !mayBeFunction(t) {
		return
	}
	if !t.IsFunctionPointer() {
		g.connect(value, g.untyped)
		return
	}
	// A function that no va_arg expects, such as fclose for a destructor, is still meant
	// for one of them, and most likely for one with as many parameters.
	expected := slices.ContainsFunc(g.takers, func(to taker) bool { return to.expects(t.Inner()) })
	for _, to := range g.takers {
		if to.pointee.Kind == ir.Void || to.expects(t.Inner()) || !expected && len(to.pointee.Params) == len(t.Inner().Params) {
			g.connect(value, to.value)
		}
	}
}

// sortUntyped hands on a function that was passed as a void pointer, by its own type.
func (g *fieldGraph) sortUntyped(f *link.Symbol) {
	for _, to := range g.takers {
		if to.pointee.Kind == ir.Void || to.expects(f.Type()) {
			g.send(to.value, f.ID)
		}
	}
}
