package cpp

import (
	"errors"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// An IntLiteral is an integer constant with what its spelling says about its type.
type IntLiteral struct {
	Value    uint64
	Unsigned bool
	Longs    int
	Decimal  bool
}

// ParseInt parses an integer constant. It fails on a floating one.
func ParseInt(text string) (IntLiteral, bool) {
	text = strings.ReplaceAll(strings.ToLower(text), "'", "")
	digits := strings.TrimRight(strings.Replace(text, "wb", "ll", 1), "ul")
	suffix := text[len(digits):]
	literal := IntLiteral{Unsigned: strings.Contains(suffix, "u"), Longs: strings.Count(suffix, "l"), Decimal: text[0] != '0'}
	var err error
	literal.Value, err = strconv.ParseUint(digits, 0, 64)
	overflows := errors.Is(err, strconv.ErrRange) && !strings.ContainsAny(digits, ".p")
	return literal, (err == nil || overflows && (!literal.Decimal || !strings.Contains(digits, "e"))) && !strings.Contains(digits, "_")
}

// Prefix returns what stands before the quote of a literal: "", "L", "u", "U" or "u8".
func Prefix(text string) string { return text[:strings.IndexAny(text, `"'`)] }

// Unquote appends the code units of a string or character literal to units. They
// are width bytes wide: UTF-8, UTF-16 or UTF-32.
func Unquote(units []uint32, text string, width int64) []uint32 {
	for text = text[len(Prefix(text))+1 : len(text)-1]; text != ""; {
		value, size := utf8.DecodeRuneInString(text)
		isUnit := false
		if value == '\\' && len(text) > 1 {
			value, size, isUnit = escape(text)
		}
		text = text[size:]
		switch {
		case isUnit || width == 4 || value >= 0 && value < utf8.RuneSelf:
			units = append(units, uint32(value))
		case width == 2:
			for _, unit := range utf16.AppendRune(nil, value) {
				units = append(units, uint32(unit))
			}
		default:
			for _, unit := range utf8.AppendRune(nil, value) {
				units = append(units, uint32(unit))
			}
		}
	}
	return units
}

// escape decodes the escape sequence that text starts with. An octal or hexadecimal
// one gives a code unit, not a character.
func escape(text string) (value rune, size int, isUnit bool) {
	digits := func(from, most int, base rune) (value rune, size int) {
		for size = from; size < len(text) && size-from < most; size++ {
			digit := rune(strings.IndexByte("0123456789abcdef", text[size]|0x20))
			if digit < 0 || digit >= base || text[size] < '0' {
				break
			}
			value = value*base + digit
		}
		return value, size
	}
	switch c := text[1]; {
	case c >= '0' && c <= '7':
		value, size = digits(1, 3, 8)
		return value, size, true
	case c == 'x':
		value, size = digits(2, len(text), 16)
		return value, size, true
	case c == 'u':
		value, size = digits(2, 4, 16)
	case c == 'U':
		value, size = digits(2, 8, 16)
	case strings.IndexByte("abeEfnrtv", c) >= 0:
		value, size = rune("\a\b\x1b\x1b\f\n\r\t\v"[strings.IndexByte("abeEfnrtv", c)]), 2
	default:
		value, size = utf8.DecodeRuneInString(text[1:])
		size++
	}
	return value, size, false
}

// CharValue returns the value of a character constant.
func CharValue(text string, signed bool) int64 {
	if Prefix(text) != "" {
		units := append([]uint32{0}, Unquote(nil, text, 4)...)
		return int64(units[len(units)-1])
	}
	units := Unquote(nil, text, 1)
	if len(units) == 1 && signed {
		return int64(int8(units[0]))
	}
	var value int32
	for _, unit := range units {
		value = value<<8 | int32(uint8(unit))
	}
	return int64(value)
}
