package project

import (
	"errors"
	"fmt"
	"strings"

	"github.com/saturnish/saturnish/internal/project/textfile"
)

// Response files may name one another, so both their number and size are bounded.
const (
	maxResponseFiles = 64
	maxResponseSize  = 4 << 20
)

// splitWords splits a command as the format of compile databases defines: quotes
// and backslashes work as in a shell, and nothing else is special. Shell-words
// libraries stop at ; & | ( and >, which generators leave unquoted in -D values.
func splitWords(command string) ([]string, error) {
	var (
		words  []string
		word   []byte
		inWord bool
		quote  byte
	)
	for i := 0; i < len(command); i++ {
		c := command[i]
		switch {
		case c == '\\' && quote != '\'' && i+1 < len(command) && escapes(quote, command[i+1]):
			i++
			if command[i] != '\n' {
				word, inWord = append(word, command[i]), true
			}
		case quote != 0 && c == quote:
			quote = 0
		case quote == 0 && (c == '"' || c == '\''):
			quote, inWord = c, true
		case quote == 0 && (c == ' ' || c == '\t' || c == '\n'):
			if inWord {
				words, word, inWord = append(words, string(word)), word[:0], false
			}
		default:
			word, inWord = append(word, c), true
		}
	}
	if quote != 0 {
		return nil, errors.New("a quote is not closed")
	}
	if inWord {
		words = append(words, string(word))
	}
	return words, nil
}

// escapes reports whether a backslash before c quotes it. One before a letter or
// digit is kept, because it is then the separator of a Windows path.
func escapes(quote, c byte) bool {
	if quote == '"' {
		return strings.IndexByte("\"\\$`\n", c) >= 0
	}
	letter := c|0x20 >= 'a' && c|0x20 <= 'z'
	return !letter && c != '_' && (c < '0' || c > '9')
}

// expandResponses replaces each @FILE by the words in FILE. As with gcc, one that
// does not exist stays an ordinary word.
func expandResponses(words []string, resolve func(string) string) ([]string, error) {
	var out []string
	for opened := 0; len(words) > 0; {
		word := words[0]
		words = words[1:]
		name, ok := strings.CutPrefix(word, "@")
		if !ok || !isFile(resolve(name)) {
			out = append(out, word)
			continue
		}
		if opened++; opened > maxResponseFiles {
			return nil, fmt.Errorf("response file %s: more than %d response files in one command", name, maxResponseFiles)
		}
		text, err := readText(resolve(name), maxResponseSize)
		if err != nil {
			return nil, fmt.Errorf("response file %s: %w", name, err)
		}
		inner, err := splitWords(string(text))
		if err != nil {
			return nil, fmt.Errorf("response file %s: %w", name, err)
		}
		words = append(inner, words...)
	}
	return out, nil
}

func readText(path string, limit int64) ([]byte, error) {
	data, err := textfile.Read(path, limit)
	if err != nil {
		return nil, err
	}
	return textfile.Decode(data)
}
