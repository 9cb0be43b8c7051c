package query

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/memory"
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/ir/shape"
	"github.com/saturnish/saturnish/internal/query/pointsto"
)

// A Where is the line that an answer is about.
type Where struct {
	Version  int    `json:"version"`
	File     string `json:"file"`
	Line     int    `json:"line"`
	Function string `json:"function"`
	Reached  bool   `json:"reached"`
	// Notes lists what the answer takes for granted.
	Notes []string `json:"notes"`
}

func (at *site) where() Where {
	return Where{Version: version, File: at.file, Line: int(at.pos.Line), Function: at.f.Name(), Notes: []string{}}
}

func (w *Where) note(notes []string) {
	for _, note := range notes {
		if !slices.Contains(w.Notes, note) {
			w.Notes = append(w.Notes, note)
		}
	}
}

// PointsTo is what some pointers hold just before a line.
type PointsTo struct {
	Where
	Pointers []Pointer `json:"pointers"`
}

// A Pointer is an expression with its guarded cell set.
type Pointer struct {
	Name    string   `json:"pointer"`
	Targets []Target `json:"targets"`

	holder string // the object that it is stored in
}

// A tally gathers one pointer's targets over the times that a line is reached, as in a loop.
type tally struct {
	expr
	holder  string
	visits  int
	targets []Target
	whens   [][]string // by target: for each visit, the condition; never if there is none
}

const never = "never"

func (t *tally) add(w *watch, set []choice) {
	for _, c := range set {
		i := slices.IndexFunc(t.targets, func(old Target) bool { return old.Name == c.Name })
		if i < 0 {
			i, t.targets, t.whens = len(t.targets), append(t.targets, c.Target), append(t.whens, slices.Repeat([]string{never}, t.visits))
		}
		when := ""
		if len(set) > 1 {
			when = w.conditionHere(c.guard)
		}
		t.whens[i] = append(t.whens[i], when)
	}
	t.visits++
	for i, whens := range t.whens {
		if len(whens) < t.visits {
			t.whens[i] = append(whens, never)
		}
	}
}

// inRounds joins the conditions of the visits to a line.
func inRounds(whens []string) string {
	var parts []string
	for first, i := 0, 1; i <= len(whens); i++ {
		if i < len(whens) && whens[i] == whens[first] {
			continue
		}
		rounds := fmt.Sprintf("in rounds %d to %d", first+1, i)
		switch {
		case i-first == len(whens):
			return whens[0]
		case i == len(whens):
			rounds = fmt.Sprintf("from round %d on", first+1)
		case i == first+1:
			rounds = fmt.Sprint("in round ", i)
		}
		if whens[first] != never {
			parts = append(parts, strings.TrimSpace(whens[first]+" "+rounds))
		}
		first = i
	}
	return strings.Join(parts, "; ")
}

// settle compares the memory model's targets with those that hold on every run. Faithful
// says that the model has assumed nothing.
func (t *tally) settle(at *site, st *pointsto.State, faithful bool) Pointer {
	p := Pointer{Name: t.text, holder: t.holder}
	for i, target := range t.targets {
		target.When = inRounds(t.whens[i])
		p.Targets = append(p.Targets, target)
	}
	var always []Target
	if st != nil {
		always = t.always(at, st)
	}
	// Where the model has lost track, the whole program may still know.
	lost := slices.IndexFunc(p.Targets, func(t Target) bool { return t.Name == unknownTarget.Name })
	if lost >= 0 && len(always) > 0 && len(always) <= maxAsserted && !slices.Contains(always, unknownTarget) {
		when := p.Targets[lost].When
		p.Targets = slices.Delete(p.Targets, lost, lost+1)
		for _, target := range always {
			i := slices.IndexFunc(p.Targets, func(old Target) bool {
				return old.Name == target.Name || old.Kind == kindDangling && target.Kind == kindDangling
			})
			switch {
			case i < 0 && len(always) > 1:
				target.When = possibly(when)
				fallthrough
			case i < 0:
				p.Targets = append(p.Targets, target)
			case len(always) == 1:
				p.Targets[i].When = ""
			case p.Targets[i].When != "":
				p.Targets[i].When += "; " + possibly(when)
			}
		}
	}
	if len(p.Targets) == 1 {
		only := &p.Targets[0]
		single := only.Kind != kindUnknown && !strings.Contains(only.Name, "[*]") && !strings.HasSuffix(only.Name, offsetText(0, true))
		only.Exact = single && (faithful || len(always) == 1 && always[0].Name == only.Name)
	}
	return p
}

func possibly(when string) string {
	switch {
	case when == "" || strings.HasPrefix(when, complicated):
		return cmp.Or(when, complicated)
	case strings.HasPrefix(when, "in round") || strings.HasPrefix(when, "from round"):
		return "perhaps " + when
	}
	return "perhaps if " + when
}

func (e expr) always(at *site, st *pointsto.State) []Target {
	var targets []Target
	for _, place := range e.places(st) {
		if target := fromPlace(at.f, place, e.typ.Inner()); !slices.Contains(targets, target) {
			if targets = append(targets, target); len(targets) > maxAsserted {
				return []Target{unknownTarget}
			}
		}
	}
	return targets
}

