package summaries

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"sync"
)

const memoryFamily = "memory"

// A model is a library function's behaviour, as a list of clauses.
type model struct {
	clauses []clause
	arity   int // the highest argument that it mentions
}

type verb uint8

const (
	allocates verb = iota
	allocatesInto
	allocatesPairInto
	reallocates
	reallocatesInto
	releases
	keeps
	adopts
	reads
	mayRead
	writes
	sets
	maySet
	copies
	fills
	zeroes
	pointsInside
	advances
	formats
	scans
	measures
	returnsArgument
	returnsInside
	returnsZero
	returnsStatus
	returnsCount
	returnsNonNegative
	returnsNonNull
	returnsStack
	returnsTwice
	mayFail
	mayFindNothing
	exits
	exitsUnlessZero
	pure
	harmless
)

// A clause is a verb with its arguments, counted from 0.
type clause struct {
	verb   verb
	args   []int
	length int // the argument that holds a length in bytes, or -1
	family string
	zeroed bool
}

// forms gives each verb's words. N is an argument's number and N... a list of them.
// The words in brackets may be left out.
var forms = [...]string{
	allocates:          "allocates[ zeroed][ as FAMILY]",
	allocatesInto:      "allocates into N[ as FAMILY]",
	allocatesPairInto:  "allocates a pair into N[ as FAMILY]",
	reallocates:        "reallocates N",
	reallocatesInto:    "reallocates into N",
	releases:           "releases N...[ as FAMILY]",
	keeps:              "keeps N...",
	adopts:             "adopts N...",
	reads:              "reads N...[ length N]",
	mayRead:            "may read N...",
	writes:             "writes N...[ length N]",
	sets:               "sets N...[ length N]",
	maySet:             "may set N...",
	copies:             "copies N to N length N",
	fills:              "fills N with N length N",
	zeroes:             "zeroes N length N",
	pointsInside:       "points N inside N",
	advances:           "advances N",
	formats:            "formats N",
	scans:              "scans N",
	measures:           "measures N",
	returnsArgument:    "returns argument N",
	returnsInside:      "returns inside N",
	returnsZero:        "returns 0",
	returnsStatus:      "returns status",
	returnsCount:       "returns count",
	returnsNonNegative: "returns nonnegative",
	returnsNonNull:     "returns nonnull",
	returnsStack:       "returns stack",
	returnsTwice:       "returns twice",
	mayFail:            "may fail",
	mayFindNothing:     "may find nothing",
	exits:              "exits",
	exitsUnlessZero:    "exits unless N is 0",
	pure:               "pure",
	harmless:           "harmless",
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

// CheckModel reports what is wrong with the description of a function, if anything.
func CheckModel(description string) error {
	_, err := parseModel(description)
	return err
}

func parseModel(description string) (*model, error) {
	m := &model{}
	for text := range strings.SplitSeq(description, ";") {
		words := strings.Fields(text)
		if len(words) == 0 {
			continue
		}
		c, err := parseClause(words)
		if err != nil {
			return nil, err
		}
		for _, arg := range append(c.args, c.length) {
			m.arity = max(m.arity, arg+1)
		}
		m.clauses = append(m.clauses, c)
	}
	if len(m.clauses) == 0 {
		return nil, errors.New(`the description is empty; "harmless" says that a function does nothing of interest`)
	}
	return m, nil
}

func parseClause(words []string) (clause, error) {
	text := strings.Join(words, " ")
	var similar []string
	for v, form := range forms {
		if !strings.HasPrefix(form, words[0]) {
			continue
		}
		if patterns[v]().MatchString(text) {
			return readClause(verb(v), words), nil
		}
		similar = append(similar, strconv.Quote(form))
	}
	if len(similar) == 0 {
		return clause{}, fmt.Errorf(`unknown clause %q; the usual ones are "allocates", "may fail", "releases N", "keeps N" and "exits"`, text)
	}
	return clause{}, fmt.Errorf("cannot read %q; expected %s, with arguments counted from 1", text, strings.Join(similar, " or "))
}

func readClause(v verb, words []string) clause {
	c := clause{verb: v, length: -1, family: memoryFamily}
	for i, word := range words[1:] {
		n, _ := strconv.Atoi(strings.TrimSuffix(word, ",")) // 0 for a word, and no argument has that number
		switch before := words[i]; {
		case before == "as":
			c.family = word
		case before == "length":
			c.length = n - 1
		case word == "zeroed":
			c.zeroed = true
		case n > 0:
			c.args = append(c.args, n-1)
		}
	}
	return c
}

func (m *model) has(v verb) bool {
	for _, c := range m.clauses {
		if c.verb == v {
			return true
		}
	}
	return false
}
