// Package ctest turns small C programs into what the engine's tests start from.
package ctest

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/saturnish/saturnish/internal/frontend"
	"github.com/saturnish/saturnish/internal/link"
	"github.com/saturnish/saturnish/internal/project"
	"github.com/saturnish/saturnish/memmodel"
	"github.com/saturnish/saturnish/summaries"
)

// Files maps relative paths to contents.
type Files map[string]string

// Write writes the files below root, and returns root.
func (fs Files) Write(tb testing.TB, root string) string {
	tb.Helper()
	for name, text := range fs {
		path := filepath.Join(root, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
			tb.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			tb.Fatal(err)
		}
	}
	return root
}

// Link reads the files, all of which must be good C, as one program.
func (fs Files) Link(tb testing.TB) *link.Program {
	tb.Helper()
	HideCompiler(tb)
	p := Project(tb, fs.Write(tb, tb.TempDir()))
	loader, err := frontend.New(frontend.Options{Root: p.Root})
	if err != nil {
		tb.Fatal(err)
	}
	var units []*link.Unit
	for _, file := range p.Files {
		unit, err := loader.Load(tb.Context(), file)
		if err != nil {
			tb.Fatalf("%s: %v", file.Path, err)
		}
		if len(unit.Dropped) > 0 {
			tb.Fatalf("%s: %v", file.Path, unit.Dropped)
		}
		units = append(units, link.NewUnit(unit))
	}
	return link.Link(units)
}

// HideCompiler makes the front end use its own target and headers. Asking the
// host's compiler for them takes longer than analysing a small program.
func HideCompiler(tb testing.TB) {
	tb.Helper()
	tb.Setenv("PATH", "")
}

// Project returns the project in dir.
func Project(tb testing.TB, dir string) *project.Project {
	tb.Helper()
	p, err := project.Find(project.Options{Paths: []string{dir}})
	if err != nil {
		tb.Fatal(err)
	}
	return p
}

// Library returns the standard models, and the given ones.
func Library(tb testing.TB, models map[string]string) *summaries.Library {
	tb.Helper()
	library, err := summaries.NewLibrary(nil, models)
	if err != nil {
		tb.Fatal(err)
	}
	return library
}

// Env returns an environment that summarises each function of p when first asked.
// It knows no target of an indirect call.
func Env(tb testing.TB, p *link.Program) *memmodel.Env {
	tb.Helper()
	library, known := Library(tb, nil), map[*link.Symbol]*summaries.Summary{}
	env := &memmodel.Env{
		Program: p, Unroll: 3, Body: (*link.Symbol).Body,
		Callees: func(*link.Symbol, int, int) ([]*link.Symbol, bool) { return nil, true },
	}
	env.Summary = func(f *link.Symbol) (*summaries.Summary, bool) {
		if s, ok := known[f]; ok {
			return s, s == nil
		}
		if model, _ := library.Model(f); model != nil || !f.HasBody() {
			return model, false
		}
		known[f] = nil
		var executor memmodel.Executor
		run, err := executor.Execute(env, f)
		if err != nil {
			tb.Fatalf("%s: %v", f.Key, err)
		}
		known[f] = executor.Finish(run).Summary
		return known[f], false
	}
	return env
}
