package query

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/saturnish/saturnish/internal/report"
)

// phrase makes a condition the end of a sentence.
func phrase(when string) string {
	for _, start := range []string{complicated, "perhaps ", "in round", "from round"} {
		if strings.HasPrefix(when, start) {
			return when
		}
	}
	if when == "" {
		return ""
	}
	return "if " + when
}

// comment keeps the user's strings from ending the comment, opening another, or forming a trigraph.
func comment(text string) string {
	text = strings.ReplaceAll(report.Printable(text), " /* in a later round */", " (in a later round)")
	for _, pair := range []string{"*/", "/*", "??"} {
		for strings.Contains(text, pair) {
			text = strings.ReplaceAll(text, pair, pair[:1]+`\`+pair[1:])
		}
	}
	return "/* " + text + " */"
}

func line(out *bytes.Buffer, text string) { fmt.Fprintln(out, report.Printable(text)) }

func writeNotes(out *bytes.Buffer, notes []string) {
	for _, note := range notes {
		line(out, "Note: "+note+".")
	}
}

func (w *Where) heading() string {
	return fmt.Sprintf("just before %s:%d in %s()", w.File, w.Line, w.Function)
}

func (w *Where) unreached() string {
	return fmt.Sprintf("No path was found to %s:%d in %s().", w.File, w.Line, w.Function)
}

// Table lists each target of each pointer.
func (a *PointsTo) Table(t report.Terminal) ([]byte, error) {
	var out bytes.Buffer
	var rows [][]string
	for _, p := range a.Pointers {
		for _, target := range p.Targets {
			certainty := "may"
			if target.Exact {
				certainty = "exact"
			}
			if target.When == "" {
				target.When = "always"
			}
			rows = append(rows, []string{p.Name, target.Name, certainty, target.When})
		}
	}
	switch {
	case !a.Reached:
		line(&out, a.unreached())
	case len(rows) == 0:
		line(&out, "No pointer is in scope "+a.heading()+".")
	default:
		line(&out, "Pointers "+a.heading()+":")
		grid, err := report.Grid([]string{"POINTER", "TARGET", "CERTAINTY", "WHEN"}, rows, t)
		if err != nil {
			return nil, err
		}
		out.Write(grid)
		writeNotes(&out, a.Notes)
	}
	return out.Bytes(), nil
}

// Table is one sentence that starts with the answer.
func (a *Alias) Table(report.Terminal) ([]byte, error) {
	var out bytes.Buffer
	both := fmt.Sprintf("'%s' and '%s'", a.Pointers[0], a.Pointers[1])
	switch {
	case !a.Reached:
		line(&out, a.Answer+": "+a.unreached())
	case a.Answer == aliasMust:
		line(&out, fmt.Sprintf("must: %s are the same %s", both, a.heading()))
	case a.Answer == aliasMay:
		line(&out, strings.TrimSpace(fmt.Sprintf("may: %s can be the same %s %s", both, a.heading(), phrase(a.When))))
	default:
		line(&out, fmt.Sprintf("no: %s are never the same %s", both, a.heading()))
		if len(a.Common) > 0 {
			line(&out, "Each can be "+list(a.Common)+", but not at the same time.")
		}
	}
	writeNotes(&out, a.Notes)
	return out.Bytes(), nil
}

// Table has a line for each effect.
func (s *Summary) Table(report.Terminal) ([]byte, error) {
	var out bytes.Buffer
	if s.File == "" {
		line(&out, fmt.Sprintf("%s() is known by its model: %s", s.Function, s.Model))
		return out.Bytes(), nil
	}
	line(&out, fmt.Sprintf("%s() at %s:%d", s.Function, s.File, s.Line))
	heading := out.Len()
	for _, part := range []struct {
		verb    string
		effects []Effect
	}{
		{"returns", s.Returns}, {"allocates", s.Allocates}, {"frees", s.Frees}, {"keeps", s.Keeps},
		{"needs non-null", s.Needs}, {"reads", s.Reads}, {"writes", s.Writes}, {"does not return", s.NoReturn},
	} {
		for _, e := range part.effects {
			words := filter([]string{part.verb, e.What, phrase(e.When)}, func(s string) bool { return s != "" })
			line(&out, "  "+strings.Join(words, " "))
		}
	}
	if out.Len() == heading {
		line(&out, "  does nothing that its callers can see")
	}
	if s.Model != "" {
		line(&out, "Callers use its model instead: "+s.Model)
	}
	writeNotes(&out, s.Notes)
	return out.Bytes(), nil
}

// outside is the callee that stands for those which code outside the program may supply.
const outside = "(unknown)"

// Table has a row for each callee of each call.
func (g *CallGraph) Table(t report.Terminal) ([]byte, error) {
	var rows [][]string
	indirect := 0
	for _, c := range g.Calls {
		var callees []string
		for _, callee := range c.Callees {
			callees = append(callees, callee.Name)
		}
		if c.Open {
			callees = append(callees, outside)
		} else if len(callees) == 0 {
			callees = append(callees, "(none)")
		}
		for _, callee := range callees {
			rows = append(rows, []string{fmt.Sprintf("%s:%d", c.File, c.Line), c.Caller.Name, callee, c.Through})
		}
		if c.Through != "" {
			indirect++
		}
	}
	total := fmt.Sprintf("%s, %d of them through pointers.\n", report.Count(len(g.Calls), "call"), indirect)
	if len(rows) == 0 {
		return []byte(total), nil
	}
	grid, err := report.Grid([]string{"LOCATION", "CALLER", "CALLEE", "THROUGH"}, rows, t)
	return append(grid, total...), err
}

// A picture is a graph in the DOT language.
type picture struct {
	nodes map[string]bool
	edges map[string]bool
	out   bytes.Buffer
}

func newPicture(name string) *picture {
	p := &picture{nodes: map[string]bool{}, edges: map[string]bool{}}
	fmt.Fprintf(&p.out, "digraph %s {\n\trankdir=LR;\n\tnode [shape=box];\n", name)
	return p
}

// quoted also escapes the ampersand, with which Graphviz starts an entity.
func quoted(text string) string {
	return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`, "&", "&amp;").Replace(report.Printable(text)) + `"`
}

func (p *picture) node(name, attributes string) {
	if !p.nodes[name] {
		p.nodes[name] = true
		fmt.Fprintf(&p.out, "\t%s%s;\n", quoted(name), attributes)
	}
}

func (p *picture) edge(from, to, label string, dashed bool) {
	var attributes []string
	if label != "" {
		attributes = append(attributes, "label="+quoted(label))
	}
	if dashed {
		attributes = append(attributes, "style=dashed")
	}
	text := quoted(from) + " -> " + quoted(to)
	if len(attributes) > 0 {
		text += " [" + strings.Join(attributes, ", ") + "]"
	}
	if !p.edges[text] {
		p.edges[text] = true
		fmt.Fprintf(&p.out, "\t%s;\n", text)
	}
}

func (p *picture) close() []byte { return append(p.out.Bytes(), "}\n"...) }

// DOT draws the memory graph: a node for each object, and a dashed edge for a target that is not exact.
func (a *PointsTo) DOT() []byte {
	p := newPicture("memory")
	fmt.Fprintf(&p.out, "\tlabel=%s;\n", quoted(a.heading()))
	for _, pointer := range a.Pointers {
		p.node(pointer.holder, "")
		for _, t := range pointer.Targets {
			var label []string
			if pointer.Name != pointer.holder {
				label = append(label, pointer.Name)
			}
			if t.Kind == kindVariable && t.Name != "&"+t.object {
				label = append(label, "to "+t.Name)
			}
			if t.When != "" {
				label = append(label, phrase(t.When))
			}
			attributes := " [shape=ellipse]"
			if slices.Contains([]string{kindNull, kindUninit, kindUnknown, kindDangling}, t.Kind) {
				attributes = " [shape=plaintext]"
			} else if t.Kind == kindVariable {
				attributes = ""
			}
			p.node(t.object, attributes)
			p.edge(pointer.holder, t.object, strings.Join(label, " "), !t.Exact)
		}
	}
	return p.close()
}

// DOT draws one edge for each caller and callee, dashed if it goes through a pointer.
func (g *CallGraph) DOT() []byte {
	files := map[string]string{}
	reused := map[string]bool{}
	for _, c := range g.Calls {
		for _, f := range append(slices.Clip(c.Callees), c.Caller) {
			file, seen := files[f.Name]
			files[f.Name], reused[f.Name] = f.File, reused[f.Name] || seen && file != f.File
		}
	}
	name := func(f Function) string {
		if reused[f.Name] && f.File != "" {
			return f.File + ":" + f.Name
		}
		return f.Name
	}
	p := newPicture("calls")
	for _, c := range g.Calls {
		for _, callee := range c.Callees {
			p.edge(name(c.Caller), name(callee), "", c.Through != "")
		}
		if c.Open {
			p.edge(name(c.Caller), outside, "", true)
		}
	}
	return p.close()
}
