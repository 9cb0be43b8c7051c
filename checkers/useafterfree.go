package checkers

import (
	"slices"

	"github.com/saturnish/saturnish/memmodel"
)

var useAfterFree = &Checker{
	Name:    "use-after-free",
	Summary: "released memory is used",
	CWE:     []int{416},
	Doc: `A block, stream or directory is read, written or passed to something that does
so, after it was released here or in a callee; or a function without callers in the
program returns it. A release that hangs on something unknown, such as a reference
count, counts only where the path to the use implies it.

So does a pointer into a member's block after a call that may have moved it, and a
released block that is left in the member of the caller's struct that owns it.`,
	Example: `void drop_all(struct node *n) {
	while (n != NULL) {
		free(n);
		n = n->next; /* n is gone */
	}
}`,
	Fix: "Read what is needed before the release, and clear the pointers that outlive it.",
	Run: func(p *Pass) {
		again := p.Events(memmodel.ReleaseAgain)
		events := filter(p.Events(memmodel.UseReleased), func(e memmodel.Event) bool {
			// A second fclose also reads the stream, but is one bug.
			return e.Inner != "" || !slices.ContainsFunc(again, func(r memmodel.Event) bool { return byPlace(r) == byPlace(e) })
		})
		firstOfEach(p, events, byOrigin, func(w *memmodel.Witness) (Finding, bool) {
			return Finding{Message: subject(w.Event) + ", released " + byOriginCall(w.Event) + ", " + usedHere(w.Event)}, true
		})
	},
}
