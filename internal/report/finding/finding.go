// Package finding holds the result of a check, as the gate and the reports see it.
package finding

// Confidence says whether a finding is shown by default.
type Confidence string

// The levels of confidence. Low findings show only on request.
const (
	High Confidence = "high"
	Low  Confidence = "low"
)

// A Finding is one bug, with one path that leads to it.
type Finding struct {
	Checker     string     `json:"checker"`
	Confidence  Confidence `json:"confidence"`
	Fingerprint string     `json:"fingerprint"`
	File        string     `json:"file"`
	Line        int        `json:"line"`
	Column      int        `json:"column"`
	Function    string     `json:"function"`
	Message     string     `json:"message"`
	Condition   string     `json:"condition"`
	Trace       []Step     `json:"trace"`
	// Doubt is set for low confidence: the rule or approximation behind it, as "name: explanation".
	Doubt string `json:"doubt,omitempty"`
	// Fix has the edits that mend it, in order, if some have been proven. FixNote says what they do.
	Fix      []Edit   `json:"fix,omitempty"`
	FixNote  string   `json:"-"`
	Loss     Loss     `json:"-"`
	Identity Identity `json:"-"`
	Extent   *Extent  `json:"-"` // of an access that is out of bounds
	// OriginLine and OriginColumn say where in the function the bug begins: the allocation, or the source of the NULL.
	OriginLine   int `json:"-"`
	OriginColumn int `json:"-"`
	// Ways lists the paths of a leak by kind, where they are known.
	Ways []Way `json:"-"`
	// RestsOn has the functions on its trace and those that its doubt is about.
	RestsOn []Function `json:"-"`
	// Callees has all that its function calls or takes the address of, through macros too.
	Callees []Function `json:"-"`
	// NeedsCaller is set if its doubt is that no caller brings it about.
	NeedsCaller bool `json:"-"`
}

// A Function is named with the file that has its body, if any does.
type Function struct{ File, Name string }

// A Way is the paths to a leak that share a fork: the first arm of a branch after which nothing saves the block.
type Way struct {
	// Forks has the origin, and then the arms that one such path takes, up to its own.
	Forks []Fork
	// After has the arms behind its own that all its paths take.
	After []Fork
	// Partial is set if no arm is that final, since a callee decides.
	Partial   bool
	Condition string
	Trace     []Step
}

// A Fork is an arm of a branch in a finding's function, or the block's origin, which has no Arm.
// Line is 0 for the start of the function.
type Fork struct {
	Line, Column int
	Arm          string // the condition on which it is taken
}

// Identity describes a finding without positions, in source text that
// reformatting does not change. The gate makes fingerprints from it.
type Identity struct {
	Subject string // the pointer concerned: "buf", "req->body"
	Origin  string // what made it so: the allocating callee, or the source of the NULL
	Sink    string // the statement or expression at the finding: "return -1", "req->body"
	Context string // the condition that directly controls the sink, if any
}

// A Step is one point on a finding's path.
type Step struct {
	File   string `json:"file"`
	Line   int    `json:"line"`
	Column int    `json:"column"`
	Depth  int    `json:"depth"` // calls below the finding's function
	Note   string `json:"note"`
}

// A Failure is a file that could not be analysed.
type Failure struct {
	File   string `json:"file"`
	Reason string `json:"reason"`
	Hint   string `json:"hint,omitempty"`
}

// Incomplete names a function that was not analysed fully.
type Incomplete struct {
	File     string `json:"file"`
	Line     int    `json:"line"`
	Function string `json:"function"`
	Reason   string `json:"reason"`
	Digest   string `json:"-"` // changes when the function's code does, not when it moves
	Unread   bool   `json:"-"` // nothing of it was analysed, and no budget is the cause
}

// Stats counts what a check covered. It is the same for any number of jobs and
// any state of the cache.
type Stats struct {
	Files       int `json:"files"`
	FilesFailed int `json:"files_failed"`
	// FilesPartlyRead counts those that were read without some of their headers.
	FilesPartlyRead     int `json:"files_partly_read"`
	Functions           int `json:"functions"`
	FunctionsIncomplete int `json:"functions_incomplete"`
	// Allocations counts the calls that give a function a block or handle, and
	// AllocationsFollowed those whose blocks it never lost track of.
	Allocations         int `json:"allocations"`
	AllocationsFollowed int `json:"allocations_followed"`
}

// Advice names a function that a model would let the analysis see through.
type Advice struct {
	Problem string // a sentence that starts with the function
	Model   string // the line for the models of saturnish.toml
}

// A Measure is one line of the statistics shown on request. Measures may differ
// between runs, so they are no part of a report's output.
type Measure struct {
	Name  string
	Value string
}

// A Report is the result of a check. Its lists are sorted by file and position.
type Report struct {
	Findings   []Finding
	Failures   []Failure
	PartlyRead []Failure // files that were read without some of their headers
	Incomplete []Incomplete
	Stats      Stats
	Measures   []Measure
	Advice     []Advice
}

// Sources returns the text of a file that a report names, as UTF-8 with "\n" for
// line ends. A file that is gone, or must not be shown, is empty.
type Sources func(file string) string
