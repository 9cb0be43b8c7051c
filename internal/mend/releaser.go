package mend

import (
	"regexp"
	"slices"
	"strings"

	"github.com/saturnish/saturnish/internal/frontend/statements"
	"github.com/saturnish/saturnish/internal/report/finding"
)

// releaseName tells a macro that releases from one that does much else besides.
var releaseName = regexp.MustCompile(`(?i)free|release|destroy|dispose|close|unref|dealloc|delete|cleanup`)

// emptierName tells a function that is meant to empty a struct from one that does so in passing, as in reporting an error.
var emptierName = regexp.MustCompile(releaseName.String() + `|clear|reset|fini|done|term|deinit|uninit|empty|discard|end$`)

var plainCallee = regexp.MustCompile(`^\w+((\.|->)\w+)*$`)

// isRelease reports whether a statement is a call that releases or empties something.
func (l *leak) isRelease(i int) bool {
	callee, _ := l.call(i)
	first, last := l.tokens[l.statements[i].first], l.tokens[l.statements[i].end-1]
	return callee != "" && (releaseName.MatchString(callee) || slices.ContainsFunc(l.Loss.Releases, func(at finding.Place) bool {
		return at.File == l.name && at.Line == int(first.Line) && at.Column >= int(first.Col) && (last.Line > first.Line || at.Column < int(last.Col))
	}))
}

// releases reports whether a statement is a release that is given one of some expressions, maybe with a cast.
func (l *leak) releases(i int, arguments ...string) bool {
	_, args := l.call(i)
	return l.isRelease(i) && slices.ContainsFunc(args, func(arg span) bool {
		if l.word(arg.first) == "(" && l.closing(arg.first) < arg.end-1 {
			arg.first = l.closing(arg.first) + 1
		}
		return slices.Contains(arguments, l.compact(l.bare(arg)))
	})
}

// arguments lists what a release of the block may be given.
func (l *leak) arguments() []string {
	arguments := []string{l.Loss.Subject}
	for _, r := range l.Loss.Releasers {
		arguments = append(arguments, r.Argument)
	}
	return arguments
}

// releasers returns the statements that would release the block, the likeliest first:
// as the function does elsewhere, and then as the program does with such blocks.
func (l *leak) releasers() (all [][]string) {
	add := func(lines ...string) {
		if !slices.ContainsFunc(all, func(old []string) bool { return slices.Equal(old, lines) }) && !strings.Contains(strings.Join(lines, ""), "\n") {
			all = append(all, lines)
		}
	}
	for i, s := range l.statements {
		// A call with more arguments may release only for some of their values.
		if callee, args := l.call(i); len(all) >= maxOwnReleasers || !l.releases(i, l.arguments()...) || len(args) > 1 && !releaseName.MatchString(callee) {
			continue
		}
		// The members may have to go first.
		lines := []string{l.text(s.span)}
		add(lines...)
		for j := i - 1; l.isRelease(j) && !l.isBody(j) && l.mentions(l.statements[j].span, l.Loss.Subject+"->"); j-- {
			lines = slices.Insert(slices.Clone(lines), 0, l.text(l.statements[j].span))
		}
		add(lines...)
	}
	for _, r := range l.Loss.Releasers {
		if name := l.spelling(r); name != "" && !r.Shallow && (r.Argument == l.Loss.Subject || emptierName.MatchString(name)) {
			add(l.style().call(name, r.Argument))
		}
	}
	return all
}

// spelling returns the name by which the program calls a releaser, or "" if it has none.
func (l *leak) spelling(r finding.Releaser) string {
	var names tally[string]
	for _, at := range r.Calls {
		s := l.open(at.File)
		if s == nil {
			continue
		}
		if token, ok := s.tokenAt(at.Line, at.Column); ok {
			if name, args := s.callAt(token); len(args) == 1 && (name == r.Name || releaseName.MatchString(name)) {
				names.add(name)
			}
		}
	}
	if plainCallee.MatchString(r.Name) {
		return names.most(r.Name)
	}
	return names.most("")
}

// isLeftToCallee reports whether the function has called a releaser with the block, or has left all of its holder to one.
// Then it is the releaser that lacks something:
//
//	conf_clear(c); // forgets c->name
//	free(c);
func (l *leak) isLeftToCallee() bool {
	subject := l.Loss.Subject
	var holders []string
	if _, args := l.call(l.at); len(args) == 1 && l.Loss.How == finding.WithItsHolder {
		holders = append(holders, l.compact(args[0]))
	}
	for i := range subject {
		if subject[i] == '.' {
			holders = append(holders, "&"+subject[:i])
		}
	}
	delegates := false
	for i, depth := l.at-1, l.statements[l.at].depth; i > 0 && int(l.tokens[l.statements[i].first].Line) != l.OriginLine; i-- {
		s := l.statements[i]
		if s.kind == statements.Open && s.depth == depth {
			depth--
		}
		switch {
		case s.kind == statements.Label:
			return delegates
		case s.depth != depth || l.isBody(i):
		case l.releases(i, subject):
			return true
		case l.releases(i, holders...):
			delegates = true
		case l.isRelease(i) && slices.ContainsFunc(holders, func(holder string) bool { return holder[0] != '&' && l.mentions(s.span, holder+"->") }):
			return false // it releases members itself
		case l.mentions(s.span, subject):
			return delegates
		}
	}
	return delegates
}

// isUnderCondition reports whether a release in another function is the whole of an if that asks more than whether there is anything to release:
//
//	if (c->handler != &default_handler)
//		free(c->handler);
func (l *leak) isUnderCondition(at finding.Place) bool {
	s := l.open(at.File)
	if s == nil {
		return false
	}
	call, ok := s.tokenAt(at.Line, at.Column)
	if !ok || s == l.source && l.whole().first <= call && call < l.whole().end {
		return false
	}
	last := call - 1
	for s.word(last) == "{" || last > 0 && s.tokens[last].Directive {
		last--
	}
	first := last
	for first > 0 && s.word(last) == ")" && (s.word(first) != "(" || s.closing(first) != last) {
		first--
	}
	_, args := s.callAt(call)
	return s.word(first-1) == "if" && len(args) == 1 && !s.onlyTests(s.bare(span{first, last + 1}), s.compact(args[0]))
}

// onlyTests reports whether a condition asks no more than if a pointer, and those on the way to it, are set.
func (s *source) onlyTests(condition span, pointer string) bool {
	plain := strings.NewReplacer("(", "", ")", "", "!=NULL", "", "NULL!=", "", ">=0", "", "!=-1", "")
	return !slices.ContainsFunc(strings.Split(plain.Replace(s.compact(condition)), "&&"), func(test string) bool { return !strings.Contains(pointer, test) })
}
