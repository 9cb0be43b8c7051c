package confirm

import (
	"slices"
	"testing"

	"github.com/saturnish/saturnish/internal/engine/history"
)

func candidate(doubt Doubt, open ...history.Point) Candidate {
	c := Candidate{Checker: "leak", Loses: true, Doubt: doubt, Open: open}
	c.At, c.Origin = history.Site{Func: "f", Line: 5}, history.Site{Func: "f", Line: 1}
	return c
}

func TestRefine(t *testing.T) {
	var none Doubt
	rough, unseen := doubtFor(history.Summarised), Doubt{Rule: UnseenState}
	for name, c := range map[string]struct {
		first Candidate
		runs  [][]Candidate // nil for one that spends its budget
		want  []Doubt
	}{
		"nothing to open":           {candidate(none), nil, []Doubt{none}},
		"refuted":                   {candidate(rough, 7), [][]Candidate{{}}, nil},
		"confirmed two calls down":  {candidate(rough, 7), [][]Candidate{{candidate(rough, 8)}, {candidate(none)}}, []Doubt{none}},
		"undecided within budget":   {candidate(rough, 7), [][]Candidate{nil}, []Doubt{rough}},
		"a call that will not open": {candidate(rough, 7), [][]Candidate{{candidate(rough, 7)}}, []Doubt{rough}},
		"something left to open":    {candidate(rough, 7), [][]Candidate{{candidate(none, 7)}}, []Doubt{rough}},
		"checked, and stands":       {candidate(none, 7), [][]Candidate{{candidate(rough, 7)}}, []Doubt{none}},
		"checked, and lacks proof":  {candidate(none, 7), [][]Candidate{{candidate(unseen)}}, []Doubt{unseen}},
	} {
		t.Run(name, func(t *testing.T) {
			runs := c.runs
			got, counts := Refine([]Candidate{c.first}, 0, func(focus *Focus) ([]Candidate, int, bool) {
				if len(runs) == 0 || !focus.Opens(7) || !focus.Wants(c.first.Origin) {
					t.Fatal("a run that was not called for")
				}
				found := runs[0]
				runs = runs[1:]
				return found, 1, found != nil
			})
			same := func(c Candidate, d Doubt) bool { return c.Doubt.Name() == d.Name() }
			if !slices.EqualFunc(got, c.want, same) || counts.Runs != len(c.runs) {
				t.Errorf("after %d runs: %+v", counts.Runs, got)
			}
		})
	}
}

func TestRefineKeepsToItsBudgets(t *testing.T) {
	for work, want := range map[int]int{1: maxRounds, maxRefinementWork / 3: 2, maxRefinementWork: 0} {
		next := history.Point(1)
		deeper := func() []Candidate {
			next++
			return []Candidate{candidate(doubtFor(history.Summarised), next)}
		}
		_, counts := Refine(deeper(), work+1, func(*Focus) ([]Candidate, int, bool) { return deeper(), work + 1, true })
		if counts.Runs != want {
			t.Errorf("%d runs that cost %d each, want %d", counts.Runs, work, want)
		}
	}
}
