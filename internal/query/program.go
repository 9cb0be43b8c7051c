package query

import (
	"cmp"
	"errors"
	"fmt"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/saturnish/saturnish/internal/driver"
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/ir/shape"
	"github.com/saturnish/saturnish/internal/link"
	"github.com/saturnish/saturnish/internal/query/pointsto"
	"github.com/saturnish/saturnish/summaries"
)

// version is that of the JSON forms of the answers.
const version = 1

// A Program is what questions are asked of.
type Program struct {
	// Warnings says where the answers so far are less precise than usual.
	Warnings []string

	analysis *driver.Analysis
	library  *summaries.Library
	root     string

	strict    *pointsto.Result
	strictErr error
	records   map[string]shape.Type
	sources   map[string]*source
}

// New returns the program that a has loaded from the project at root.
func New(a *driver.Analysis, library *summaries.Library, root string) *Program {
	return &Program{analysis: a, library: library, root: root, sources: map[string]*source{}}
}

func (p *Program) analyse(opts pointsto.Options) (*pointsto.Result, error) {
	opts.Whole, opts.Model = p.analysis.Whole(), p.library.Flow
	r, err := pointsto.Analyse(p.analysis.Program, opts)
	if err == nil && r.Coarse() {
		p.Warnings = append(p.Warnings, "members were mostly told apart only by their types, since more would have cost too much")
	}
	return r, err
}

// flow returns what holds on every run of f, or nil if nothing is known.
func (p *Program) flow(f *link.Symbol) *pointsto.Flow {
	if p.strict == nil && p.strictErr == nil {
		p.strict, p.strictErr = p.analyse(pointsto.Options{Strict: true, Budget: questionBudget})
	}
	if p.strict == nil {
		return nil
	}
	// Where the source cannot be told into statements, all is taken as one expression.
	expression := func(ir.Pos) int { return 0 }
	if src, err := p.source(fileOf(f)); err == nil {
		if o := src.outline(f.Body()); o != nil {
			expression = o.statementAt
		}
	}
	return p.strict.Flow(f, expression)
}

// complete finds the members of a struct that a unit knows only by name.
func (p *Program) complete(t shape.Type) shape.Type {
	if !t.IsRecord() || t.Size > 0 {
		return t
	}
	if p.records == nil {
		p.records = map[string]shape.Type{}
		for _, u := range slices.Backward(p.analysis.Program.Units) {
			for id := range u.Types {
				if r := shape.Of(u.Unit, ir.TypeID(id)); r.IsRecord() && r.Size > 0 && r.Name != "" {
					p.records[r.Name] = r
				}
			}
		}
	}
	if r, ok := p.records[t.Name]; ok {
		return r
	}
	return t
}

func fileOf(f *link.Symbol) string { return f.Unit.Files[f.Start.File] }

func (p *Program) absolute(file string) string {
	if file = filepath.FromSlash(file); filepath.IsAbs(file) {
		return file
	}
	return filepath.Join(p.root, file)
}

// file returns the program's name for the file that the user means.
func (p *Program) file(name string) (string, error) {
	var files []string
	for _, u := range p.analysis.Program.Units {
		files = append(files, u.Path)
	}
	for _, f := range p.analysis.Program.Funcs {
		if !f.System {
			files = append(files, fileOf(f))
		}
	}
	for _, failure := range p.analysis.Failures {
		files = append(files, failure.File)
	}
	slices.Sort(files)
	files = slices.Compact(files)
	abs, _ := filepath.Abs(name) // without a working directory, the other ways remain
	found := filter(files, func(f string) bool { return p.absolute(f) == abs })
	if len(found) == 0 {
		found = filter(files, func(f string) bool { return p.absolute(f) == p.absolute(name) })
	}
	if len(found) == 0 {
		found = filter(files, func(f string) bool { return strings.HasSuffix(f, "/"+filepath.ToSlash(name)) })
	}
	switch {
	case len(found) > 1:
		return "", fmt.Errorf("%s is ambiguous; it could be %s", name, list(found))
	case len(found) == 0:
		return "", fmt.Errorf("%s is not a file with code of the program; there is %s", name, list(nearest(path.Base(name), files, path.Base)))
	}
	for _, failure := range p.analysis.Failures {
		if failure.File == found[0] {
			return "", fmt.Errorf("%s could not be analysed: %s", failure.File, failure.Reason)
		}
	}
	return found[0], nil
}

// functionsIn returns the functions of a file, in the order of their lines.
func (p *Program) functionsIn(file string) []*link.Symbol {
	funcs := filter(p.analysis.Program.Funcs, func(f *link.Symbol) bool { return fileOf(f) == file })
	slices.SortStableFunc(funcs, func(f, g *link.Symbol) int { return comparePos(f.Start, g.Start) })
	return slices.CompactFunc(funcs, func(f, g *link.Symbol) bool { return f.Start.Line == g.Start.Line && f.Name() == g.Name() })
}

// An unread is a function whose body could not be read.
type unread struct {
	ir.Dropped
	file string
}

func (u unread) Error() string {
	return fmt.Sprintf("%s:%d: %s() could not be read: %s", u.file, u.Pos.Line, u.Name, u.Reason)
}

