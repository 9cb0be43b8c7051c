package query

import (
	"fmt"
	"slices"
	"strings"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/link"
)

// A Summary tells what callers take a function to do. Parameters and what they
// lead to are named as they are at entry.
type Summary struct {
	Version  int    `json:"version"`
	Function string `json:"function"`
	File     string `json:"file,omitempty"`
	Line     int    `json:"line,omitempty"`
	// Model is the description that callers use instead of the function's body.
	Model string `json:"model,omitempty"`

	Returns   []Effect `json:"returns"`
	Allocates []Effect `json:"allocates"`
	Frees     []Effect `json:"frees"`
	Keeps     []Effect `json:"keeps"`
	Needs     []Effect `json:"needs_non_null"`
	Reads     []Effect `json:"reads"`
	Writes    []Effect `json:"writes"`
	NoReturn  []Effect `json:"does_not_return"`
	Notes     []string `json:"notes"`
}

// An Effect is one thing that a function does, and when; the condition is empty for always.
type Effect struct {
	What string `json:"what"`
	When string `json:"condition"`
}

func newSummary(f *link.Symbol) *Summary {
	none := []Effect{}
	return &Summary{version, f.Name(), "", 0, "", none, none, none, none, none, none, none, none, []string{}}
}

// Summary tells what the function NAME or FILE:NAME does.
func (p *Program) Summary(name string) (*Summary, error) {
	f, err := p.function(name)
	if err != nil {
		return p.librarySummary(name, err)
	}
	// The body is run only for the words of its tests, and for what the analysis took for granted.
	body, err := p.execute(f, func() {}, func(*watch, point) {})
	if err != nil {
		return nil, err
	}
	applied := p.analysis.Summary(f)
	if applied == nil {
		return nil, fmt.Errorf("%s:%d: %s() cannot be analysed", fileOf(f), f.Start.Line, f.Name())
	}
	s := newSummary(f)
	s.File, s.Line = fileOf(f), int(f.Start.Line)
	_, s.Model = p.library.Model(f)
	w, result := body.call(applied)
	returns := w.m.Guard()
	// A store that may not happen loads the old value, which is no read of the function's.
	read := body.reads()
	s.Needs, s.Reads = w.needs(), slices.DeleteFunc(w.reads(), func(e Effect) bool { return !slices.Contains(read, e) })
	if !w.possible(returns, guards.True) {
		s.NoReturn = []Effect{{}}
		return s, nil
	}
	s.Returns = w.results(result, returns)
	s.Allocates, s.Frees, s.Keeps, s.Writes = w.allocates(returns), w.frees(returns), w.keeps(returns), w.writes(returns)
	// A path that stays in a loop beyond the rounds that are followed is not known to stay for ever.
	if when := w.condition(returns.Not(), guards.True); w.possible(returns.Not(), guards.True) &&
		(body.m.Beyond == guards.False || !strings.HasPrefix(when, complicated)) {
		s.NoReturn = []Effect{{When: when}}
	}
	if s.Notes = append(s.Notes, body.assumptions()...); applied.Abstracted() {
		s.Notes = append(s.Notes, "the function is too large for an exact summary, so callers know only this much")
	}
	return s, nil
}

// librarySummary answers for a function that the program only calls, if it has a model.
func (p *Program) librarySummary(name string, notFound error) (*Summary, error) {
	f := p.analysis.Program.Lookup(name)
	if f == nil || f.Decl.Kind != ir.Function || f.HasBody() && !f.System {
		return nil, notFound
	}
	s := newSummary(f)
	if _, s.Model = p.library.Model(f); s.Model == "" {
		return nil, notFound
	}
	return s, nil
}
