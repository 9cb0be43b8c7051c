package frontend

import (
	"errors"
	"fmt"
	"strings"
	"unicode"

	"github.com/saturnish/saturnish/internal/frontend/cpp"
	"github.com/saturnish/saturnish/internal/frontend/syntax"
	"github.com/saturnish/saturnish/internal/project"
)

// An Error says why a file could not be read, and what may mend that.
type Error struct {
	Reason string
	Hint   string // may be empty
}

func (e *Error) Error() string { return e.Reason }

// explain turns a fault of the preprocessor into an *Error.
func (l *Loader) explain(file project.File, err error) *Error {
	fault, ok := errors.AsType[*cpp.Error](err)
	if !ok {
		return &Error{Reason: printable(err.Error())}
	}
	cause := &Error{Reason: l.located(file, fault.Path, fault.Line, fault.Reason)}
	if fault.Missing != "" {
		cause.Hint = l.MissingHint(file)
	}
	return cause
}

// maxNamed is how many missing headers are named. The first are the cause, and the rest often follow from them.
const maxNamed = 5

// missing names the headers that a file was read without, or returns "".
func (l *Loader) missing(file project.File, out *cpp.Output) string {
	var parts []string
	for _, m := range out.Missing[:min(len(out.Missing), maxNamed)] {
		part := fmt.Sprintf("%.200s not found", m.Name)
		if m.Path != file.Path {
			part += fmt.Sprintf(" (included at %s:%d)", l.name(m.Path), m.Line)
		}
		parts = append(parts, part)
	}
	if more := len(out.Missing) - maxNamed; more > 0 {
		parts = append(parts, fmt.Sprintf("and %d more", more))
	}
	return printable(strings.Join(parts, ", "))
}

// MissingHint says what to do about a header that a file lacks.
func (l *Loader) MissingHint(file project.File) string {
	hint := "add its directory with -I, or name a compile database with -p"
	switch command := project.DatabaseHint(l.root); {
	case l.compiler.Builtin():
		hint = "no C compiler was found, so only the usual libc headers are known: install one, or add the header's directory with -I"
	case file.Listed:
		hint = "if the build generates it, build first; otherwise add its directory with -I, or name another compile database with -p"
	case command != "":
		hint = "add its directory with -I, or make a compile database (-p names one) with: " + command
	}
	return hint
}

// explainSyntax does so for a fault at a token of out.
func (l *Loader) explainSyntax(file project.File, out *cpp.Output, err error) error {
	fault, ok := errors.AsType[*syntax.Error](err)
	if !ok {
		return err
	}
	path, line, _ := out.Position(fault.Token)
	cause := &Error{Reason: l.located(file, path, line, fault.Reason)}
	if missing := l.missing(file, out); missing != "" {
		cause.Reason, cause.Hint = missing+"; without it, "+cause.Reason, l.MissingHint(file)
	}
	return cause
}

// located puts the place of a fault before its reason. The file itself needs no naming.
func (l *Loader) located(file project.File, path string, line int32, reason string) string {
	switch {
	case path != file.Path && line > 0:
		reason = fmt.Sprintf("%s:%d: %s", l.name(path), line, reason)
	case path != file.Path:
		reason = l.name(path) + ": " + reason
	case line > 0:
		reason = fmt.Sprintf("line %d: %s", line, reason)
	}
	return printable(reason)
}

func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}
