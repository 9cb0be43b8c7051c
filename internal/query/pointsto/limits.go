package pointsto

// The budgets count work, never time, so that results repeat.
const (
	// usualBudget bounds an analysis, in places handed to a constraint.
	usualBudget = 100_000_000
	// An analysis that tells members apart may take this much before a coarse one is
	// tried. Programs whose blocks have types need about 2,000 for each function.
	fineWorkAtLeast     = 10_000_000
	fineWorkPerFunction = 8_000
	// Nodes and edges take memory, and so count for more.
	workOfNode = 40
	workOfEdge = 4
	// scansPerWork is how many members of a list or set are passed over in one step.
	scansPerWork = 16

	// maxDerivedPlaces bounds the places that arithmetic makes in one object. Later
	// ones are anywhere in it. Few structs have the addresses of more members taken.
	maxDerivedPlaces = 64
	// These do the same for the cells of an object without a type, and for those of them that stand for many offsets.
	maxCells = 256
	maxSpans = 32
	// maxStrictTargets bounds a set in a strict analysis, whose users can do nothing with large ones.
	maxStrictTargets = 128
	// maxListedPointers is how many pointers of one type are told apart.
	maxListedPointers = 512

	// An allocator's wrapper has at most this many statements, and is this many calls deep.
	maxWrapperSize  = 40
	maxWrapperDepth = 4

	// maxFollowed bounds the targets of a pointer in a State, and the pointers of one
	// local or copy that it follows. Nobody would read an assertion with more.
	maxFollowed = 16
)
