package report

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/saturnish/saturnish/internal/gate"
)

// writeGitHub prints the workflow commands that GitHub Actions turns into annotations.
func writeGitHub(out *bytes.Buffer, v *gate.Verdict, o Options) error {
	data := strings.NewReplacer("%", "%25", "\r", "%0D", "\n", "%0A")
	property := strings.NewReplacer("%", "%25", ":", "%3A", ",", "%2C")
	annotate := func(level, file string, line, column int, title string, message ...string) {
		fmt.Fprintf(out, "::%s file=%s", level, property.Replace(Printable(joinRelative(o.FromTop, file))))
		if line > 0 {
			fmt.Fprintf(out, ",line=%d", line)
		}
		if line > 0 && column > 0 {
			fmt.Fprintf(out, ",col=%d", column)
		}
		for i, text := range message {
			message[i] = Printable(text)
		}
		fmt.Fprintf(out, ",title=%s::%s\n", property.Replace(Printable(title)), data.Replace(strings.Join(message, "\n")))
	}
	for _, f := range v.Findings {
		level := "warning"
		if v.FailsOn(f) {
			level = "error"
		}
		message := []string{problem(f)}
		for i, s := range f.Trace {
			message = append(message, fmt.Sprintf("%d. %s: %s", i+1, location(joinRelative(o.FromTop, s.File), s.Line), s.Note))
		}
		annotate(level, f.File, f.Line, f.Column, f.Checker+" in "+f.Function, message...)
	}
	for _, w := range warnings(v) {
		annotate("warning", w.File, w.Line, 0, "saturnish", w.Text())
	}
	return nil
}
