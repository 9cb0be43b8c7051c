// Package history records how an execution got where it is, and puts that into words.
//
// A [Cursor] knows the instruction being executed and the calls that are inlined
// above it. From it come a [Trail], which leads through calls to one thing that
// happened, and a [Mark], which says where and why the analysis approximated. A
// [Route] lists the branches and calls of a run. A [Trace] is the part of all this
// that a finding shows.
//
// Positions are relative to their function, so that results survive edits above it.
package history
