package report

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/olekukonko/tablewriter/pkg/twwidth"
)

const (
	defaultWidth = 120 // of text that is not going to a terminal
	tabWidth     = 4
)

// isControl reports whether a character controls a display, as escape and right-to-left override do.
func isControl(r rune) bool {
	return unicode.IsControl(r) || unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
}

// escapeControls spells out control characters, and bytes that are not UTF-8, as C would.
func escapeControls(text string) string {
	var b strings.Builder
	for len(text) > 0 {
		r, n := utf8.DecodeRuneInString(text)
		switch {
		case n == 1 && (r == utf8.RuneError || isControl(r)):
			fmt.Fprintf(&b, `\x%02x`, text[0])
		case isControl(r):
			fmt.Fprintf(&b, `\u%04x`, r)
		default:
			b.WriteString(text[:n])
		}
		text = text[n:]
	}
	return b.String()
}

// Printable makes text safe for a terminal and for the log of a CI job, whose
// runner obeys "::" at the start of a line, and "##[" or "##vso[" anywhere.
func Printable(text string) string {
	text = strings.ReplaceAll(escapeControls(text), "##[", `##\x5b`)
	text = strings.ReplaceAll(text, "##vso[", `##vso\x5b`)
	if strings.HasPrefix(strings.TrimSpace(text), "::") {
		return strings.Replace(text, ":", `\x3a`, 1)
	}
	return text
}

// wrap breaks text into lines of at most width columns, at spaces where it can,
// and makes each printable.
func wrap(text string, width int) []string {
	var out []string
	line := ""
	for word := range strings.SplitSeq(Printable(text), " ") {
		if line != "" && twwidth.Width(line+" "+word) <= width {
			line += " " + word
			continue
		}
		if line != "" {
			out = append(out, line)
		}
		for line = word; ; {
			head := truncate(line, width)
			if head == line {
				break
			}
			out, line = append(out, head), line[len(head):]
		}
	}
	out = append(out, line)
	for i, line := range out {
		out[i] = Printable(line) // any word may now start a line
	}
	return out
}

// truncate returns as much of text as fits in width columns, and at least one character.
func truncate(text string, width int) string {
	for i, r := range text {
		if width -= runeWidth(r); width < 0 && i > 0 {
			return text[:i]
		}
	}
	return text
}

func runeWidth(r rune) int {
	if r < utf8.RuneSelf {
		return 1
	}
	return twwidth.Width(string(r))
}

// excerpt prepares a line of source for display, in about width columns. It
// returns the text, and how many columns precede the character at col.
func excerpt(line string, col, width int) (text string, before int) {
	runes := []rune(line)
	at := min(max(col-1, 0), len(runes))
	var b strings.Builder
	start, used := 0, 0
	if at > width*3/4 {
		start, used = at-width/2, 1
		b.WriteString("…")
	}
	before = -1
	for i := start; i < len(runes); i++ {
		if i == at {
			before = used
		}
		if used >= width-1 && i > at && i < len(runes)-1 {
			b.WriteString("…")
			break
		}
		shown := escapeControls(string(runes[i]))
		if runes[i] == '\t' {
			shown = strings.Repeat(" ", tabWidth-used%tabWidth)
		}
		b.WriteString(shown)
		for _, r := range shown {
			used += runeWidth(r)
		}
	}
	if before < 0 {
		before = used
	}
	return b.String(), before
}

// A style is a parameter of the ANSI sequence that selects it.
type style string

const (
	bold   style = "1"
	faint  style = "2"
	red    style = "31"
	green  style = "32"
	yellow style = "33"
	cyan   style = "36"
)

func (t Terminal) paint(s style, text string) string {
	if !t.Colour || text == "" {
		return text
	}
	return "\x1b[" + string(s) + "m" + text + "\x1b[0m"
}

func (t Terminal) width() int {
	if t.Width <= 0 {
		return defaultWidth
	}
	return t.Width
}

// Count returns a number with its noun: "1 file", "2 files".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

// location is "file:line", or the file alone if there is no line.
func location(file string, line int) string {
	if line > 0 {
		return fmt.Sprintf("%s:%d", file, line)
	}
	return file
}
