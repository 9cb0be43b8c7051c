package mend

import (
	"slices"

	"github.com/saturnish/saturnish/internal/frontend/lexer"
	"github.com/saturnish/saturnish/internal/frontend/statements"
)

// A cleanup is a label from which the function only releases, and then returns.
type cleanup struct{ label, exit int }

// cleanupAt reports whether a statement is such a label. To jump to any other could change what the function does.
func (l *leak) cleanupAt(label int) (c cleanup, ok bool) {
	if s := l.statements[label]; s.kind != statements.Label || s.depth != 1 {
		return c, false
	}
	for i := label + 1; ; i++ {
		switch s := l.statements[i]; {
		case l.keyword(i) == "return" && !l.isBody(i) && s.depth == 1:
			return cleanup{label, i}, !l.readsMemory(l.returned(i))
		case i == len(l.statements)-1:
			return cleanup{label, i}, true
		case l.isRelease(i):
			if _, args := l.call(i); len(args) != 1 {
				return c, false
			}
		case l.assignsNull(i) && l.isRelease(i-1) && l.mentions(l.statements[i-1].span, l.text(span{s.first, s.end - 3})):
		case l.keyword(i) == "if" && l.testsWhatItReleases(i):
		case s.kind != statements.Label && s.kind != statements.Open && s.kind != statements.Close:
			return c, false
		}
	}
}

// testsWhatItReleases reports whether a head only asks if there is something for its branch to release.
func (l *leak) testsWhatItReleases(head int) bool {
	first, last, ok := l.branchOf(head)
	test := l.condition(head)
	return ok && !slices.ContainsFunc(l.tokens[test.first:test.end], func(t lexer.Token) bool {
		return t.Text == "(" || t.Text == "=" || t.Kind == lexer.Word && t.Text != "NULL" &&
			!slices.Contains(l.words(span{l.statements[first].first, l.statements[last].end}), t.Text)
	})
}

func (l *leak) tail(c cleanup) span {
	return span{l.statements[c.label].end, l.statements[c.exit].first}
}

// jumpToCleanup replaces a return by a jump to the label that releases all that is lost there.
func (l *leak) jumpToCleanup() []*patch {
	if l.keyword(l.at) != "return" || l.isRelease(l.at-1) || l.keyword(l.at-1) == "errno" || l.Loss.ErrnoIsRead || !l.hasRoomBefore(l.at) {
		return nil
	}
	best := cleanup{}
	for _, lost := range append(slices.Clone(l.others), l) {
		if c := lost.lastCleanup(); lost.at == l.at && c.label != 0 && (best.label == 0 || c.label < best.label) {
			best = c
		}
	}
	if l.lastCleanup().label == 0 || !l.canReach(best) {
		return nil
	}
	label := l.keyword(best.label)
	p := &patch{function: l.function, note: "jump to " + label, audited: l.tail(best)}
	own, theirs := l.bare(l.returned(l.at)), span{}
	if l.keyword(best.exit) == "return" {
		theirs = l.bare(l.returned(best.exit))
	}
	switch s := l.statements[l.at]; {
	case l.compact(own) == l.compact(theirs) && l.tokens[s.first].Line == l.tokens[s.end-1].Line:
		p.replace(span{s.first, s.end - 1}, "goto "+label)
	case theirs.end == theirs.first+1 && l.canHoldResult(l.word(theirs.first), l.at) && !l.mentions(l.tail(best), l.word(theirs.first)):
		p.assignResult(l.at, l.word(theirs.first))
		p.add(insertion{at: l.at, after: true, rank: leaving, lines: []string{"goto " + label + ";"}})
	default:
		return nil
	}
	return []*patch{p}
}

// lastCleanup returns the last one behind the leak that releases its block, or the zero value.
func (l *leak) lastCleanup() cleanup {
	for label := len(l.statements) - 1; label > l.at; label-- {
		if c, ok := l.cleanupAt(label); ok {
			for i := c.label; i < c.exit; i++ {
				if l.releases(i, l.arguments()...) {
					return c
				}
			}
		}
	}
	return cleanup{}
}

// canReach reports whether a jump finds each variable of a cleanup as it is at the leak: none is hidden there, or declared on the way.
func (l *leak) canReach(c cleanup) bool {
	used := span{l.tail(c).first, l.statements[c.exit].end}
	for _, t := range l.tokens[used.first:used.end] {
		if _, at := l.declarationsOf(t.Text); t.Kind == lexer.Word && (len(at) > 1 || len(at) == 1 && at[0] > l.at) {
			return false
		}
	}
	for i := l.at; i < c.label; i++ { // nor may it enter the scope of an array, whose length may be variable
		if l.isDeclaration(i) && l.statements[i].depth == 1 && slices.Contains(l.words(l.statements[i].span), "[") {
			return false
		}
	}
	return true
}
