// Package memmodel executes one C function symbolically, on all its paths at
// once, and offers what happened as events for checkers to ask about.
//
// The model is that of Dillig's thesis. Memory is a set of immutable cells, each
// named by an access path and made on first use. Every statement has a statement
// guard, and every pointer a guarded cell set: the cells it may point to, under
// guards that are disjoint and cover all cases.
//
//	1  char *p = NULL;       p: {NULL: true}
//	2  if (flag)
//	3      p = xmalloc(8);   statement guard: flag
//	4  if (n > 0)            p: {heap at 3: flag, NULL: !flag}
//	5      *p = 0;           statement guard: n > 0
//
// Line 5 gives a [UseNull] event with the guard n > 0 && !flag, and the return a
// [Lose] event with the guard flag. An event is only a candidate. [Run.Witness]
// asks the solver for a path on which it happens, and tells that path in the
// source's own words. If the path rests on an approximation, the driver runs the
// function again with that removed; see package confirm.
//
// A loop is unrolled a few times. Then what it writes is forgotten and its body
// runs once more, so that the code behind a long loop is still reached. Calls
// apply summaries; see package summaries.
//
// Checkers need only [Run], [Event] and [Witness]. [Executor] is for saturnish's own driver.
package memmodel
