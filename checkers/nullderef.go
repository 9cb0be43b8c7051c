package checkers

import (
	"github.com/saturnish/saturnish/internal/engine/confirm"
	"github.com/saturnish/saturnish/memmodel"
)

var nullDeref = &Checker{
	Name:    "null-deref",
	Summary: "NULL is dereferenced, or passed to something that dereferences it",
	CWE:     []int{476},
	Doc: `The evidence is a NULL written in the program, or the program's own test for NULL,
before or after the use. A parameter that merely could be NULL is no evidence: the
finding goes to the caller that passes NULL. Nor is a test inside a macro, one whose
result is only passed on or computed with, or a callee's defensive test. An assert is
an assumption.

A NULL that a callee returns is weak evidence if the program's callers seldom check
for it, and so is that of a library search such as strchr.`,
	Example: `void close_conn(struct conn *c, int secure) {
	struct tls *t = NULL;
	if (secure)
		t = c->tls;
	t->closed = 1; /* NULL unless secure */
}`,
	Fix: "Test the pointer before the use, or make sure that it is set on every path that leads there.",
	Run: func(p *Pass) {
		events := filter(p.Events(memmodel.UseNull), func(e memmodel.Event) bool { return e.Cause != memmodel.FailedCall })
		firstOfEach(p, events, byOrigin, func(w *memmodel.Witness) (Finding, bool) {
			return nullFinding(w), w.Event.Cause != memmodel.FailedCall
		})
	},
}

func nullFinding(w *memmodel.Witness) Finding {
	e := w.Event
	switch {
	case e.Cause == memmodel.TestBefore:
		return Finding{Message: subject(e) + ", tested for NULL at line " + OriginLine + ", can still be NULL and " + usedHere(e)}
	case e.Cause == memmodel.TestAfter:
		return Finding{Message: subject(e) + " " + usedHere(e) + ", before it is tested for NULL at line " + OriginLine}
	case e.Origin.Callee != "":
		f := Finding{Message: subject(e) + " is NULL after " + e.Origin.Callee + "() at line " + OriginLine + ", and " + usedHere(e)}
		if !w.Certain {
			f.Doubt, f.UnlessHabitual = doubtIf(e.Cause == memmodel.NotFound, confirm.LibrarySearch), e.Origin.Callee
		}
		return f
	case e.Subject == "NULL" || e.Subject == "0":
		return Finding{Message: "NULL " + usedHere(e)}
	}
	return Finding{Message: subject(e) + " is NULL and " + usedHere(e), Doubt: doubtIf(e.Cause == memmodel.MacroNull && !w.Certain, confirm.MacroNull)}
}
