package cpp

import "fmt"

// An Error says why a file could not be preprocessed.
type Error struct {
	Path    string // of the file with the fault
	Line    int32  // 0 if the fault is not on a line
	Reason  string
	Missing string // the file of an #embed that was not found, if that is the fault

	// unconfigured is set for an #error in a file that has asked for HAVE_CONFIG_H in vain.
	unconfigured bool
}

func (e *Error) Error() string { return fmt.Sprintf("%s:%d: %s", e.Path, e.Line, e.Reason) }

func tooMany(line int32, what string) *Error {
	return &Error{Line: line, Reason: fmt.Sprintf("%s more than the limit of %d million tokens", what, maxTokens>>20)}
}

// A bailout carries an error from the depths of an expansion up to Run.
type bailout struct{ err error }

// failf ends the run with an error at tok.
func (r *run) failf(tok Token, format string, args ...any) {
	r.fail(tok, &Error{Reason: fmt.Sprintf(format, args...)})
}

func (r *run) fail(tok Token, err *Error) {
	src := r.out.Sources[tok.File]
	err.Path = src.Path
	if int(tok.At) < len(src.file.places) {
		err.Line = src.file.places[tok.At].line
	}
	panic(bailout{err})
}
