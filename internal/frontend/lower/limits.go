package lower

const (
	// maxInstrs bounds a function. SQLite's interpreter, the largest in common use, has 30,000.
	maxInstrs = 1 << 20
	// maxDeclDepth bounds a chain of declarations that each need the one before.
	maxDeclDepth = 2000
	// maxConstants is the length above which a table's numbers are not kept: the analysis
	// gains nothing from the entries of a CRC table.
	maxConstants = 256
	// maxEntries bounds what strings, and ranges in designators, may multiply an initialiser to.
	maxEntries = 1 << 14
	// guessedLength is that of an array whose length a missing header has. It keeps the elements clear of the next member.
	guessedLength = 1024
	// maxObject keeps sizes in bits from overflowing.
	maxObject = 1 << 48
	// maxTypeParts bounds a type written out in full, which typedefs can double at each step.
	maxTypeParts = 4000
	// maxMembers does the same for anonymous members.
	maxMembers = 1 << 16
	// maxWork bounds, for a unit, the steps that are not in proportion to its tokens.
	maxWork = 200 << 20
	// entryCost is the work of one entry of an initialiser.
	entryCost = 32
	// maxRetestBlocks is how far behind an assertion a test of the same thing is looked for.
	maxRetestBlocks = 16
	// maxJumpChain bounds a walk over empty blocks, which may form a cycle.
	maxJumpChain = 256
)
