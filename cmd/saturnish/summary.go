package main

import (
	"strings"

	"github.com/spf13/cobra"
)

func newSummary() *cobra.Command {
	var f questionFlags
	cmd := &cobra.Command{
		Use:   "summary [FILE:]FUNCTION [flags] [-- COMPILER FLAGS]",
		Short: "Say in words what a function does for its callers",
		Long: `Say what a function returns, allocates, frees, keeps, needs non-null, reads and
writes, and when it does not return. FILE chooses among static functions of one name.`,
		Example: "  saturnish summary conf_load\n  saturnish summary src/net.c:helper",
		Args:    ownArgs(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			own, compilerFlags := splitArgs(cmd, args)
			file := own[0][:max(strings.LastIndexByte(own[0], ':'), 0)]
			w, err := f.openAround(file, compilerFlags)
			if err != nil {
				return err
			}
			return f.ask(cmd.Context(), w, file, func(q *question) error {
				s, err := q.Summary(own[0])
				if err != nil {
					return err
				}
				return q.print(cmd.Context(), f.format, s)
			})
		},
	}
	f.register(cmd, false, "table", "json")
	return cmd
}
