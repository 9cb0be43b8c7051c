package gate

import (
	"cmp"
	"slices"

	"github.com/saturnish/saturnish/internal/frontend/lexer"
	"github.com/saturnish/saturnish/internal/report/finding"
)

// Thresholds on the likeness of sites.
const (
	// A finding whose statement or condition was edited must keep this much of
	// its site. Renaming every variable keeps half.
	likeWhenEdited = 0.35

	// So must one in a function of another name.
	likeWhenRenamed = 0.4

	// A function that keeps this much of a site has not given it away.
	likeWhenStillHome = 0.4

	// Another statement of the function is taken for the old site if its likeness
	// is this many times that of the finding. An unchanged identity has the
	// benefit of the doubt, and an edited one does not.
	rivalOfSame   = 1.25
	rivalOfEdited = 0.7
)

// A party is a finding, recorded or of today, that waits for its partner.
type party struct {
	checker, file, function string
	id                      finding.Identity // canonical
	partner                 *party

	record *record // of a recorded finding

	body *body // of today's finding; may be nil
	at   int
}

// A spot is a statement where a checker reports on a pointer.
type spot struct {
	checker, subject string
	body             *body
	at               int
}

type matcher struct {
	outlines *outlines
	old, now []*party
	reported map[spot]bool
}

// match returns the record that each finding is paired with, or nil.
func match(b *Baseline, findings []finding.Finding, o *outlines) []*record {
	records := b.file.Findings
	m := matcher{outlines: o, reported: map[spot]bool{}}
	for i, r := range records {
		id := canonicalIdentity(finding.Identity{Subject: r.Subject, Origin: r.Origin, Sink: r.Sink, Context: r.Context})
		m.old = append(m.old, &party{checker: bugKind(r.Checker), file: r.File, function: r.Function, id: id, record: &records[i]})
	}
	for _, f := range findings {
		p := &party{checker: bugKind(f.Checker), file: f.File, function: f.Function, id: canonicalIdentity(f.Identity)}
		p.body, p.at = o.at(f.File, f.Line, f.Column)
		m.reported[spot{p.checker, p.id.Subject, p.body, p.at}] = true
		m.now = append(m.now, p)
	}

	// The surest pairs are made first, so that a copy cannot take the record of
	// its original.
	m.pairWithin(couldBecome, func(p *party) group { return group{p.checker, p.file, p.function, p.id} })
	m.pairWithin(couldBecome, func(p *party) group { return group{checker: p.checker, file: p.file, function: p.function} })
	m.pairWithin(couldBecome, func(p *party) group { return group{checker: p.checker, function: p.function} })
	m.pairWithin(couldBecome, func(p *party) group { return group{checker: p.checker, id: p.id} })
	m.pairWithin(couldBecome, func(p *party) group { return group{checker: p.checker} })
	if !b.sameAnalysis {
		m.pairWithin(func(old, now *party, _ float64) bool { return reworded(old, now) },
			func(p *party) group { return group{checker: p.checker, function: p.function} })
	}

	paired := make([]*record, len(findings))
	for i, now := range m.now {
		if now.partner != nil {
			paired[i] = now.partner.record
		}
	}
	return paired
}

type group struct {
	checker, file, function string
	id                      finding.Identity
}

// pairWithin pairs parties of equal group that have no partner yet, those with
// the likest sites first.
func (m *matcher) pairWithin(fits func(old, now *party, likeness float64) bool, groupOf func(*party) group) {
	waiting := map[group][]*party{}
	for _, old := range m.old {
		if old.partner == nil {
			waiting[groupOf(old)] = append(waiting[groupOf(old)], old)
		}
	}
	type candidate struct {
		old, now *party
		likeness float64
	}
	var candidates []candidate
	for _, now := range m.now {
		if now.partner != nil {
			continue
		}
		for _, old := range waiting[groupOf(now)] {
			if likeness := old.record.Site.likeness(now.body, now.at); fits(old, now, likeness) {
				candidates = append(candidates, candidate{old, now, likeness})
			}
		}
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(b.likeness, a.likeness) })
	for _, c := range candidates {
		if c.old.partner == nil && c.now.partner == nil && !m.stillHome(c.old, c.now) && !m.hasRival(c.old, c.now, c.likeness) {
			c.old.partner, c.now.partner = c.now, c.old
		}
	}
}

// couldBecome reports whether an edit that made no new bug could turn old into now.
func couldBecome(old, now *party, likeness float64) bool {
	a, b := old.id, now.id
	if old.function == now.function {
		return (sameExit(old, now) || likeness >= likeWhenEdited) && renamed(a.Subject, b.Subject, now.body)
	}
	if len(old.record.Site.at) == 0 && now.body == nil {
		return a == b
	}
	// Unrelated functions share much boilerplate, so here only names may change.
	return likeness >= likeWhenRenamed &&
		renamed(a.Subject, b.Subject, now.body) && renamed(a.Origin, b.Origin, now.body) &&
		renamed(a.Sink, b.Sink, now.body) && renamed(a.Context, b.Context, now.body)
}

func sameExit(old, now *party) bool {
	return old.id.Sink == now.id.Sink && old.id.Context == now.id.Context
}

// renamed reports whether two texts differ only in names that b no longer uses.
// While the old name is still there, a finding about another name is another bug.
func renamed(before, after string, b *body) bool {
	if before == after || b == nil {
		return before == after
	}
	old, now := code(before), code(after)
	if len(old) != len(now) {
		return false
	}
	for i := range old {
		if old[i].Text != now[i].Text && (old[i].Kind != lexer.Word || now[i].Kind != lexer.Word || b.words[wordKey(old, i)]) {
			return false
		}
	}
	return true
}

// stillHome reports whether the old site remains in the function where it was
// recorded, although now is in another. Then now is a copy, not the same code moved.
func (m *matcher) stillHome(old, now *party) bool {
	if old.file == now.file && old.function == now.function {
		return false
	}
	for _, home := range m.outlines.named(old.file, old.function) {
		for at := range home.statements {
			if home != now.body && old.record.Site.likeness(home, at) >= likeWhenStillHome {
				return true
			}
		}
	}
	return false
}

// hasRival reports whether the old site is better found at another statement of
// now's function, one without the finding. Then old was fixed, and now is new.
func (m *matcher) hasRival(old, now *party, likeness float64) bool {
	if now.body == nil || len(old.record.Site.at) == 0 || old.record.Site.equal(siteAt(now.body, now.at)) {
		return false
	}
	was, is := old.record.Site.at[0], now.body.statements[now.at]
	bar := likeness * rivalOfEdited
	if sameExit(old, now) {
		if was != is.mark {
			return false // not a twin: the text around an unchanged expression was edited
		}
		bar = likeness * rivalOfSame
	}
	for at, s := range now.body.statements {
		// A fix often turns "return" into "goto".
		couldBeIt := s.mark == was || s.jump && is.jump
		if couldBeIt && !m.reported[spot{now.checker, now.id.Subject, now.body, at}] && old.record.Site.likeness(now.body, at) > bar {
			return true
		}
	}
	return false
}
