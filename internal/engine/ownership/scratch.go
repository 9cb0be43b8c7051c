package ownership

// scratch is the memory that the work on one function hands on to that on the next.
type scratch struct {
	conduct conduct
	listed  termSet
	terms   []term
	names   [maxAliases]ref

	// What comes from these lasts until the next attempt.
	reached slab[bool]
	refs    slab[ref]
	effects slab[effect]

	// These last for one walk.
	closed  []uint8
	entered []bool
	waiting []int32
}

func (s *scratch) reset() {
	s.reached.reset()
	s.refs.reset()
	s.effects.reset()
}
