package ownership

const (
	// rounds is how often contracts are inferred. Each has the votes of the one before, and so gets one wrapper further.
	rounds = 4
	// maxDepth is the longest access path that is told apart. Deeper pointers are known by their member alone.
	maxDepth = 4
	// maxRefs bounds what one register may point to, which grows in a walk over a tree.
	maxRefs = 12
	// maxScanPasses bounds the passes over a function's loops.
	maxScanPasses = 6
	// maxAliases bounds the other names of one value that are followed.
	maxAliases = 96
	// maxCopiedPointers is the most pointers in a struct whose copy is followed member by member.
	maxCopiedPointers = 24
	// maxMembers bounds the pointers of a struct that its destructor is checked for.
	maxMembers = 32768
	// maxDestinations is how many places a contract lists for one pointer, before it just says that it is kept.
	maxDestinations = 4
	// maxMovedStruct is the size of the largest struct for whose members a contract says where they go.
	maxMovedStruct = 128
	// maxGuardingTests is how many tests in a row may be the condition of one release.
	maxGuardingTests = 4
	// maxPoppedMembers is the most owning members that a struct has whose members are expected to be released together.
	maxPoppedMembers = 6
	// maxTargets is the most targets of an indirect call whose contracts are applied.
	maxTargets = 64
	// maxWrapperSteps is the size of a function that may be no more than a way to write "count++".
	maxWrapperSteps = 6
	// maxCallerDepth is how far up a destructor's callers are searched for one that does its work.
	maxCallerDepth = 3
	// maxWork bounds one pass over one function, in steps walked and registers copied. Past it the function is unknown code.
	maxWork = 20_000_000
	// maxSlab is the most items in a block of scratch memory that is kept from one function to the next.
	maxSlab = 1 << 16
	// maxDebts bounds what is proposed for one function.
	maxDebts = 200
)
