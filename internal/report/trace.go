package report

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/saturnish/saturnish/internal/report/finding"
)

// maxIndent is the call depth beyond which steps are not indented further.
const maxIndent = 6

// writeTraces prints the path of each finding, with the source line of each step.
func writeTraces(out *bytes.Buffer, findings []finding.Finding, o Options) {
	source := newLines(o.Sources)
	for _, f := range findings {
		fmt.Fprintf(out, "\n%s: %s in %s\n",
			o.paint(bold, Printable(position(f.File, f.Line, f.Column))), o.paint(red, f.Checker), Printable(f.Function))
		writeWrapped(out, "  ", problem(f), o.Terminal)
		fmt.Fprintln(out)
		for i, s := range steps(f) {
			indent := strings.Repeat("    ", min(s.Depth, maxIndent)) + "  "
			fmt.Fprintf(out, "%s%s %s\n", indent, o.paint(cyan, fmt.Sprintf("%d.", i+1)), Printable(location(s.File, s.Line)+": "+s.Note))
			line, ok := source.at(s.File, s.Line)
			if !ok {
				continue
			}
			code := strings.TrimLeft(line, " \t")
			gutter := fmt.Sprintf("%s%7d │ ", indent, s.Line)
			text, before := excerpt(code, s.Column-(len(line)-len(code)), max(o.width()-len(gutter), minProblemWidth))
			fmt.Fprintln(out, o.paint(faint, gutter)+Printable(text))
			if before > 0 {
				fmt.Fprintln(out, o.paint(faint, indent+"        │ ")+strings.Repeat(" ", before)+o.paint(cyan, "^"))
			}
		}
		writePatch(out, f, o)
	}
	if len(findings) > 0 {
		fmt.Fprintln(out)
	}
}

// position is "file:line:column", without the column if that is unknown.
func position(file string, line, column int) string {
	if line > 0 && column > 0 {
		return fmt.Sprintf("%s:%d:%d", file, line, column)
	}
	return location(file, line)
}
