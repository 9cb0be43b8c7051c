package confirm

import (
	"slices"

	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/engine/ownership"
)

// A Program weighs the candidates of all functions against each other, and against what the whole program shows.
type Program struct {
	Habits  *Habits
	Members *ownership.Program
	// Partial is set if some code could not be read.
	Partial bool
}

// A fault is one checker's objection to one operation.
type fault struct {
	checker string
	at      history.Site
}

// Weigh returns the candidates that are findings, each with its final doubt.
func (p *Program) Weigh(candidates []Candidate) []Candidate {
	var standing []Candidate
	own := map[fault]bool{}
	for _, c := range candidates {
		if c.IfOwned != "" && !p.citeOwner(&c) {
			continue
		}
		if c.CheckerDoubt != "" {
			c.Doubt = Doubt{Rule: c.CheckerDoubt}
		}
		if !c.Doubt.Stands() {
			own[fault{c.Checker, c.At}] = true
		}
		p.Habits.AddCandidate(&c)
		standing = append(standing, c)
	}
	var findings []Candidate
	shown := map[[2]history.Site]string{}
	for _, c := range standing {
		// A bug inside a callee that has the finding itself is not the caller's too.
		if c.Innermost != c.At && own[fault{c.Checker, c.Innermost}] {
			continue
		}
		p.Habits.Weigh(&c)
		// One operation that two checkers object to is one finding.
		if operation := [2]history.Site{c.At, c.Innermost}; !c.Doubt.Stands() && c.UsesNull {
			if first := shown[operation]; first != "" && first != c.Checker {
				continue
			}
			shown[operation] = c.Checker
		}
		findings = append(findings, c)
	}
	return findings
}

// citeOwner puts the evidence that a member owns its blocks before a candidate's trace, and reports whether there is any.
func (p *Program) citeOwner(c *Candidate) bool {
	evidence := p.Members.Forgotten(c.IfOwned)
	c.Cite(evidence, p.Partial)
	return evidence != nil
}

// Cite puts the evidence of ownership before a candidate's trace. If the
// candidate has no origin, what is not read of the program may have the release.
func (c *Candidate) Cite(evidence []history.Step, partial bool) {
	c.Ways = slices.Clone(c.Ways)
	for i := range c.Ways {
		c.Ways[i].Steps = slices.Concat(evidence, c.Ways[i].Steps)
	}
	if c.Steps = slices.Concat(evidence, c.Steps); len(evidence) == 0 || c.Origin != (history.Site{}) {
		return
	}
	if c.Origin = evidence[0].Site; partial && !c.Doubt.Stands() {
		c.Doubt = Doubt{Rule: UnreadCode}
	}
}
