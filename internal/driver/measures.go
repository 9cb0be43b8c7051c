package driver

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/report/finding"
)

// A clock measures the phases of a run, each without those nested in it.
type clock struct {
	phases []finding.Measure
	inner  time.Duration
}

func (c *clock) phase(name string) (stop func()) {
	start, inner := time.Now(), c.inner
	return func() {
		own := time.Since(start) - (c.inner - inner)
		c.inner += own
		c.phases = append(c.phases, finding.Measure{Name: "time to " + name, Value: fmt.Sprintf("%.2f s", own.Seconds())})
	}
}

const costliestShown = 5

func (a *Analysis) measures(findings []finding.Finding, tally history.Tally) []finding.Measure {
	var total result
	var panics, abstracted int
	var ran []*task
	for _, t := range a.tasks {
		r := t.result
		if r.recalled || t.pass > 0 && r == t.passes[t.pass-1].result {
			continue
		}
		ran = append(ran, t)
		q := &total.queries
		q.Constant, q.Stored, q.Skeleton = q.Constant+r.queries.Constant, q.Stored+r.queries.Stored, q.Skeleton+r.queries.Skeleton
		q.Blasted, q.Undecided = q.Blasted+r.queries.Blasted, q.Undecided+r.queries.Undecided
		q.Quick += r.queries.Quick
		total.refinement.Add(r.refinement)
		panics += btoi(strings.HasPrefix(r.incomplete, internalError))
		abstracted += btoi(r.abstracted)
	}
	cost := func(t *task) int { return t.result.nodes + t.result.queries.Work + t.result.refinement.Work }
	slices.SortStableFunc(ran, func(t, u *task) int { return cmp.Compare(cost(u), cost(t)) })
	var costliest []string
	for _, t := range ran[:min(len(ran), costliestShown)] {
		costliest = append(costliest, fmt.Sprintf("%s (%d)", t.Name(), cost(t)))
	}
	q, refined, doubts := total.queries, total.refinement, map[string]int{}
	for _, f := range findings {
		if name, _, _ := strings.Cut(f.Doubt, ":"); name != "" {
			doubts[name]++
		}
	}
	return append(slices.Concat(a.clock.phases, a.approximations(tally)),
		finding.Measure{Name: "closer looks", Value: fmt.Sprintf("%d runs, which refuted %d candidates and confirmed %d; %d questions to callers", refined.Runs, refined.Refuted, refined.Confirmed, len(a.asked.tasks))},
		finding.Measure{Name: "findings of low confidence", Value: ranked(doubts, len(doubts))},
		finding.Measure{Name: "function analyses", Value: fmt.Sprintf("%d, of which %d gave an abstracted summary and %d panicked", len(ran), abstracted, panics)},
		finding.Measure{Name: "queries settled", Value: fmt.Sprintf("%d by constants, %d by a stored model, %d by a quick look, %d by the skeleton, %d by bit-blasting; %d undecided",
			q.Constant, q.Stored, q.Quick, q.Skeleton, q.Blasted, q.Undecided)},
		finding.Measure{Name: "costliest functions (nodes and solver work)", Value: strings.Join(costliest, ", ")},
	)
}

// approximations ranks what the analysis made up, and where it lost sight of blocks.
func (a *Analysis) approximations(t history.Tally) []finding.Measure {
	made, lost, places := map[string]int{}, map[string]int{}, map[string]int{}
	for reason, n := range t.Sites {
		made[history.Reason(reason).String()] = n
	}
	for _, why := range t.Lost {
		lost[why.Reason.String()]++
		places[fmt.Sprint(why.Reason, " ", a.whereabouts(why))]++
	}
	return []finding.Measure{
		{Name: "approximations", Value: ranked(made, len(made))},
		{Name: "blocks not followed to their end", Value: ranked(lost, len(lost))},
		{Name: "where most of them were lost", Value: ranked(places, costliestShown)},
	}
}

// ranked lists the names with the highest counts.
func ranked(counts map[string]int, limit int) string {
	maps.DeleteFunc(counts, func(_ string, n int) bool { return n == 0 })
	names := byCount(counts)
	names = names[:min(len(names), limit)]
	for i, name := range names {
		names[i] = fmt.Sprintf("%s (%d)", name, counts[name])
	}
	return cmp.Or(strings.Join(names, ", "), "none")
}
