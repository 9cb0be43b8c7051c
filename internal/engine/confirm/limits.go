package confirm

// The budgets of confirmation. They count work, never time, so that results repeat.
const (
	// maxSolverWork bounds all queries about one run, in the units of guards.Stats.Work.
	// A large run may have solverWorkPerNode, and one more for each of its blocks, which takes a proof of its own, up to mostSolverWork.
	maxSolverWork     = 4_000_000
	solverWorkPerNode = 30
	mostSolverWork    = 50_000_000
	// maxRepeatedSolverWork is the same for a closer look, whose failure costs little, and maxAskedSolverWork for a question, of which there are many.
	maxRepeatedSolverWork = 800_000
	maxAskedSolverWork    = 150_000
	// maxPaths bounds the paths of one candidate that are examined for one without objection.
	maxPaths = 4
	// maxWaysAround bounds the ways around a bug that are asked for, before all that is left of its core is blamed.
	maxWaysAround = 3
	// maxRounds bounds how often a function is run again. Each round opens one more level of calls.
	maxRounds = 6
	// maxCheckingRounds is how many of them may go to candidates that nothing is held against.
	maxCheckingRounds = 2
	// maxAuditRounds is how often one is run again for the releases that a patch has added.
	maxAuditRounds = 3
	// maxRefinementWork ends the rounds of one function, as counted by Work.
	maxRefinementWork = 1_200_000

	// maxCallerDepth is how many callers up a condition on the state at entry is followed,
	// and maxCallersAsked how many callers are run for one candidate.
	maxCallerDepth  = 4
	maxCallersAsked = 16
	// maxMemoryDepth is maxCallerDepth for evidence about memory, which distant callers seldom have.
	maxMemoryDepth = 2

	// maxSurvivedUses is how many of a function's dereferences its callers must get past.
	maxSurvivedUses = 8

	// maxForgettings is how many calls back a forgotten value is traced to the one before it.
	maxForgettings = 8
)

// Work weighs the nodes that a run has made against the solver's units, by the time that each takes.
func Work(nodes, solverWork int) int { return 20*nodes + solverWork }
