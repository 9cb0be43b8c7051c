// Package summaries says what a function does for its callers, so that each
// function is analysed once.
//
// A [Summary] lists, each under a guard, the result, the stores and bulk writes that
// a caller can see, the blocks allocated, released or kept, the pointers that must
// be valid, and when the function returns at all. Guards and values are terms over
// the interface objects (parameters, globals, and what they pointed to at entry)
// and over the function's inner choices, which are new unknowns at each call.
//
// A small function's summary is exact. A large one's is abstracted: it keeps the
// classes of its result, and how each effect depends on that class and on a few
// inputs. What is left undecided escapes or is forgotten. All of that is marked, so
// that a finding which rests on it can be checked against the function's body.
//
// A library function's summary is a model, written in a small language; see
// [NewLibrary]. A function with neither body nor model is judged by its declaration.
package summaries
