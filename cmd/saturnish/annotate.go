package main

import (
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/saturnish/saturnish/internal/report"
)

type annotateCommand struct {
	questionFlags
	assert bool
}

func newAnnotate() *cobra.Command {
	var c annotateCommand
	cmd := &cobra.Command{
		Use:   "annotate FILE [flags] [-- COMPILER FLAGS]",
		Short: "Print a file with what its pointers hold, as comments or assertions",
		Long: `Print a file with comments that say what its pointers hold before each statement.
With --assert, write only what holds on every run, as assertions: the result compiles,
and behaves as the file does.`,
		Example: "  saturnish annotate src/list.c\n  saturnish annotate src/list.c --assert -o checked.c",
		Args:    ownArgs(1, 1),
		RunE:    c.run,
	}
	cmd.Flags().BoolVar(&c.assert, "assert", false, "write assertions instead of comments")
	c.register(cmd, false)
	return cmd
}

func (c *annotateCommand) run(cmd *cobra.Command, args []string) error {
	own, compilerFlags := splitArgs(cmd, args)
	w, err := c.openAround(own[0], compilerFlags)
	if err != nil {
		return err
	}
	return c.ask(cmd.Context(), w, own[0], func(q *question) error {
		a, err := q.Annotate(own[0], c.assert)
		if err != nil {
			return err
		}
		for _, reason := range a.Skipped {
			warn("left as it is: %s", reason)
		}
		if q.partial = q.partial || a.Failed; q.out.isStdout() && terminalOf(os.Stdout).Width > 0 {
			a.Text = printableSource(a.Text)
		}
		if err := q.out.write(cmd.Context(), []byte(a.Text)); err != nil {
			return err
		}
		if c.assert {
			fmt.Fprintf(os.Stderr, "%s, %d with a single target.\n", report.Count(a.Facts, "assertion"), a.Single)
		}
		return nil
	})
}

// printableSource keeps tabs and line ends, and spells out the other control characters.
func printableSource(text string) string {
	var out strings.Builder
	for line := range strings.Lines(text) {
		parts := strings.Split(strings.TrimRight(line, "\r\n"), "\t")
		for i, part := range parts {
			parts[i] = report.Printable(part)
		}
		out.WriteString(strings.Join(parts, "\t") + "\n")
	}
	return out.String()
}
