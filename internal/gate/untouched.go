package gate

import (
	"slices"

	"github.com/saturnish/saturnish/internal/frontend/lexer"
	"github.com/saturnish/saturnish/internal/report/finding"
)

// An edit far below a function can change which path the solver picks there, or where
// a budget runs out. Then a bug that the base had too is confirmed for the first time, or
// is told of under another name. This file recognises those, for a revision.

// untouched reports whether the base had a finding from the same origin at the same
// statement, of any confidence, and the change has left alone all that either hangs on.
func (j *judge) untouched(f finding.Finding) bool {
	b := j.Baseline
	if b == nil || b.bodies == nil {
		return false
	}
	body, at := j.bodies.at(f.File, f.Line, f.Column)
	if body == nil {
		return false
	}
	_, origin := j.bodies.at(f.File, f.OriginLine, f.OriginColumn)
	return slices.ContainsFunc(b.findings, func(old finding.Finding) bool {
		if old.File != f.File || old.Function != f.Function || bugKind(old.Checker) != bugKind(f.Checker) || old.NeedsCaller {
			return false
		}
		oldBody, oldAt := b.bodies.at(old.File, old.Line, old.Column)
		_, oldOrigin := b.bodies.at(old.File, old.OriginLine, old.OriginColumn)
		if oldBody == nil || oldAt != at || oldOrigin != origin && old.Identity != f.Identity || !sameText(oldBody, body) {
			return false
		}
		return slices.Equal(old.Callees, f.Callees) && !slices.ContainsFunc(slices.Concat(old.RestsOn, f.RestsOn, handlers(f, body, at)), j.edited)
	})
}

// handlers returns the callees that may have to do with a finding's pointer: all
// but those that are named only in statements that do not name the pointer.
func handlers(f finding.Finding, b *body, at int) []finding.Function {
	subject := code(f.Identity.Subject)
	root := slices.IndexFunc(subject, func(t lexer.Token) bool { return t.Kind == lexer.Word })
	if root < 0 || !b.words[subject[root].Text] {
		return f.Callees
	}
	near := map[string]bool{}
	for i := range b.statements {
		tokens := b.tokensOf(i)
		if i == at || slices.ContainsFunc(tokens, func(t lexer.Token) bool { return t.Text == subject[root].Text }) {
			for _, t := range tokens {
				near[t.Text] = true
			}
		}
	}
	return slices.DeleteFunc(slices.Clone(f.Callees), func(callee finding.Function) bool {
		return b.words[callee.Name] && !near[callee.Name]
	})
}

// edited reports whether a function reads differently in the base. One that a macro defines is compared by its whole file.
func (j *judge) edited(f finding.Function) bool {
	base := j.Baseline.bodies
	if f.File == "" || base.sources(f.File) == j.bodies.sources(f.File) {
		return false
	}
	now := j.bodies.named(f.File, f.Name)
	return len(now) == 0 || !slices.EqualFunc(base.named(f.File, f.Name), now, sameText)
}

func sameText(a, b *body) bool {
	return slices.EqualFunc(a.tokens, b.tokens, func(x, y lexer.Token) bool { return x.Text == y.Text })
}

// pairOtherUses pairs two uses of one NULL that both revisions have. Only one of a
// NULL's uses is reported, and an edit elsewhere in the function can change which.
func (m *matcher) pairOtherUses(base *bodyIndex) {
	has := func(b *body, s site) bool {
		for at := range b.statements {
			if s.equal(siteAt(b, at)) {
				return true
			}
		}
		return false
	}
	for _, now := range m.now {
		if now.partner != nil || now.checker != bugKind(nullDeref) || now.body == nil {
			continue
		}
		i := slices.IndexFunc(m.old, func(old *entry) bool {
			return old.partner == nil && !old.low && old.checker == now.checker && old.file == now.file && old.function == now.function &&
				old.id.Subject == now.id.Subject && old.id.Origin == now.id.Origin && has(now.body, old.record.Site)
		})
		if i >= 0 && slices.ContainsFunc(base.named(now.file, now.function), func(b *body) bool { return has(b, siteAt(now.body, now.at)) }) {
			m.old[i].partner, now.partner = now, m.old[i]
		}
	}
}
