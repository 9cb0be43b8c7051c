package mend

import (
	"slices"
	"strings"

	"github.com/saturnish/saturnish/internal/frontend/lexer"
	"github.com/saturnish/saturnish/internal/frontend/statements"
	"github.com/saturnish/saturnish/internal/report/finding"
)

// This file is for an exit that is shared with paths on which the block is not lost.

// inItsBranches puts the release at the end of each branch after which nothing saves the block.
func (l *leak) inItsBranches(p *patch, in insertion) bool {
	for _, way := range l.Ways {
		at := 0
		for _, fork := range slices.Concat(way.Forks[len(way.Forks)-1:], way.After) {
			if last, ok := l.endOfBranch(l.headOf(fork)); ok && (at == 0 || !l.isJump(at) && l.isJump(last)) {
				at = last
			}
		}
		if !l.endBranch(p, at, in) {
			return false
		}
	}
	return len(l.Ways) > 0
}

// inOtherBranches is the same where the block is lost if the test fails. It adds the else if there is none.
func (l *leak) inOtherBranches(p *patch, in insertion) bool {
	for _, way := range l.Ways {
		head := l.headOf(way.Forks[len(way.Forks)-1])
		if head == 0 || head == l.ownConditionalRelease() {
			return false
		}
		_, last, ok := l.branchOf(head)
		if ok && l.keyword(last+1) == "else" {
			at, _ := l.endOfBranch(last + 1)
			ok = l.endBranch(p, at, in)
		} else if ok {
			ok = l.addElse(p, head, last, in)
		}
		if !ok {
			return false
		}
	}
	return len(l.Ways) > 0
}

// headOf returns the if that a fork is at, or 0.
func (l *leak) headOf(fork finding.Fork) int {
	token, _ := l.tokenAt(fork.Line, fork.Column)
	if head := l.statementOf(token); fork.Arm != "" && l.keyword(head) == "if" && token >= l.statements[head].first {
		return head
	}
	return 0
}

// endOfBranch returns the jump that ends the branch of an if or an else, or else its last statement.
func (l *leak) endOfBranch(head int) (last int, ok bool) {
	if head == 0 {
		return 0, false
	}
	first, last, ok := l.branchOf(head)
	if ok && last > first+1 && l.isJump(last-1) && !l.isBody(last-1) {
		last--
	}
	return last, ok
}

func (l *leak) endBranch(p *patch, last int, in insertion) bool {
	if last == 0 || last == l.at || l.keyword(last) == "return" || !l.hasRoomBefore(last) {
		return false
	}
	if l.keyword(last) == ";" && l.isBody(last) && len(in.lines) == 1 { // the branch is empty
		p.replace(l.statements[last].span, in.lines[0])
		p.audited = l.statements[last].span
		return len(l.Ways) == 1
	}
	in.at, in.after = last, !l.isJump(last) && l.statements[last].kind == statements.Simple
	p.add(in)
	return true
}

func (l *leak) addElse(p *patch, head, last int, in insertion) bool {
	if l.isJump(last) || l.statements[last].kind == statements.Close && l.isJump(last-1) {
		return false // what follows is the else already
	}
	style := *l.style()
	style.alwaysBraces = l.statements[last].kind == statements.Close
	in.at, in.rank, in.snug, in.like, in.lines = last+1, assigning, true, head, style.branch("else", in.lines)
	if style.alwaysBraces && style.joinsElse && !style.ownLine {
		p.replace(l.statements[last].span, "} "+in.lines[0])
		in.lines = in.lines[1:]
	}
	p.add(in)
	return true
}

// ownConditionalRelease returns an if whose whole branch releases the block, on a test that is not just for NULL, or 0.
func (l *leak) ownConditionalRelease() int {
	for head := range l.statements {
		if l.keyword(head) != "if" {
			continue
		}
		first, last, ok := l.branchOf(head)
		if ok && (last == first || last == first+2) && l.releases((first+last)/2, l.arguments()...) && !l.onlyTests(l.condition(head), l.Loss.Subject) {
			return head
		}
	}
	return 0
}

// widenOwnTest is for a release that the function has, under a test that is too narrow.
func (l *leak) widenOwnTest() []*patch {
	head := l.ownConditionalRelease()
	if head == 0 || !slices.ContainsFunc(l.Ways, func(way finding.Way) bool {
		return slices.ContainsFunc(slices.Concat(way.Forks, way.After), func(fork finding.Fork) bool { return l.headOf(fork) == head })
	}) {
		return nil
	}
	test := l.condition(head)
	first, last, _ := l.branchOf(head)
	if l.keyword(last+1) == "else" || l.tokens[test.first].Line != l.tokens[test.end-1].Line || l.hasEffects(test) {
		return nil
	}
	wider := l.validity()
	if initial := l.initialValue(); initial != "" {
		wider = l.Loss.Subject + " != " + initial
	}
	p := &patch{function: l.function, note: "release '" + l.Loss.Subject + "' whenever there is something to release", audited: l.statements[(first+last)/2].span}
	p.replace(test, wider)
	return []*patch{p}
}

func (s *source) hasEffects(e span) bool {
	for i := e.first; i < e.end; i++ {
		if word := s.word(i); word == "(" && s.tokens[i-1].Kind == lexer.Word && s.word(i-1) != "sizeof" || word == "++" || word == "--" ||
			strings.HasSuffix(word, "=") && !slices.Contains([]string{"==", "!=", "<=", ">="}, word) {
			return true
		}
	}
	return false
}

// unlessInitial spares what the pointer starts as, such as a buffer on the stack or stdout.
func (l *leak) unlessInitial(p *patch, in insertion) bool {
	initial := l.initialValue()
	in.lines = l.style().under(l.Loss.Subject+" != "+initial, in.lines)
	return initial != "" && l.atExit(p, in)
}

// initialValue returns the other variable that the pointer is declared with, if the function never changes that.
func (l *leak) initialValue() string {
	name, ok := l.declarator()
	value := l.word(name + 2)
	if !ok || l.word(name+1) != "=" || l.tokens[name+2].Kind != lexer.Word || value == "NULL" || l.word(name+3) != ";" && l.word(name+3) != "," {
		return ""
	}
	if slices.ContainsFunc(l.find(span{name, l.whole().end}, value), func(use span) bool { return l.hasEffects(span{use.end, use.end + 1}) }) {
		return ""
	}
	return value
}

// declarator returns the token at which the pointer is declared, if it is a local that is declared once.
func (l *leak) declarator() (token int, ok bool) {
	if l.typeOf(l.Loss.Subject, l.at) == "" {
		return 0, false
	}
	_, at := l.declarationsOf(l.Loss.Subject)
	return l.find(l.statements[at[0]].span, l.Loss.Subject)[0].first, true
}

// initialised returns a patch with the pointer set to NULL where it is declared, or nil if it has a value there already.
func (l *leak) initialised(p *patch) *patch {
	name, ok := l.declarator()
	if p == nil || !ok || l.word(name+1) == "=" || l.Loss.IsDescriptor || slices.ContainsFunc(p.replacements, func(r replacement) bool { return r.first == name }) {
		return nil
	}
	with := *p
	with.replacements, with.tested = slices.Clone(p.replacements), l.initialised(p.tested)
	with.replace(span{name, name + 1}, l.Loss.Subject+" = NULL")
	return &with
}
