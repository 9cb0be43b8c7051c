package mend

import (
	"fmt"
	"slices"
	"strings"

	"github.com/saturnish/saturnish/internal/engine/confirm"
	"github.com/saturnish/saturnish/internal/frontend/statements"
	"github.com/saturnish/saturnish/internal/report/finding"
)

const (
	maxOwnReleasers = 2 // that are copied from a function's other paths
	maxProposals    = 6 // for one leak
)

// A leak is a finding, with the statement that it is at.
type leak struct {
	*finding.Finding
	*function
	at int
	// others has the function's other leaks.
	others []*leak
	open   func(file string) *source
}

// A placement puts the statements that release a block into a patch. It reports whether there is room for them.
type placement func(p *patch, release insertion) bool

// propose returns the patches to try, the best first.
func (l *leak) propose() (patches []*patch) {
	var placements []placement
	switch l.Loss.How {
	case finding.AtAnExit:
		if !l.isJump(l.at) && l.statements[l.at].kind != statements.Close {
			return nil // it is in a macro
		}
		placements = []placement{l.afterLastUse, l.atExit, l.afterEvaluating, l.inItsBranches}
		patches = l.jumpToCleanup()
	case finding.ByAssignment:
		if patches = l.keepAcrossRealloc(); patches == nil {
			placements = []placement{l.beforeAssignment, l.afterAssignment}
		}
	case finding.WithItsHolder:
		placements = []placement{l.beforeHolder}
	case finding.AmongMembers:
		placements = []placement{l.besideMembers}
	case finding.AfterItsMembers:
		placements = []placement{l.atExit}
	case finding.Elsewhere:
	}
	// Every place with the likeliest releaser comes before the others.
	for _, lines := range l.releasers() {
		for _, place := range placements {
			if p := l.place(place, lines); p != nil {
				patches = append(patches, p)
			}
		}
	}
	return patches[:min(len(patches), maxProposals)]
}

// place returns nil if there is no room.
func (l *leak) place(place placement, lines []string) *patch {
	build := func(lines []string) *patch {
		p := &patch{function: l.function}
		if !place(p, insertion{rank: releasing, order: l.OriginLine, lines: lines, release: &release{l.Loss.Subject, l.owner()}}) {
			return nil
		}
		return p
	}
	p := build(lines)
	if p != nil {
		p.note = fmt.Sprintf("release '%s' with %s()", l.Loss.Subject, rootOf(strings.TrimPrefix(lines[len(lines)-1], "(void)")))
		p.tested = build(l.style().ifValid(l.Loss.Subject, l.Loss.IsDescriptor, lines))
		p.tested.note = p.note
	}
	return p
}

func (l *leak) owner() confirm.Owner {
	switch {
	case l.Loss.InMember:
		return confirm.OwnsMember
	case l.Loss.Passed:
		return confirm.OwnsParameter
	}
	return confirm.OwnsGiven
}

// before puts a release before a statement, next to any others that stand there.
func (l *leak) before(p *patch, at int, in insertion) bool {
	if !l.hasRoomBefore(at) {
		return false
	}
	in.at, in.snug = at, l.statements[at-1].kind == statements.Label || l.isRelease(at-1) || l.assignsNull(at-1)
	p.add(in)
	return true
}

func (l *leak) beforeHolder(p *patch, in insertion) bool {
	callee, _ := l.call(l.at)
	in.order = -l.OriginLine // as the members were set
	return callee != "" && l.before(p, l.at, in)
}

// besideMembers follows the last release of another member, and clears the member if the function clears others.
func (l *leak) besideMembers(p *patch, in insertion) bool {
	root, last, clears := rootOf(l.Loss.Subject), 0, false
	for i, s := range l.statements {
		if l.mentions(s.span, root) && s.depth == 1 && (l.isRelease(i) || last == i-1 && l.assignsNull(i)) {
			last = i
		}
		clears = clears || last > 0 && l.assignsNull(i) && l.mentions(s.span, root)
	}
	if clears {
		in.lines = l.andClear(in.lines)
	}
	if last == 0 {
		return l.atExit(p, in)
	}
	return l.before(p, last+1, in)
}

// andClear adds a statement that leaves the pointer empty.
func (l *leak) andClear(lines []string) []string {
	if l.Loss.IsDescriptor {
		return append(slices.Clone(lines), l.Loss.Subject+" = -1;")
	}
	return append(slices.Clone(lines), l.Loss.Subject+" = NULL;")
}

// beforeAssignment is for a statement that only sets the pointer, itself or through its address.
func (l *leak) beforeAssignment(p *patch, in insertion) bool {
	s := l.statements[l.at]
	uses := l.find(s.span, l.Loss.Subject)
	switch {
	case s.kind != statements.Simple && l.keyword(l.at) != "if" || l.isDeclaration(l.at) || len(uses) != 1:
		return false
	case l.word(uses[0].first-1) == "&": // the callee may leave it as it is
		in.lines = l.andClear(in.lines)
	case l.word(uses[0].end) != "=":
		return false
	}
	return l.before(p, l.at, in)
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
