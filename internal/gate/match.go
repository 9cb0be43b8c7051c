package gate

import (
	"cmp"
	"slices"

	"github.com/saturnish/saturnish/internal/frontend/lexer"
	"github.com/saturnish/saturnish/internal/report/finding"
)

// Thresholds on the similarity of sites.
const (
	// A finding whose statement or condition was edited must keep this much of
	// its site. Renaming every variable keeps half.
	minSimilarityEdited = 0.35

	// So must one in a function of another name.
	minSimilarityRenamed = 0.4

	// If the old function still has this much of the site, the finding elsewhere is a copy.
	minSimilarityOriginal = 0.4

	// Another statement of the function is taken for the old site if its similarity
	// is this many times that of the finding. That needs more evidence if the
	// finding's statement and condition still read as recorded.
	elsewhereIfUnchanged = 1.25
	elsewhereIfEdited    = 0.7
)

// An entry is a finding, recorded or of today, in the form in which it is matched.
type entry struct {
	checker, file, function string
	id                      finding.Identity // canonical
	low                     bool
	partner                 *entry

	record *record // of a recorded finding

	body *body // of today's finding; may be nil
	at   int
	ways []way
	// continues has the records that all its ways are in, or else newWay is one that none has.
	continues []*record
	newWay    *way
}

// A pairing is what the records say about one of today's findings.
type pairing struct {
	// records has those that the finding is, or is a part of. It is empty for a new bug.
	records []*record
	// newWay is set if the finding's exit has a record, and that lacks this way.
	newWay *way
}

// A reportKey is a statement where a checker reports on a pointer today.
type reportKey struct {
	checker, subject string
	body             *body
	at               int
}

type matcher struct {
	bodies   *bodyIndex
	old, now []*entry
	reported map[reportKey]bool
}

// match returns the pairing of each finding.
func match(b *Baseline, findings []finding.Finding, o *bodyIndex) []pairing {
	records := b.file.Findings
	m := matcher{bodies: o, reported: map[reportKey]bool{}}
	for i, r := range records {
		id := canonicalIdentity(finding.Identity{Subject: r.Subject, Origin: r.Origin, Sink: r.Sink, Context: r.Context})
		m.old = append(m.old, &entry{checker: bugKind(r.Checker), file: r.File, function: r.Function, id: id, low: r.Confidence == finding.Low, record: &records[i]})
	}
	for _, f := range findings {
		p := &entry{checker: bugKind(f.Checker), file: f.File, function: f.Function, id: canonicalIdentity(f.Identity), low: f.Confidence == finding.Low, ways: waysOf(&f, o)}
		p.body, p.at = o.at(f.File, f.Line, f.Column)
		m.reported[reportKey{p.checker, p.id.Subject, p.body, p.at}] = true
		m.now = append(m.now, p)
	}

	// The surest pairs are made first, so that a copy cannot take the record of
	// its original.
	m.pairWithin(couldBeEditedInto, func(p *entry) group { return group{p.checker, p.file, p.function, p.id} })
	m.pairWithin(couldBeEditedInto, func(p *entry) group { return group{checker: p.checker, file: p.file, function: p.function} })
	m.pairWithin(couldBeEditedInto, func(p *entry) group { return group{checker: p.checker, function: p.function} })
	m.pairWithin(couldBeEditedInto, func(p *entry) group { return group{checker: p.checker, id: p.id} })
	m.pairWithin(couldBeEditedInto, func(p *entry) group { return group{checker: p.checker} })
	if !b.sameAnalysis {
		m.pairWithin(func(old, now *entry, _ float64) bool { return reworded(old, now) },
			func(p *entry) group { return group{checker: p.checker, function: p.function} })
	}

	if b.bodies != nil {
		m.pairOtherUses(b.bodies)
	}
	m.judgeWays()

	paired := make([]pairing, len(findings))
	for i, now := range m.now {
		if paired[i].records = now.continues; now.partner != nil {
			paired[i] = pairing{append([]*record{now.partner.record}, now.continues...), now.newWay}
		}
	}
	return paired
}

