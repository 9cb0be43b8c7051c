package driver

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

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

func (a *Analysis) measures() []finding.Measure {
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
		total.limits.UnknownCalls += r.limits.UnknownCalls
		total.limits.Pointers += r.limits.Pointers
		panics += btoi(strings.HasPrefix(r.incomplete, internalError))
		abstracted += btoi(r.abstracted)
	}
	cost := func(t *task) int { return t.result.nodes + t.result.queries.Work }
	slices.SortStableFunc(ran, func(t, u *task) int { return cmp.Compare(cost(u), cost(t)) })
	var costliest []string
	for _, t := range ran[:min(len(ran), costliestShown)] {
		costliest = append(costliest, fmt.Sprintf("%s (%d)", t.Name(), cost(t)))
	}
	q := total.queries
	return append(a.clock.phases,
		finding.Measure{Name: "function analyses", Value: fmt.Sprintf("%d, of which %d gave an abstracted summary and %d panicked", len(ran), abstracted, panics)},
		finding.Measure{Name: "calls of unknown code", Value: fmt.Sprint(total.limits.UnknownCalls)},
		finding.Measure{Name: "pointers with too many targets", Value: fmt.Sprint(total.limits.Pointers)},
		finding.Measure{Name: "queries settled", Value: fmt.Sprintf("%d by constants, %d by a stored model, %d by a quick look, %d by the skeleton, %d by bit-blasting; %d undecided",
			q.Constant, q.Stored, q.Quick, q.Skeleton, q.Blasted, q.Undecided)},
		finding.Measure{Name: "costliest functions (nodes and solver work)", Value: strings.Join(costliest, ", ")},
	)
}
