package report

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/rogpeppe/go-internal/diff"

	"github.com/saturnish/saturnish/internal/gate"
	"github.com/saturnish/saturnish/internal/report/finding"
)

// patchLines returns a finding's fix as the lines of a unified diff, without the names of the file.
func patchLines(f finding.Finding, sources finding.Sources) []string {
	if len(f.Fix) == 0 {
		return nil
	}
	before := sources(f.Fix[0].File)
	after := before
	for _, e := range slices.Backward(f.Fix) {
		after = after[:offsetOf(before, e.Line, e.Column)] + strings.ReplaceAll(e.Text, "\r", "") + after[offsetOf(before, e.EndLine, e.EndColumn):]
	}
	const header = 3
	all := strings.Split(strings.TrimSuffix(string(diff.Diff("", []byte(before), "", []byte(after))), "\n"), "\n")
	return all[min(header, len(all)):]
}

// offsetOf returns where a text has a line and a column, or else its length.
func offsetOf(text string, line, column int) (offset int) {
	for each := range strings.Lines(text) {
		if line--; line == 0 {
			return offset + byteColumn(each, column) - 1
		}
		offset += len(each)
	}
	return offset
}

// byteColumn turns a column that counts characters into one that counts bytes.
func byteColumn(line string, column int) int {
	for i := range line {
		if column--; column == 0 {
			return i + 1
		}
	}
	return len(line) + 1
}

// shownPatchLine is a line of a patch with its tabs as spaces, and its control characters spelt out.
func shownPatchLine(line string, width int) string {
	if line == "" {
		return ""
	}
	text, _ := excerpt(line[1:], 1, width)
	return line[:1] + text
}

// WriteDiff prints a unified diff. For a terminal it makes that safe to show, and otherwise it leaves every byte as git needs it.
func WriteDiff(out *bytes.Buffer, unified []byte, t Terminal) {
	if t.Width == 0 {
		out.Write(unified)
		return
	}
	for line := range strings.Lines(string(unified)) {
		fmt.Fprintln(out, t.paintPatchLine(shownPatchLine(strings.TrimRight(line, "\r\n"), len(line)*tabWidth)))
	}
}

func (t Terminal) paintPatchLine(line string) string {
	switch line = Printable(line); {
	case strings.HasPrefix(line, "+"):
		return t.paint(green, line)
	case strings.HasPrefix(line, "-"):
		return t.paint(red, line)
	case strings.HasPrefix(line, "@"):
		return t.paint(cyan, line)
	}
	return line
}

func writePatch(out *bytes.Buffer, f finding.Finding, o Options) {
	lines := patchLines(f, o.Sources)
	if len(lines) > 0 {
		fmt.Fprintf(out, "\n  %s %s\n", o.paint(green, "Fix:"), Printable(fixTitle(f)))
	}
	for _, line := range lines {
		fmt.Fprintln(out, "    "+o.paintPatchLine(shownPatchLine(line, max(o.width()-5, minProblemWidth))))
	}
}

func fixTitle(f finding.Finding) string {
	if file := f.Fix[0].File; file != f.File {
		return f.FixNote + ", in " + file
	}
	return f.FixNote
}

// FixAdvice says how many findings a command would mend. It is empty if there are none.
func FixAdvice(v *gate.Verdict, command string) string {
	n := 0
	for _, f := range v.Findings {
		n += min(len(f.Fix), 1)
	}
	switch {
	case n == 0 || command == "":
		return ""
	case len(v.Findings) == 1:
		return "For a patch that mends it, run: " + command
	}
	return fmt.Sprintf("For a patch that mends %d of them, run: %s", n, command)
}

// Mending prints what became of the findings that patches were sought for, and lists the leaks that are left.
func Mending(w io.Writer, all, left []finding.Finding, files int, written bool) {
	leaks := 0
	for _, f := range left {
		if f.IsLeak() {
			leaks++
			fmt.Fprintln(w, Printable(fmt.Sprintf("%s: no safe patch: %s", location(f.File, f.Line), f.Message)))
		}
	}
	mended := len(all) - len(left)
	text := fmt.Sprintf("The patch mends %d of %s, in %s. Add --write to apply it.", mended, Count(mended+leaks, "leak"), Count(files, "file"))
	switch {
	case mended+leaks == 0:
		text = "No leaks to mend."
	case files == 0:
		text = fmt.Sprintf("No patch for %s.", Count(leaks, "leak"))
	case written:
		text = fmt.Sprintf("Mended %d of %s, in %s.", mended, Count(mended+leaks, "leak"), Count(files, "file"))
	}
	if others := len(left) - leaks; others > 0 {
		text += fmt.Sprintf(" Only leaks get patches: check also finds %s.", Count(others, "other bug"))
	}
	fmt.Fprintln(w, text)
}
