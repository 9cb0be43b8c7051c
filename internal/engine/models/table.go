package models

import (
	"bytes"
	"embed"
	"fmt"
	"path"
	"slices"
	"strings"
	"sync"

	"github.com/pelletier/go-toml/v2"
)

//go:embed tables/*.toml presets/*.toml
var files embed.FS

// A Table holds the models of one library.
type Table struct {
	// Headers lists the ends of the paths of the library's headers, with the wildcards of path.Match.
	Headers []string
	// System is set for the C library. Its models hold wherever a function is declared, and its headers are the system's.
	System bool
	// ReplacesBodies is set for a library that is compiled with the program, and whose code would mislead.
	ReplacesBodies bool `toml:"replaces_bodies"`
	// Models maps the name of a function to its description.
	Models map[string]string
	// Variables does the same for the library's pointers to functions.
	Variables map[string]string
	// Conventions describe the other functions of the headers. The first that fits applies.
	Conventions []Convention
}

// A Convention describes functions by the form of their names and by their types.
type Convention struct {
	Names  []string // with the wildcards of path.Match
	Result Result   // if it is set, the function must have such a result
	Last   string   // if it is set, the type of the last parameter, such as "struct error **"
	// Model is the description. If it is empty, the functions are unknown code.
	Model string
}

// A Result is a kind of result type.
type Result string

// The kinds. None is a pointer to const, which the caller never owns.
const (
	String  Result = "string"  // a pointer to characters
	Strings Result = "strings" // a pointer to such pointers
	Object  Result = "object"  // a pointer to a struct
)

// A Declaration is what selects a function's model.
type Declaration struct {
	Name     string
	Header   string // the file of its body if it has one, or else of its declaration
	InSystem bool
	HasBody  bool
	Variable bool // it is a pointer to a function, and the project does not define it
	Result   Result
	Last     string // the type of the last parameter
}

// builtin returns the tables that are always in force, in the order of their names.
var builtin = sync.OnceValue(func() (tables []*Table) {
	for _, name := range namesIn("tables") {
		table, err := read("tables", name)
		if err != nil {
			panic(err) // they are embedded, and tested
		}
		tables = append(tables, table)
	}
	return tables
})

// Describe returns the description that the built-in tables have for a function, or "".
func Describe(d Declaration) string {
	for _, table := range builtin() {
		if description, ok := table.describe(d); ok {
			return description
		}
	}
	return ""
}

func (t *Table) describe(d Declaration) (description string, ok bool) {
	if d.Variable {
		description, ok = t.Variables[d.Name]
		return description, ok && t.owns(d.Header)
	}
	description, ok = t.Models[d.Name]
	switch {
	case ok && (t.ReplacesBodies || t.System && (!d.HasBody || d.InSystem)):
		return description, true
	case !ok && d.HasBody || t.System && !d.InSystem || !t.owns(d.Header):
		return "", false
	case ok:
		return description, true
	}
	for _, c := range t.Conventions {
		if (c.Result == "" || c.Result == d.Result) && (c.Last == "" || c.Last == d.Last) && matchesAny(c.Names, d.Name) {
			return c.Model, true
		}
	}
	return "", false
}

// owns reports whether a header is the library's. One of the C library's must stand right in an
// include directory, or in its part for one architecture: other libraries have a time.h too.
func (t *Table) owns(header string) bool {
	for end := len(header); end > 0; {
		end = strings.LastIndexByte(header[:end], '/')
		dir := path.Base(header[:end+1])
		if (!t.System || dir == "include" || strings.Contains(dir, "-linux-")) && matchesAny(t.Headers, header[end+1:]) {
			return true
		}
	}
	return false
}

func matchesAny(patterns []string, name string) bool {
	return slices.ContainsFunc(patterns, func(pattern string) bool {
		matches, _ := path.Match(pattern, name) // a test checks the patterns
		return matches
	})
}

// Preset returns the models of a preset, by the names of their functions.
func Preset(name string) (map[string]string, error) {
	if i := slices.Index(namesIn("tables"), name); i >= 0 { // named as a preset, it stands in for bodies too
		return builtin()[i].Models, nil
	}
	if !slices.Contains(namesIn("presets"), name) {
		return nil, fmt.Errorf("unknown preset %q; there is %s", name, strings.Join(namesIn("presets"), ", "))
	}
	table, err := read("presets", name)
	if err != nil {
		return nil, err
	}
	return table.Models, nil
}

func read(dir, name string) (*Table, error) {
	data, err := files.ReadFile(dir + "/" + name + ".toml")
	table := new(Table)
	if err == nil {
		err = toml.NewDecoder(bytes.NewReader(data)).DisallowUnknownFields().Decode(table)
	}
	if err != nil {
		return nil, fmt.Errorf("table %s: %w", name, err)
	}
	return table, nil
}

func namesIn(dir string) (names []string) {
	entries, _ := files.ReadDir(dir) // embedded, so it is there
	for _, e := range entries {
		names = append(names, strings.TrimSuffix(e.Name(), ".toml"))
	}
	return names
}
