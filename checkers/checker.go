// Package checkers holds what saturnish looks for. A checker is one value: its
// documentation, and a function that asks questions of the events of one C function.
//
// A finding needs evidence and a path. The events carry the evidence, and
// [Pass.Witness] finds the path; a checker decides what counts, and what to say.
package checkers

import "github.com/saturnish/saturnish/memmodel"

// A Checker finds one kind of bug.
type Checker struct {
	Name    string
	Summary string // one line
	Doc     string // what counts as a finding, and what does not
	Example string // C source with the bug
	Fix     string
	CWE     []int
	OptIn   bool // it runs only if enabled by name
	Run     func(*Pass)
}

// All returns the built-in checkers.
func All() []*Checker {
	return []*Checker{
		leak, nullDeref, uncheckedNull, resourceLeak, useAfterFree, doubleFree, invalidFree, stackEscape, uninitPointer,
		evalOrder, outOfBounds,
	}
}

// A Pass is one checker's look at one function.
type Pass struct {
	*memmodel.Run
	// Report records a finding.
	Report func(Finding)
}

// A Finding is a witness, and what to say about it.
type Finding struct {
	Witness *memmodel.Witness
	// Message says what is wrong. OriginLine in it stands for the line of the event's origin.
	Message string
	// Low marks weak evidence. A doubtful witness is weak unless a closer look confirms it.
	Low bool
	// Doubt says why the evidence is weak, and implies Low.
	Doubt string
	// UnlessHabitual names a callee whose result is used without a check. The finding
	// is weak if most of the program does the same.
	UnlessHabitual string
	// IfOwned names a member of a struct, as in [memmodel.Event]. The finding stands only if the
	// program gives that member blocks to own, and never disposes of them. The origin is such an allocation.
	IfOwned string
}

func (f *Finding) weak() bool { return f.Low || f.Doubt != "" || f.Witness.Doubtful }

// doubtIf returns the name of a rule if it applies.
func doubtIf(applies bool, rule string) string {
	if applies {
		return rule
	}
	return ""
}

// OriginLine is replaced in a message by a line number. Findings are cached
// without their positions, so that they survive edits above them.
const OriginLine = "\x00"

// firstOfEach reports, for each group of events with one key, the first that has a
// strong finding, or else the first that has any. Loops repeat every event.
func firstOfEach[K comparable](p *Pass, events []memmodel.Event, key func(memmodel.Event) K, judge func(*memmodel.Witness) (Finding, bool)) {
	var findings []Finding
	const maxTries = 3 // for a stronger finding than the one in hand
	place, tries := map[K]int{}, map[K]int{}
	for _, e := range events {
		at, seen := place[key(e)]
		if seen && !findings[at].weak() || tries[key(e)] >= maxTries {
			continue
		}
		w := p.Witness(e)
		if w == nil {
			continue
		}
		tries[key(e)]++
		f, ok := judge(w)
		f.Witness = w
		switch {
		case ok && !seen:
			place[key(e)] = len(findings)
			findings = append(findings, f)
		case ok && !f.weak():
			findings[at] = f
		}
	}
	// One use can be wrong for several reasons, and one finding says so. Each leak is its own.
	reported := map[pairing]bool{}
	for _, low := range []bool{false, true} {
		for _, f := range findings {
			if e := f.Witness.Event; f.weak() == low && (e.Kind == memmodel.Lose || !reported[byPlace(e)]) {
				reported[byPlace(e)] = true
				p.Report(f)
			}
		}
	}
}

func filter(events []memmodel.Event, keep func(memmodel.Event) bool) []memmodel.Event {
	var kept []memmodel.Event
	for _, e := range events {
		if keep(e) {
			kept = append(kept, e)
		}
	}
	return kept
}

// A pairing identifies events by where they happen and where they began.
type pairing struct {
	action, origin memmodel.Action
	subject        string
}

func byPlace(e memmodel.Event) pairing { return pairing{action: e.Action, subject: e.Subject} }

// byOrigin makes one finding of the many uses that one mistake spoils.
func byOrigin(e memmodel.Event) pairing { return pairing{origin: e.Origin, subject: e.Subject} }

// subject names the pointer of an event at the start of a message.
func subject(e memmodel.Event) string {
	switch {
	case e.Subject != "":
		return "'" + e.Subject + "'"
	case e.Inner != "":
		return "'" + e.Inner + "' in " + e.Action.Callee + "()"
	}
	return "a pointer"
}

// usedHere ends a message about a dereference.
func usedHere(e memmodel.Event) string {
	switch {
	case e.Cause == memmodel.Returned:
		return "is returned here"
	case e.Cause == memmodel.Dangling:
		return "still points to that block on this return"
	case e.Action.Callee == "":
		return "is dereferenced here"
	case e.Subject == "":
		return "is dereferenced by this call"
	case e.Indirect:
		return "is dereferenced in " + e.Action.Callee + "()"
	}
	return "is passed to " + e.Action.Callee + "(), which dereferences it"
}

// byOriginCall is "by f() at line n".
func byOriginCall(e memmodel.Event) string {
	return "by " + e.Origin.Callee + "() at line " + OriginLine
}
