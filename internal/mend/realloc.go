package mend

import (
	"slices"

	"github.com/saturnish/saturnish/internal/frontend/statements"
)

// A regrowth is a call whose result replaces its own argument, and the branch that leaves if it fails:
//
//	p = realloc(p, size);
//	if (!p)
//		return -1;
type regrowth struct {
	target, tested span // the two places that name the pointer; one, if the if has the assignment
	cast           string
	first, last    int // of the branch
	jump           int
}

// keepAcrossRealloc gives the result a variable of its own, so that the old pointer survives a failure.
func (l *leak) keepAcrossRealloc() (patches []*patch) {
	g, ok := l.regrowth()
	if !ok {
		return nil
	}
	name := l.temporary("new_")
	rewrite := func(p *patch) {
		typ := l.pointerType()
		if g.cast != "" {
			typ = g.cast
		}
		if g.target == g.tested {
			p.declareAtTop(typ, name)
		} else {
			p.replace(g.target, p.declare(typ, name, l.at))
		}
		p.replace(g.tested, name)
		p.add(insertion{at: g.last + 1, rank: assigning, snug: true, like: l.at, lines: []string{l.Loss.Subject + " = " + name + ";"}})
	}
	note := "keep '" + l.Loss.Subject + "' until its reallocation has succeeded"
	if l.mayKeepOldBlock(g) {
		patches = append(patches, &patch{function: l.function, note: note})
		rewrite(patches[0])
	}
	for _, lines := range l.releasers() {
		if p := l.place(func(p *patch, in insertion) bool {
			if rewrite(p); l.Loss.InMember || l.keyword(g.jump) != "return" {
				in.lines = l.andClear(in.lines) // as it was after a failure
			}
			return l.before(p, g.jump, in)
		}, lines); p != nil {
			p.note, p.tested.note, patches = note, note, append(patches, p)
		}
	}
	return patches
}

func (l *leak) regrowth() (g regrowth, ok bool) {
	s, subject := l.statements[l.at], l.Loss.Subject
	uses := l.find(s.span, subject)
	if len(uses) < 2 || l.word(uses[0].end) != "=" || l.isBody(l.at) || !l.hasRoomBefore(l.at) || l.Loss.IsDescriptor {
		return g, false
	}
	g.target, g.tested = uses[0], uses[0]
	value, head := g.target.end+1, l.at
	if l.word(value) == "(" {
		g.cast, value = joinType(l.words(span{value + 1, l.closing(value)})), l.closing(value)+1
	}
	tested := l.compact(span{g.target.first - 1, l.closing(value+1) + 2}) // with its parentheses
	if s.kind == statements.Simple && g.target.first == s.first && l.closing(value+1) == s.end-2 && l.keyword(l.at+1) == "if" {
		head, tested = l.at+1, l.compact(g.target)
		if again := l.find(l.condition(head), subject); len(again) > 0 {
			g.tested = again[0]
		}
	}
	if l.word(value+1) != "(" || l.keyword(head) != "if" || !slices.Contains([]string{"!" + tested, tested + "==NULL", "NULL==" + tested, tested + "==0"}, l.compact(l.condition(head))) {
		return g, false
	}
	if g.first, g.last, ok = l.branchOf(head); !ok {
		return g, false
	}
	if g.jump = g.last; g.last > g.first {
		g.jump--
	}
	branch := span{l.statements[g.first].first, l.statements[g.last].end}
	return g, l.isJump(g.jump) && (g.jump == g.first || !l.isBody(g.jump)) && l.keyword(g.last+1) != "else" && !l.mentions(branch, subject)
}

// mayKeepOldBlock reports whether someone may go on to release the old block, and nothing will mistake it for the new.
func (l *leak) mayKeepOldBlock(g regrowth) bool {
	if l.keyword(g.jump) == "return" {
		return l.Loss.InMember && !l.setsOtherMember()
	}
	label := slices.IndexFunc(l.statements, func(s statement) bool {
		return s.kind == statements.Label && l.keyword(g.jump) == "goto" && l.word(s.first) == l.word(l.statements[g.jump].first+1)
	})
	if label < 0 || l.Loss.InMember && l.setsOtherMember() {
		return false
	}
	_, ok := l.cleanupAt(label)
	return ok
}

// setsOtherMember reports whether the function has changed the holder by then, as it may have its capacity.
func (l *leak) setsOtherMember() bool {
	root := rootOf(l.Loss.Subject)
	for _, use := range l.find(span{l.statements[0].first, l.statements[l.at].end}, root+"->") {
		member := span{use.first, use.end + 1}
		for l.word(member.end) == "." || l.word(member.end) == "->" {
			member.end += 2
		}
		changes := slices.Contains([]string{"=", "+=", "*=", "<<=", "++"}, l.word(member.end)) || l.word(member.first-1) == "++"
		if changes && l.compact(member) != l.Loss.Subject {
			return true
		}
	}
	return !slices.Contains(l.words(l.statements[l.at].span), "->") // the size of a global has no holder to look at
}
