// Package textfile reads text as editors save it.
package textfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"
	"unicode/utf16"
	"unicode/utf8"
)

// Read returns the bytes of a regular file of at most limit bytes. Devices and
// pipes are refused before they are opened, since reading one may never end.
func Read(path string, limit int64) ([]byte, error) { return ReadInto(nil, path, limit) }

// ReadInto is [Read] with memory that it uses if that is enough.
func ReadInto(room []byte, path string, limit int64) ([]byte, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	if !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s is not a regular file", info.Name())
	}
	if info.Size() > limit {
		return nil, fmt.Errorf("%s is larger than the limit of %d MB", info.Name(), limit>>20)
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	if room == nil || int64(cap(room)) < info.Size() {
		room = make([]byte, info.Size())
	}
	data := room[:info.Size()]
	n, err := io.ReadFull(f, data)
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) {
		err = nil // the file shrank
	}
	return data[:n], err
}

// Decode converts UTF-8, UTF-16, Shift-JIS or Latin-1 to UTF-8 without a byte-order mark,
// and any line ending to "\n".
func Decode(data []byte) ([]byte, error) {
	switch order := utf16Order(data); {
	case bytes.HasPrefix(data, []byte("\xff\xfe\x00\x00")), bytes.HasPrefix(data, []byte("\x00\x00\xfe\xff")):
		return nil, errors.New("it is saved as UTF-32; save it as UTF-8")
	case order != nil:
		data = bytes.TrimPrefix(fromUTF16(data, order), []byte("\xef\xbb\xbf"))
	default:
		data = bytes.TrimPrefix(data, []byte("\xef\xbb\xbf"))
		if !utf8.Valid(data) {
			data = fromLegacy(data)
		}
	}
	if bytes.IndexByte(data, '\r') >= 0 {
		data = bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n"))
		data = bytes.ReplaceAll(data, []byte("\r"), []byte("\n"))
	}
	return data, nil
}

// utf16Order returns nil for text that is not UTF-16, by its byte-order mark or its first two characters.
func utf16Order(data []byte) binary.ByteOrder {
	switch {
	case bytes.HasPrefix(data, []byte("\xff\xfe")), len(data) >= 4 && data[0] != 0 && data[1] == 0 && data[2] != 0 && data[3] == 0:
		return binary.LittleEndian
	case bytes.HasPrefix(data, []byte("\xfe\xff")), len(data) >= 4 && data[0] == 0 && data[1] != 0 && data[2] == 0 && data[3] != 0:
		return binary.BigEndian
	}
	return nil
}

func fromUTF16(data []byte, order binary.ByteOrder) []byte {
	units := make([]uint16, len(data)/2)
	for i := range units {
		units[i] = order.Uint16(data[2*i:])
	}
	return []byte(string(utf16.Decode(units)))
}

// fromLatin1 converts only the bytes that are not UTF-8, since old files mix the two.
func fromLatin1(data []byte) []byte {
	out := make([]byte, 0, len(data)+len(data)/8)
	for len(data) > 0 {
		r, n := utf8.DecodeRune(data)
		if n == 1 {
			r = rune(data[0])
		}
		out, data = utf8.AppendRune(out, r), data[n:]
	}
	return out
}
