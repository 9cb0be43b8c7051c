package checkers

import "github.com/saturnish/saturnish/memmodel"

var uncheckedNull = &Checker{
	Name:    "unchecked-null",
	Summary: "the result of an allocation, fopen or the like is used without a check",
	CWE:     []int{690},
	Doc: `malloc, strdup, fopen and their kin return NULL when they fail, and so do the
program's own functions that pass such a failure on. A wrapper that exits on
failure is seen to do so, and its result needs no check.`,
	Example: `struct node *node_new(int key) {
	struct node *n = malloc(sizeof *n);
	n->key = key; /* malloc may have failed */
	return n;
}`,
	Fix: "Test the result and report the failure, or allocate through a wrapper that exits.",
	Run: func(p *Pass) {
		events := filter(p.Events(memmodel.UseNull), func(e memmodel.Event) bool {
			return e.Cause == memmodel.FailedCall || e.Cause == memmodel.WrittenNull || e.Cause == memmodel.MacroNull
		})
		firstOfEach(p, events, byOrigin, func(w *memmodel.Witness) (Finding, bool) {
			e := w.Event
			message := subject(e) + " is NULL if " + e.Origin.Callee + "() at line " + OriginLine + " fails, and " + usedHere(e)
			if e.Origin.Callee == "" {
				message = subject(e) + " is still NULL if an allocation fails, and " + usedHere(e)
			}
			return Finding{Message: message}, e.Cause == memmodel.FailedCall
		})
	},
}
