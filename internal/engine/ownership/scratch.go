package ownership

// scratch is the memory that the work on one function hands on to that on the next.
type scratch struct {
	conduct conduct
	// scanned has the lists that a scan fills. The body gets copies of the right size.
	scanned body
	listed  set[term]
	agreed  set[effect]
	seen    observations
	terms   []term
	names   [maxAliases]ref

	// What comes from these lasts until the next attempt.
	reached slab[bool]
	refs    slab[ref]
	effects slab[effect]
	states  slab[[]ref]

	// These last for one walk.
	closed  []uint8
	entered []bool
	waiting []int32
}

func (s *scratch) reset() {
	s.reached.reset()
	s.refs.reset()
	s.effects.reset()
	s.states.reset()
}

// single returns a list of one ref.
func (b *body) single(r ref) []ref {
	list := b.scratch.refs.take(1)
	list[0] = r
	return list
}
