package gate

import (
	"cmp"
	"slices"

	"github.com/saturnish/saturnish/internal/report/finding"
)

// A leak is judged by its paths, not by the exit at which they end. So the first
// edit here makes no new leak, and the second does, at an exit that already leaked:
//
//	if (first(p)) return -1;   →   if (first(p)) goto out;
//	second(p);                 →   if (second(p)) goto out;
//
// A record keeps the fork of each of its ways. Those are looked for in today's function,
// and a way of today is old if it passes one of them.

// A recordedWay is the fork of a way. That of a partial one is the origin, with [partialArm].
type recordedWay struct {
	Arm  string `json:"arm"`
	Site site   `json:"site"`
}

const (
	originArm  = ""
	partialArm = "?"
)

// A fork is a [finding.Fork] in a body.
type fork struct {
	at  int
	arm string // canonical
}

// A way is a [finding.Way] in a body.
type way struct {
	*finding.Way
	own    fork
	passes []fork // own too
}

// waysOf returns nil unless all forks of a finding are in the body that it is in.
func waysOf(f *finding.Finding, o *bodyIndex) (ways []way) {
	b, _ := o.at(f.File, f.Line, f.Column)
	for i := 0; b != nil && i < len(f.Ways); i++ {
		w := way{Way: &f.Ways[i]}
		for _, taken := range slices.Concat(w.Forks, w.After) {
			in, at := b, 0
			if taken.Line > 0 {
				in, at = o.at(f.File, taken.Line, taken.Column)
			}
			if in != b {
				return nil
			}
			w.passes = append(w.passes, fork{at, canonical(taken.Arm)})
		}
		if w.own = w.passes[len(w.Forks)-1]; w.Partial {
			w.own = fork{w.passes[0].at, canonical(partialArm)}
			w.passes = append(w.passes, w.own)
		}
		ways = append(ways, w)
	}
	return ways
}

func recordWays(f *finding.Finding, o *bodyIndex) (recorded []recordedWay) {
	b, _ := o.at(f.File, f.Line, f.Column)
	ways := waysOf(f, o)
	slices.SortStableFunc(ways, func(x, y way) int { return cmp.Or(x.own.at-y.own.at, cmp.Compare(x.own.arm, y.own.arm)) })
	for _, w := range slices.CompactFunc(ways, func(x, y way) bool { return x.own == y.own }) {
		arm := w.Forks[len(w.Forks)-1].Arm
		if w.Partial {
			arm = partialArm
		}
		recorded = append(recorded, recordedWay{arm, siteAt(b, w.own.at)})
	}
	return recorded
}

// A lostBlock is today's findings about one pointer in one function.
type lostBlock struct {
	body             *body
	checker, subject string
}

// judgeWays corrects the pairs of findings by their ways.
func (m *matcher) judgeWays() {
	blocks := map[lostBlock][]*entry{}
	var order []lostBlock
	for _, now := range m.now {
		if key := (lostBlock{now.body, now.checker, now.id.Subject}); len(now.ways) > 0 {
			if blocks[key] = append(blocks[key], now); len(blocks[key]) == 1 {
				order = append(order, key)
			}
		}
	}
	for _, key := range order {
		found := blocks[key]
		s := newForkSearch(key.body, found, m.recordsOf(found))
		for _, now := range found {
			s.judge(now)
		}
		blameNewExits(found)
	}
}

// blameNewExits leaves an exit that leaked before alone, if its new fork also leads to one that did not.
// That is what happens when the last release is deleted, and one finding says it.
func blameNewExits(found []*entry) {
	for _, now := range found {
		if now.partner != nil && now.newWay != nil && slices.ContainsFunc(found, func(other *entry) bool {
			return other.partner == nil && other.newWay != nil && other.newWay.own == now.newWay.own
		}) {
			now.newWay = nil
		}
	}
}

// recordsOf returns the recorded findings about the pointer that some of today's are about.
func (m *matcher) recordsOf(found []*entry) (records []*entry) {
	for _, old := range m.old {
		if slices.ContainsFunc(found, func(now *entry) bool {
			like := cmp.Or(now.partner, now)
			return old.checker == like.checker && old.file == like.file && old.function == like.function &&
				renamed(old.id.Subject, like.id.Subject, now.body) && (old.id.Subject != "" || old.id.Origin == like.id.Origin)
		}) {
			records = append(records, old)
		}
	}
	return records
}

// An oldFork is a recorded way, as it is looked for in today's function.
type oldFork struct {
	of   *entry
	arm  string
	site site
	// shift is how many statements behind the fork the site is.
	shift int
	// best is how well the site fits at the statement where it fits best, and there is set if that one reads as it did.
	best         float64
	there, found bool
}

