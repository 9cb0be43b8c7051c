package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/saturnish/saturnish/internal/query"
)

const maxContext = 8

// wholeProgramFlags choose a whole-program analysis.
type wholeProgramFlags struct {
	questionFlags
	algorithm  string
	algorithms []string
	context    int
}

func (f *wholeProgramFlags) register(cmd *cobra.Command, algorithms []string, formats ...string) {
	f.algorithms = algorithms
	cmd.Flags().StringVar(&f.algorithm, "algorithm", algorithms[0], "analyse with `NAME`: "+strings.Join(algorithms, ", "))
	_ = cmd.RegisterFlagCompletionFunc("algorithm", cobra.FixedCompletions(algorithms, cobra.ShellCompDirectiveNoFileComp)) // the flag is there
	cmd.Flags().IntVar(&f.context, "context", 0, "tell a function's runs and heap blocks apart by the last `K` calls")
	f.questionFlags.register(cmd, true, formats...)
}

func (f *wholeProgramFlags) run(cmd *cobra.Command, args []string, answer func(*question) error) error {
	switch {
	case !slices.Contains(f.algorithms, f.algorithm):
		return fmt.Errorf("unknown algorithm %q; there is %s", f.algorithm, strings.Join(f.algorithms, ", "))
	case f.context < 0 || f.context > maxContext:
		return fmt.Errorf("--context must be from 0 to %d", maxContext)
	case f.context > 0 && f.algorithm != query.Andersen:
		return fmt.Errorf("--context needs --algorithm %s", query.Andersen)
	}
	w, err := f.open(splitArgs(cmd, args))
	if err != nil {
		return err
	}
	return f.ask(cmd.Context(), w, "", func(q *question) error {
		for _, reason := range q.Unread() {
			warn("%s", reason)
			q.partial = true
		}
		err := answer(q)
		for _, warning := range q.Warnings {
			warn("%s", warning)
		}
		return err
	})
}

func newCallGraph() *cobra.Command {
	var f wholeProgramFlags
	cmd := &cobra.Command{
		Use:   "callgraph [DIR | FILE...] [flags] [-- COMPILER FLAGS]",
		Short: "List the calls of a program, those through pointers too",
		Long: `List each call with the functions that it may reach. The algorithm "fields" is the
one that check uses.`,
		Example: "  saturnish callgraph\n  saturnish callgraph --format dot | dot -Tsvg > calls.svg",
		RunE: func(cmd *cobra.Command, args []string) error {
			return f.run(cmd, args, func(q *question) error {
				graph, err := q.CallGraph(f.algorithm, f.context)
				if err != nil {
					return err
				}
				if graph.Algorithm != f.algorithm {
					warn("the program is too large for %s, so calls through pointers were resolved by %s", f.algorithm, graph.Algorithm)
				}
				return q.print(cmd.Context(), f.format, graph)
			})
		},
	}
	f.register(cmd, []string{query.Andersen, query.Steensgaard, query.Fields}, "table", "json", "dot")
	return cmd
}
