package cpp

import (
	"bytes"
	"slices"
	"strings"
	"unicode/utf8"
)

// trigraphs holds, by line, the columns of the characters that stand for trigraphs.
type trigraphs map[int32][]int32

// replaceTrigraphs turns ??= into #, and so on.
func replaceTrigraphs(text []byte) ([]byte, trigraphs) {
	const written, meant = `=/'()!<>-`, `#\^[]|{}~`
	if !bytes.Contains(text, []byte("??")) {
		return text, nil
	}
	out, replaced, at := make([]byte, 0, len(text)), trigraphs{}, place{line: 1}
	for i := 0; i < len(text); i++ {
		c := text[i]
		if c == '\n' {
			at = place{line: at.line + 1}
		} else if utf8.RuneStart(c) {
			at.col++
		}
		if c == '?' && i+2 < len(text) && text[i+1] == '?' {
			if n := strings.IndexByte(written, text[i+2]); n >= 0 {
				c, i, replaced[at.line] = meant[n], i+2, append(replaced[at.line], at.col)
			}
		}
		out = append(out, c)
	}
	return out, replaced
}

// restoreColumns moves places to where they are in the file as it was saved.
func (t trigraphs) restoreColumns(places []place) {
	for i := 0; len(t) > 0 && i < len(places); i++ {
		before, _ := slices.BinarySearch(t[places[i].line], places[i].col)
		places[i].col += 2 * int32(before)
	}
}
