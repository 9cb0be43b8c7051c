package models

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// forms gives each verb's words. N is an argument's number and N... a list of them.
// The words in brackets may be left out.
var forms = [...]string{
	Allocates:           "allocates[ zeroed][ with member NAME][ as FAMILY]",
	AllocatesInto:       "allocates into N[ as FAMILY]",
	AllocatesPairInto:   "allocates a pair into N[ as FAMILY]",
	Reallocates:         "reallocates N",
	ReallocatesInto:     "reallocates into N",
	Releases:            "releases N...[ as FAMILY]",
	Destroys:            "destroys N...[ as FAMILY]",
	Initialises:         "initialises member NAME of N[ as FAMILY]",
	CleansUp:            "cleans up member NAME of N[ as FAMILY]",
	SetsError:           "sets an error in N[ as FAMILY]",
	Clears:              "clears N[ as FAMILY]",
	Keeps:               "keeps N...",
	KeepsOnFailure:      "keeps N... on failure",
	KeepsWithDestructor: "keeps N with destructor N",
	KeepsNothing:        "keeps nothing",
	Wraps:               "wraps N",
	Remembers:           "remembers N...",
	TakesReference:      "takes a reference to N",
	DropsReference:      "drops a reference to N",
	Borrows:             "borrows",
	Adopts:              "adopts N...",
	Reads:               "reads N...[ length N[ times N]]",
	MayRead:             "may read N...",
	Writes:              "writes N...[ length N]",
	Sets:                "sets N...[ length N[ times N]]",
	MaySet:              "may set N...",
	SetsThrough:         "sets through N",
	Updates:             "updates N but for member NAME",
	Copies:              "copies N to N length N",
	Fills:               "fills N with N length N",
	Zeroes:              "zeroes N length N",
	PointsInside:        "points N inside N",
	Advances:            "advances N",
	Formats:             "formats N",
	Scans:               "scans N",
	Measures:            "measures N",
	Sized:               "size N[ times N]",
	Spans:               "spans N... length N[ times N]",
	CopiesString:        "copies string N to N[ length N]",
	AppendsString:       "appends string N to N[ length N]",
	DuplicatesString:    "duplicates string N",
	Prints:              "prints N to N",
	ReturnsAtMost:       "returns at most N",
	Compares:            "compares N with N[ length N]",
	ReturnsArgument:     "returns argument N",
	ReturnsInside:       "returns inside N",
	LooksUp:             "looks up",
	Starts:              "starts N with N",
	CallsBack:           "calls back",
	Outdates:            "outdates NAME",
	ReturnsMember:       "returns member NAME of N",
	ReturnsOne:          "returns 1",
	ReturnsPositive:     "returns positive",
	ReturnsBorrowed:     "returns borrowed",
	ReturnsZero:         "returns 0",
	ReturnsStatus:       "returns status",
	ReturnsCount:        "returns count",
	ReturnsNonNegative:  "returns nonnegative",
	ReturnsNonNull:      "returns nonnull",
	ReturnsStack:        "returns stack",
	ReturnsTwice:        "returns twice",
	MayFail:             "may fail[ with VALUE]",
	MayFindNothing:      "may find nothing",
	Exits:               "exits",
	ExitsUnlessZero:     "exits unless N is 0",
	Pure:                "pure",
	Harmless:            "harmless",
}

// patterns compiles a form on first use, since most runs meet few verbs.
var patterns = func() (patterns [len(forms)]func() *regexp.Regexp) {
	const number = `[1-9][0-9]?`
	toPattern := strings.NewReplacer(
		"[", "(?:", "]", ")?", "NAME", `[A-Za-z_]\w*`, "VALUE", `(?:-?[0-9]{1,9}|nonzero|negative)`,
		"N...", number+"(?:,? "+number+")*", "N", number, "FAMILY", `[a-z][a-z_]*`)
	for v, form := range forms {
		patterns[v] = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile("^" + toPattern.Replace(form) + "$") })
	}
	return patterns
}()

