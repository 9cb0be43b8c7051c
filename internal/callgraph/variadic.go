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
// goes to the va_args that name the type that is most like the one it is passed as.

// A taker stands for all the va_args of the program that name one type.
type taker struct {
	pointee shape.Type // a signature, or void
	value   holder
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
	for _, to := range g.takersOf(t.Inner(), shape.Type.Same, resembles, sameArity) {
		g.connect(value, to)
	}
}

// sortUntyped hands on a function that was passed as a void pointer, by its own type.
// Most that arrive there were never really passed, so a loose likeness is not enough.
func (g *fieldGraph) sortUntyped(f *link.Symbol) {
	for _, to := range g.takersOf(f.Type(), shape.Type.Same, resembles) {
		g.send(to, f.ID)
	}
}

// takersOf returns the va_args that a function of the given signature may be meant for: those
// that name a void pointer, and those with the first of the likenesses that any has.
func (g *fieldGraph) takersOf(signature shape.Type, likenesses ...func(a, b shape.Type) bool) (found []holder) {
	for i := 0; i < len(likenesses) && len(found) == 0; i++ {
		for _, to := range g.takers {
			if to.pointee.Kind == ir.Signature && likenesses[i](to.pointee, signature) {
				found = append(found, to.value)
			}
		}
	}
	if i := slices.IndexFunc(g.takers, func(t taker) bool { return t.pointee.Kind == ir.Void }); i >= 0 {
		found = append(found, g.takers[i].value)
	}
	return found
}

// sameArity is the last resort, as for fclose where a destructor without a result is expected.
func sameArity(a, b shape.Type) bool { return len(a.Params) == len(b.Params) }
