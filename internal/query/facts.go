package query

import (
	"fmt"
	"slices"
	"strings"

	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/link"
	"github.com/saturnish/saturnish/internal/query/pointsto"
	"github.com/saturnish/saturnish/internal/report"
)

// A Relation is a table for Datalog tools: rows of tab-separated symbols, sorted, without a header.
type Relation struct {
	Name string
	Rows []string
}

// Facts returns var_points_to, ptr_points_to and callgraph_edge.
func (p *Program) Facts(algorithm string, context int) ([]Relation, error) {
	r, err := p.analyse(pointsto.Options{Unify: algorithm == Steensgaard, Context: context})
	if err != nil {
		return nil, fmt.Errorf("%w; %s", err, smaller(algorithm, context))
	}
	t := tabulator{whole: algorithm == Steensgaard, targets: map[pointsto.Place]string{}, reused: map[*link.Symbol]map[string]int{}}
	var variables, cells, edges []string
	for v := range r.Variables {
		variables = t.rows(variables, columns(t.variable(v.Func, v.Name, v.Pos), v.Context.String()), v.Targets)
	}
	for place, targets := range r.Cells {
		cells = t.rows(cells, t.place(place, true), targets)
	}
	if t.size > maxFactBytes {
		return nil, fmt.Errorf("the tables would take %d MB, more than the limit of %d; %s", t.size>>20, maxFactBytes>>20, smaller(algorithm, context))
	}
	for e := range r.Edges {
		callee := kindUnknown
		if e.Callee != nil {
			callee = symbolName(e.Callee)
		}
		site := fmt.Sprintf("%s:%d:%d", e.Caller.Unit.Files[e.Pos.File], e.Pos.Line, e.Pos.Col)
		if !e.Caller.System {
			edges = append(edges, columns(symbolName(e.Caller), e.Context.String(), site, callee))
		}
	}
	relations := []Relation{{"var_points_to", variables}, {"ptr_points_to", cells}, {"callgraph_edge", edges}}
	for i := range relations {
		slices.Sort(relations[i].Rows)
		relations[i].Rows = slices.Compact(relations[i].Rows)
	}
	return relations, nil
}

func smaller(algorithm string, context int) string {
	switch {
	case context > 0:
		return "try a lower --context"
	case algorithm == Steensgaard:
		return "try --algorithm andersen, which finds fewer facts, or leave files out with --exclude"
	}
	return "leave files out with --exclude"
}

// columns joins values, in which tabs and line ends are spelled out.
func columns(values ...string) string {
	for i, v := range values {
		values[i] = report.Printable(v)
	}
	return strings.Join(values, "\t")
}

type tabulator struct {
	whole   bool // places are whole objects
	targets map[pointsto.Place]string
	reused  map[*link.Symbol]map[string]int
	size    int
}

func (t *tabulator) rows(rows []string, pointer string, targets []pointsto.Place) []string {
	for _, target := range targets {
		if t.targets[target] == "" {
			t.targets[target] = t.place(target, false)
		}
		if t.size += len(pointer) + len(t.targets[target]) + 2; t.size <= maxFactBytes {
			rows = append(rows, pointer+"\t"+t.targets[target])
		}
	}
	return rows
}

// symbolName has the file in front if the name alone could mean another.
func symbolName(s *link.Symbol) string {
	if s.Key == s.Name() {
		return s.Key
	}
	if s.HasBody() {
		return fileOf(s) + ":" + s.Name()
	}
	return s.Unit.Files[s.Decl.Pos.File] + ":" + s.Name()
}

// variable adds the line to a name that the function declares more than once.
func (t *tabulator) variable(f *link.Symbol, name string, pos ir.Pos) string {
	if t.reused[f] == nil {
		t.reused[f] = map[string]int{}
		body, seen := f.Body(), map[ir.Var]bool{}
		for _, v := range slices.Concat(body.Regs, body.Locals) {
			if declaration := (ir.Var{Name: v.Name, Pos: v.Pos}); !seen[declaration] {
				seen[declaration] = true
				t.reused[f][v.Name]++
			}
		}
	}
	if name == "" {
		name = "(temporary)"
	} else if t.reused[f][name] > 1 {
		name += fmt.Sprint("@", pos.Line)
	}
	return symbolName(f) + ":" + name
}

// place returns two columns: the suballocation and its context.
func (t *tabulator) place(p pointsto.Place, scalar bool) string {
	name := kindUnknown
	switch p.Kind {
	case pointsto.Null:
		name = kindNull
	case pointsto.Function:
		name = "function:" + symbolName(p.Symbol)
	case pointsto.Global:
		if name = "global:" + symbolName(p.Symbol); p.Symbol.Decl.Kind == ir.String {
			name = "string:" + p.Name
		}
	case pointsto.Stack:
		name = "stack:" + t.variable(p.Symbol, p.Name, p.Pos)
	case pointsto.Heap:
		name = fmt.Sprintf("heap:%s:%s@%d:%d", symbolName(p.Symbol), p.Name, p.Pos.Line, p.Pos.Col)
	default:
	}
	if !t.whole && p.Kind != pointsto.Function {
		name += p.Path(scalar)
	}
	return columns(name, p.Context.String())
}
