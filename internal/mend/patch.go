package mend

import (
	"slices"

	"github.com/saturnish/saturnish/internal/engine/confirm"
)

// A patch is a change to one function, in terms of its statements. Those of several findings may meet at one.
type patch struct {
	*function
	note         string // what it does, as a command
	insertions   []insertion
	replacements []replacement
	// audited has the function's own statements that the patch makes a path run through.
	audited span
	// needsErrno is set if the file has to include <errno.h> for it.
	needsErrno bool
	// tested is the same patch with a test for NULL around its release, if it has none.
	tested *patch
}

// An insertion adds lines before or after a statement.
type insertion struct {
	at    int
	after bool
	rank  rank
	lines []string
	// snug puts them right under the statement before, rather than under any empty lines.
	snug bool
	// like, if it is not 0, is the statement whose indentation they get.
	like int
	// order sorts the releases of one statement: the newest block goes first, since it may need an older one.
	order int
	// release is set if they release something, which is then audited.
	release *release
}

type release struct {
	subject string
	owner   confirm.Owner
}

// A rank orders the insertions at one place.
type rank uint8

const (
	assigning rank = iota // what the statement before has left to do
	declaring
	saving // errno
	releasing
	restoring
	leaving
)

// A replacement is other text for some tokens of one line.
type replacement struct {
	span
	text string
}

func (p *patch) add(in insertion) { p.insertions = append(p.insertions, in) }

func (p *patch) replace(r span, text string) {
	p.replacements = append(p.replacements, replacement{r, text})
}

func (in insertion) same(other insertion) bool {
	return in.at == other.at && in.after == other.after && slices.Equal(in.lines, other.lines)
}

// clashes reports whether two patches give the same tokens different replacements.
func (p *patch) clashes(other *patch) bool {
	return p.function == other.function && slices.ContainsFunc(p.replacements, func(r replacement) bool {
		return slices.ContainsFunc(other.replacements, func(s replacement) bool { return r != s && r.first < s.end && s.first < r.end })
	})
}

// touches reports whether a patch changes or audits a line.
func (p *patch) touches(line int) bool {
	on := func(r span) bool {
		return r.first < r.end && int(p.tokens[r.first].Line) <= line && line <= int(p.tokens[r.end-1].Line)
	}
	return on(p.audited) || slices.ContainsFunc(p.insertions, func(in insertion) bool { return on(p.statements[in.at].span) }) ||
		slices.ContainsFunc(p.replacements, func(r replacement) bool { return on(r.span) })
}
