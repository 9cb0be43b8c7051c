// Package models holds what saturnish knows of functions whose bodies it does not
// read: the language that describes them, and the built-in tables in that language.
// Package summaries applies a model to a call.
package models

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"sync"
)

// Memory is the family of what malloc returns, and the default one.
const Memory = "memory"

// A Model is a library function's behaviour, as a list of clauses.
type Model struct {
	Clauses []Clause
	Arity   int // the highest argument that it mentions
}

// A Verb is one thing that a function does. docs/models.md explains each.
type Verb uint8

// The verbs; forms has their words.
const (
	Allocates Verb = iota
	AllocatesInto
	AllocatesPairInto
	Reallocates
	ReallocatesInto
	Releases
	Keeps
	Adopts
	Reads
	MayRead
	Writes
	Sets
	MaySet
	Copies
	Fills
	Zeroes
	PointsInside
	Advances
	Formats
	Scans
	Measures
	Compares
	ReturnsArgument
	ReturnsInside
	ReturnsZero
	ReturnsStatus
	ReturnsCount
	ReturnsNonNegative
	ReturnsNonNull
	ReturnsStack
	ReturnsTwice
	MayFail
	MayFindNothing
	Exits
	ExitsUnlessZero
	Pure
	Harmless
)

// A Clause is a verb with its arguments, counted from 0.
type Clause struct {
	Verb   Verb
	Args   []int
	Length int // the argument that holds a length in bytes, or -1
	Family string
	Zeroed bool
}

// forms gives each verb's words. N is an argument's number and N... a list of them.
// The words in brackets may be left out.
var forms = [...]string{
	Allocates:          "allocates[ zeroed][ as FAMILY]",
	AllocatesInto:      "allocates into N[ as FAMILY]",
	AllocatesPairInto:  "allocates a pair into N[ as FAMILY]",
	Reallocates:        "reallocates N",
	ReallocatesInto:    "reallocates into N",
	Releases:           "releases N...[ as FAMILY]",
	Keeps:              "keeps N...",
	Adopts:             "adopts N...",
	Reads:              "reads N...[ length N]",
	MayRead:            "may read N...",
	Writes:             "writes N...[ length N]",
	Sets:               "sets N...[ length N]",
	MaySet:             "may set N...",
	Copies:             "copies N to N length N",
	Fills:              "fills N with N length N",
	Zeroes:             "zeroes N length N",
	PointsInside:       "points N inside N",
	Advances:           "advances N",
	Formats:            "formats N",
	Scans:              "scans N",
	Measures:           "measures N",
	Compares:           "compares N with N[ length N]",
	ReturnsArgument:    "returns argument N",
	ReturnsInside:      "returns inside N",
	ReturnsZero:        "returns 0",
	ReturnsStatus:      "returns status",
	ReturnsCount:       "returns count",
	ReturnsNonNegative: "returns nonnegative",
	ReturnsNonNull:     "returns nonnull",
	ReturnsStack:       "returns stack",
	ReturnsTwice:       "returns twice",
	MayFail:            "may fail",
	MayFindNothing:     "may find nothing",
	Exits:              "exits",
	ExitsUnlessZero:    "exits unless N is 0",
	Pure:               "pure",
	Harmless:           "harmless",
}

// patterns compiles a form on first use, since most runs meet few verbs.
var patterns = func() (patterns [len(forms)]func() *regexp.Regexp) {
	const number = `[1-9][0-9]?`
	toPattern := strings.NewReplacer(
		"[", "(?:", "]", ")?", "N...", number+"(?:,? "+number+")*", "N", number, "FAMILY", `[a-z][a-z_]*`)
	for v, form := range forms {
		patterns[v] = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile("^" + toPattern.Replace(form) + "$") })
	}
	return patterns
}()

// Parse reads a description such as "allocates; may fail".
func Parse(description string) (*Model, error) {
	m := &Model{}
	for text := range strings.SplitSeq(description, ";") {
		words := strings.Fields(text)
		if len(words) == 0 {
			continue
		}
		c, err := parseClause(words)
		if err != nil {
			return nil, err
		}
		for _, arg := range append(c.Args, c.Length) {
			m.Arity = max(m.Arity, arg+1)
		}
		m.Clauses = append(m.Clauses, c)
	}
	if len(m.Clauses) == 0 {
		return nil, errors.New(`the description is empty; "harmless" says that a function does nothing of interest`)
	}
	return m, nil
}

func parseClause(words []string) (Clause, error) {
	text := strings.Join(words, " ")
	var similar []string
	for v, form := range forms {
		if !strings.HasPrefix(form, words[0]) {
			continue
		}
		if patterns[v]().MatchString(text) {
			return readClause(Verb(v), words), nil
		}
		similar = append(similar, strconv.Quote(form))
	}
	if len(similar) == 0 {
		return Clause{}, fmt.Errorf(`unknown clause %q; the usual ones are "allocates", "may fail", "releases N", "keeps N" and "exits"`, text)
	}
	return Clause{}, fmt.Errorf("cannot read %q; expected %s, with arguments counted from 1", text, strings.Join(similar, " or "))
}

func readClause(v Verb, words []string) Clause {
	c := Clause{Verb: v, Length: -1, Family: Memory}
	for i, word := range words[1:] {
		n, _ := strconv.Atoi(strings.TrimSuffix(word, ",")) // 0 for a word, and no argument has that number
		switch before := words[i]; {
		case before == "as":
			c.Family = word
		case before == "length":
			c.Length = n - 1
		case word == "zeroed":
			c.Zeroed = true
		case n > 0:
			c.Args = append(c.Args, n-1)
		}
	}
	return c
}

// Has reports whether some clause has the verb.
func (m *Model) Has(v Verb) bool {
	for _, c := range m.Clauses {
		if c.Verb == v {
			return true
		}
	}
	return false
}
