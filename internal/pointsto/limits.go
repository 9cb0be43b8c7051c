package pointsto

// The budgets count work, never time, so that results repeat.
const (
	// The analysis by fields may take this many steps. Real programs need about one
	// for each edge; past the budget, every call is open.
	fieldWorkAtLeast = 1 << 20
	fieldWorkPerEdge = 16
)
