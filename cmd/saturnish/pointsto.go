package main

import (
	"strings"

	"github.com/spf13/cobra"
)

func newPointsTo() *cobra.Command {
	var f questionFlags
	cmd := &cobra.Command{
		Use:   "points-to FILE:LINE [EXPR] [flags] [-- COMPILER FLAGS]",
		Short: "Show what pointers hold just before a line, and under which conditions",
		Long: `Show the targets of a pointer just before a line, each with its condition. Without
EXPR, show every pointer in scope and those that the function has stored behind them.
A target is exact if the pointer has it on every run that comes to the line.`,
		Example: "  saturnish points-to src/conf.c:48 'req->body'\n  saturnish points-to src/conf.c:48 --format dot | dot -Tsvg > memory.svg",
		Args:    ownArgs(1, 2),
		RunE: func(cmd *cobra.Command, args []string) error {
			return f.askAt(cmd, args, func(q *question, file string, line int, expr []string) (answer, error) {
				return q.PointsTo(file, line, strings.Join(expr, ""), len(expr) == 0 || f.format == "dot")
			})
		},
	}
	f.register(cmd, false, "table", "json", "dot")
	return cmd
}