func (p *Program) pointer(text string, at *site, s scope) (expr, error) {
	e, err := p.parse(text, s)
	if e = e.value(); err == nil && e.typ.Kind != ir.Pointer {
		err = fmt.Errorf("it is not a pointer; the pointers here are %s", list(texts(at.pointers(s))))
	}
	if err != nil {
		return e, fmt.Errorf("%s:%d: cannot use '%s': %w", at.file, at.pos.Line, text, err)
	}
	return e, nil
}

func texts(exprs []expr) []string {
	var names []string
	for _, e := range exprs {
		names = append(names, e.text)
	}
	return names
}

// pointers returns those in the visible locals and in the globals that the function names.
func (at *site) pointers(s scope) []expr {
	var locals, globals []expr
	for _, v := range s {
		switch visible, _ := s.find(v.name); {
		case visible.operand != v.operand:
		case v.local:
			locals = append(v.pointers(), locals...)
		case slices.Contains(at.f.Refs, v.global):
			globals = append(globals, v.pointers()...)
		}
	}
	return append(locals, globals...)
}

// PointsTo says what an expression holds just before a line. If it is empty, that is
// every pointer in scope. With behind set, the pointers that those lead to follow.
func (p *Program) PointsTo(file string, line int, text string, behind bool) (*PointsTo, error) {
	at, err := p.site(file, line)
	if err != nil {
		return nil, err
	}
	s := p.scopeOf(at)
	roots := at.pointers(s)
	if text != "" {
		if roots, err = p.roots(text, at, s); err != nil {
			return nil, err
		}
	}
	var answer *PointsTo
	var tallies []*tally
	reset := func() { answer, tallies = &PointsTo{Where: at.where(), Pointers: []Pointer{}}, nil }
	_, err = p.execute(at.f, reset, func(w *watch, here point) {
		if here == at.point && w.possible(w.path(), guards.True) {
			answer.Reached, tallies = true, w.explore(roots, behind, tallies)
			answer.note(w.assumptions())
		}
	})
	if err != nil {
		return nil, err
	}
	st := before(p.flow(at.f), at.point)
	for _, t := range tallies {
		answer.Pointers = append(answer.Pointers, t.settle(at, st, len(answer.Notes) == 0))
	}
	return answer, nil
}

// roots returns a pointer, or those in a struct or array.
func (p *Program) roots(text string, at *site, s scope) ([]expr, error) {
	if e, err := p.parse(text, s); err == nil && e.inMemory && e.typ.Kind != ir.Pointer && e.typ.HasPointers() {
		if strings.HasPrefix(e.text, "*") {
			e.text = "(" + e.text + ")"
		}
		return e.pointers(), nil
	}
	e, err := p.pointer(text, at, s)
	return []expr{e}, err
}

// pointers returns those in a struct or array in memory.
func (e expr) pointers() []expr {
	parts, _ := e.typ.Pointers(maxParts)
	var exprs []expr
	for _, part := range parts {
		inner := e.then(step{off: part.Off})
		inner.text, inner.typ, inner.overlaid = e.text+part.Path, part.Type, part.Overlaid
		exprs = append(exprs, inner.value())
	}
	return exprs
}

// explore adds one visit to the tallies, breadth first.
func (w *watch) explore(roots []expr, behind bool, tallies []*tally) []*tally {
	type pending struct {
		expr
		holder string
		depth  int
	}
	var work []pending
	for _, e := range roots {
		holder := e.text
		if name := lex(e.text).tokens[0]; name.isWord() && !strings.Contains(e.text, "->") {
			holder = name.text
		}
		work = append(work, pending{e, holder, 0})
	}
	seen := map[memory.Target]bool{}
	for i := 0; i < len(work) && i < maxPointers; i++ {
		e := work[i]
		at := slices.IndexFunc(tallies, func(t *tally) bool { return t.text == e.text })
		if at < 0 {
			at, tallies = len(tallies), append(tallies, &tally{expr: e.expr, holder: e.holder})
		}
		set := w.choices(e.term(w), w.path(), e.typ.Inner())
		tallies[at].add(w, set)
		var fresh []choice
		for _, c := range set {
			if place := (memory.Target{Cell: c.cell.Cell, Off: c.cell.Off}); place.Cell != nil && !seen[place] && c.Kind != kindVariable {
				seen[place], fresh = true, append(fresh, c)
			}
		}
		if behind && e.depth < maxDepth {
			for _, c := range fresh {
				for _, next := range w.storedIn(c, e.expr) {
					work = append(work, pending{next, c.object, e.depth + 1})
				}
			}
		}
	}
	return tallies
}

// storedIn returns the pointers that the function has stored in one target of e, as expressions through e.
func (w *watch) storedIn(c choice, e expr) []expr {
	var stored []expr
	for _, slot := range w.m.Slots(c.cell.Cell) {
		if !slot.Pointer || slot.Off < c.cell.Off {
			continue
		}
		text, t := w.through(e.text, e.typ.Inner(), slot.Off-c.cell.Off, slot.Size, false)
		if t.Kind != ir.Pointer {
			t = shape.Type{Type: &ir.Type{Kind: ir.Pointer, Size: slot.Size}}
		}
		next := e.then(step{off: slot.Off - c.cell.Off}).then(step{load: &t})
		next.text, next.typ = text, t
		stored = append(stored, next)
	}
	return stored
}
