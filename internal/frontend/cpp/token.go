package cpp

import (
	"strings"
	"sync"
)

// A Sym is an interned spelling. That of a single ASCII character is the character,
// so tok.Sym == '(' is a test for a parenthesis. Other values vary from run to run.
type Sym uint32

const chunkSize = 1 << 12

// spellings only grows, and a chunk never moves, so String needs no lock.
var spellings struct {
	sync.RWMutex
	index  map[string]Sym
	chunks [1 << 16]*[chunkSize]string
}

// Intern returns the Sym for a spelling.
func Intern(s string) Sym {
	if len(s) == 1 && s[0] < 128 {
		return Sym(s[0])
	}
	spellings.RLock()
	sym, ok := spellings.index[s]
	spellings.RUnlock()
	if ok {
		return sym
	}
	spellings.Lock()
	defer spellings.Unlock()
	if sym, ok := spellings.index[s]; ok {
		return sym
	}
	if spellings.index == nil {
		spellings.index = map[string]Sym{}
	}
	sym = Sym(128 + len(spellings.index))
	if spellings.chunks[sym/chunkSize] == nil {
		spellings.chunks[sym/chunkSize] = new([chunkSize]string)
	}
	s = strings.Clone(s) // a slice would keep its whole file in memory
	spellings.chunks[sym/chunkSize][sym%chunkSize] = s
	spellings.index[s] = sym
	return sym
}

func (s Sym) String() string {
	if s < 128 {
		return ascii[s : s+1]
	}
	return spellings.chunks[s/chunkSize][s%chunkSize]
}

var ascii = func() string {
	b := make([]byte, 128)
	for i := range b {
		b[i] = byte(i)
	}
	return string(b)
}()

// Kind is the lexical class of a token.
type Kind uint8

// The kinds of token. Keywords are identifiers.
const (
	EOF Kind = iota
	Ident
	Number
	Char
	String
	Punct
	Other // a stray character, or a quote that is not closed

	headerName // <stdio.h> after #include
	parameter  // in a macro's body; At is its number
	question   // in #if: __has_attribute(x) or the like, not yet answered
)

type flags uint8

const (
	spaced    flags = 1 << iota // white space precedes it
	lineStart                   // first on its logical line
	fromBody                    // a macro's body supplied it
	painted                     // names a macro that was being expanded, so it never expands
)

// A Token is a preprocessing token, with the source it stands for: the tokens At to
// End of one file. For a token that the programmer wrote, also in the argument of a
// macro, that is the token itself. For one from a macro's body it is the innermost
// use of a macro that the programmer wrote.
type Token struct {
	Sym     Sym
	Kind    Kind
	flags   flags
	File    uint16 // indexes Output.Sources
	At, End int32
}

// InMacro reports whether the token came from the body of a macro.
func (t Token) InMacro() bool { return t.flags&fromBody != 0 }

// Assert and Assume are what the assert of a system header expands to a call of,
// without and with NDEBUG. The argument of Assume was never compiled, and may be
// wrong or have side effects.
const (
	Assert = "__saturnish_assert"
	Assume = "__saturnish_assume"
)

// Operators of more than one character.
var (
	Ellipsis = Intern("...")
	Arrow    = Intern("->")
	paste    = Intern("##")
)
