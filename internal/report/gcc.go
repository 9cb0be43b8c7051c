package report

import (
	"bytes"
	"fmt"

	"github.com/saturnish/saturnish/internal/gate"
)

// writeGCC prints diagnostics in the form of the GNU coding standards, which editors read.
func writeGCC(out *bytes.Buffer, v *gate.Verdict, o Options) error {
	diagnostic := func(file string, line, column int, text string) {
		fmt.Fprintln(out, Printable(position(joinRelative(o.FromWorkingDir, file), line, column)+": "+text))
	}
	for _, f := range v.Findings {
		diagnostic(f.File, f.Line, f.Column, fmt.Sprintf("warning: %s [%s]", problem(f), f.Checker))
		if o.Trace {
			for _, s := range f.Trace {
				diagnostic(s.File, s.Line, s.Column, "note: "+s.Note)
			}
		}
	}
	return nil
}
