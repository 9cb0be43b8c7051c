package summaries

import (
	"reflect"
	"strings"
	"testing"
)

func TestEveryBuiltInModelParses(t *testing.T) {
	for _, file := range append(presetNames(), standardModels) {
		models, err := readModels(file)
		if err != nil || len(models) == 0 {
			t.Errorf("%s: %d models, %v", file, len(models), err)
		}
		for name, description := range models {
			if err := CheckModel(description); err != nil {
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
			if m, err := parseModel(text); err != nil || m.clauses[0].verb != verb(v) {
				t.Errorf("%q: %+v, %v", text, m, err)
			}
		}
	}
}

func TestClausesKeepTheirArguments(t *testing.T) {
	got, err := parseModel(" allocates  zeroed as lock;; reads 1, 3 length 12;\n copies 2 to 1 length 3; exits unless 4 is 0;")
	want := &model{arity: 12, clauses: []clause{
		{verb: allocates, length: -1, family: "lock", zeroed: true},
		{verb: reads, args: []int{0, 2}, length: 11, family: memoryFamily},
		{verb: copies, args: []int{1, 0}, length: 2, family: memoryFamily},
		{verb: exitsUnlessZero, args: []int{3}, length: -1, family: memoryFamily},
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
		if err := CheckModel(description); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", description, err, want)
		}
	}
}

func TestALibraryNamesWhatIsWrong(t *testing.T) {
	if _, err := NewLibrary(nil, map[string]string{"get": "allocates", "put": "frees 1"}); err == nil || !strings.HasPrefix(err.Error(), "model of put: ") {
		t.Errorf("a bad model gave %v", err)
	}
	if _, err := NewLibrary([]string{"linus"}, nil); err == nil || !strings.Contains(err.Error(), `unknown preset "linus"`) || !strings.Contains(err.Error(), "linux") {
		t.Errorf("a bad preset gave %v", err)
	}
}
