package ownership

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/ir"
)

// A Fact is something that was inferred about a function or a member.
type Fact struct {
	Name string
	// Model describes a function in the language of models. It is empty if that cannot say it.
	Model    string
	Evidence []history.Step
}

// Functions returns the facts about the functions that allocate, release or keep, by name.
func (p *Program) Functions() (facts []Fact) {
	for _, b := range p.order {
		if !b.System && p.modelOf(b.Symbol) == nil && !hasOwnershipAttrs(b.Symbol) {
			if fact := p.describe(b); len(fact.Evidence) > 0 {
				facts = append(facts, fact)
			}
		}
	}
	slices.SortStableFunc(facts, func(a, b Fact) int { return cmp.Compare(a.Name, b.Name) })
	return facts
}

func (p *Program) describe(b *body) Fact {
	fact := Fact{Name: b.Name()}
	var clauses []string
	say := func(clause, note string, ballot *ballot) {
		step := history.Step{Site: history.SiteIn(b.Symbol, b.Start), Note: note}
		if slices.Contains(fact.Evidence, step) {
			return
		}
		if fact.Evidence = append(fact.Evidence, step); clause != "" {
			clauses = append(clauses, clause)
		}
		if ballot != nil && ballot.example.seen() {
			note = fmt.Sprintf("released after %d of %d calls, as here", ballot.released, ballot.calls)
			fact.Evidence = append(fact.Evidence, history.Step{Site: ballot.example.Site, Note: note})
		}
	}
	for _, t := range b.contract.terms {
		_, isOutput := t.output()
		switch n := t.param + 1; {
		case t.act == gives && isOutput && !t.shared && !b.contract.lends(t.slot):
			clause, note := b.describeGift(&t)
			say(clause, note, p.ballot(b.Symbol, t.slot))
		case t.depth > 0 || t.param < 0:
		case t.act == retains && !t.unlessUsed:
			say(fmt.Sprintf("takes a reference to %d", n), fmt.Sprintf("counts up a reference to argument %d", n), nil)
		case t.act == releases && t.moves && t.unless == Zero:
			say("", fmt.Sprintf("moves argument %d to its result, unless it fails", n), nil)
		case t.act == releases && t.counted:
			say(fmt.Sprintf("drops a reference to %d", n), fmt.Sprintf("releases argument %d when its count runs out", n), nil)
		case t.act == releases && t.certain && t.seen > 0:
			say(fmt.Sprintf("destroys %d", n), fmt.Sprintf("releases argument %d, whose members it knows", n), nil)
		case t.act == releases && t.certain:
			say(fmt.Sprintf("releases %d", n), fmt.Sprintf("releases argument %d", n), nil)
		case t.act == releases || t.act == stores && t.into.owns():
			say(fmt.Sprintf("keeps %d", n), fmt.Sprintf("may release argument %d, or put it in a member that owns it", n), nil)
		}
	}
	fact.Model = strings.Join(clauses, "; ")
	return fact
}

func (c *contract) lends(s slot) bool {
	return slices.ContainsFunc(c.terms, func(t term) bool { return t.act == lends && t.slot == s })
}

func (b *body) describeGift(t *term) (clause, note string) {
	note = "gives its caller a new block"
	switch {
	case t.voted:
		note = "gives its caller something to release, by what the callers do"
	case t.counted:
		note = "gives its caller a new reference"
	}
	if t.slot == resultSlot {
		if clause = "allocates"; t.mayFail {
			clause += "; may fail"
		}
		return clause, note
	}
	clause, note = fmt.Sprintf("allocates into %d", t.param+1), fmt.Sprintf("%s, through argument %d", note, t.param+1)
	switch {
	case t.withFailure:
		return "", note + ", when it fails"
	case b.contract.result.Kind == ir.Void:
		return clause, note
	case t.when == Zero:
		return clause + "; may fail; returns 0", note
	}
	return "", note
}

// Members returns the facts about the members and globals that own blocks or count references, by name.
func (p *Program) Members() (facts []Fact) {
	for _, m := range p.layout.members {
		switch {
		case m.counts.seen():
			facts = append(facts, Fact{Name: m.name, Evidence: []history.Step{{Site: m.counts.Site, Note: fmt.Sprintf("a release hangs on '%s', so it counts references", m.name)}}})
		case m.owns():
			facts = append(facts, Fact{Name: m.name, Evidence: m.evidence()})
		}
	}
	slices.SortStableFunc(facts, func(a, b Fact) int { return cmp.Compare(a.Name, b.Name) })
	return facts
}
