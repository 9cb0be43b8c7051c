package history

import "github.com/saturnish/saturnish/internal/wire"

// A Way is one of the kinds of path on which a block is lost at one place. It is known
// by its fork: the first arm of a branch after which nothing saves the block.
type Way struct {
	// Forks has the origin, and then the arms that one such path takes, up to its own.
	Forks []Fork
	// After has the arms behind its own that all its paths take.
	After []Fork
	// Partial is set if no arm is that final, since a callee decides. Forks then has the whole path.
	Partial   bool
	Condition string
	Steps     []Step
}

// A Fork is an arm of a branch, by its [ArmText], or the origin of a block, without one.
// The zero Site is the start of the function.
type Fork struct {
	Site
	Arm string
}

// Code writes or reads w.
func (w *Way) Code(c *wire.Codec) {
	for _, forks := range []*[]Fork{&w.Forks, &w.After} {
		wire.List(c, forks, func(f *Fork) {
			f.Code(c)
			wire.String(c, &f.Arm)
		})
	}
	wire.Bool(c, &w.Partial)
	wire.String(c, &w.Condition)
	CodeSteps(c, &w.Steps)
}
