package gate

import (
	"strings"

	"github.com/saturnish/saturnish/internal/frontend/lexer"
)

// The gate reads C as it was saved, before preprocessing, and needs only enough
// of it to see past layout.

// bytesPerToken is a little below what C has, with its comments and indentation.
const bytesPerToken = 5

// code returns the tokens of src that reformatting leaves alone. Comments are
// dropped, and adjacent strings are joined, since formatters split long ones.
func code(src string) []lexer.Token {
	tokens := make([]lexer.Token, 0, len(src)/bytesPerToken)
	var parts []string // of the string that ends tokens, if one does
	join := func() {
		if len(parts) > 1 {
			tokens[len(tokens)-1].Text = `"` + strings.Join(parts, "") + `"`
		}
		parts = parts[:0]
	}
	for l := lexer.Pieces(src); l.Next(); {
		t := l.Token
		if t.IsComment() {
			continue
		}
		isString := t.Text[0] == '"' && !t.Directive
		if !isString || len(parts) == 0 {
			join()
			tokens = append(tokens, t)
		}
		if isString {
			parts = append(parts, strings.TrimSuffix(t.Text[1:], `"`))
		}
	}
	join()
	return tokens
}

// canonical returns src without its layout.
func canonical(src string) string {
	var b strings.Builder
	for _, t := range code(src) {
		b.WriteString(t.Text)
		b.WriteByte(' ')
	}
	return b.String()
}

// isMember reports whether tokens[i] follows "." or "->".
func isMember(tokens []lexer.Token, i int) bool {
	return i > 0 && tokens[i-1].Text == "." || i > 1 && tokens[i-2].Text == "-" && tokens[i-1].Text == ">"
}
