package lower

const (
	// maxInstrs bounds a function. SQLite's interpreter, the largest in common use, has 30,000.
	maxInstrs = 1 << 20
	// maxDeclDepth bounds a chain of declarations that each need the one before.
	maxDeclDepth = 2000
	// maxConstants is the length above which a table's numbers are not kept: the analysis
	// gains nothing from the entries of a CRC table.
	maxConstants = 256
	// maxEntries bounds what ranges in designators may multiply an initialiser to.
	maxEntries = 1 << 16
	// maxObject keeps sizes in bits from overflowing.
	maxObject = 1 << 48
	// maxTypeDepth bounds pointers to pointers, which are walked recursively.
	maxTypeDepth = 1000
)
