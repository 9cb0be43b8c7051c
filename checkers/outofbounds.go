package checkers

import (
	"fmt"
	"strings"

	"github.com/saturnish/saturnish/memmodel"
)

var outOfBounds = &Checker{
	Name:    "out-of-bounds",
	Summary: "memory outside an array or a block is read or written",
	CWE:     []int{125, 787},
	Doc: `The evidence is the program's own constants, sizes and tests: a fixed offset or
length that does not fit; a size and a length that come from the same string or
count; a counted loop that goes too far; a test that is off by one; the -1 of a
failed search or read as an index. An index that merely could be anything is no
finding. An access behind a parameter is found at the caller with the short buffer.

Arrays, members that are arrays, string literals, alloca and heap blocks have
sizes. A short or flexible array at the end of a struct has that of its block. To
form a pointer outside an object is no finding: only an access is.`,
	Example: `char *copy_of(const char *text) {
	char *copy = malloc(strlen(text));
	if (copy != NULL)
		strcpy(copy, text); /* no room for the NUL */
	return copy;
}`,
	Fix: "Make the object large enough, or mend the test or the length so that the access stays inside.",
	Run: func(p *Pass) {
		// One object that is too small spoils many accesses.
		byObject := func(e memmodel.Event) pairing {
			if e.Origin == (memmodel.Action{}) {
				return pairing{action: e.Action}
			}
			return pairing{origin: e.Origin}
		}
		atPlace := map[memmodel.Action]bool{} // a member and its struct may both be overrun
		firstOfEach(p, p.Events(memmodel.Overrun), byObject, func(w *memmodel.Witness) (Finding, bool) {
			isNew := !atPlace[w.Event.Action]
			atPlace[w.Event.Action] = atPlace[w.Event.Action] || !w.Doubtful
			return Finding{Message: overrunMessage(w.Event)}, isNew
		})
	},
}

func overrunMessage(e memmodel.Event) string {
	o, x := e.Overrun, e.Overrun.Extent
	actor, verb := subject(e), "reads"
	if e.Action.Callee != "" {
		actor = e.Action.Callee + "()"
	}
	if x.Write {
		verb = "writes"
	}
	text := fmt.Sprintf("%s %s %s at offset %s of %s", actor, verb, x.Width, x.Offset.Text, objectOf(e))
	switch because := o.Because; {
	case because == nil:
		return text
	case because.Arg != "":
		return fmt.Sprintf("%s, since %s() may return '%s'", text, because.Text, because.Arg)
	default:
		return fmt.Sprintf("%s, as the test '%s' allows", text, because.Text)
	}
}

func objectOf(e memmodel.Event) string {
	name, size := e.Overrun.Name, e.Overrun.Extent.Size.String()
	switch {
	case strings.HasPrefix(name, `"`):
		return "a string literal of " + size
	case e.Overrun.Origin == nil:
		return fmt.Sprintf("'%s', which has %s", name, size)
	case name == "" || strings.HasSuffix(name, "()"):
		return fmt.Sprintf("a block of %s, allocated %s", size, byOriginCall(e))
	case e.Origin.Callee != "":
		return fmt.Sprintf("its own '%s', which has %s", name, size)
	}
	return fmt.Sprintf("'%s', declared with %s at line %s", name, size, OriginLine)
}
