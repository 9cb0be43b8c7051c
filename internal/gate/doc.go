// Package gate decides which findings of a check count, and whether it passes.
//
// A [Baseline] records the findings of some earlier state of a project. It comes
// from a file, or from checking a git revision ([Since]). [Judge] pairs each of
// today's findings with at most one recorded finding, and those left over are new.
// Because pairs are one to one, a copy of a leaking function is new and a moved
// one is not.
//
// Line numbers play no part. A finding is recognised by two things:
//
//   - its identity, from the checker: the pointer, where it came from, the
//     statement at the finding, and the condition that controls that statement;
//   - its site, from the source: hashes of the few statements around it.
//
// The identity alone would do if nobody edited it and no two findings shared it.
// The site tells twins apart, and it settles the hard question: when an old
// finding is gone and a similar one has appeared, was the code edited or moved, or
// was one bug fixed and another made? If the old site can still be found, and
// elsewhere than at the new finding, it is the second.
package gate
