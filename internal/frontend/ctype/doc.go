// Package ctype is C's type system for one target: the types, their layout as gcc
// makes it, the usual conversions, and compatibility.
//
// It describes programs that a compiler accepts, and checks nothing.
package ctype
