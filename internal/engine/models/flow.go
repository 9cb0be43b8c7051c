// Package models describes what library functions do, apart from any analysis that uses it.
package models

// A Flow is what a library function does with pointers. Arguments are counted from 0.
type Flow struct {
	Allocates    bool // the result is a new block
	Zeroed       bool
	Fails        bool  // the result may be NULL
	Moves        []int // the new block gets the contents of these arguments
	Returns      []int // the result may be one of these arguments
	ReturnsIn    []int // or point into one
	Allocated    []int // a new block is stored behind these
	Copies       []Transfer
	Fills        []Transfer // From is the byte; -1 for zero
	PointsIn     []Transfer // a pointer into From is stored behind To
	Overwrites   []int      // anything may be stored behind these
	Chars        []int      // characters are stored behind these
	Inspects     []int      // nothing else is done with these pointers
	Rest         int        // from this argument on, all are only read; -1 if that is not known
	ReturnsTwice bool
}

// A Transfer names the arguments of a copy.
type Transfer struct{ To, From, Length int }

// ExplainsResult reports whether f says where a pointer that is returned points.
func (f *Flow) ExplainsResult() bool { return f.Allocates || len(f.Returns)+len(f.ReturnsIn) > 0 }
