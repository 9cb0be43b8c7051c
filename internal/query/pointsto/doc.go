// Package pointsto says, for a whole program at once, where pointers may point.
//
// [Analyse] is Andersen's analysis, or Steensgaard's. It ignores the order of
// statements. An [Object] stands for all that one site allocates in one [Context], and
// a [Place] is a [Span] of offsets in it: one member, or the same member of every element.
//
//	p = &a;  q = p;  p = &b;  *q = &c;      p, q: {a, b}    a, b: {c}
//
// Each function is reduced once to statements about pointers (extract.go). A generator
// turns those into constraints for each context that the function is reached in, while
// the solver finds the callees (generate.go, bind.go). Code outside the program is the
// one object of kind [Unknown]: what is handed to it escapes, and what has escaped may
// hold Unknown, and be what Unknown points to.
//
// By default the analysis believes C's types, which keeps unrelated objects apart where
// they pass through the same void pointer (layout.go, filter.go). A strict one does not,
// and a [Flow] narrows that to what holds at each statement of a function on every run.
package pointsto
