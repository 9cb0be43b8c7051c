package memory

const (
	// maxTargets bounds a guarded cell set. Every access through a pointer visits
	// each member, and real pointers that reach it are cursors, not owners.
	maxTargets = 24
	// maxSymbolicTargets is the same for unknown pointers: enough for a search of a list, unrolled.
	maxSymbolicTargets = 6
	// maxStoredLeaves bounds the choices in a stored value, and maxOwningLeaves those in one that may own a block.
	maxStoredLeaves = 12
	maxOwningLeaves = 200
	// maxKeptConstants is how many of its constants such a value keeps when it is made smaller.
	maxKeptConstants = 3
	// maxSlots bounds the scalars remembered in one cell, since a store copies the list.
	maxSlots = 256
	// maxAliased is how many slots a read or write at a variable index may be told apart from.
	maxAliased = 8
	// maxCopiedLayers bounds the layers that a copy takes along; realloc in a loop would double them.
	maxCopiedLayers = 6
	// clobberDepth is how many pointers deep unknown code is taken to write.
	clobberDepth = 2
)
