package summaries

import (
	"fmt"
	"maps"
	"slices"
	"sync"

	"github.com/saturnish/saturnish/internal/engine/models"
	"github.com/saturnish/saturnish/internal/link"
)

// A Library holds the models of functions whose bodies are not analysed. It is safe for concurrent use.
type Library struct {
	standard map[string]string // a function that the program defines is not the standard one
	chosen   map[string]string // presets and the user's own, which stand in for a body too
	parsed   sync.Map          // from description to *Summary
}

// NewLibrary returns the models of libc and POSIX, of the named presets, and the
// given ones, which map a function's name to a description such as "allocates; may fail".
// Later ones replace earlier ones.
func NewLibrary(presets []string, own map[string]string) (*Library, error) {
	standard, err := models.Table(models.Standard)
	if err != nil {
		return nil, err
	}
	l := &Library{standard: standard, chosen: map[string]string{}}
	for _, name := range presets {
		preset, err := models.Table(name)
		if err != nil {
			return nil, err
		}
		maps.Copy(l.chosen, preset)
	}
	for _, name := range slices.Sorted(maps.Keys(own)) {
		if err := CheckModel(own[name]); err != nil {
			return nil, fmt.Errorf("model of %s: %w", name, err)
		}
		l.chosen[name] = own[name]
	}
	return l, nil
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
		m, err := models.Parse(description)
		if err != nil {
			panic(fmt.Sprintf("built-in model of %s: %v", f.Name(), err))
		}
		s, _ = l.parsed.LoadOrStore(description, &Summary{model: m})
	}
	return s.(*Summary), description
}

// String lists the models that are not the standard ones.
func (l *Library) String() string { return fmt.Sprintf("%q", l.chosen) }

// CheckModel reports what is wrong with the description of a function, if anything.
func CheckModel(description string) error {
	_, err := models.Parse(description)
	return err
}

// Flow returns the model of f as saturnish's whole-program analysis needs it, or nil.
func (l *Library) Flow(f *link.Symbol) *models.Flow {
	s, _ := l.Model(f)
	if s == nil {
		return nil
	}
	return s.model.Flow()
}
