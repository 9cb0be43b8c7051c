package main

import (
	"os"

	"github.com/spf13/cobra"

	"github.com/saturnish/saturnish/checkers"
	"github.com/saturnish/saturnish/internal/report"
)

func newExplain() *cobra.Command {
	return &cobra.Command{
		Use:       "explain [CHECKER]",
		Short:     "Say what a checker finds, with an example and its fix; alone, list the checkers",
		Args:      cobra.MaximumNArgs(1),
		ValidArgs: names(checkers.All()),
		RunE: func(cmd *cobra.Command, args []string) error {
			terminal := terminalOf(os.Stdout)
			if len(args) == 0 {
				return destination{}.write(cmd.Context(), report.ListRules(rules(checkers.All()...), terminal))
			}
			checker, err := lookUpChecker(args[0])
			if err != nil {
				return err
			}
			return destination{}.write(cmd.Context(), report.Explain(rules(checker)[0], terminal))
		},
	}
}
