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
	"github.com/saturnish/saturnish/internal/gate/git"
	"github.com/saturnish/saturnish/internal/mend"
	"github.com/saturnish/saturnish/internal/project"
	"github.com/saturnish/saturnish/internal/report"
	"github.com/saturnish/saturnish/internal/report/finding"
	"github.com/saturnish/saturnish/internal/report/outfile"
)

const noChecker = "none"

type checkCommand struct {
	projectFlags
	checkerFlags
	policyFlags
	format, output, baseline, since, cpuProfile string
	formats, failOn                             []string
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
	c.register(cmd, formatNames())
	return cmd
}

// register adds the flags of check. The first of the formats is the default.
func (c *checkCommand) register(cmd *cobra.Command, formats []string) {
	c.formats = formats
	flags := cmd.Flags()
	flags.StringVar(&c.format, "format", formats[0], "write a report in `FORMAT`: "+strings.Join(formats, ", "))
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
	completeWith(cmd, "format", formats)
	completeWith(cmd, "fail-on", append(names(checkers.All()), everyChecker, noChecker))
}

func formatNames() []string {
	var all []string
	for _, f := range report.Formats() {
		all = append(all, f.Name)
	}
	return all
}

// A checked is a project after its check, with all that is needed to go on to patches.
type checked struct {
	*workspace
	session session
	mender  *mend.Mender
	result  *finding.Report
	check   gate.Check
	verdict *gate.Verdict
	out     destination
}

func (c *checkCommand) run(cmd *cobra.Command, args []string) error {
	return c.checkAnd(cmd, args, func(ctx context.Context, k *checked) error {
		// The gate's table has no patches, but says whether there are any.
		if format := c.chosenFormat(); format.ShowsFixes || format.Name == formatNames()[0] && (c.trace || k.verdict.Comparison != nil) {
			if err := k.session.do(ctx, func() error { return k.mender.Offer(ctx, k.verdict.Findings) }); err != nil {
				return err
			}
		}
		advice := c.fixCommand(k.workspace)
		if err := c.writeReport(ctx, k, advice); err != nil {
			return err
		}
		if !k.out.isStdout() {
			fmt.Fprintln(os.Stderr, report.Summary(k.verdict))
			if advice := report.FixAdvice(k.verdict, advice); advice != "" {
				fmt.Fprintln(os.Stderr, report.Printable(advice))
			}
		}
		c.writeStatistics(k)
		return exitFor(k.verdict)
	})
}

// checkAnd checks the project that the command line names, and hands it on.
func (c *checkCommand) checkAnd(cmd *cobra.Command, args []string, then func(context.Context, *checked) error) (err error) {
	// A variable that a CI job forgot to set must not change what the gate means.
	for _, name := range []string{"since", "baseline", "output"} {
		if flag := cmd.Flag(name); flag.Changed && flag.Value.String() == "" {
			return fmt.Errorf("--%s is empty", name)
		}
	}
	if !slices.Contains(c.formats, c.format) {
		return fmt.Errorf("unknown format %q; the formats are %s", c.format, strings.Join(c.formats, ", "))
	}
	w, err := c.open(splitArgs(cmd, args))
	if err != nil {
		return err
	}
	defer w.close()
	if w.options.Checkers, err = c.choose(w.config); err != nil {
		return err
	}
	k := &checked{workspace: w}
	if k.out, err = w.destination(c.output); err != nil {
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
	policy, err := c.policy(ctx, w)
	if err != nil {
		return err
	}
	k.session = w.newSession(w.project, "")
	defer k.session.close()
	if k.result, err = k.session.check(ctx); err != nil {
		return err
	}
	k.mender = mend.New(w.project, k.session.Session, k.result) // before the gate leaves any findings out
	k.check = gate.NewCheck(w.project, w.top, k.result, w.exclude)
	k.verdict = gate.Judge(k.check, policy)
	return then(ctx, k)
}

func (c *checkCommand) chosenFormat() report.Format {
	return report.Formats()[slices.Index(formatNames(), c.format)]
}

func (c *checkCommand) writeReport(ctx context.Context, k *checked, fixCommand string) error {
	options := c.reportOptions(k.workspace, k.check, k.out)
	options.FixCommand = fixCommand
	text, err := c.chosenFormat().Render(k.verdict, options)
	if err != nil {
		return err
	}
	report.Warnings(os.Stderr, k.verdict, terminalOf(os.Stderr))
	return k.out.write(ctx, text)
}

func (c *checkCommand) writeStatistics(k *checked) {
	if c.stats {
		report.Statistics(os.Stderr, k.result)
	}
}

// fixCommand returns the command that mends what this one finds. Flags about the project are for the user to repeat.
func (c *checkCommand) fixCommand(w *workspace) string {
	words := []string{"saturnish", "fix"}
	if dir := w.fromWorkingDir(); dir != "." && !filepath.IsAbs(dir) && w.isDirectory {
		words = append(words, git.Quote(dir))
	}
	if c.since != "" {
		words = append(words, "--since", git.Quote(c.since))
	} else if c.baseline != "" {
		words = append(words, "--baseline", git.Quote(c.baseline))
	}
	return strings.Join(words, " ")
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
