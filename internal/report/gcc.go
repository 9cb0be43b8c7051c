package report

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/saturnish/saturnish/internal/gate"
)

// writeGCC prints diagnostics in the form of the GNU coding standards, which editors read.
func writeGCC(out *bytes.Buffer, v *gate.Verdict, o Options) error {
	diagnostic := func(file string, line, column int, text string) {
		fmt.Fprintln(out, Printable(position(joinRelative(o.FromWorkingDir, file), line, column)+": "+text))
	}
	source := newLines(o.Sources)
	for _, f := range v.Findings {
		diagnostic(f.File, f.Line, f.Column, fmt.Sprintf("warning: %s [%s]", problem(f), f.Checker))
		if o.Trace {
			for _, s := range f.Trace {
				diagnostic(s.File, s.Line, s.Column, "note: "+s.Note)
			}
		}
		for _, e := range f.Fix {
			first, _ := source.at(e.File, e.Line)
			last, _ := source.at(e.File, e.EndLine)
			fmt.Fprintf(out, "fix-it:%s:{%d:%d-%d:%d}:%s\n", fixItString(joinRelative(o.FromWorkingDir, e.File)),
				e.Line, byteColumn(first, e.Column), e.EndLine, byteColumn(last, e.EndColumn), fixItString(e.Text))
		}
	}
	return nil
}

// fixItString quotes text as gcc's -fdiagnostics-parseable-fixits does. It spells out the second of "##" too, which could start a CI command.
func fixItString(text string) string {
	var out strings.Builder
	for i, c := range []byte(text) {
		switch at := strings.IndexByte("\\\t\n\"", c); {
		case at >= 0:
			out.WriteString(`\` + `\tn"`[at:at+1])
		case c < ' ' || c > '~' || c == '#' && i > 0 && text[i-1] == '#':
			fmt.Fprintf(&out, `\%03o`, c)
		default:
			out.WriteByte(c)
		}
	}
	return `"` + out.String() + `"`
}
