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
// The site tells apart findings with the same identity, such as two exits that both
// read "if (err) return -1;". It also decides what happened when an old finding is
// gone and a similar one has appeared. If the old site is still there, away from the
// new finding, one bug was fixed and another made. Otherwise the code was edited or moved.
//
// A leak is then judged by its paths, which may overrule that: see ways.go.
package gate
