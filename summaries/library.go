package summaries

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/saturnish/saturnish/internal/engine/models"
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/link"
)

// A Library holds the models of functions whose bodies are not analysed. It is safe for concurrent use.
type Library struct {
	builtin sync.Map          // from models.Declaration to description
	chosen  map[string]string // presets and the user's own, which stand in for a body too
	parsed  sync.Map          // from description to *Summary
}

// NewLibrary returns the built-in models, those of the named presets, and the
// given ones, which map a function's name to a description such as "allocates; may fail".
// Later ones replace earlier ones.
func NewLibrary(presets []string, own map[string]string) (*Library, error) {
	l := &Library{chosen: map[string]string{}}
	for _, name := range presets {
		preset, err := models.Preset(name)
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
// For a variable that the program does not define, it is the model of the function that this points to.
func (l *Library) Model(f *link.Symbol) (*Summary, string) {
	signature := signatureOf(f)
	if signature == nil {
		return nil, ""
	}
	description, ok := l.chosen[f.Name()]
	if !ok {
		description = l.describe(f, signature)
	}
	if description = models.Number(description, len(signature.Params)); description == "" {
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

// signatureOf returns the type by which f is called, or nil if f cannot have a model.
func signatureOf(f *link.Symbol) *ir.Type {
	types := f.Unit.Types
	switch t := &types[f.Decl.Type]; {
	case f.Decl.Kind == ir.Function:
		return t
	case !f.Decl.Defined && t.Kind == ir.Pointer && types[t.Elem].Kind == ir.Signature:
		return &types[t.Elem]
	}
	return nil
}

// describe looks f up in the built-in tables.
func (l *Library) describe(f *link.Symbol, signature *ir.Type) string {
	d := models.Declaration{
		Name: f.Name(), InSystem: f.Decl.InSystem, HasBody: f.HasBody(), Variable: f.Decl.Kind == ir.Variable,
		Result: resultOf(f.Unit.Types, signature), Last: lastOf(f.Unit.Types, signature),
	}
	file := f.Decl.Pos.File
	if d.HasBody {
		file, d.InSystem = f.Start.File, f.System
	}
	d.Header = filepath.ToSlash(f.Unit.Files[file])
	description, ok := l.builtin.Load(d)
	if !ok {
		description, _ = l.builtin.LoadOrStore(d, models.Describe(d))
	}
	return description.(string)
}

func lastOf(types []ir.Type, signature *ir.Type) string {
	if len(signature.Params) == 0 {
		return ""
	}
	t, stars := &types[signature.Params[len(signature.Params)-1]], ""
	for ; t.Kind == ir.Pointer; t = &types[t.Elem] {
		stars += "*"
	}
	return strings.TrimSpace(t.Name + " " + stars)
}

func resultOf(types []ir.Type, signature *ir.Type) models.Result {
	result := &types[signature.Elem]
	isString := func(t *ir.Type) bool {
		return t.Kind == ir.Pointer && !t.ElemConst && types[t.Elem].Kind == ir.Integer && types[t.Elem].Size == 1
	}
	switch elem := &types[result.Elem]; {
	case result.Kind != ir.Pointer || result.ElemConst:
	case isString(result):
		return models.String
	case isString(elem):
		return models.Strings
	case elem.Kind == ir.Struct:
		return models.Object
	}
	return ""
}

// String lists the models that are not built in.
func (l *Library) String() string { return fmt.Sprintf("%q", l.chosen) }

// CheckModel reports what is wrong with the description of a function, if anything.
func CheckModel(description string) error { return models.Check(description) }

// Flow returns the model of f as saturnish's whole-program analysis needs it, or nil.
func (l *Library) Flow(f *link.Symbol) *models.Flow {
	s, _ := l.Model(f)
	if s == nil {
		return nil
	}
	return s.model.Flow()
}
