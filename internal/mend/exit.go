package mend

import (
	"slices"
	"strings"

	"github.com/saturnish/saturnish/internal/engine/confirm"
	"github.com/saturnish/saturnish/internal/frontend/lexer"
	"github.com/saturnish/saturnish/internal/frontend/statements"
	"github.com/saturnish/saturnish/internal/report/finding"
)

// This file places the release of a block that is lost at an exit.

// atExit puts the release right before the exit, unless what that returns may read the block.
func (l *leak) atExit(p *patch, in insertion) bool {
	at := l.at
	if l.keyword(at) == "return" && l.readsMemory(l.returned(at)) {
		if l.mentions(l.returned(at), rootOf(l.Loss.Subject)) || l.mentions(l.returned(at), "errno") || !l.Loss.Followed || l.Loss.InMember {
			return false
		}
		in.release.owner = confirm.OwnsFollowed // so that a reading under another name is seen
	}
	if l.keyword(at-1) == "errno" && l.statements[at-1].kind == statements.Simple && !l.isBody(at-1) && !l.mentions(span{l.statements[at-1].first + 1, l.statements[at-1].end}, "errno") {
		at--
	} else if l.mustKeepErrno() && !l.keepErrno(p, insertion{at: at}) {
		return false
	}
	return (l.isJump(l.at) || l.statements[l.at].kind == statements.Close) && l.before(p, at, in)
}

// readsMemory reports whether an expression is more than numbers and variables, or names the pointer or errno.
func (l *leak) readsMemory(e span) bool {
	for i := e.first; i < e.end; i++ {
		switch word := l.word(i); {
		case word == "->" || word == "[" || word == "errno" || word == rootOf(l.Loss.Subject):
			return true
		case word == "(" && i > e.first && l.tokens[i-1].Kind == lexer.Word && l.word(i-1) != "sizeof":
			return true
		case word == "*" && (i == e.first || l.tokens[i-1].Kind == lexer.Punctuator):
			return true
		}
	}
	return false
}

// afterEvaluating keeps the result in a variable, and returns that after the release.
func (l *leak) afterEvaluating(p *patch, in insertion) bool {
	if l.keyword(l.at) != "return" || !l.readsMemory(l.returned(l.at)) || l.resultType() == "" || !l.hasRoomBefore(l.at) {
		return false
	}
	name := l.resultVariable(l.at)
	target := name
	if name == "" || strings.Contains(strings.Join(in.lines, " "), name) {
		name = l.freshName("ret", "result", "retval")
		target = p.declare(l.resultType(), name, l.at)
	}
	if l.mustKeepErrno() && !l.keepErrno(p, insertion{at: l.at, after: true}) {
		return false
	}
	in.at, in.after = l.at, true
	p.add(in)
	leave := "return " + name + ";"
	if p.assignResult(l.at, target) {
		leave = "return" + l.gapBefore(l.returned(l.at).first) + "(" + name + ");"
	}
	p.add(insertion{at: l.at, after: true, rank: leaving, lines: []string{leave}})
	return true
}

// assignResult turns "return E;" into "target = E;", and reports whether E was in parentheses.
func (p *patch) assignResult(exit int, target string) (parenthesised bool) {
	e, keyword := p.returned(exit), p.statements[exit].first
	inner := p.bare(e)
	before := func(token int) string { // with exactly one space
		if p.tokens[token].Spaced {
			return target + " ="
		}
		return target + " = "
	}
	if inner == e || len(p.separate(inner)) > 1 || p.tokens[keyword].Line != p.tokens[e.first].Line {
		p.replace(span{keyword, keyword + 1}, before(e.first))
		return false
	}
	p.replace(span{keyword, e.first + 1}, before(e.first+1))
	p.replace(span{e.end - 1, e.end}, "")
	return true
}

// mustKeepErrno reports whether a caller may read what a failure has left in errno. Callers
// that are not in sight are taken to where the function passes on the -1 of a call.
func (l *leak) mustKeepErrno() bool {
	if l.keyword(l.at) != "return" {
		return false
	}
	result := l.compact(l.bare(l.returned(l.at)))
	if l.Loss.ErrnoIsRead {
		return l.statements[l.at].depth > 1 || l.isBody(l.at) || result != "0"
	}
	// Unlike close, free leaves errno alone.
	return l.Loss.Unseen && result == "-1" && l.Checker != "leak" && l.followsFailedCall()
}

func (l *leak) followsFailedCall() bool {
	head := l.at - 1
	if !l.isBody(l.at) {
		head--
	}
	return l.keyword(head) == "if" && slices.Contains(l.words(l.condition(head)), "(")
}

// keepErrno saves errno around the releases at one place. It fails if the file lacks <errno.h> and a place for that.
func (l *leak) keepErrno(p *patch, where insertion) bool {
	name := l.freshName("saved_errno")
	save, restore := where, where
	save.rank, save.lines = saving, []string{name + " = errno;"}
	restore.rank, restore.lines = restoring, []string{"errno = " + name + ";"}
	if where.after || !l.mayDeclareAt(where.at) {
		p.declareAtTop("int ", name)
	} else {
		save.lines[0] = "int " + save.lines[0]
	}
	p.add(save)
	p.add(restore)
	p.needsErrno = !strings.Contains(l.Text, "<errno.h>") && !l.mentions(span{0, len(l.tokens)}, "errno")
	return !p.needsErrno || l.underSystemIncludes() >= 0
}

// underSystemIncludes returns the empty line that ends the last group of includes with a <...> among them,
// before any #if and any code, or else -1.
func (s *source) underSystemIncludes() int {
	found, system := -1, false
	for i := 0; i < len(s.tokens) && s.tokens[i].Directive; i++ {
		directive := strings.Join(strings.Fields(s.word(i)), "")
		if strings.HasPrefix(directive, "#if") {
			break
		}
		system = system || strings.HasPrefix(directive, "#include<")
		if under, ok := s.nextLine(i); ok && system && strings.HasPrefix(strings.TrimPrefix(s.Text[under:], "\r"), "\n") {
			found, system = under, false
		}
	}
	return found
}

// afterLastUse mends several exits with one release, once the function is done with the block.
func (l *leak) afterLastUse(p *patch, in insertion) bool {
	exits := []int{l.at}
	for _, other := range l.others {
		if other.Loss.How == finding.AtAnExit && other.Loss.Subject == l.Loss.Subject && !slices.Contains(exits, other.at) {
			exits = append(exits, other.at)
		}
	}
	last := 0
	for i, s := range l.statements[:slices.Max(exits)] {
		if l.mentions(s.span, rootOf(l.Loss.Subject)) {
			last = i
		}
	}
	if len(exits) < 2 || last >= slices.Min(exits) || l.statements[last].kind != statements.Simple || l.isBody(last) || l.isJump(last) || !l.Loss.Followed || l.Loss.ErrnoIsRead {
		return false
	}
	in.at, in.after, in.order, in.release.owner = last, true, 0, confirm.OwnsFollowed
	p.add(in)
	return true
}
