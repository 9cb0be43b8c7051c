package main

import "github.com/spf13/cobra"

func newAlias() *cobra.Command {
	var f questionFlags
	cmd := &cobra.Command{
		Use:   "alias FILE:LINE EXPR EXPR [flags] [-- COMPILER FLAGS]",
		Short: "Say whether two pointers are the same just before a line: no, may or must",
		Long: `Say whether two pointers point to the same place just before a line, and under which
condition. An expression that is no pointer, such as *p, stands for its address.`,
		Example: "  saturnish alias src/list.c:30 head 'node->next'",
		Args:    ownArgs(3, 3),
		RunE: func(cmd *cobra.Command, args []string) error {
			return f.askAt(cmd, args, func(q *question, file string, line int, exprs []string) (answer, error) {
				return q.Alias(file, line, exprs[0], exprs[1])
			})
		},
	}
	f.register(cmd, false, "table", "json")
	return cmd
}
