package history

// A Tally counts what runs have approximated, for the statistics.
type Tally struct {
	// Sites counts the places where an approximation was made, by reason.
	Sites [len(reasons)]int
	// Lost has, for each block that was not followed to its end, the approximation that is to blame.
	Lost []Approximation
}

// Add adds another tally to t.
func (t *Tally) Add(other Tally) {
	for reason, n := range other.Sites {
		t.Sites[reason] += n
	}
	t.Lost = append(t.Lost, other.Lost...)
}
