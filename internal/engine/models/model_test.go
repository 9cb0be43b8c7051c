package models

import (
	"maps"
	"path"
	"reflect"
	"slices"
	"strings"
	"testing"
)

func TestEveryBuiltInModelParses(t *testing.T) {
	for _, dir := range []string{"tables", "presets"} {
		if len(namesIn(dir)) == 0 {
			t.Errorf("no %s", dir)
		}
		for _, file := range namesIn(dir) {
			table, err := read(dir, file)
			if err != nil {
				t.Fatal(err)
			}
			descriptions, patterns := slices.Collect(maps.Values(table.Models)), table.Headers
			descriptions = slices.AppendSeq(descriptions, maps.Values(table.Variables))
			for _, c := range table.Conventions {
				if patterns = append(patterns, c.Names...); c.Model != "" {
					descriptions = append(descriptions, c.Model)
				}
			}
			for _, description := range descriptions {
				if err := Check(description); err != nil {
					t.Errorf("%s: %v", file, err)
				}
			}
			for _, pattern := range patterns {
				if _, err := path.Match(pattern, ""); err != nil {
					t.Errorf("%s: %s: %v", file, pattern, err)
				}
			}
		}
	}
}

func TestALibraryIsKnownByItsHeaders(t *testing.T) {
	for _, c := range []struct {
		Declaration
		want string
	}{
		{Declaration{Name: "EVP_MAC_CTX_new", Header: "vendor/openssl/evp.h", Result: Object}, "allocates as openssl; may fail; borrows"},
		{Declaration{Name: "EVP_MAC_CTX_new", Header: "src/evp.h", Result: Object}, ""},
		{Declaration{Name: "EVP_MAC_CTX_new", Header: "/usr/include/openssl/evp.h"}, "borrows"},
		{Declaration{Name: "json_object_get", Header: "/usr/include/json-c/json_object.h"}, "takes a reference to 1; returns argument 1"},
		{Declaration{Name: "json_object_get", Header: "jansson.h"}, "may read 1; returns borrowed; harmless"},
		{Declaration{Name: "json_object_get", Header: "src/value.c", HasBody: true}, ""},
		{Declaration{Name: "uname", Header: "/usr/include/x86_64-linux-gnu/sys/utsname.h", InSystem: true}, "borrows"},
		{Declaration{Name: "timer_add", Header: "/usr/include/other/time.h", InSystem: true}, ""},
		{Declaration{Name: "timer_add", Header: "include/time.h"}, ""},
		{Declaration{Name: "xmlFree", Header: "libxml/globals.h", Variable: true}, "releases 1"},
		{Declaration{Name: "xmlFree", Header: "src/hooks.h", Variable: true}, ""},
		{Declaration{Name: "free", Header: "/usr/include/stdlib.h", InSystem: true, Variable: true}, ""},
	} {
		if got := Describe(c.Declaration); got != c.want {
			t.Errorf("%+v: got %q, want %q", c.Declaration, got, c.want)
		}
	}
}

func TestACaseHasTheClausesWhoseConditionsHold(t *testing.T) {
	m, err := Parse("allocates if 2 is 0; writes 2 unless 2 is 0; may fail unless 3 has 0x10; exits unless 1 is 0")
	if want := []Test{{Arg: 1}, {Arg: 2, Value: 16, Flag: true}}; err != nil || !slices.Equal(m.Tests, want) || m.Arity != 3 {
		t.Fatalf("%+v, %v", m, err)
	}
	for holding, want := range [][]Verb{{Writes, MayFail}, {Allocates, MayFail}, {Writes}, {Allocates}} {
		var got []Verb
		for _, c := range m.Case(uint8(holding)).Clauses {
			got = append(got, c.Verb)
		}
		if !slices.Equal(got, append(want, ExitsUnlessZero)) {
			t.Errorf("case %d: %v", holding, got)
		}
	}
}

func TestArgumentsAreCountedFromTheEnd(t *testing.T) {
	for description, want := range map[string]string{
		"reads last-1, last; may fail unless last-2 has 1": "reads 2, 3; may fail unless 1 has 1",
		"initialises member last of last as last":          "initialises member last of 3 as last",
		"allocates with member last_line":                  "allocates with member last_line",
		"reads last-3":                                     "",
	} {
		if got := Number(description, 3); got != want {
			t.Errorf("%q: got %q, want %q", description, got, want)
		}
	}
}

func TestEveryFormIsReadAsItsOwnVerb(t *testing.T) {
	example := strings.NewReplacer("[", "", "]", "", "NAME", "state", "VALUE", "-1", "N...", "1, 2 3", "N", "1", "FAMILY", "lock")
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
		{Verb: Allocates, Length: -1, Times: -1, Family: "lock", Zeroed: true},
		{Verb: Reads, Args: []int{0, 2}, Length: 11, Times: -1, Family: Memory},
		{Verb: Copies, Args: []int{1, 0}, Length: 2, Times: -1, Family: Memory},
		{Verb: ExitsUnlessZero, Args: []int{3}, Length: -1, Times: -1, Family: Memory},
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
		"alloc":               `expected "allocates[ zeroed][ with member NAME][ as FAMILY]"`,
		"pure if 1 is 0; pure if 1 is 1; pure if 1 is 2; pure if 1 is 3": "only 3 different conditions",
		"copies 1 to 2": `expected "copies N to N length N"`,
	} {
		if _, err := Parse(description); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", description, err, want)
		}
	}
}
