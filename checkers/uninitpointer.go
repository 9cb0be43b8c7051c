package checkers

import (
	"github.com/saturnish/saturnish/internal/engine/confirm"
	"github.com/saturnish/saturnish/memmodel"
)

var uninitPointer = &Checker{
	Name:    "uninit-pointer",
	Summary: "a pointer is used before it is set",
	CWE:     []int{824},
	Doc: `A local pointer, or a pointer in a local struct or a block from malloc, is
dereferenced or released on a path that has not given it a value.`,
	Example: `int parse(const char *s) {
	char *copy;
	if (*s == '\0')
		goto done;
	copy = strdup(s);
done:
	free(copy); /* not set for an empty string */
	return 0;
}`,
	Fix: "Initialise the pointer where it is declared, usually with NULL.",
	Run: func(p *Pass) {
		firstOfEach(p, p.Events(memmodel.UseUninit), byOrigin, func(w *memmodel.Witness) (Finding, bool) {
			e := w.Event
			f := Finding{Message: subject(e) + " has no value yet, and is used here", Doubt: doubtIf(e.InArray && !w.Certain, confirm.ArrayElement)}
			if e.Action.Callee != "" && e.Subject != "" && !e.Indirect {
				f.Message = subject(e) + " has no value yet, and is passed to " + e.Action.Callee + "()"
			}
			return f, true
		})
	},
}
