package query

const (
	// questionBudget bounds the whole-program analysis behind a question, which
	// can be answered without it, only with less certainty.
	questionBudget = 60_000_000
	// maxSolverWork bounds the solver for one function. Past it, targets are kept without conditions.
	maxSolverWork = 10_000_000

	// A condition is told if it is made from this many tests, and its alternatives if they have this many together.
	maxTests            = 24
	maxAlternativeTests = 6
	// maxTermDepth bounds how deep an expression in a condition is spelled out.
	maxTermDepth = 4

	// maxParts is how many pointers of one struct or array are shown.
	maxParts = 16
	// maxDepth is how many pointers deep the memory graph goes, and maxPointers how many it shows.
	maxDepth    = 3
	maxPointers = 200
	// maxAsserted is the most targets that an assertion lists.
	maxAsserted = 8
	// maxCandidates is how many alternatives an error lists.
	maxCandidates = 12
	// maxSourceSize bounds a file that is annotated.
	maxSourceSize = 64 << 20
	// maxFactBytes bounds the tables of facts, which are sorted in memory.
	maxFactBytes = 1 << 30
)
