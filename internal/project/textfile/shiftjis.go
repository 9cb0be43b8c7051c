package textfile

import (
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/japanese"
)

// fromLegacy converts text that is not UTF-8. Shift-JIS cannot be read as Latin-1,
// because the second byte of a character may be that of a backslash.
func fromLegacy(data []byte) []byte {
	if isShiftJIS(data) && !isMostlyUTF8(data) {
		if text, err := japanese.ShiftJIS.NewDecoder().Bytes(data); err == nil {
			return text
		}
	}
	return fromLatin1(data)
}

// isShiftJIS reports whether data is well formed as Shift-JIS, and has a character that Western text would not.
func isShiftJIS(data []byte) bool {
	telling := false
	for i := 0; i < len(data); i++ {
		lead := data[i]
		if lead < 0x80 || lead >= 0xA1 && lead <= 0xDF { // ASCII, or half-width kana
			continue
		}
		if i++; lead == 0x80 || lead == 0xA0 || lead > 0xFC || i == len(data) || data[i] < 0x40 || data[i] == 0x7F || data[i] > 0xFC {
			return false
		}
		// Up to 0x9F Latin-1 has only controls. Windows has punctuation there, which a letter or an escape follows.
		if lead <= 0x9F && i+1 < len(data) {
			trail, next := data[i], data[i+1]
			telling = telling || trail >= 0x80 || next >= 0x80 || trail == '\\' && strings.IndexByte("nrt0x", next) < 0
		}
	}
	return telling
}

// isMostlyUTF8 recognises UTF-8 with a few stray bytes, which can pass for Shift-JIS.
func isMostlyUTF8(data []byte) bool {
	balance := 0
	for len(data) > 0 {
		r, n := utf8.DecodeRune(data)
		if n > 1 {
			balance += n
		} else if r == utf8.RuneError {
			balance -= 2
		}
		data = data[n:]
	}
	return balance > 0
}