// fromEnd matches an argument that is counted from the end, or else a family or member called "last".
var fromEnd = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(\bas|\bmember)?\s+last(-[1-9])?\b`) })

// maxArguments is the highest number that an argument can have.
const maxArguments = 99

// Number replaces "last", "last-1" and so on by their numbers in a function with that many parameters.
// It returns "" if the function has no such parameter.
func Number(description string, params int) string {
	if !strings.Contains(description, "last") {
		return description
	}
	fits := true
	numbered := fromEnd().ReplaceAllStringFunc(description, func(text string) string {
		parts := fromEnd().FindStringSubmatch(text)
		if parts[1] != "" {
			return text
		}
		back, _ := strconv.Atoi(parts[2]) // 0 if there is no number
		fits = fits && params+back >= 1 && params+back <= maxArguments
		return " " + strconv.Itoa(params+back)
	})
	if !fits {
		return ""
	}
	return numbered
}

// Check reports what is wrong with a description, whatever function it is for.
func Check(description string) error {
	_, err := Parse(Number(description, maxArguments))
	return err
}

// Parse reads a description such as "allocates; may fail". Its arguments must be numbers: see [Number].
func Parse(description string) (*Model, error) {
	m := &Model{}
	for text := range strings.SplitSeq(description, ";") {
		words := strings.Fields(text)
		if len(words) == 0 {
			continue
		}
		c, err := m.parseConditional(words)
		if err != nil {
			return nil, err
		}
		for _, arg := range append(c.Args, c.Length, c.Times) {
			m.Arity = max(m.Arity, arg+1)
		}
		m.Clauses = append(m.Clauses, c)
	}
	if len(m.Clauses) == 0 {
		return nil, errors.New(`the description is empty; "harmless" says that a function does nothing of interest`)
	}
	return m, nil
}

// condition matches the end of a clause such as "allocates if 2 is 0".
var condition = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^(.*) (if|unless) ([1-9][0-9]?) (is|is known to be|has) (-?[0-9]{1,18}|0x[0-9a-fA-F]{1,15})$`)
})

// maxTests bounds the cases of a model, which double with each test.
const maxTests = 3

// parseConditional reads a clause, and adds to the model the test that it depends on, if any.
func (m *Model) parseConditional(words []string) (Clause, error) {
	c, err := parseClause(words)
	if err == nil {
		return c, nil
	}
	parts := condition().FindStringSubmatch(strings.Join(words, " "))
	if parts == nil {
		return c, err
	}
	if c, err = parseClause(strings.Fields(parts[1])); err != nil {
		return c, err
	}
	arg, _ := strconv.Atoi(parts[3]) // the pattern has checked it
	value, err := strconv.ParseInt(parts[5], 0, 64)
	if err != nil {
		return c, fmt.Errorf("cannot read the number %s", parts[5])
	}
	test := Test{Arg: arg - 1, Value: value, Flag: parts[4] == "has", Known: parts[4] == "is known to be"}
	if !slices.Contains(m.Tests, test) {
		m.Tests, m.Arity = append(m.Tests, test), max(m.Arity, arg)
	}
	if len(m.Tests) > maxTests {
		return c, fmt.Errorf("a description can have only %d different conditions", maxTests)
	}
	if bit := uint8(1) << slices.Index(m.Tests, test); parts[2] == "if" {
		c.If = bit
	} else {
		c.Unless = bit
	}
	return c, nil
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
	c := Clause{Verb: v, Length: -1, Times: -1, Family: Memory}
	for i, word := range words[1:] {
		n, _ := strconv.Atoi(strings.TrimSuffix(word, ",")) // 0 for a word, and no argument has that number
		switch before := words[i]; {
		case before == "as":
			c.Family = word
		case before == "length" || before == "size" || before == "most":
			c.Length = n - 1
		case before == "times":
			c.Times = n - 1
		case before == "member":
			c.Member = word
		case v == Outdates:
			c.Function = word
		case before == "with" && v == MayFail:
			c.Failure = word
		case v == ReturnsOne:
		case word == "zeroed":
			c.Zeroed = true
		case n > 0:
			c.Args = append(c.Args, n-1)
		}
	}
	return c
}
