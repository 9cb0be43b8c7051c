package checkers

import "github.com/saturnish/saturnish/memmodel"

var evalOrder = &Checker{
	Name:    "eval-order",
	Summary: "unsequenced calls whose reads and writes conflict",
	CWE:     []int{758},
	OptIn:   true,
	Doc: `C does not say in which order the arguments of a call, or the operands of most
operators, are evaluated. If one of them calls a function that writes what a call in
another reads or writes, the result can change with the compiler. A read counts if the
callee's result or stores depend on it. What unknown code may write does not count.`,
	Example: `static int cursor;
static int next(void) { return cursor++; }
int pair(void) {
	return next() * 16 - next(); /* either call may be the first */
}`,
	Fix: "Make the calls in statements of their own, and keep their results in variables.",
	Run: func(p *Pass) {
		// One finding does for two calls, whichever of them writes.
		known := map[[2]memmodel.Action]bool{}
		key := func(e memmodel.Event) [2]memmodel.Action {
			if reversed := [2]memmodel.Action{e.Origin, e.Action}; known[reversed] {
				return reversed
			}
			known[[2]memmodel.Action{e.Action, e.Origin}] = true
			return [2]memmodel.Action{e.Action, e.Origin}
		}
		firstOfEach(p, p.Events(memmodel.Conflict), key, func(w *memmodel.Witness) (Finding, bool) {
			e := w.Event
			what, other := "memory", "reads"
			if e.Subject != "" {
				what = "'" + e.Subject + "'"
			}
			if e.Cause == memmodel.Writing {
				other = "writes too"
			}
			return Finding{Message: e.Action.Callee + "() writes " + what + ", which " + e.Origin.Callee + "() " + other + ", and C leaves open which call comes first"}, true
		})
	},
}