type group struct {
	checker, file, function string
	id                      finding.Identity
}

// pairWithin pairs the entries of each group that fit and have no partner yet, those
// with the most similar sites first.
func (m *matcher) pairWithin(fits func(old, now *entry, similarity float64) bool, groupOf func(*entry) group) {
	waiting := map[group][]*entry{}
	for _, old := range m.old {
		if old.partner == nil {
			waiting[groupOf(old)] = append(waiting[groupOf(old)], old)
		}
	}
	type candidate struct {
		old, now   *entry
		similarity float64
	}
	var candidates []candidate
	for _, now := range m.now {
		if now.partner != nil {
			continue
		}
		for _, old := range waiting[groupOf(now)] {
			if similarity := old.record.Site.similarity(now.body, now.at); fits(old, now, similarity) {
				candidates = append(candidates, candidate{old, now, similarity})
			}
		}
	}
	// Blocks from two calls may be lost at one exit, and only one of them for sure.
	rank := func(c candidate) int {
		switch {
		case c.old.low != c.now.low:
			return 2
		case c.now.low:
			return 1
		}
		return 0
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Or(cmp.Compare(b.similarity, a.similarity), rank(a)-rank(b)) })
	for _, c := range candidates {
		if c.old.partner == nil && c.now.partner == nil && !m.originalRemains(c.old, c.now) && !m.siteIsElsewhere(c.old, c.now, c.similarity) {
			c.old.partner, c.now.partner = c.now, c.old
		}
	}
}

// couldBeEditedInto reports whether an edit that made no new bug could turn old into now.
func couldBeEditedInto(old, now *entry, similarity float64) bool {
	a, b := old.id, now.id
	if old.function == now.function {
		return (sameExit(old, now) || similarity >= minSimilarityEdited) && renamed(a.Subject, b.Subject, now.body)
	}
	if len(old.record.Site.at) == 0 && now.body == nil {
		return a == b
	}
	// Unrelated functions share much boilerplate, so here only names may change.
	return similarity >= minSimilarityRenamed &&
		renamed(a.Subject, b.Subject, now.body) && renamed(a.Origin, b.Origin, now.body) &&
		renamed(a.Sink, b.Sink, now.body) && renamed(a.Context, b.Context, now.body)
}

func sameExit(old, now *entry) bool {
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

// originalRemains reports whether the old site remains in the function where it was
// recorded, although now is in another. Then now is a copy, not the same code moved.
func (m *matcher) originalRemains(old, now *entry) bool {
	if old.file == now.file && old.function == now.function {
		return false
	}
	for _, original := range m.bodies.named(old.file, old.function) {
		for at := range original.statements {
			if original != now.body && old.record.Site.similarity(original, at) >= minSimilarityOriginal {
				return true
			}
		}
	}
	return false
}

// siteIsElsewhere reports whether the old site is better found at another statement of
// now's function, one without the finding. Then old was fixed, and now is new:
//
//	if (first(p)) { free(p); return -1; } // leaked when recorded
//	if (second(p)) { return -1; }         // leaks today
func (m *matcher) siteIsElsewhere(old, now *entry, similarity float64) bool {
	if now.body == nil || len(old.record.Site.at) == 0 || old.record.Site.equal(siteAt(now.body, now.at)) {
		return false
	}
	was, is := old.record.Site.at[0], now.body.statements[now.at]
	bar := similarity * elsewhereIfEdited
	if sameExit(old, now) {
		if was != is.hash {
			return false // the same expression in an edited statement, not a look-alike
		}
		bar = similarity * elsewhereIfUnchanged
	}
	for at, s := range now.body.statements {
		// A fix often turns "return" into "goto".
		couldBeIt := s.hash == was || s.jump && is.jump
		if couldBeIt && !m.reported[reportKey{now.checker, now.id.Subject, now.body, at}] && old.record.Site.similarity(now.body, at) > bar {
			return true
		}
	}
	return false
}
