package memory

// caps are the limits that are raised to confirm a finding, and lowered for a function that is too costly.
type caps struct {
	// targets bounds a guarded cell set. Every access through a pointer visits
	// each member, and real pointers that reach it are cursors, not owners.
	targets int
	// symbolicTargets is the same for unknown pointers: enough for a search of a list, unrolled.
	symbolicTargets int
	// storedLeaves bounds the choices in a stored value.
	storedLeaves int
}

var (
	usualCaps  = caps{targets: 24, symbolicTargets: 6, storedLeaves: 12}
	lowCaps    = caps{targets: 24, symbolicTargets: 3, storedLeaves: 5}
	raisedCaps = caps{targets: 64, symbolicTargets: 16, storedLeaves: 96}
)

// The size of the largest term that is solved exactly, with each of those.
const (
	lowExactLeaves    = 2
	raisedExactLeaves = 120
)

// LowerCaps makes a run cheaper, and less exact. It must come first.
func (m *Table) LowerCaps() {
	m.caps = lowCaps
	m.B.Interpret(lowExactLeaves)
}

// RaiseCaps makes a run more exact, and more costly. It must come first.
func (m *Table) RaiseCaps() {
	m.caps = raisedCaps
	m.B.Interpret(raisedExactLeaves)
}

const (
	// maxOwningLeaves bounds the choices in a stored value that may own a block.
	maxOwningLeaves = 200
	// maxKeptConstants is how many of its constants such a value keeps when it is made smaller.
	maxKeptConstants = 3
	// maxSlots bounds the scalars remembered in one cell, since a store copies the list.
	maxSlots = 256
	// maxAliased is how many slots a read or write at a variable index may be told apart from.
	maxAliased = 8
	// maxCopiedLayers bounds the layers that a copy takes along; realloc in a loop would double them.
	maxCopiedLayers = 6
	// maxReusedLayers is how many of a cell's latest layers are searched for one that can stand for another.
	maxReusedLayers = 16
	// maxRecentElements is how many elements at variable indices keep their values across a merge.
	maxRecentElements = 24
	// maxLinkStores is how many of the latest stores through links a load is compared with.
	maxLinkStores = 8
	// clobberDepth is how many pointers deep unknown code is taken to write.
	clobberDepth = 2
)

const (
	// maxAccesses bounds those that one run records, and maxReachingDepth the conditions on the way to one that callers are told of.
	maxAccesses      = 2000
	maxReachingDepth = 16
	// maxStringChoices is how many conditions deep the length of a string is worked out.
	maxStringChoices = 2
)
