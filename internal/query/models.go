package query

import (
	"context"
	"fmt"
	"regexp"
	"strconv"

	"github.com/saturnish/saturnish/internal/engine/ownership"
	"github.com/saturnish/saturnish/internal/report"
)

// Models is what was inferred about ownership.
type Models struct {
	Version   int        `json:"version"`
	Functions []Inferred `json:"functions"`
	Members   []Inferred `json:"members"`
}

// Inferred is one function or member. Model is its description, if the language of models has one.
type Inferred struct {
	Name     string     `json:"name"`
	Model    string     `json:"model,omitempty"`
	Evidence []Evidence `json:"evidence"`
}

// Evidence is a place that shows something.
type Evidence struct {
	File string `json:"file"`
	Line int    `json:"line"`
	Note string `json:"note"`
}

// Models infers who owns which blocks.
func (p *Program) Models(ctx context.Context) (*Models, error) {
	owners, err := p.analysis.Ownership(ctx)
	if err != nil {
		return nil, err
	}
	return &Models{version, p.placed(owners.Functions()), p.placed(owners.Members())}, nil
}

func (p *Program) placed(facts []ownership.Fact) []Inferred {
	list := make([]Inferred, len(facts))
	for i, fact := range facts {
		list[i] = Inferred{Name: fact.Name, Model: fact.Model}
		for _, step := range fact.Evidence {
			file, line := p.analysis.Where(step.Site)
			list[i].Evidence = append(list[i].Evidence, Evidence{file, line, step.Note})
		}
	}
	return list
}

var bareKey = regexp.MustCompile(`^\w+$`)

// Table returns the models as a part of saturnish.toml.
func (m *Models) Table(report.Terminal) ([]byte, error) {
	text := []byte("# Inferred from the code. A line that is copied to saturnish.toml stands in for the function's body.\n[models]\n")
	cite := func(fact *Inferred) {
		text = append(text, '\n')
		for _, e := range fact.Evidence {
			text = fmt.Appendf(text, "# %s\n", report.Printable(fmt.Sprintf("%s:%d: %s", e.File, e.Line, e.Note)))
		}
	}
	for i, f := range m.Functions {
		key := f.Name
		if !bareKey.MatchString(key) {
			key = strconv.Quote(key)
		}
		switch cite(&f); {
		case f.Model == "":
			text = fmt.Appendf(text, "# %s has no description that says this\n", key)
		case i > 0 && m.Functions[i-1].Name == f.Name: // a static function of another file
			text = fmt.Appendf(text, "# %s = %q\n", key, f.Model)
		default:
			text = fmt.Appendf(text, "%s = %q\n", key, f.Model)
		}
	}
	if len(m.Members) > 0 {
		text = append(text, "\n# Members and globals that own their blocks, or count references\n"...)
	}
	for i := range m.Members {
		cite(&m.Members[i])
	}
	return text, nil
}