func (p *Program) unread(keep func(unread) bool) (found []unread) {
	for _, u := range p.analysis.Program.Units {
		for _, d := range u.Dropped {
			if f := (unread{d, u.Files[d.Pos.File]}); keep(f) {
				found = append(found, f)
			}
		}
	}
	return found
}

// Unread names the project's functions whose bodies could not be read, and why.
func (p *Program) Unread() (reasons []string) {
	for _, u := range p.unread(func(u unread) bool { return !filepath.IsAbs(u.file) }) {
		reasons = append(reasons, u.Error())
	}
	slices.Sort(reasons)
	return slices.Compact(reasons)
}

// function finds NAME or FILE:NAME.
func (p *Program) function(name string) (*link.Symbol, error) {
	funcs := filter(p.analysis.Program.Funcs, func(f *link.Symbol) bool { return !f.System })
	if i := strings.LastIndexByte(name, ':'); i >= 0 {
		file, err := p.file(name[:i])
		if err != nil {
			return nil, err
		}
		funcs, name = p.functionsIn(file), name[i+1:]
	}
	var names, places []string
	var found *link.Symbol
	for _, f := range funcs {
		if names = append(names, f.Name()); f.Name() == name && !slices.Contains(places, fileOf(f)+":"+name) {
			found, places = f, append(places, fileOf(f)+":"+name)
		}
	}
	if len(places) == 1 {
		return found, nil
	}
	if len(places) > 1 {
		return nil, fmt.Errorf("%s is ambiguous; name one of %s", name, list(places))
	}
	if lost := p.unread(func(u unread) bool { return u.Name == name }); len(lost) > 0 {
		return nil, lost[0]
	}
	if len(names) == 0 {
		return nil, errors.New("no function is defined there")
	}
	return nil, fmt.Errorf("no function %s is defined; there is %s", name, list(nearest(name, names, strings.ToLower)))
}

// A point is the moment before an instruction.
type point struct{ block, index int }

// A site is a point of a function that the user has named by its line.
type site struct {
	point
	f    *link.Symbol
	file string
	pos  ir.Pos
}

// firstWhere returns the instruction of body that runs first among those that match.
func firstWhere(body *ir.Func, match func(*ir.Instr) bool) (point, *ir.Instr) {
	for b := range body.Blocks {
		for i := range body.Blocks[b].Instrs {
			if in := &body.Blocks[b].Instrs[i]; in.Pos.File == body.Pos.File && match(in) {
				return point{b, i}, in
			}
		}
	}
	return point{}, nil
}

func (p *Program) site(name string, line int) (*site, error) {
	file, err := p.file(name)
	if err != nil {
		return nil, err
	}
	var before, after string
	var previous, next int32
	for _, f := range p.functionsIn(file) {
		at, in := firstWhere(f.Body(), func(in *ir.Instr) bool {
			if l := in.Pos.Line; int(l) < line && l > previous {
				previous, before = l, fmt.Sprintf("%d in %s()", l, f.Name())
			} else if int(l) > line && (next == 0 || l < next) {
				next, after = l, fmt.Sprintf("%d in %s()", l, f.Name())
			}
			return int(in.Pos.Line) == line
		})
		if in != nil {
			return &site{at, f, file, ir.Pos{File: in.Pos.File, Line: in.Pos.Line}}, nil
		}
	}
	if lost := p.unread(func(u unread) bool { return u.file == file && u.Pos.Line > previous && int(u.Pos.Line) <= line }); len(lost) > 0 {
		return nil, lost[len(lost)-1]
	}
	near := filter([]string{before, after}, func(s string) bool { return s != "" })
	if len(near) == 0 {
		return nil, fmt.Errorf("%s defines no function", file)
	}
	return nil, fmt.Errorf("%s:%d has no code that runs; the nearest that has is line %s", file, line, strings.Join(near, " or line "))
}

func comparePos(a, b ir.Pos) int {
	return cmp.Or(cmp.Compare(a.Line, b.Line), cmp.Compare(a.Col, b.Col))
}

func filter[T any](all []T, keep func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(all), func(x T) bool { return !keep(x) })
}

// nearest orders candidates by how many pairs of letters their keys have in common with name.
func nearest(name string, candidates []string, key func(string) string) []string {
	score := map[string]int{}
	name = key(name)
	for _, c := range candidates {
		k, n := key(c), 0
		for i := range len(name) - 1 {
			if strings.Contains(k, name[i:i+2]) {
				n += 4
			}
		}
		score[c] = n - max(len(k)-len(name), len(name)-len(k))
	}
	sorted := slices.Clone(candidates)
	slices.SortFunc(sorted, func(a, b string) int { return cmp.Or(score[b]-score[a], cmp.Compare(a, b)) })
	return slices.Compact(sorted)
}

func list(names []string) string {
	switch more := len(names) - maxCandidates; {
	case len(names) == 0:
		return "none"
	case more > 0:
		return fmt.Sprintf("%s and %d more", strings.Join(names[:maxCandidates], ", "), more)
	}
	return strings.Join(names, ", ")
}
