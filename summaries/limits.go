package summaries

// The caps on a summary. Every entry is replayed at every call, and in a large
// program most functions would otherwise reach hundreds of globals.
const (
	maxExactNodes = 300 // of the effects; past it the summary is abstracted
	maxNeedNodes  = 40  // that one need may add before it is projected onto the inputs
	maxNeedsNodes = 400 // that all needs may add
	maxSimpleTerm = 10  // nodes of a value that an abstracted summary keeps

	maxStores   = 40
	maxFills    = 12
	maxObjects  = 12
	maxReleases = 24
	maxEscapes  = 16
	// maxGlobalEffects is how many globals may be forgotten one by one; past it, all are.
	maxGlobalEffects = 6
	maxNeeds         = 24
	// maxNeedsPerCell lets a pointer be needed at a few places, each with its own trail.
	maxNeedsPerCell = 3
	// Releases on paths that do not return are kept for small functions only.
	maxFatalReleases     = 4
	maxFatalReleaseNodes = 500
	maxCallbacks         = 8

	// maxConditionNodes bounds a condition that is put to callers, before it is projected onto the inputs.
	maxConditionNodes = 3000

	// maxDepth is the longest access path in a summary, in loads. Callers seldom know
	// what lies deeper, and lists would otherwise grow by three links a call.
	maxDepth = 4
	// maxNeedDepth is the same for pointers that must be valid.
	maxNeedDepth = 2
	// maxWriteDepth is the same for cells that are written.
	maxWriteDepth = 3

	maxComparedChoices = 3  // deep, in the arguments of a comparison of strings
	maxChoiceDepth     = 10 // of the choices in a stored value that abstraction looks through
	minUnited          = 3  // blocks that a result may be, before they count as one
	maxClasses         = 10 // of the result, in an abstracted summary
	// maxSolverWork bounds the searches for one summary, in the units of guards.Stats.Work.
	maxSolverWork = 2_000_000
	// maxQueries bounds the solver calls that relate effects to those classes.
	maxQueries = 96
	// maxThoroughQueries is how many of them, on what becomes of an argument, get more than a quick look.
	maxThoroughQueries = 12
)
