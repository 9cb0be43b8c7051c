// Package lower turns a file's declarations into IR.
//
// It types and translates an expression in one walk: the result is a value, which is
// a type together with an operand, a register or a place in memory. Arithmetic on
// constants is folded as it is emitted, so the same walk evaluates constant
// expressions. An operand that is not evaluated, such as that of sizeof, is lowered
// into a block that nothing jumps to, and goes when the function's dead blocks do.
//
// Work starts from what the file defines. A name that is not yet known is looked up
// in the file's index, and only then is its declaration parsed. A fault unwinds to the
// function being lowered, which alone is dropped.
package lower
