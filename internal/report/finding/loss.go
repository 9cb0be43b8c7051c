package finding

// A Loss is what mending a leak has to know of it.
type Loss struct {
	How     LossKind
	Subject string // the pointer, as the source names it at the finding
	// Followed is set if the analysis has followed the block from its allocation, and so knows every name that it has.
	Followed bool
	// Passed is set if the block is an argument of the function, and InMember if it is in memory that outlives the function.
	Passed, InMember bool
	// IsOwned is set if that memory is believed to own whatever it holds.
	IsOwned      bool
	IsDescriptor bool
	// Releasers lists what the program releases such blocks with, the likeliest first.
	Releasers []Releaser
	// Releases has the calls with which the finding's function releases or empties anything.
	Releases []Place
	// MemberReleases has the program's calls that release the member which the block is in.
	MemberReleases []Place
	// ErrnoIsRead is set if some caller reads errno right after the function, and Unseen if none of its callers is in the program.
	ErrnoIsRead, Unseen bool
}

// A LossKind says where a release is missing.
type LossKind uint8

// The kinds.
const (
	Elsewhere       LossKind = iota // there is no one place
	AtAnExit                        // of the function, or of the pointer's scope
	ByAssignment                    // before the pointer gets another value
	WithItsHolder                   // before the struct that holds it is released
	AmongMembers                    // in a function that releases the other members
	AfterItsMembers                 // the same, for the struct itself
)

// A Releaser is a function that releases a block.
type Releaser struct {
	Name string
	// Argument is what it is to be given: the pointer, or the address of the struct that holds that.
	Argument string
	// Shallow is set if the block is a node of a list, of which it releases no other.
	Shallow bool
	// Calls has some of its calls, the nearest first. They show whether the program names it by a macro.
	Calls []Place
}

// A Place is a point in a file. Column counts characters from 1.
type Place struct {
	File         string
	Line, Column int
}

// An Edit replaces the text from one place in a file up to another. Columns count characters from 1.
type Edit struct {
	File      string `json:"file"`
	Line      int    `json:"line"`
	Column    int    `json:"column"`
	EndLine   int    `json:"end_line"`
	EndColumn int    `json:"end_column"`
	Text      string `json:"text"`
}

// IsLeak reports whether a finding is about memory or a resource that is not released.
func (f *Finding) IsLeak() bool { return f.Checker == "leak" || f.Checker == "resource-leak" }
