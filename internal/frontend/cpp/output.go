package cpp

import (
	"crypto/sha256"
	"sort"
)

// An Output is a preprocessed file.
type Output struct {
	Tokens  []Token
	Sources []*Source         // the main file is first
	Sum     [sha256.Size]byte // of the main file
	Reads   []Read
	Weak    []Sym // the names in #pragma weak
	// Assertions holds the conditions of assertion macros, each split at &&, by the
	// token that stands where the macro was used. They are not part of Tokens.
	Assertions map[int][][]Token

	// Missing lists the headers that were not found, each once. The run went on without them.
	Missing []Missing

	packs []packing
}

// A Missing is a header that was not found, and where it was first included.
type Missing struct {
	Name, Path string
	Line       int32 // 0 for the command line
}

// Remove takes out the tokens that are marked.
func (o *Output) Remove(marked []bool) {
	moved, kept := make([]int, len(o.Tokens)+1), o.Tokens[:0]
	for i, tok := range o.Tokens {
		if !marked[i] {
			kept = append(kept, tok)
		}
		moved[i+1] = len(kept)
	}
	assertions := map[int][][]Token{}
	for i, conditions := range o.Assertions {
		if i < len(marked) && !marked[i] {
			assertions[moved[i]] = conditions
		}
	}
	for i := range o.packs {
		o.packs[i].from = moved[min(o.packs[i].from, len(marked))]
	}
	o.Tokens, o.Assertions = kept, assertions
}

// A Read is a lookup that the output depends on.
type Read struct {
	Lookup
	Found
	Opened bool              // the file was included, not only looked for
	Sum    [sha256.Size]byte // of the bytes that were included
}

// A Source is a file that took part in a run.
type Source struct {
	Path   string
	System bool

	dir   string
	file  *file
	marks []lineMark
}

// A lineMark is the effect of a #line on the tokens from at on.
type lineMark struct {
	at    int32
	shift int32
	name  string // as written
	path  string // the file of the project that it names, if any
}

func (s *Source) mark(at int32) lineMark {
	if i := sort.Search(len(s.marks), func(i int) bool { return s.marks[i].at > at }); i > 0 {
		return s.marks[i-1]
	}
	return lineMark{}
}

type packing struct {
	from  int
	align int64
}

// PackAt returns the alignment that #pragma pack allows at token i, or 0 for any.
func (o *Output) PackAt(i int) int64 {
	if n := sort.Search(len(o.packs), func(n int) bool { return o.packs[n].from > i }); n > 0 {
		return o.packs[n-1].align
	}
	return 0
}

// Position returns where token i was written, or where the macro that made it was used.
func (o *Output) Position(i int) (path string, line, col int32) {
	tok := o.Tokens[i]
	source := o.Sources[tok.File]
	place := source.file.places[tok.At]
	if mark := source.mark(tok.At); mark.path != "" && mark.path != source.Path {
		return mark.path, max(place.line+mark.shift, 1), place.col
	}
	return source.Path, place.line, place.col
}

// InSystem reports whether token i stands in a system header.
func (o *Output) InSystem(i int) bool { return o.Sources[o.Tokens[i].File].System }

// Release gives the memory of Tokens to a later run. The output must not be used again.
func (o *Output) Release() {
	toks := o.Tokens
	o.Tokens = nil
	outputPool.Put(&toks)
}
