package history

import (
	"strings"
	"unicode/utf8"
)

const (
	// maxArguments is the longest list of arguments that a condition shows, in bytes.
	// A longer one hides the comparison that follows it.
	maxArguments = 24
	// maxCondition is where one test is cut, so that a message fits a line or two.
	maxCondition = 100
)

// ShortenCalls writes each call in a C expression that has long arguments as f(…).
func ShortenCalls(text string) string {
	var short strings.Builder
	for {
		open := nextCall(text)
		if open < 0 {
			return short.String() + text
		}
		end := len(text)
		outside(text[open:], func(i int) { end = min(end, open+i) })
		switch {
		case end == len(text): // it is cut short, and what follows the call is not known
			return short.String() + text[:open] + "(…) ..."
		case end-open-1 > maxArguments:
			short.WriteString(text[:open] + "(…)")
		default:
			short.WriteString(text[:end+1])
		}
		text = text[end+1:]
	}
}

// nextCall returns the index of the first parenthesis that follows a name, or -1.
func nextCall(text string) int {
	found := -1
	unquoted(text, func(i int) {
		if found < 0 && i > 0 && text[i] == '(' && isNameByte(text[i-1]) {
			found = i
		}
	})
	return found
}

func isNameByte(c byte) bool {
	return c == '_' || c >= '0' && c <= '9' || c >= 'a' && c <= 'z' || c >= 'A' && c <= 'Z' || c >= utf8.RuneSelf
}

func cut(text string) string {
	if len(text) <= maxCondition {
		return text
	}
	return strings.ToValidUTF8(text[:maxCondition], "") + "…"
}
