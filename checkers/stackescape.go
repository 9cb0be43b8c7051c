package checkers

import (
	"github.com/saturnish/saturnish/internal/engine/confirm"
	"github.com/saturnish/saturnish/memmodel"
)

var stackEscape = &Checker{
	Name:    "stack-escape",
	Summary: "the address of a local outlives it",
	CWE:     []int{562},
	Doc: `A function returns a pointer into one of its locals, or leaves one in a global or
an out-parameter. One that is left in a member of the caller's struct is weak
evidence: such members are often set for the length of one call, and not read afterwards.`,
	Example: `const char *hex(int n) {
	char buf[16];
	snprintf(buf, sizeof buf, "%x", n);
	return buf; /* gone on return */
}`,
	Fix: "Let the caller provide the buffer, or allocate it.",
	Run: func(p *Pass) {
		key := func(e memmodel.Event) [2]string { return [2]string{e.Subject, e.Inner} }
		firstOfEach(p, p.Events(memmodel.Outlive), key, func(w *memmodel.Witness) (Finding, bool) {
			e := w.Event
			local := "a temporary"
			if e.Subject != "" {
				local = "the local '" + e.Subject + "'"
			}
			if e.Inner == "" {
				return Finding{Message: "the address of " + local + " is returned"}, true
			}
			return Finding{Message: "the address of " + local + " is still in '" + e.Inner + "' on this return", Doubt: doubtIf(e.Member != "", confirm.LentLocal)}, p.Function() != "main"
		})
	},
}
