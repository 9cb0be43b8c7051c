package checkers

import (
	"slices"

	"github.com/saturnish/saturnish/memmodel"
)

var invalidFree = &Checker{
	Name:    "invalid-free",
	Summary: "what is released is not the start of a heap block, or the function is the wrong one",
	CWE:     []int{590, 761, 762},
	Doc: `The pointer that is released designates a local, a global or a string literal; or
it has moved from the start of its block; or it came from an allocator of another
family, as when free is called on a FILE.`,
	Example: `void trim_and_drop(const char *text) {
	char *p = strdup(text);
	if (p != NULL && *p == ' ')
		p++;
	free(p); /* no longer the start */
}`,
	Fix: "Keep the pointer that the allocator returned, and release it with that allocator's own function.",
	Run: func(p *Pass) {
		events := slices.Concat(p.Events(memmodel.ReleaseNonHeap), p.Events(memmodel.ReleaseInterior), p.Events(memmodel.ReleaseMismatch))
		firstOfEach(p, events, byPlace, func(w *memmodel.Witness) (Finding, bool) {
			e := w.Event
			problem := "does not point to the heap"
			switch e.Kind {
			case memmodel.ReleaseInterior:
				problem = "points into the block allocated " + byOriginCall(e) + ", not to its start"
			case memmodel.ReleaseMismatch:
				problem = "was obtained " + byOriginCall(e) + ", which needs another function"
			default:
			}
			return Finding{Message: subject(e) + " is released by " + e.Action.Callee + "(), but " + problem}, true
		})
	},
}
