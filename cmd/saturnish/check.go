package main

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"runtime/pprof"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/saturnish/saturnish/checkers"
	"github.com/saturnish/saturnish/internal/gate"
	"github.com/saturnish/saturnish/internal/project"
	"github.com/saturnish/saturnish/internal/report"
	"github.com/saturnish/saturnish/internal/report/outfile"
)

const noChecker = "none"

type checkCommand struct {
	projectFlags
	checkerFlags
	policyFlags
	format, output, baseline, since, cpuProfile string
	failOn                                      []string
	all, trace, stats                           bool
}

func newCheck() *cobra.Command {
	var c checkCommand
	cmd := &cobra.Command{
		Use:   "check [DIR | FILE...] [flags] [-- COMPILER FLAGS]",
		Short: "Find bugs in a directory, or in files that are one program",
		Long: `Find bugs in a directory (by default the current one), or in files that are one
program. Files and flags come from DIR/compile_commands.json or
DIR/build*/compile_commands.json if there is one. Otherwise every .c file below
DIR is checked.

The exit status is 0 if there is nothing to fail on, 1 if there are findings, 2 if
the check could not be done, and 3 if there is nothing to fail on but some code
could not be analysed.`,
		Example: `  saturnish check --trace
  saturnish check main.c util.c -- -Iinclude -DNDEBUG
  saturnish check --since origin/main --fail-on leak,resource-leak
  saturnish check --format html -o report.html`,
		RunE: c.run,
	}
	flags := cmd.Flags()
	flags.StringVar(&c.format, "format", formatNames()[0], "write a report in `FORMAT`: "+strings.Join(formatNames(), ", "))
	flags.StringVarP(&c.output, "output", "o", "", "write the report to `FILE`")
	flags.BoolVar(&c.trace, "trace", false, "show the path to each finding")
	flags.BoolVar(&c.all, "all", false, "show findings of low confidence too")
	flags.BoolVar(&c.stats, "stats", false, "print statistics on standard error")
	flags.StringVar(&c.since, "since", "", "report only what is new since the merge base with the git revision `REF`")
	flags.StringVar(&c.baseline, "baseline", "", "report only what the baseline in `FILE` does not hold")
	flags.StringSliceVar(&c.failOn, "fail-on", []string{everyChecker}, "fail only on findings of these `CHECKERS`, or none")
	c.policyFlags.register(cmd)
	c.checkerFlags.register(cmd)
	c.projectFlags.register(cmd)
	flags.StringVar(&c.cpuProfile, "cpuprofile", "", "write a Go CPU profile of saturnish itself to `FILE`")
	cmd.MarkFlagsMutuallyExclusive("since", "baseline")
	completeWith(cmd, "format", formatNames())
	completeWith(cmd, "fail-on", append(names(checkers.All()), everyChecker, noChecker))
	return cmd
}

func formatNames() []string {
	var all []string
	for _, f := range report.Formats() {
		all = append(all, f.Name)
	}
	return all
}

func (c *checkCommand) run(cmd *cobra.Command, args []string) error {
	// A variable that a CI job forgot to set must not change what the gate means.
	for _, name := range []string{"since", "baseline", "output"} {
		if flag := cmd.Flag(name); flag.Changed && flag.Value.String() == "" {
			return fmt.Errorf("--%s is empty", name)
		}
	}
	format := slices.Index(formatNames(), c.format)
	if format < 0 {
		return fmt.Errorf("unknown format %q; the formats are %s", c.format, strings.Join(formatNames(), ", "))
	}
	w, err := c.open(splitArgs(cmd, args))
	if err != nil {
		return err
	}
	if w.options.Checkers, err = c.choose(w.config); err != nil {
		return err
	}
	out, err := w.destination(c.output)
	if err != nil {
		return err
	}
	if c.cpuProfile != "" {
		stop, err := startProfile(c.cpuProfile, w.top)
		if err != nil {
			return err
		}
		defer stop()
	}

	ctx := cmd.Context()
	defer w.close()
	policy, err := c.policy(ctx, w)
	if err != nil {
		return err
	}
	result, err := w.analyse(ctx, w.project, "")
	if err != nil {
		return err
	}
	check := gate.NewCheck(w.project, w.top, result, w.exclude)
	verdict := gate.Judge(check, policy)
	text, err := report.Formats()[format].Render(verdict, c.reportOptions(w, check, out))
	if err != nil {
		return err
	}

	report.Warnings(os.Stderr, verdict, terminalOf(os.Stderr))
	if err := out.write(ctx, text); err != nil {
		return err
	}
	if !out.isStdout() {
		fmt.Fprintln(os.Stderr, report.Summary(verdict))
	}
	if c.stats {
		report.Statistics(os.Stderr, result)
	}
	return exitFor(verdict)
}

func (c *checkCommand) policy(ctx context.Context, w *workspace) (gate.Policy, error) {
	p, err := c.policyFlags.policy(w)
	if err != nil {
		return p, err
	}
	if p.FailOn, err = failOn(c.failOn, p.Enabled); err != nil {
		return p, err
	}
	p.All = c.all
	p.Baseline, err = w.baselineOf(ctx, c.baseline, c.since)
	return p, err
}

// failOn resolves the names given to --fail-on.
func failOn(given, enabled []string) ([]string, error) {
	if len(given) == 0 {
		return nil, fmt.Errorf("--fail-on is empty; give checkers, %s or %s", everyChecker, noChecker)
	}
	var all []string
	for _, name := range given {
		switch {
		case name == everyChecker:
			all = append(all, enabled...)
		case slices.Contains(enabled, name):
			all = append(all, name)
		case name != noChecker:
			if err := checkCheckerName(name); err != nil {
				return nil, err
			}
			return nil, fmt.Errorf("--fail-on %s could never fail, since that checker is off; add --enable %[1]s", name)
		}
	}
	return all, nil
}

func (c *checkCommand) reportOptions(w *workspace, check gate.Check, out destination) report.Options {
	o := report.Options{Version: buildVersion(), Rules: rules(w.options.Checkers...), Sources: check.Sources, Trace: c.trace}
	if out.isStdout() {
		o.Terminal = terminalOf(os.Stdout)
	}
	o.FromTop, _ = project.Within(w.top, w.project.Root)
	o.FromWorkingDir = filepath.ToSlash(w.fromWorkingDir())
	return o
}

func startProfile(name, top string) (stop func(), err error) {
	var profile bytes.Buffer
	if err := outfile.Check(name, top); err != nil {
		return nil, err
	}
	return func() {
		pprof.StopCPUProfile()
		if err := outfile.Write(name, top, profile.Bytes()); err != nil {
			warn("%v", err)
		}
	}, pprof.StartCPUProfile(&profile)
}
