package gate

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/saturnish/saturnish/internal/frontend/lexer"
	"github.com/saturnish/saturnish/internal/report/finding"
)

const (
	ignoreWord  = "saturnish:ignore"
	ignoreUsage = "write '" + ignoreWord + " CHECKER -- the reason'"
)

// An ignore is a comment that asks for findings to be left out.
type ignore struct {
	line     int // where it starts
	below    int // the line of code right after it
	checkers []string
	err      error // why it has no effect
}

// ignores returns the ignore comments of a source file.
func ignores(src string) []ignore {
	if !strings.Contains(src, ignoreWord) {
		return nil
	}
	var (
		found   []ignore
		end     int // the last line of the latest comment
		pending int // found[pending:] have only comments after them so far
	)
	setLineBelow := func(below int) {
		for ; pending < len(found); pending++ {
			found[pending].below = below
		}
	}
	for t := lexer.Pieces(src); t.Next(); {
		line := int(t.Line)
		// A long reason may continue in the comments below.
		if !t.IsComment() && pending < len(found) && line > found[pending].line {
			setLineBelow(min(line, end+1))
		} else if line > end+1 {
			setLineBelow(end + 1)
		}
		if t.IsComment() {
			end = line + strings.Count(t.Text, "\n")
			if text, ok := cutIgnoreWord(t.Text); ok {
				checkers, err := parseIgnore(text)
				found = append(found, ignore{line: line, checkers: checkers, err: err})
			}
		}
	}
	return found
}

// cutIgnoreWord returns what follows the word, if a line of the comment starts
// with it. A comment that only mentions the word silences nothing.
func cutIgnoreWord(comment string) (string, bool) {
	before, after, ok := strings.Cut(strings.TrimSuffix(comment, "*/"), ignoreWord)
	lineStart := before[strings.LastIndexByte(before, '\n')+1:]
	return after, ok && strings.Trim(lineStart, "/*!< \t") == ""
}

func parseIgnore(text string) ([]string, error) {
	names, reason, _ := strings.Cut(text, "--")
	checkers := strings.FieldsFunc(names, func(r rune) bool { return r == ',' || r == '*' || unicode.IsSpace(r) })
	if len(checkers) == 0 || strings.TrimLeftFunc(names, unicode.IsSpace) == names {
		return nil, errors.New("names no checker")
	}
	if strings.Trim(reason, "-* \t\n") == "" {
		return nil, errors.New("gives no reason")
	}
	return checkers, nil
}

// applyIgnores says of each finding whether a comment covers it, and returns a
// notice for each comment that does nothing.
func (j *judge) applyIgnores() (ignored []bool, notices []Notice) {
	type place struct {
		checker, file string
		line          int
	}
	findings := j.report.Findings
	at := map[place][]int{}
	for i, f := range findings {
		p := place{f.Checker, f.File, f.Line}
		at[p] = append(at[p], i)
		// Comments were written when some failed allocations were reported as null-deref.
		if f.Checker == uncheckedNull {
			p.checker = nullDeref
			at[p] = append(at[p], i)
		}
	}
	ignored = make([]bool, len(findings))
	for _, file := range slices.DeleteFunc(slices.Clone(j.files), j.hides) {
		for _, c := range ignores(j.bodies.sources(file)) {
			notice := func(message string) {
				notices = append(notices, Notice{file, c.line, "this " + ignoreWord + " comment " + message})
			}
			if c.err != nil {
				notice(fmt.Sprintf("%v, so it has no effect; %s", c.err, ignoreUsage))
			}
			for _, checker := range c.checkers {
				// A comment covers its own line or the next, never both: that could hide a new finding.
				covered := at[place{checker, file, c.line}]
				if len(covered) == 0 {
					covered = at[place{checker, file, c.below}]
				}
				for _, i := range covered {
					ignored[i] = true
				}
				switch {
				case !slices.Contains(j.Known, checker):
					notice(fmt.Sprintf("names '%s', which is not a checker", checker))
				case len(covered) == 0 && slices.Contains(j.Enabled, checker) && j.analysedLine(file, c.line):
					notice(fmt.Sprintf("matches no %s finding; remove it", checker))
				}
			}
		}
	}
	return ignored, notices
}

// analysedLine reports whether the check would have found a bug at a line.
func (j *judge) analysedLine(file string, line int) bool {
	b, _ := j.bodies.at(file, line, 1)
	return !j.failed(file) && !slices.ContainsFunc(j.report.Incomplete, func(in finding.Incomplete) bool {
		return in.File == file && b != nil && slices.Contains(b.names, in.Function)
	})
}
