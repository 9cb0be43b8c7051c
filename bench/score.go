package main

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"text/tabwriter"

	"golang.org/x/sync/errgroup"
)

// A trial is one case with a known answer.
type trial struct {
	group, name string
	judge       func(context.Context, tool) (verdict, error)
}

// A verdict is how a tool did on a trial.
type verdict struct{ found, falseAlarm bool }

type tally struct{ cases, right, found, falseAlarms, failed int }

func (t *tally) add(v verdict, err error) {
	t.cases++
	if err != nil {
		t.failed++
		return
	}
	if v.found {
		t.found++
	}
	if v.falseAlarm {
		t.falseAlarms++
	} else if v.found {
		t.right++
	}
}

// score puts each tool through the trials. One that a tool could not do counts
// against it, and makes the whole run fail once the tables are printed.
func (b *bench) score(ctx context.Context, tools []tool, trials []trial, jobs int) error {
	failed := 0
	for _, t := range tools {
		verdicts, errs := make([]verdict, len(trials)), make([]error, len(trials))
		var workers errgroup.Group
		workers.SetLimit(jobs)
		for i, trial := range trials {
			workers.Go(func() error {
				verdicts[i], errs[i] = trial.judge(ctx, t)
				return ctx.Err()
			})
		}
		if err := workers.Wait(); err != nil {
			return err
		}

		fmt.Fprintln(b.out)
		groups, all := map[string]*tally{}, &tally{}
		for i, trial := range trials {
			if groups[trial.group] == nil {
				groups[trial.group] = &tally{}
			}
			groups[trial.group].add(verdicts[i], errs[i])
			all.add(verdicts[i], errs[i])
			b.explain(trial, verdicts[i], errs[i])
		}
		if err := b.printTallies(t, groups, all); err != nil {
			return err
		}
		failed += all.failed
	}
	if failed > 0 {
		return fmt.Errorf("%d of %d cases could not be run", failed, len(tools)*len(trials))
	}
	return nil
}

func (b *bench) explain(t trial, v verdict, err error) {
	if err != nil {
		fmt.Fprintf(b.out, "failed: %s: %v\n", t.name, err)
		return
	}
	if b.verbose && !v.found {
		fmt.Fprintln(b.out, "missed:", t.name)
	}
	if b.verbose && v.falseAlarm {
		fmt.Fprintln(b.out, "false alarm:", t.name)
	}
}

func (b *bench) table() *tabwriter.Writer { return tabwriter.NewWriter(b.out, 0, 0, 2, ' ', 0) }

func (b *bench) printTallies(t tool, groups map[string]*tally, all *tally) error {
	table := b.table()
	fmt.Fprintf(table, "%s\tcases\tright\tfound\tfalse alarms\tfailed\n", t.name)
	row := func(name string, t *tally) {
		fmt.Fprintf(table, "%s\t%d\t%d (%.1f%%)\t%d\t%d\t%d\n",
			name, t.cases, t.right, 100*float64(t.right)/float64(t.cases), t.found, t.falseAlarms, t.failed)
	}
	for _, name := range slices.Sorted(maps.Keys(groups)) {
		row(name, groups[name])
	}
	row("all", all)
	return table.Flush()
}
