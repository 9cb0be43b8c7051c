package checkers

import (
	"slices"

	"github.com/saturnish/saturnish/memmodel"
)

var leak = &Checker{
	Name:    "leak",
	Summary: "heap memory whose last reference is lost",
	CWE:     []int{401},
	Doc: `A block leaks if it is allocated on a path that returns, is not released, and
cannot be reached from the result, a parameter or a global. There is one finding
for each allocation and each place where its last reference goes. Blocks that only
a leaked block holds are part of that finding.

Ownership is also inferred from the whole program. So it is a leak too if a member
or global that owns a block is overwritten, if a destructor forgets such a member or
the struct itself, if one exit does not release an argument that the others do, or
if a reference is taken and not dropped. "saturnish models" prints what was inferred.

A block that is handed to unknown code may have been kept, and is not reported
unless other callers show that it is not. Neither is what main still holds when it
returns, or any function when it exits the process.`,
	Example: `int load(const char *path) {
	char *buf = malloc(4096);
	if (buf == NULL)
		return -1;
	if (read_into(buf, path) < 0)
		return -1; /* buf is lost */
	free(buf);
	return 0;
}`,
	Fix: "Release the block on every path, or hand it to an owner. One clean-up label at the end of the function keeps the paths alike.",
	Run: func(p *Pass) {
		reportLosses(p, false, "allocated")
		reportAbandoned(p)
	},
}

// isResource tells handles of the operating system from memory.
func isResource(family string) bool {
	return slices.Contains([]string{"file", "directory", "descriptor", "process"}, family)
}

func reportLosses(p *Pass, resources bool, obtained string) {
	events := filter(p.Events(memmodel.Lose), func(e memmodel.Event) bool {
		return isResource(e.Family) == resources && (p.Function() != "main" || e.Loss != memmodel.Returning)
	})
	key := func(e memmodel.Event) pairing { return pairing{e.Action, e.Origin, e.Subject} }
	firstOfEach(p, events, key, func(w *memmodel.Witness) (Finding, bool) {
		return Finding{Message: lossMessage(w.Event, obtained)}, true
	})
}

func lossMessage(e memmodel.Event, obtained string) string {
	if e.Loss == memmodel.NeverStored {
		return "what is " + obtained + " by " + e.Origin.Callee + "() here is never stored or released"
	}
	if e.Origin == (memmodel.Action{}) || e.Loss == memmodel.StillCounted {
		return ownerMessage(e)
	}
	what := "what was " + obtained + " " + byOriginCall(e)
	if e.Subject != "" {
		what = "'" + e.Subject + "', " + obtained + " " + byOriginCall(e) + ","
	}
	switch {
	case e.Loss == memmodel.Returning && e.Action.Text == "}":
		return what + " is lost at the end of the function"
	case e.Loss == memmodel.Returning:
		return what + " is lost on this return"
	case e.Loss == memmodel.LeavingScope && e.Action.Text != "}" && e.Action.Text != "":
		return what + " is lost on this " + e.Action.Text
	case e.Loss == memmodel.LeavingScope:
		return what + " is lost at the end of its scope"
	case e.Loss == memmodel.HolderFreed:
		return what + " is lost as " + e.Action.Callee + "() releases the block that holds it"
	case e.Action.Callee != "":
		return what + " is lost as " + e.Action.Callee + "() overwrites it"
	}
	return what + " is overwritten here"
}

// ownerMessage is for a block that the function has from elsewhere, or holds a count of.
func ownerMessage(e memmodel.Event) string {
	what := subject(e)
	switch {
	case e.Loss == memmodel.StillCounted:
		return "a reference to " + what + " is neither dropped nor handed on before this return"
	case e.Loss == memmodel.NotMoved:
		return what + " is overwritten with NULL if its reallocation fails, and the old block is lost"
	case e.Loss == memmodel.HolderEmptied:
		return what + " owns a block, and is not released with the other members"
	case e.Loss == memmodel.NeverReleased:
		return "the members of " + what + " are released, but nothing releases the struct itself"
	case e.Loss == memmodel.Returning:
		return what + " is released at the function's other exits, and lost on this return"
	case e.Action.Callee != "":
		return what + " owns a block, which is lost as " + e.Action.Callee + "() overwrites it"
	}
	return what + " owns a block, which is lost as it is overwritten here"
}

func reportAbandoned(p *Pass) {
	firstOfEach(p, p.Events(memmodel.Abandon), byPlace, func(w *memmodel.Witness) (Finding, bool) {
		e := w.Event
		return Finding{Message: subject(e) + " owns a block, and nothing releases it before " + e.Action.Callee + "() releases its holder"}, true
	})
}
