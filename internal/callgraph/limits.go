package callgraph

// The analysis may take this many steps; past them, every call is open. The budget
// counts work, never time, so that results repeat.
const (
	fieldWorkAtLeast = 1 << 20
	fieldWorkPerEdge = 16
)
