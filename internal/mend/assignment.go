package mend

import (
	"fmt"
	"slices"
	"strings"

	"github.com/saturnish/saturnish/internal/engine/confirm"
	"github.com/saturnish/saturnish/internal/frontend/statements"
	"github.com/saturnish/saturnish/internal/report/finding"
)

// This file places the release of a block whose pointer gets another value.

// afterUnlinking releases a node once the block that has taken it out of its list is done with it.
func (l *leak) afterUnlinking(p *patch, in insertion) bool {
	last, depth := l.at, l.statements[l.at].depth
	for i := l.at + 1; l.statements[i].depth >= depth && (l.statements[i].depth > depth || l.statements[i].kind != statements.Close) && !l.isJump(i); i++ {
		if l.mentions(l.statements[i].span, l.Loss.Subject) {
			last = i
		}
	}
	in.at, in.after = last, true
	p.add(in)
	return l.statements[last].kind == statements.Simple && l.statements[last].depth == depth && (last == l.at || !l.isBody(last)) && l.hasRoomBefore(last)
}

// beforeAssignment is for a statement that only sets the pointer: itself, or by a call.
func (l *leak) beforeAssignment(p *patch, in insertion) bool {
	s := l.statements[l.at]
	uses := l.find(s.span, l.Loss.Subject)
	switch {
	case s.kind != statements.Simple && l.keyword(l.at) != "if" || l.isDeclaration(l.at) || len(uses) > 1:
		return false
	case len(uses) == 0 || l.word(uses[0].first-1) == "&" || l.passesHolder(s.span):
		// A callee may look at it first, or leave it as it is. Only following the block shows that, and a NULL would hide it.
		in.release.owner = confirm.OwnsFollowed
	case l.word(uses[0].end) != "=":
		return false
	}
	return l.before(p, l.at, in)
}

// passesHolder reports whether a statement gives a callee the struct that the pointer is in.
func (l *leak) passesHolder(s span) bool {
	return slices.ContainsFunc(l.find(s, rootOf(l.Loss.Subject)), func(use span) bool {
		return use.first > s.first && (l.word(use.end) == "," || l.word(use.end) == ")") && l.word(use.first-1) != "*"
	}) && rootOf(l.Loss.Subject) != l.Loss.Subject
}

// afterAssignment keeps the old pointer across "p = f(p)".
func (l *leak) afterAssignment(p *patch, in insertion) bool {
	s, subject := l.statements[l.at], l.Loss.Subject
	uses := l.find(s.span, subject)
	if s.kind != statements.Simple || len(uses) < 2 || uses[0].first != s.first || l.word(uses[0].end) != "=" || l.Loss.IsDescriptor || !l.hasRoomBefore(l.at) {
		return false
	}
	old := l.temporary("old_")
	p.add(insertion{at: l.at, rank: saving, lines: []string{p.declare(l.pointerType(), old, l.at) + " = " + subject + ";"}})
	in.at, in.after, in.lines, in.release = l.at, true, slices.Clone(in.lines), &release{old, in.release.owner}
	for i, line := range in.lines {
		in.lines[i] = renamed(line, subject, old)
	}
	p.add(in)
	return true
}

// temporary names a variable after the pointer. Each assignment to that gets its own.
func (l *leak) temporary(prefix string) string {
	tokens, _ := tokensOf(strings.Split(l.Loss.Subject, "[")[0])
	name := prefix + tokens[len(tokens)-1].Text
	if n := len(slices.DeleteFunc(slices.Clone(l.others), func(other *leak) bool {
		return other.Loss.How != finding.ByAssignment || other.at >= l.at || !strings.HasSuffix(other.Loss.Subject, name[len(prefix):])
	})); n > 0 {
		name += fmt.Sprint(n + 1)
	}
	return l.freshName(name)
}

// pointerType is the type for a copy of the pointer.
func (l *leak) pointerType() string {
	if typ := l.typeOf(l.Loss.Subject, l.at); typ != "" {
		return typ
	}
	return "void *"
}

// renamed replaces an expression in a line.
func renamed(line, expression, name string) string {
	s := &source{}
	s.Text = line
	s.tokens, _ = tokensOf(line)
	var edits []edit
	for _, at := range s.find(span{0, len(s.tokens)}, expression) {
		edits = append(edits, edit{from: s.tokens[at.first].Offset, to: end(s.tokens[at.end-1]), text: name})
	}
	return apply(line, edits)
}
