package checkers

import "github.com/saturnish/saturnish/memmodel"

var doubleFree = &Checker{
	Name:    "double-free",
	Summary: "memory is released twice",
	CWE:     []int{415},
	Doc: `A block is freed, or a stream or descriptor closed, on a path that has done so
already, here or in a callee. Releasing NULL is harmless, so a pointer that was
cleared in between is not reported.`,
	Example: `int resize(struct buf *b) {
	if (grow(b) < 0)
		free(b->data);
	free(b->data); /* again, if grow failed */
	return 0;
}`,
	Fix: "Give the block one owner, and set the pointer to NULL when ownership ends.",
	Run: func(p *Pass) {
		firstOfEach(p, p.Events(memmodel.ReleaseAgain), byPlace, func(w *memmodel.Witness) (Finding, bool) {
			e := w.Event
			return Finding{Message: subject(e) + ", released " + byOriginCall(e) + ", is released again by " + e.Action.Callee + "()"}, true
		})
	},
}
