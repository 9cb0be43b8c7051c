package history

import "github.com/saturnish/saturnish/internal/wire"

// A Tally counts what runs have approximated, for the statistics.
type Tally struct {
	// Sites counts the places where an approximation was made, by reason.
	Sites [len(reasons)]int
	// Allocations counts the calls that give the function a block.
	Allocations int
	// Lost has, for each block that was not followed to its end, the approximation that is to blame.
	Lost []Approximation
}

// Add adds another tally to t.
func (t *Tally) Add(other Tally) {
	for reason, n := range other.Sites {
		t.Sites[reason] += n
	}
	t.Allocations += other.Allocations
	t.Lost = append(t.Lost, other.Lost...)
}

// Code writes or reads t.
func (t *Tally) Code(c *wire.Codec) {
	for i := range t.Sites {
		wire.Int(c, &t.Sites[i])
	}
	wire.Int(c, &t.Allocations)
	wire.List(c, &t.Lost, func(a *Approximation) { a.Code(c) })
}
