package summaries

import (
	"embed"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/pelletier/go-toml/v2"

	"github.com/saturnish/saturnish/internal/link"
)

//go:embed models/*.toml
var modelFiles embed.FS

const standardModels = "libc"

// A Library holds the models of functions whose bodies are not analysed. It is safe for concurrent use.
type Library struct {
	standard map[string]string // a function that the program defines is not the standard one
	chosen   map[string]string // presets and the user's own, which stand in for a body too
	parsed   sync.Map          // from description to *Summary
}

// NewLibrary returns the models of libc and POSIX, of the named presets, and the
// given ones, which map a function's name to a description such as "allocates; may fail".
// Later ones replace earlier ones.
func NewLibrary(presets []string, models map[string]string) (*Library, error) {
	standard, err := readModels(standardModels)
	if err != nil {
		return nil, err
	}
	l := &Library{standard: standard, chosen: map[string]string{}}
	for _, name := range presets {
		preset, err := readModels(name)
		if err != nil {
			return nil, err
		}
		maps.Copy(l.chosen, preset)
	}
	for _, name := range slices.Sorted(maps.Keys(models)) {
		if err := CheckModel(models[name]); err != nil {
			return nil, fmt.Errorf("model of %s: %w", name, err)
		}
		l.chosen[name] = models[name]
	}
	return l, nil
}

func readModels(name string) (map[string]string, error) {
	data, err := modelFiles.ReadFile("models/" + name + ".toml")
	if err != nil {
		return nil, fmt.Errorf("unknown preset %q; there is %s", name, strings.Join(presetNames(), ", "))
	}
	var file struct{ Models map[string]string }
	if err := toml.Unmarshal(data, &file); err != nil {
		return nil, fmt.Errorf("preset %s: %w", name, err)
	}
	return file.Models, nil
}

func presetNames() []string {
	entries, _ := modelFiles.ReadDir("models") // embedded, so it is there
	var names []string
	for _, e := range entries {
		if name := strings.TrimSuffix(e.Name(), ".toml"); name != standardModels {
			names = append(names, name)
		}
	}
	return names
}

// Model returns the model of f and its description, or nil if its body or declaration is to be used.
func (l *Library) Model(f *link.Symbol) (*Summary, string) {
	description, ok := l.chosen[f.Name()]
	if !ok && (!f.HasBody() || f.System) {
		description, ok = l.standard[f.Name()]
	}
	if !ok {
		return nil, ""
	}
	s, ok := l.parsed.Load(description)
	if !ok {
		m, err := parseModel(description)
		if err != nil {
			panic(fmt.Sprintf("built-in model of %s: %v", f.Name(), err))
		}
		s, _ = l.parsed.LoadOrStore(description, &Summary{model: m})
	}
	return s.(*Summary), description
}

// String lists the models that are not the standard ones.
func (l *Library) String() string { return fmt.Sprintf("%q", l.chosen) }
