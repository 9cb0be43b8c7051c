package query

import (
	"fmt"
	"slices"
	"strings"

	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/ir/shape"
	"github.com/saturnish/saturnish/internal/link"
	"github.com/saturnish/saturnish/internal/query/pointsto"
)

// before returns what holds at a point on every run, or nil.
func before(flow *pointsto.Flow, at point) *pointsto.State {
	if flow == nil {
		return nil
	}
	return flow.Before(at.block, at.index)
}

// assertions go on the line of their statement, so that __LINE__ keeps its values.
// None goes before a declaration, which C89 would not allow.
func (p *Program) assertions(src *source, spots []spot, a *Annotation) []insertion {
	flow := p.flow(spots[0].f)
	var insertions []insertion
	for _, s := range spots {
		st := before(flow, s.point)
		if s.declares || st == nil {
			continue
		}
		var text strings.Builder
		for _, e := range s.pointers {
			tests := p.alternatives(src, &s, st, e)
			if len(tests) == 0 {
				continue
			}
			fmt.Fprintf(&text, "assert(%s); ", strings.Join(tests, " || "))
			if a.Facts++; len(tests) == 1 {
				a.Single++
			}
		}
		if text.Len() > 0 {
			insertions = append(insertions, insertion{s.tokens[0].offset, text.String()})
		}
	}
	return insertions
}

// alternatives returns a test for each target of e, or none if any cannot be written.
func (p *Program) alternatives(src *source, s *spot, st *pointsto.State, e expr) []string {
	if home := st.Value(e.root); e.overlaid || e.root.Kind != ir.Register && (home[0].Unsteady || !p.canName(src, s, home[0].Object)) {
		return nil
	}
	places := st.Resolve(e.places(st))
	if len(places) > maxAsserted {
		return nil
	}
	var tests []string
	for _, place := range places {
		address := p.address(src, s, place, e.typ.Inner())
		if address == "" {
			return nil
		}
		tests = append(tests, e.text+" == "+address)
	}
	slices.Sort(tests)
	return slices.Compact(tests)
}

// address returns C for a place, or nothing.
func (p *Program) address(src *source, s *spot, place pointsto.Place, want shape.Type) string {
	if place.Kind == pointsto.Null {
		return "0"
	}
	if !place.IsOnePlace() || !p.canName(src, s, place.Object) {
		return ""
	}
	v, _ := s.scope.find(sourceName(place.Object))
	part, ok := v.typ.At(place.Lo, want)
	switch {
	case !ok:
		return ""
	case place.Kind == pointsto.Function && want.Same(v.typ):
		return v.name
	case place.Kind != pointsto.Function && (want.Kind == ir.Void || part.Same(want)):
		return "&" + v.name + part.Path
	}
	return "(void *)&" + v.name + part.Path
}

func sourceName(o *pointsto.Object) string {
	if o.Current {
		return o.Name
	}
	return plainName(o.Symbol)
}

// canName reports whether the name of o certainly means o at a statement.
func (p *Program) canName(src *source, s *spot, o *pointsto.Object) bool {
	v, ok := s.scope.find(sourceName(o))
	switch {
	case !ok:
		return false
	case o.Current:
		return v.operand.Kind == ir.LocalAddr && v.operand.Index == o.Local
	case v.global != o.Symbol:
		return false
	}
	return v.local || p.declaredBefore(src, s.f, v)
}

// declaredBefore reports whether a global is declared at file scope ahead of f.
func (p *Program) declaredBefore(src *source, f *link.Symbol, v variable) bool {
	src.survey()
	start := src.tokenAt(f.Start)
	if v.pos.File != f.Start.File {
		// Each file has its own copy of a header's static, which the linker may have made one.
		shared := v.global.Decl.Static && len(p.analysis.Program.Units) > 1
		return !shared && (slices.Contains(f.Refs, v.global) || src.include < start)
	}
	first, ok := src.words[v.name]
	return ok && first <= start && (comparePos(v.pos, f.Start) <= 0 || slices.Contains(f.Refs, v.global))
}

// survey finds the last #include, and the first use of each word outside all braces.
func (src *source) survey() {
	if src.words != nil {
		return
	}
	src.words = map[string]int{}
	depth := 0
	for i, t := range src.tokens {
		_, seen := src.words[t.text]
		switch {
		case t.text == "{":
			depth++
		case t.text == "}":
			depth--
		case t.directive() == "include":
			src.include = i
		case depth == 0 && t.isWord() && !seen:
			src.words[t.text] = i
		}
	}
}

// includeAssert brings in assert behind the last directives before pos, since a system header
// at the top would come ahead of the file's feature macros.
func (src *source) includeAssert(pos ir.Pos) insertion {
	at := token{offset: len(src.text) - len(strings.TrimPrefix(src.text, byteOrderMark)), pos: ir.Pos{Line: 1}}
	depth, between := 0, true
	for i, t := range src.tokens[:src.tokenAt(pos)+1] {
		if between && depth == 0 && t.first && !t.nested && (i == 0 || src.tokens[i-1].isDirective()) {
			at = t
		}
		switch t.text {
		case "{":
			depth++
		case "}":
			depth--
		}
		// Only a semicolon surely ends a declaration: a struct's brace may be followed by a name.
		between = t.text == ";" || between && t.isDirective() && t.directive() != "pragma"
	}
	lines := []string{"#ifndef assert", "#include <assert.h>", "#endif", fmt.Sprint("#line ", at.pos.Line), ""}
	return insertion{at.offset, strings.Join(lines, src.lineEnd())}
}
