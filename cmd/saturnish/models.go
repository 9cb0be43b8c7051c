package main

import "github.com/spf13/cobra"

func newModels() *cobra.Command {
	var f questionFlags
	cmd := &cobra.Command{
		Use:   "models [DIR | FILE...] [flags] [-- COMPILER FLAGS]",
		Short: "List the allocators, releasers and owners that were inferred",
		Long: `Print what the program shows about ownership, as a [models] table with the evidence in
comments. To correct a line, copy it to saturnish.toml and change it there.`,
		Example: "  saturnish models\n  saturnish models --format json",
		RunE: func(cmd *cobra.Command, args []string) error {
			w, err := f.open(splitArgs(cmd, args))
			if err != nil {
				return err
			}
			return f.ask(cmd.Context(), w, "", func(q *question) error {
				for _, reason := range q.Unread() {
					warn("%s", reason)
					q.partial = true
				}
				inferred, err := q.Models(cmd.Context())
				if err != nil {
					return err
				}
				return q.print(cmd.Context(), f.format, inferred)
			})
		},
	}
	f.register(cmd, true, "toml", "json")
	return cmd
}
