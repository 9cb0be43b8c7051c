package memmodel

// The budgets of one function. They count work, never time, so that results repeat.
const (
	// maxNodes bounds terms and guards. A function that passes it is tried again, coarsely.
	// A very long one may have nodesPerInstruction, since its cost is then in proportion.
	maxNodes            = 400_000
	nodesPerInstruction = 30
	// Past hurriedNodes loops are unrolled once, and so is a loop whose rounds have made maxLoopNodes.
	hurriedNodes = 15_000
	maxLoopNodes = 2500
	// maxReusedNodes is the largest run whose storage is kept for the next.
	maxReusedNodes = 60_000
	// maxSteps bounds the instructions executed, which maxNodes does not where all is constant.
	maxSteps = 2_000_000

	// maxUnrolledCost is the size that a nest of loops may be unrolled to, in
	// instructions, with a call as callCost of them. Larger nests get fewer rounds.
	maxUnrolledCost = 4000
	callCost        = 8
	// maxUnrolledLevels is how deep a nest that is still too large is unrolled at all.
	maxUnrolledLevels = 6
	// maxCountedRounds is how far a loop is followed while it is plainly about to end.
	maxCountedRounds = 10
	// maxCountedCost is the largest body for which that is done.
	maxCountedCost = 200
	// maxTestBlocks is how many blocks at a loop's head may be its condition.
	maxTestBlocks = 3

	// A callee is inlined where its summary cannot serve, if it is this small and this near.
	maxInlinedSize  = 300
	maxInlineDepth  = 3
	maxInlinedTotal = 3000
	// maxInlinedNodes is what all such callees may make together: a small one can apply many large summaries.
	maxInlinedNodes = 5000

	// The same for a callee that is opened to confirm a finding.
	maxOpenedSize  = 2500
	maxOpenedTotal = 15_000
	// A loop that is opened is unrolled openedRounds times, or up to maxOpenedRounds while its test is decided.
	openedRounds       = 6
	maxOpenedRounds    = 70
	maxOpenedLoopNodes = 30_000
	// focusedRoom is how many times hurriedNodes and maxLoopNodes are raised in such a run.
	focusedRoom = 3
	// maxFocusedNodes is maxNodes for such a run, whose failure only leaves a finding undecided.
	maxFocusedNodes = 50_000
	// maxAskedNodes is the same for a run that answers a callee's question.
	maxAskedNodes = 15_000

	// maxCallees is the most targets that an indirect call is followed to.
	maxCallees = 4
	// maxOpenedCallees is the most known targets that it is followed to once the caps are raised.
	maxOpenedCallees = 64
	// maxSurveyed is the most that are asked whether they keep their arguments.
	maxSurveyed = 400
	// enoughSurveyed of them speak for the rest, whose summaries may not be known yet.
	enoughSurveyed = 16

	// minLemmaNodes is the size of a run from which the search for a loss is told what it would take long to learn.
	minLemmaNodes = 5000
	// maxLossPlaces bounds the places reported for one allocation on one round of its loop.
	maxLossPlaces = 24
	// maxLostTrackSearches bounds the blocks that are still searched for a loss once they have been lost track of.
	maxLostTrackSearches = 48
	// maxLeakingRounds is on how many rounds an allocation in a loop may be found to leak.
	maxLeakingRounds = 2
	// maxWays is the most ways of one loss that are listed.
	maxWays = 256

	// A debt is looked at on maxDebtRounds rounds of its loop, and reported for maxDebtPlaces exits.
	maxDebtRounds = 1
	maxDebtPlaces = 12
	// maxBalance is how many references to one block are told apart.
	maxBalance = 3
	// maxContractTrail is the most steps down to a use that is still plainly part of a callee's contract.
	maxContractTrail = 3
	// maxConditions is how many branches a finding's condition names: the last ones.
	maxConditions = 3
	// maxTraceBranches is the same for its trace.
	maxTraceBranches = 12
	// maxTraceFailures is the same for the allocations that fail.
	maxTraceFailures = 2
)
