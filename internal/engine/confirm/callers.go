package confirm

import (
	"slices"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/link"
	"github.com/saturnish/saturnish/internal/wire"
)

// A Question asks a caller whether its calls of Callee can meet an Entry.
type Question struct {
	Callee *link.Symbol
	Entry  *Entry
}

// An Answer is what one caller says.
type Answer struct {
	Outcome Outcome
	// Entry, if the outcome Depends, is what the caller asks of its own callers.
	Entry *Entry
}

// An Outcome says whether a caller brings a state about. A later one outweighs an earlier one.
type Outcome uint8

// The outcomes.
const (
	Never Outcome = iota
	Unknown
	Depends
	Does
)

// Code writes or reads a.
func (a *Answer) Code(c *wire.Codec) {
	wire.Int(c, &a.Outcome)
	codeEntry(c, &a.Entry)
}

// Callers is the program, as the upward search sees it.
type Callers interface {
	// Of returns the functions that may call f, and whether no other code can.
	Of(f *link.Symbol) (callers []*link.Symbol, all bool)
	// Writes reports whether the program ever sets a member of this name.
	Writes(member string) bool
	// Ask runs a caller with a question.
	Ask(caller *link.Symbol, q Question) Answer
}

// AskCallers settles what a candidate in f needs of the state at entry. It reports whether the candidate stands.
func AskCallers(program Callers, f *link.Symbol, c *Candidate) bool {
	if c.Entry == nil {
		return true
	}
	s := &ascent{program: program, combined: c.Entry.Combined, closed: true}
	switch outcome := s.reach(f, c.Entry); {
	case outcome == Does && c.Entry.Unproven:
		c.Doubt = Doubt{}
	case outcome == Never && s.closed:
		return false
	case outcome == Never && !c.Doubt.Stands():
		c.Doubt = Doubt{Rule: NoSuchCaller}
	}
	return true
}

// An ascent is the search for a chain of callers that brings about what one candidate needs.
type ascent struct {
	program  Callers
	combined bool
	chain    []*link.Symbol
	asked    int
	closed   bool // all calls of the functions so far were in sight
}

func (s *ascent) reach(f *link.Symbol, entry *Entry) Outcome {
	callers, all := s.program.Of(f)
	s.closed = s.closed && all
	switch {
	case !entry.Unproven && !all && (!s.combined || len(callers) == 0):
		return Does // a function's own test is evidence for one thing
	case len(callers) == 0 && (f.Called || !f.Decl.Static) && !slices.ContainsFunc(entry.Members, s.maintained):
		return Does // and having no caller is for whatever comes from outside
	case len(callers) == 0 || len(s.chain) == maxCallerDepth || entry.Unproven && len(s.chain) >= maxMemoryDepth && len(entry.Members) > 0:
		return Unknown
	}
	s.chain = append(s.chain, f)
	defer func() { s.chain = s.chain[:len(s.chain)-1] }()
	outcome := Never
	for _, caller := range callers {
		if s.asked++; s.asked > maxCallersAsked {
			return Unknown
		}
		answer := s.program.Ask(caller, Question{f, entry})
		if answer.Outcome == Depends {
			// A cycle that only passes the state on cannot be where it comes from.
			if answer.Outcome = Never; !slices.Contains(s.chain, caller) {
				answer.Outcome = s.reach(caller, answer.Entry)
			}
		}
		if outcome = max(outcome, answer.Outcome); outcome == Does || outcome == Unknown && !entry.Unproven {
			break
		}
	}
	return outcome
}

// maintained reports whether the program may keep a member to some invariant.
func (s *ascent) maintained(member string) bool { return member == "" || s.program.Writes(member) }

// A Meeting is one call of the function in question, with the Entry's conditions in the caller's terms.
type Meeting struct {
	Path, Paths, Needs guards.Guard
	Seq                int32
}

// Answer says whether a caller's run meets an entry at one of its calls. Where that depends
// on the caller's own state at entry, export turns the conditions for it into an Entry.
func (p *Prover) Answer(asked *Entry, meetings []Meeting, export func(*Verdict) *Entry) Answer {
	p.solver.Allow(maxAskedSolverWork)
	possible, answer := guards.False, Answer{}
	for _, m := range meetings {
		g := p.b.And(p.b.And(m.Path, m.Paths), p.survives(&Claim{Seq: m.Seq}))
		if reached := g; !p.Plausible(&reached, &Claim{Seq: m.Seq, AnyArguments: true}) {
			continue
		}
		if !asked.Unproven {
			possible = p.b.Or(possible, g)
			continue
		}
		v := p.Examine(&Claim{Guard: p.b.And(g, m.Needs), Path: m.Path, Given: guards.True, Core: m.Needs, Asked: true, Start: m.Seq, Seq: m.Seq})
		if v != nil && !v.Doubt.Stands() { // there is evidence here, which this function's own callers may yet rule out
			possible = p.b.Or(possible, p.b.And(g, m.Needs))
			break
		}
		if v != nil && v.Needs != guards.True && answer.Entry == nil {
			answer.Entry = export(v)
		}
		if answer.Outcome = Unknown; answer.Entry != nil {
			answer.Outcome = Depends
		}
	}
	if p.undecided {
		return Answer{Outcome: Unknown}
	}
	if possible == guards.False {
		return answer
	}
	if entry := export(&Verdict{Paths: possible, Needs: guards.True}); entry != nil {
		return Answer{Depends, entry}
	}
	return Answer{Outcome: Does}
}
