package syntax

// The limits keep the parser, whose time grows with the square of the nesting and
// whose tree takes hundreds of bytes a token, under a second and a gigabyte.
const (
	// maxNesting bounds open brackets. C promises 63, and Linux's macros reach about 100.
	maxNesting = 1000
	// maxChain bounds the operators, labels and else branches that hang on one another
	// without brackets, each of which is a level of recursion.
	maxChain = 50_000
	// maxTokens bounds one declaration or function.
	maxTokens = 1 << 20
	// maxUnchecked is how many tokens the parser may be given beyond those known to be
	// free of errors. Each can be a level of recursion, at a few kilobytes of stack.
	maxUnchecked = 1 << 17
	// maxOldStyle bounds the search for the body of a definition in the old style.
	maxOldStyle = 500
	// maxTrailing bounds the unknown macros that may follow a declarator.
	maxTrailing = 8
	// maxTable is the number of tokens above which a list of plain numbers is not parsed.
	maxTable = 4096
)
