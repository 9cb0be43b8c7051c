package callgraph

import (
	"strings"

	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/link"
)

// IsWhole reports whether p is one whole program, whose names no other code uses:
// it has one main, and whatever it does not define comes from the system's libraries.
func IsWhole(p *link.Program, modelled func(*link.Symbol) bool) bool {
	mains := 0
	for _, s := range p.Symbols {
		switch {
		case s.HasBody() && s.IsMain():
			mains++
		case s.Decl.Kind == ir.String || s.Decl.Defined || s.Decl.InSystem:
		case !strings.HasPrefix(s.Name(), "__") && !modelled(s): // such names are the compiler's
			return false
		}
	}
	return mains == 1
}
