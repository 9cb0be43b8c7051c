package models

import (
	"reflect"
	"strings"
	"testing"
)

func TestEveryBuiltInModelParses(t *testing.T) {
	for _, file := range append(presetNames(), Standard) {
		models, err := Table(file)
		if err != nil || len(models) == 0 {
			t.Errorf("%s: %d models, %v", file, len(models), err)
		}
		for name, description := range models {
			if _, err := Parse(description); err != nil {
				t.Errorf("%s: %s: %v", file, name, err)
			}
		}
	}
}

func TestEveryFormIsReadAsItsOwnVerb(t *testing.T) {
	example := strings.NewReplacer("[", "", "]", "", "N...", "1, 2 3", "N", "1", "FAMILY", "lock")
	for v, form := range forms {
		shortest, _, _ := strings.Cut(form, "[")
		for _, text := range []string{example.Replace(form), example.Replace(shortest)} {
			if m, err := Parse(text); err != nil || m.Clauses[0].Verb != Verb(v) {
				t.Errorf("%q: %+v, %v", text, m, err)
			}
		}
	}
}

func TestClausesKeepTheirArguments(t *testing.T) {
	got, err := Parse(" allocates  zeroed as lock;; reads 1, 3 length 12;\n copies 2 to 1 length 3; exits unless 4 is 0;")
	want := &Model{Arity: 12, Clauses: []Clause{
		{Verb: Allocates, Length: -1, Family: "lock", Zeroed: true},
		{Verb: Reads, Args: []int{0, 2}, Length: 11, Family: Memory},
		{Verb: Copies, Args: []int{1, 0}, Length: 2, Family: Memory},
		{Verb: ExitsUnlessZero, Args: []int{3}, Length: -1, Family: Memory},
	}}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v\nwant %+v", got, err, want)
	}
}

func TestErrorsOfTheModelLanguage(t *testing.T) {
	for description, want := range map[string]string{
		"":                    "the description is empty",
		" ; ":                 "the description is empty",
		"frees 1":             `unknown clause "frees 1"`,
		"allocates; Exits":    `unknown clause "Exits"`,
		"releases":            `cannot read "releases"; expected "releases N...[ as FAMILY]"`,
		"releases 0":          "counted from 1",
		"releases -1":         `cannot read "releases -1"`,
		"releases 100":        `cannot read "releases 100"`,
		"reallocates 1 2":     `expected "reallocates N" or "reallocates into N"`,
		"allocates as FILE":   `cannot read "allocates as FILE"`,
		"allocates, may fail": `unknown clause "allocates, may fail"`,
		"alloc":               `expected "allocates[ zeroed][ as FAMILY]"`,
		"copies 1 to 2":       `expected "copies N to N length N"`,
	} {
		if _, err := Parse(description); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", description, err, want)
		}
	}
}
