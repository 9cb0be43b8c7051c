// Saturnish finds memory bugs in C programs, and gates merges on new ones.
//
// This package holds the commands and their flags. Each command is a file, and a
// line in [newRoot]. One that analyses a project embeds [projectFlags].
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/saturnish/saturnish/internal/report"
)

// An exitCode is the status of the process. As an error, it ends a command that
// has already said all there is to say.
type exitCode int

const (
	exitOK          exitCode = 0
	exitFindings    exitCode = 1
	exitTrouble     exitCode = 2
	exitPartial     exitCode = 3
	exitInterrupted exitCode = 130 // as a shell reports Ctrl-C
)

func (c exitCode) Error() string { return fmt.Sprintf("exit status %d", int(c)) }

// releaseCommands exist only under a build tag, for making a release.
var releaseCommands []*cobra.Command

func main() {
	ballast := make([]byte, ballastSize)
	ctx, stop := interruptible()
	context.AfterFunc(ctx, stop) // a second signal kills
	code := run(ctx)
	runtime.KeepAlive(ballast)
	os.Exit(int(code))
}

// interruptible returns a context that ends when the process is asked to.
func interruptible() (context.Context, context.CancelFunc) {
	return signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
}

func run(ctx context.Context) exitCode {
	root := newRoot()
	parsed := false
	root.PersistentPreRun = func(*cobra.Command, []string) { parsed = true }
	cmd, err := root.ExecuteContextC(ctx)
	code, isCode := errors.AsType[exitCode](err)
	switch {
	case err == nil:
		return exitOK
	case isCode:
		return code
	case ctx.Err() != nil:
		warn("interrupted")
		return exitInterrupted
	case parsed:
		warn("%v", err)
	default:
		warn("%s", strings.Join(strings.Fields(err.Error()), " "))
		fmt.Fprintf(os.Stderr, "Run '%s --help' for usage.\n", cmd.CommandPath())
	}
	return exitTrouble
}

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:   "saturnish",
		Short: "Find memory bugs in C programs",
		Long: `Saturnish finds memory bugs in C programs. It follows each path through each
function, across files, and shows the path that leads to each bug.`,
		Example: `  saturnish check
  saturnish check --since origin/main --fail-on leak
  saturnish explain leak`,
		Version:       describeBuild(),
		SilenceErrors: true,
		SilenceUsage:  true,
		RunE:          needsSubcommand,
	}
	root.SetVersionTemplate("saturnish {{.Version}}\n")
	root.Flags().Bool("version", false, "print the version")
	root.AddCommand(
		newCheck(),
		newFix(),
		newBaseline(),
		newExplain(),
		newPointsTo(),
		newAlias(),
		newAnnotate(),
		newSummary(),
		newCallGraph(),
		newFacts(),
		newModels(),
	)
	root.AddCommand(releaseCommands...)
	root.InitDefaultCompletionCmd()
	for _, cmd := range root.Commands() {
		if !cmd.Runnable() {
			cmd.RunE = needsSubcommand
		}
	}
	return root
}

// needsSubcommand fails, so that a script that lost its arguments does not pass.
func needsSubcommand(cmd *cobra.Command, _ []string) error {
	fmt.Fprint(os.Stderr, cmd.UsageString())
	return exitTrouble
}

// warn prints one line on standard error.
func warn(format string, args ...any) {
	fmt.Fprintln(os.Stderr, "saturnish:", report.Printable(fmt.Sprintf(format, args...)))
}
