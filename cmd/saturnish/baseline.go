package main

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/saturnish/saturnish/internal/gate"
	"github.com/saturnish/saturnish/internal/report"
)

const baselineName = ".saturnish-baseline.json"

type baselineCommand struct {
	projectFlags
	checkerFlags
	policyFlags
	output string
}

func newBaseline() *cobra.Command {
	var c baselineCommand
	cmd := &cobra.Command{
		Use:   "baseline [DIR | FILE...] [flags] [-- COMPILER FLAGS]",
		Short: "Record today's findings, so that only new ones fail a check",
		Long: `Record today's findings in a file. Commit it, and 'saturnish check --baseline FILE'
reports only what is new. Give both commands the same compiler flags and checkers.`,
		Example: "  saturnish baseline\n  saturnish check --baseline " + baselineName,
		RunE:    c.run,
	}
	cmd.Flags().StringVarP(&c.output, "output", "o", "", "write the baseline to `FILE` (default DIR/"+baselineName+")")
	c.policyFlags.register(cmd)
	c.checkerFlags.register(cmd)
	c.projectFlags.register(cmd)
	return cmd
}

func (c *baselineCommand) run(cmd *cobra.Command, args []string) error {
	w, err := c.open(splitArgs(cmd, args))
	if err != nil {
		return err
	}
	if w.options.Checkers, err = c.choose(w.config); err != nil {
		return err
	}
	if c.output == "" {
		c.output = filepath.Join(w.fromWorkingDir(), baselineName)
	}
	out, err := w.destination(c.output)
	if err != nil {
		return err
	}
	// Only a baseline that this build understands is replaced.
	if info, err := os.Lstat(c.output); err == nil && info.Mode().IsRegular() && info.Size() > 0 {
		if _, err := gate.ReadBaseline(c.output); err != nil {
			return err
		}
	}

	policy, err := c.policy(w)
	if err != nil {
		return err
	}
	w.adoptRecent()
	result, err := w.analyse(cmd.Context(), w.project, "")
	if err != nil {
		return err
	}
	check := gate.NewCheck(w.project, w.top, result, w.exclude)
	verdict := gate.Judge(check, policy)
	report.Warnings(os.Stderr, verdict, terminalOf(os.Stderr))
	if verdict.SawNothing() {
		return exitFor(verdict)
	}
	text, err := gate.Record(check, policy).Encode()
	if err != nil {
		return err
	}
	if err := out.write(cmd.Context(), text); err != nil {
		return err
	}
	if !out.isStdout() {
		recorded := report.Count(len(verdict.Findings), "finding")
		if verdict.Hidden > 0 {
			recorded += fmt.Sprintf(", and %d of low confidence,", verdict.Hidden)
		}
		fmt.Fprintf(os.Stdout, "Recorded %s in %s.\n", recorded, report.Printable(c.output))
	}
	return exitFor(verdict)
}
