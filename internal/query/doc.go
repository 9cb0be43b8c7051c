// Package query answers questions about a program: what a pointer holds at a line,
// whether two alias, what a function does, and who calls whom.
//
// It has two sources. The memory model of package memmodel knows paths and their
// conditions, but is built to find bugs: it takes the caller's pointers to be distinct,
// and guesses past long loops and unknown code. Package pointsto knows no conditions,
// but what it says holds on every run. Answers list what the first sees. They are
// called exact, no or must only if none of its assumptions came into play, or if the
// second agrees. Assertions come from the second alone.
//
// A function's summary comes from neither: the real one is applied to an empty machine,
// as at a call, and what that did is put into words.
package query
