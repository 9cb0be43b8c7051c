package main

import (
	"bytes"
	"context"
	"os"
	"path"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/saturnish/saturnish/internal/gate"
	"github.com/saturnish/saturnish/internal/mend"
	"github.com/saturnish/saturnish/internal/project"
	"github.com/saturnish/saturnish/internal/report"
)

const diffFormat = "diff"

type fixCommand struct {
	checkCommand
	write bool
}

func newFix() *cobra.Command {
	var c fixCommand
	cmd := &cobra.Command{
		Use:   "fix [DIR | FILE...] [flags] [-- COMPILER FLAGS]",
		Short: "Print a patch that mends the leaks which check finds",
		Long: `Print a unified diff that mends the leaks which "saturnish check" finds with the same
flags. A patch is offered only if the patched program, analysed in memory, no longer
has the leak, has no new finding of any confidence, and releases nothing that
someone else may hold. With another --format, the patches are part of that report.

The exit status is 0 even if some findings have no patch, unless --fail-on names
their checker: then it is 1. It is 2 if the work could not be done, and 3 if some
code could not be analysed.`,
		Example: `  saturnish fix | git apply
  saturnish fix --since origin/main --write`,
		RunE: c.run,
	}
	cmd.Flags().BoolVar(&c.write, "write", false, "change the files, and print no diff")
	c.register(cmd, append([]string{diffFormat}, formatNames()...))
	failOn := cmd.Flag("fail-on")
	c.failOn, failOn.DefValue, failOn.Usage = []string{noChecker}, "["+noChecker+"]", "fail if findings of these `CHECKERS` are left"
	return cmd
}

func (c *fixCommand) run(cmd *cobra.Command, args []string) error {
	return c.checkAnd(cmd, args, func(ctx context.Context, k *checked) error {
		var changes []mend.Change
		var mended []bool
		if err := k.session.do(ctx, func() (err error) {
			changes, mended, err = k.mender.Mend(ctx, k.verdict.Findings)
			return err
		}); err != nil {
			return err
		}
		if err := c.print(ctx, k, changes); err != nil {
			return err
		}
		if c.write {
			if err := mend.Write(k.project.Root, changes); err != nil {
				return err
			}
		}
		left := *k.verdict
		left.Findings = nil
		for i, f := range k.verdict.Findings {
			if !mended[i] {
				left.Findings = append(left.Findings, f)
			}
		}
		report.Mending(os.Stderr, k.verdict.Findings, left.Findings, len(changes), c.write)
		c.writeStatistics(k)
		if left.Status == gate.Fail && !slices.ContainsFunc(left.Findings, left.FailsOn) {
			left.Status = left.Otherwise
		}
		return exitFor(&left)
	})
}

func (c *fixCommand) print(ctx context.Context, k *checked, changes []mend.Change) error {
	if c.format != diffFormat {
		return c.writeReport(ctx, k, "")
	}
	report.Warnings(os.Stderr, k.verdict, terminalOf(os.Stderr))
	if c.write && k.out.isStdout() {
		return ctx.Err()
	}
	var text bytes.Buffer
	for _, change := range changes {
		report.WriteDiff(&text, change.Diff(path.Join(k.diffPrefix(), change.File)), c.reportOptions(k.workspace, k.check, k.out).Terminal)
	}
	return k.out.write(ctx, text.Bytes())
}

// diffPrefix leads to the project's root from where git apply starts: the top of the repository, or else the working directory.
func (w *workspace) diffPrefix() string {
	prefix, _ := project.Within(w.top, w.project.Root)
	if dir := w.fromWorkingDir(); !w.inRepository && !filepath.IsAbs(dir) {
		prefix = filepath.ToSlash(dir)
	}
	return prefix
}
