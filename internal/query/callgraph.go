package query

import (
	"cmp"
	"errors"
	"slices"

	"github.com/saturnish/saturnish/internal/callgraph"
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/link"
	"github.com/saturnish/saturnish/internal/query/pointsto"
)

// The whole-program analyses.
const (
	Andersen    = "andersen"
	Steensgaard = "steensgaard"
	Fields      = "fields" // it gives only a call graph
)

// A CallGraph lists the calls of a program.
type CallGraph struct {
	Version int `json:"version"`
	// Algorithm is the one that was used: Fields, if the one asked for spent its budget.
	Algorithm string `json:"algorithm"`
	Calls     []Call `json:"calls"`
}

// A Function is a caller or callee. Only one that the program defines has a place.
type Function struct {
	Name string `json:"name"`
	File string `json:"file,omitempty"`
	Line int    `json:"line,omitempty"`
}

// A Call is one call in the source.
type Call struct {
	Caller Function `json:"caller"`
	File   string   `json:"file"`
	Line   int      `json:"line"`
	Column int      `json:"column"`
	// Through is the pointer that an indirect call goes through; empty for a direct one.
	Through string     `json:"through"`
	Callees []Function `json:"callees"`
	// Open is set if code outside the program may supply other callees.
	Open bool `json:"open"`
}

func function(s *link.Symbol) Function {
	if !s.HasBody() || s.System {
		return Function{Name: s.Name()}
	}
	return Function{s.Name(), fileOf(s), int(s.Start.Line)}
}

// CallGraph resolves the indirect calls with the given algorithm and depth of context.
func (p *Program) CallGraph(algorithm string, context int) (*CallGraph, error) {
	var indirect callgraph.Graph
	if algorithm != Fields {
		switch r, err := p.analyse(pointsto.Options{Unify: algorithm == Steensgaard, Context: context}); {
		case errors.Is(err, pointsto.ErrTooLarge):
			algorithm = Fields
		case err != nil:
			return nil, err
		default:
			indirect = r.CallGraph()
		}
	}
	byFields := callgraph.ByFields(p.analysis.Program, p.analysis.Whole())
	graph := &CallGraph{version, algorithm, []Call{}}
	for _, f := range p.analysis.Program.Funcs {
		if !f.System {
			graph.Calls = appendCalls(graph.Calls, f, indirect, byFields)
		}
	}
	slices.SortStableFunc(graph.Calls, func(a, b Call) int {
		return cmp.Or(cmp.Compare(a.File, b.File), a.Line-b.Line, a.Column-b.Column)
	})
	return graph, nil
}

func appendCalls(calls []Call, f *link.Symbol, indirect, byFields callgraph.Graph) []Call {
	for b, block := range f.Body().Blocks {
		for i, in := range block.Instrs {
			if in.Op != ir.Call {
				continue
			}
			c := Call{Caller: function(f), File: f.Unit.Files[in.Pos.File], Line: int(in.Pos.Line), Column: int(in.Pos.Col), Callees: []Function{}}
			if in.A.Kind == ir.SymbolAddr {
				c.Callees = append(c.Callees, function(f.Unit.Linked[in.A.Index]))
			} else {
				resolved := indirect.At(f, b, i)
				if indirect == nil {
					resolved = byFields.At(f, b, i)
				} else if resolved.Open {
					// The pointer may be in an object that has been outside, as a callback's argument has.
					resolved = resolved.With(byFields.At(f, b, i).Targets)
				}
				c.Through, c.Open = in.Call.Callee, resolved.Open
				for _, target := range resolved.Targets {
					c.Callees = append(c.Callees, function(target))
				}
			}
			calls = append(calls, c)
		}
	}
	return calls
}
