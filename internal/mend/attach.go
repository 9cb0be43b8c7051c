package mend

import (
	"slices"

	"github.com/saturnish/saturnish/internal/report/finding"
)

func (p *proof) proven() []*attempt {
	return slices.DeleteFunc(slices.Clone(p.attempts), func(a *attempt) bool { return !a.proven })
}

// attach gives each mended finding its edits. One that a destructor's patch has mended gets those.
func (p *proof) attach() {
	proven := p.proven()
	for _, a := range p.attempts {
		by := []*attempt{a}
		if !a.proven {
			by = slices.DeleteFunc(slices.Clone(proven), func(other *attempt) bool { return !p.gone[a.Finding] || !a.isLostIn(other.leak) })
		}
		if len(by) == 0 || slices.ContainsFunc(by, func(other *attempt) bool { return other.source != by[0].source }) {
			continue
		}
		s, patches := by[0].source, patchesOf(by)
		if _, ok := laidOut(s, patches); ok {
			a.Fix, a.FixNote = s.describe(render(patches, false)), patches[0].note
		}
	}
}

// describe gives edits their lines and columns, and joins those that touch.
func (s *source) describe(edits []edit) (described []finding.Edit) {
	for i, e := range edits {
		from, to := positionIn(s.Text, e.from), positionIn(s.Text, e.to)
		if i > 0 && edits[i-1].to == e.from {
			last := &described[len(described)-1]
			last.Text, last.EndLine, last.EndColumn = last.Text+e.text, int(to.Line), int(to.Col)
			continue
		}
		described = append(described, finding.Edit{File: s.name, Line: int(from.Line), Column: int(from.Col), EndLine: int(to.Line), EndColumn: int(to.Col), Text: e.text})
	}
	return described
}