// A forkSearch finds the recorded ways of one pointer among today's forks.
type forkSearch struct {
	body  *body
	old   []*oldFork
	known map[fork]*oldFork
}

func newForkSearch(b *body, found, records []*entry) *forkSearch {
	s := &forkSearch{body: b, known: map[fork]*oldFork{}}
	for _, old := range records {
		for _, w := range old.record.Ways {
			s.add(&oldFork{of: old, arm: canonical(w.Arm), site: w.Site})
		}
		// The first release recorded no ways, but an exit straight behind a test has that for its fork.
		if len(old.record.Ways) == 0 && old.partner == nil && old.id.Context != "" {
			s.add(&oldFork{of: old, arm: old.id.Context, site: old.record.Site, shift: 1})
		}
	}
	var own, others []fork
	for _, now := range found {
		for _, w := range now.ways {
			own, others = append(own, w.own), append(others, w.passes...)
		}
	}
	listed := map[fork]bool{}
	// Of two forks that look alike, one that a way is known by comes first.
	passed := slices.DeleteFunc(slices.Concat(own, others), func(f fork) bool {
		again := listed[f]
		listed[f] = true
		return again
	})
	s.pair(passed, s.isSame)
	s.pair(own, s.isEdited)
	return s
}

func (s *forkSearch) add(old *oldFork) {
	if len(old.site.at) == 0 {
		return
	}
	for at, statement := range s.body.statements {
		if similarity := old.site.similarity(s.body, at); similarity > old.best {
			old.best, old.there = similarity, statement.hash == old.site.at[0]
		}
	}
	s.old = append(s.old, old)
}

// pair gives each recorded fork one of today's that fits, the most similar first.
func (s *forkSearch) pair(forks []fork, fits func(*oldFork, fork, float64) bool) {
	type candidate struct {
		old        *oldFork
		now        fork
		similarity float64
	}
	var candidates []candidate
	for _, old := range s.old {
		for i := 0; i < len(forks) && !old.found; i++ {
			if similarity := old.site.similarity(s.body, forks[i].at+old.shift); fits(old, forks[i], similarity) {
				candidates = append(candidates, candidate{old, forks[i], similarity})
			}
		}
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(b.similarity, a.similarity) })
	edited := map[*oldFork]int{}
	for _, c := range candidates {
		// An edited condition may have more parts than it had.
		at, isEdited := edited[c.old]
		if s.known[c.now] != nil || c.old.found && (!isEdited || at != c.now.at) {
			continue
		}
		if s.known[c.now], c.old.found = c.old, true; !c.old.there {
			edited[c.old] = c.now.at
		}
	}
}

// isSame accepts the same condition, unless the old site is better found at another statement.
func (s *forkSearch) isSame(old *oldFork, now fork, similarity float64) bool {
	return renamed(old.arm, now.arm, s.body) && (similarity*elsewhereIfUnchanged >= old.best || old.best < minSimilarityEdited)
}

// isEdited accepts another condition in the place of one that is gone.
func (*forkSearch) isEdited(old *oldFork, now fork, similarity float64) bool {
	return isBranch(old.arm) && isBranch(now.arm) && old.shift == 0 && !old.there && similarity >= minSimilarityEdited
}

func isBranch(arm string) bool { return arm != originArm && arm != canonical(partialArm) }

// judge says of a finding which record its ways are in, or which of them is new.
func (s *forkSearch) judge(now *entry) {
	if now.partner != nil && len(now.partner.record.Ways) == 0 {
		return
	}
	var records []*record
	for _, w := range now.ways {
		old := s.passedBy(w)
		if old == nil && now.partner != nil && isBranch(w.own.arm) {
			if old = s.sharpened(now.partner, w.own); old == nil {
				old = s.rewritten(now.partner, w.own)
			}
		}
		if old == nil {
			now.newWay = &w
			return
		}
		records = append(records, old.of.record)
	}
	now.continues = records
}

func (s *forkSearch) passedBy(w way) *oldFork {
	for _, f := range w.passes {
		if old := s.known[f]; old != nil {
			return old
		}
	}
	return nil
}

// sharpened takes a branch that already led up to a record's exit for its partial way, of which more is known today.
func (s *forkSearch) sharpened(of *entry, now fork) *oldFork {
	for _, old := range s.old {
		if old.of == of && old.arm == canonical(partialArm) && slices.Contains(of.record.Site.before, s.body.statements[now.at].hash) {
			return old
		}
	}
	return nil
}

// rewritten takes a fork for one of a record's of which nothing is left to go by.
func (s *forkSearch) rewritten(of *entry, now fork) *oldFork {
	for _, old := range s.old {
		if old.of == of && !old.found && old.best < minSimilarityEdited {
			s.known[now], old.found = old, true
			return old
		}
	}
	return nil
}
