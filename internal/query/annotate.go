package query

import (
	"fmt"
	"slices"
	"strings"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/link"
)

// An Annotation is a file with its facts written in.
type Annotation struct {
	Text string
	// Facts counts the comments or assertions, and Single those with one target.
	Facts, Single int
	// Skipped names the functions that have none, and why.
	Skipped []string
	// Failed is set if some of those should have had.
	Failed bool
}

// A spot is a statement before which facts are written.
type spot struct {
	site
	statement
	scope    scope
	pointers []expr
	declares bool
}

// An insertion is text to be put at an offset of the source.
type insertion struct {
	offset int
	text   string
}

// Annotate writes what pointers hold before statements: as comments where that
// differs from the last one about the pointer, or as assertions.
func (p *Program) Annotate(name string, assert bool) (*Annotation, error) {
	file, err := p.file(name)
	if err != nil {
		return nil, err
	}
	src, err := p.source(file)
	if err != nil {
		return nil, err
	}
	a := &Annotation{}
	for _, u := range p.unread(func(u unread) bool { return u.file == file }) {
		a.Skipped, a.Failed = append(a.Skipped, u.Error()), true
	}
	var insertions []insertion
	for _, f := range p.functionsIn(file) {
		body := f.Body()
		o := src.outline(body)
		if o == nil {
			a.Skipped = append(a.Skipped, fmt.Sprintf("%s:%d: macros or #if hide the braces of %s()", file, f.Start.Line, f.Name()))
			continue
		}
		spots := spotsOf(f, body, o, !assert)
		if len(spots) == 0 {
			continue
		}
		if !assert {
			insertions = append(insertions, p.comments(src, spots, a)...)
			continue
		}
		made := p.assertions(src, spots, a)
		if p.strictErr != nil {
			return nil, fmt.Errorf("nothing can be asserted in %s: %w; name a smaller part of the program with -C or --exclude", file, p.strictErr)
		}
		if len(made) > 0 && len(insertions) == 0 {
			insertions = append(insertions, src.includeAssert(body.Pos))
		}
		insertions = append(insertions, made...)
	}
	var out strings.Builder
	done := 0
	for _, in := range insertions {
		out.WriteString(src.text[done:in.offset])
		out.WriteString(in.text)
		done = in.offset
	}
	a.Text = out.String() + src.text[done:]
	return a, nil
}

// spotsOf gives each statement the pointers that it or the one before names, or with all set every one, if there are few.
func spotsOf(f *link.Symbol, body *ir.Func, o *outline, all bool) []spot {
	// The first instruction of each statement, in the order of the blocks, is the one that runs first.
	first := make([]*spot, len(o.statements))
	for b := range body.Blocks {
		for i := range body.Blocks[b].Instrs {
			in := &body.Blocks[b].Instrs[i]
			n := o.statementAt(in.Pos) - 1
			if n < 0 || in.Op == ir.Jump || in.Pos.File != body.Pos.File || !o.statements[n].covers(in.Pos) {
				continue
			}
			if s := o.statements[n]; first[n] == nil {
				// After a brace, a macro may be the end of a construct that another began.
				s.free = s.free && (!in.InMacro || !s.afterBrace)
				pos := s.tokens[0].pos
				pos.File = body.Pos.File
				first[n] = &spot{site: site{point{b, i}, f, fileOf(f), pos}, statement: s}
			}
		}
	}
	for _, v := range slices.Concat(body.Regs, body.Locals) {
		if n := o.statementAt(v.Pos) - 1; v.Name != "" && n >= 0 && first[n] != nil && o.statements[n].tokens[0].text != "for" {
			first[n].declares = true
		}
	}
	var spots []spot
	var named []string
	for n, s := range first {
		named = append(named, variablesIn(o.statements[n].tokens)...)
		if s == nil || !s.free {
			continue
		}
		s.scope = scopeAt(f, body, o, s.pos)
		for i, name := range named {
			if v, ok := s.scope.find(name); ok && !slices.Contains(named[:i], name) {
				s.pointers = append(s.pointers, v.pointers()...)
			}
		}
		if all {
			if visible := s.site.pointers(s.scope); len(visible) <= maxParts {
				s.pointers = visible
			}
		}
		if len(s.pointers) > 0 {
			spots = append(spots, *s)
		}
		// Assertions wait for the end of a run of declarations.
		if !s.declares {
			named = variablesIn(s.tokens)
		}
	}
	return spots
}

func variablesIn(tokens []token) []string {
	var names []string
	for i, t := range tokens {
		if t.isWord() && (i == 0 || tokens[i-1].text != "." && tokens[i-1].text != "->") {
			names = append(names, t.text)
		}
	}
	return names
}

func (p *Program) comments(src *source, spots []spot, a *Annotation) []insertion {
	f, byPoint := spots[0].f, map[point]int{}
	for i, s := range spots {
		byPoint[s.point] = i
	}
	var tallies [][]*tally
	var doubtful []bool
	reset := func() { tallies, doubtful = make([][]*tally, len(spots)), make([]bool, len(spots)) }
	_, err := p.execute(f, reset, func(w *watch, here point) {
		if i, ok := byPoint[here]; ok && w.possible(w.path(), guards.True) {
			tallies[i] = w.explore(spots[i].pointers, true, tallies[i])
			doubtful[i] = doubtful[i] || len(w.assumptions()) > 0
		}
	})
	if err != nil {
		a.Skipped, a.Failed = append(a.Skipped, err.Error()), true
		return nil
	}
	flow := p.flow(f)
	var insertions []insertion
	said := map[string]string{}
	for i, s := range spots {
		var lines []string
		for _, t := range tallies[i] {
			pointer := t.settle(&s.site, before(flow, s.point), !doubtful[i])
			fact := pointer.String()
			if said[t.text] == fact {
				continue
			}
			if said[t.text], lines = fact, append(lines, comment(fact)); len(pointer.Targets) == 1 {
				a.Single++
			}
		}
		a.Facts += len(lines)
		if len(lines) > 0 {
			insertions = append(insertions, src.above(s.tokens[0], lines))
		}
	}
	return insertions
}

// above puts lines before a token: each on its own if the token starts its line.
func (src *source) above(t token, lines []string) insertion {
	if !t.first {
		return insertion{t.offset, strings.Join(lines, " ") + " "}
	}
	indent := src.text[strings.LastIndexByte(src.text[:t.offset], '\n')+1 : t.offset]
	extra := ""
	if t.text == "}" {
		extra = src.indentBefore(t, indent)
	}
	next := src.lineEnd() + indent
	return insertion{t.offset, extra + strings.Join(lines, next+extra) + next}
}

// indentBefore returns how much further than a closing brace the line before it is indented.
func (src *source) indentBefore(brace token, indent string) string {
	before := strings.TrimRight(src.text[:brace.offset], " \t\r\n")
	line := before[strings.LastIndexByte(before, '\n')+1:]
	extra, _ := strings.CutPrefix(line[:len(line)-len(strings.TrimLeft(line, " \t"))], indent)
	return extra
}

func (src *source) lineEnd() string {
	if first, _, _ := strings.Cut(src.text, "\n"); strings.HasSuffix(first, "\r") {
		return "\r\n"
	}
	return "\n"
}

// String is the form of a fact in a comment: "p -> &a if flag | NULL if !flag".
func (p Pointer) String() string {
	var targets []string
	for _, t := range p.Targets {
		if t.Exact {
			t.Name += " (exact)"
		}
		targets = append(targets, strings.TrimSpace(t.Name+" "+phrase(t.When)))
	}
	return p.Name + " -> " + strings.Join(targets, " | ")
}
