package textfile

import (
	"bytes"
	"encoding/binary"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/japanese"
)

// An Editable is a file's text with its own line ends, and the way back to its bytes.
// Text that is neither UTF-16 nor Shift-JIS stays as it is, but for a byte-order mark.
type Editable struct {
	Text   string
	mark   []byte
	encode func(string) []byte
}

// Edit opens a file's bytes. It fails if they would not come back as they are.
func Edit(data []byte) (e Editable, ok bool) {
	for _, mark := range []string{"\xff\xfe", "\xfe\xff", "\xef\xbb\xbf"} {
		if bytes.HasPrefix(data, []byte(mark)) {
			e.mark = []byte(mark)
		}
	}
	body := data[len(e.mark):]
	switch order := utf16Order(data); {
	case order != nil:
		e.Text, e.encode = string(fromUTF16(body, order)), func(text string) (out []byte) {
			out, _ = binary.Append(nil, order, utf16.Encode([]rune(text))) // it cannot fail on numbers
			return out
		}
	case !utf8.Valid(body) && isShiftJIS(body) && !isMostlyUTF8(body):
		e.Text, e.encode = string(fromLegacy(body)), func(text string) []byte {
			out, _ := japanese.ShiftJIS.NewEncoder().Bytes([]byte(text)) // what it cannot encode fails the comparison below
			return out
		}
	default:
		e.Text, e.encode = string(body), func(text string) []byte { return []byte(text) }
	}
	return e, bytes.Equal(e.Save(e.Text), data)
}

// Save returns the bytes of the file with another text.
func (e Editable) Save(text string) []byte { return append(bytes.Clone(e.mark), e.encode(text)...) }
