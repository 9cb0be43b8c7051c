// Package guards builds and decides conditions over machine integers. It knows
// nothing of C.
//
// A [Term] is a bit vector of at most 64 bits, and a [Guard] is a node of an
// and-inverter graph over comparisons of terms. A [Builder] makes both, shares
// equal nodes and folds what it can, so that most questions answer themselves:
//
//	b := guards.NewBuilder()
//	x := b.Var(32, 0, 0)
//	odd := b.Compare(guards.Eq, b.Binary(guards.And, x, b.Const(32, 1)), b.Const(32, 1))
//	b.And(odd, odd.Not()) == guards.False
//
// [Facts] simplifies a guard under what is assumed on the current path, without
// search. A [Solver] decides the rest. It searches the Boolean skeleton as far
// as the question reaches, guesses values for the comparisons that it meets, and
// bit-blasts only those that the guess gets wrong.
//
// Widths, signedness, wraparound and shifts are exact. A product of two unknowns,
// a quotient by an unknown and operations on very large operands are uninterpreted:
// equal operands, equal result.
// Addresses follow the rules of objects, not of numbers: see [Builder.Addr].
package guards
