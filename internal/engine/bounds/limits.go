package bounds

const (
	// maxCases bounds the cases into which the choices of one access are split, and maxAllCases those of a run.
	maxCases    = 24
	maxAllCases = 3000
	// maxQuestions bounds the cases of a run that are put to the solver.
	maxQuestions = 16
	// maxDepth is how deep a term is taken apart, and maxAddends the unknowns of a sum that is worth a look.
	maxDepth   = 10
	maxAddends = 6
	// maxNumber keeps sums from overflowing. A larger constant is a mask, or a test for overflow.
	maxNumber = 1 << 30
	// maxCone bounds the nodes that are looked at to tell what a condition rests on.
	maxCone = 60
	// maxFacts is how many conditions on the way to an access may be evidence: the last ones.
	maxFacts = 24
)
