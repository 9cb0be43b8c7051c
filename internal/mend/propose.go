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
	maxProposals    = 8 // for one leak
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
	if l.isLeftToCallee() || !l.Loss.Followed && slices.ContainsFunc(l.Loss.MemberReleases, l.isUnderCondition) {
		return nil
	}
	var placements []placement
	switch l.Loss.How {
	case finding.AtAnExit:
		if !l.isJump(l.at) && l.statements[l.at].kind != statements.Close {
			return nil // it is in a macro
		}
		if alias := l.alias(); alias != nil && l.assignsNull(l.at-1) {
			return alias.propose()
		}
		placements = []placement{l.afterLastUse, l.atExit, l.afterEvaluating, l.unlessInitial, l.inItsBranches, l.inOtherBranches}
		patches = slices.Concat(l.jumpToCleanup(), l.widenOwnTest())
	case finding.ByAssignment:
		if alias := l.alias(); alias != nil {
			patches = alias.placeAll(alias.afterUnlinking)
		}
		if grown := l.keepAcrossRealloc(); grown != nil {
			return grown
		}
		placements = []placement{l.beforeAssignment, l.afterAssignment}
	case finding.WithItsHolder:
		placements = []placement{l.beforeHolder}
	case finding.AmongMembers:
		placements = []placement{l.besideMembers}
	case finding.AfterItsMembers:
		placements = []placement{l.atExit}
	case finding.Elsewhere:
	}
	patches = append(patches, l.placeAll(placements...)...)
	return patches[:min(len(patches), maxProposals)]
}

// placeAll has every place with the likeliest releaser before the others.
func (l *leak) placeAll(placements ...placement) (patches []*patch) {
	for _, lines := range l.releasers() {
		for _, place := range placements {
			if p := l.place(place, lines); p != nil {
				patches = append(patches, p)
			}
		}
	}
	return patches
}

// place returns nil if there is no room.
func (l *leak) place(place placement, lines []string) *patch {
	build := func(shown []string) *patch {
		p := &patch{function: l.function, note: fmt.Sprintf("release '%s' with %s()", l.Loss.Subject, strings.TrimSpace(strings.Split(strings.TrimPrefix(lines[len(lines)-1], "(void)"), "(")[0]))}
		if !place(p, insertion{rank: releasing, order: l.OriginLine, lines: shown, release: &release{l.Loss.Subject, l.owner()}}) {
			return nil
		}
		return p
	}
	p := build(lines)
	if p != nil {
		p.tested = build(l.style().under(l.validity(), lines))
	}
	return p
}

// validity is the test that the pointer is not NULL, or the descriptor not negative.
func (l *leak) validity() string {
	switch {
	case l.Loss.IsDescriptor:
		return l.Loss.Subject + " >= 0"
	case l.style().spellsNull:
		return l.Loss.Subject + " != NULL"
	}
	return l.Loss.Subject
}

func (l *leak) owner() confirm.Owner {
	switch {
	case l.Loss.IsOwned:
		return confirm.OwnsMember
	case l.Loss.Passed:
		return confirm.OwnsParameter
	case l.ownConditionalRelease() > 0: // so what a callee gives may not always be the function's
		return confirm.OwnsFollowed
	}
	return confirm.OwnsGiven
}

// alias returns the leak under the name of a variable that has been given the member's value, or nil.
func (l *leak) alias() *leak {
	subject := l.Loss.Subject
	for _, use := range slices.Backward(l.find(span{l.statements[0].first, l.statements[l.at].first}, subject)) {
		name := l.word(use.first - 2)
		if l.word(use.first-1) != "=" || !slices.Contains([]string{";", ")", ","}, l.word(use.end)) || rootOf(subject) == subject || l.typeOf(name, l.at) == "" {
			continue
		}
		other, found := *l, *l.Finding
		other.Finding, found.Loss.Subject, found.Loss.Releasers = &found, name, nil
		for _, r := range l.Loss.Releasers {
			if r.Argument == subject {
				// "*link = node->next" keeps the rest of the list.
				r.Argument, r.Shallow = name, r.Shallow && !l.mentions(l.statements[l.at].span, name+"->")
				found.Loss.Releasers = append(found.Loss.Releasers, r)
			}
		}
		return &other
	}
	return nil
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
