//go:build man

package main

import (
	"github.com/spf13/cobra"
	"github.com/spf13/cobra/doc"
)

// A release runs "go run -tags man ./cmd/saturnish man DIR". The tag keeps a
// Markdown renderer out of the program that users run.
func init() {
	releaseCommands = append(releaseCommands, &cobra.Command{
		Use:    "man DIR",
		Hidden: true,
		Args:   cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			root := cmd.Root()
			root.DisableAutoGenTag = true
			return doc.GenManTree(root, &doc.GenManHeader{Section: "1", Source: "saturnish", Manual: "User Commands"}, args[0])
		},
	})
}
