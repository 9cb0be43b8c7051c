package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/saturnish/saturnish/internal/driver"
	"github.com/saturnish/saturnish/internal/project"
	"github.com/saturnish/saturnish/internal/query"
	"github.com/saturnish/saturnish/internal/report"
)

// questionFlags are the flags of the commands that ask about a program instead of checking it.
type questionFlags struct {
	projectFlags
	dir, format, output string
	formats             []string
	allowPartial        bool
}

// register adds -C unless the command takes a DIR, and --format if there is a choice.
func (f *questionFlags) register(cmd *cobra.Command, takesDir bool, formats ...string) {
	flags := cmd.Flags()
	if !takesDir {
		flags.StringVarP(&f.dir, "directory", "C", "", "the project is in `DIR` (default .)")
	}
	if f.formats = formats; len(formats) > 0 {
		flags.StringVar(&f.format, "format", formats[0], "print as `FORMAT`: "+strings.Join(formats, ", "))
		_ = cmd.RegisterFlagCompletionFunc("format", cobra.FixedCompletions(formats, cobra.ShellCompDirectiveNoFileComp)) // the flag is there
	}
	if flags.Lookup("output") == nil {
		flags.StringVarP(&f.output, "output", "o", "", "write the result to `FILE`")
	}
	flags.BoolVar(&f.allowPartial, "allow-partial", false, "exit 0 although some code could not be analysed")
	f.projectFlags.register(cmd)
}

// ownArgs checks the number of arguments before "--".
func ownArgs(least, most int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		own, _ := splitArgs(cmd, args)
		return cobra.RangeArgs(least, most)(cmd, own)
	}
}

func parsePlace(text string) (file string, line int, err error) {
	i := strings.LastIndexByte(text, ':')
	if line, err = strconv.Atoi(text[i+1:]); err != nil || i < 1 || line < 1 {
		return "", 0, fmt.Errorf("%q is not FILE:LINE, as in src/conf.c:48", text)
	}
	return text[:i], line, nil
}

// A question is a command's view of a loaded program.
type question struct {
	*query.Program
	*workspace
	out destination
	// partial is set if some code that the answer needs could not be analysed.
	partial bool
}

// openAround opens the project of -C. Without -C, a C file that is not part of the
// working directory's project is a program of its own.
func (f *questionFlags) openAround(file string, compilerFlags []string) (*workspace, error) {
	if f.dir != "" {
		return f.open([]string{f.dir}, compilerFlags)
	}
	info, err := os.Stat(file)
	if err != nil || info.IsDir() || filepath.Ext(file) == ".h" {
		return f.open([]string{"."}, compilerFlags)
	}
	if filepath.IsLocal(file) || isBelowWorkingDir(file) {
		if w, err := f.open([]string{"."}, compilerFlags); err == nil && indexOf(w.project, file) >= 0 {
			return w, nil
		}
	}
	return f.open([]string{file}, compilerFlags)
}

func isBelowWorkingDir(file string) bool {
	cwd, _ := os.Getwd()
	abs, _ := filepath.Abs(file)
	_, ok := project.Within(cwd, abs)
	return ok
}

func indexOf(p *project.Project, file string) int {
	abs, _ := filepath.Abs(file)
	return slices.IndexFunc(p.Files, func(f project.File) bool { return f.Path == abs || f.Path == filepath.Join(p.Root, file) })
}

// load reads the project, or only the file if that is a whole program.
func (w *workspace) load(ctx context.Context, file string) (*driver.Analysis, error) {
	if i := indexOf(w.project, file); i >= 0 && len(w.project.Files) > 1 {
		alone := *w.project
		alone.Files = alone.Files[i : i+1]
		if a, err := driver.Load(ctx, &alone, w.options); err != nil || a.Whole() {
			return a, err
		}
	}
	bar := newProgress("")
	defer bar.close()
	options := w.options
	options.Progress = bar.update
	return driver.Load(ctx, w.project, options)
}

// ask loads a program and lets answer write the result. The file, if any, is the one that is asked about.
func (f *questionFlags) ask(ctx context.Context, w *workspace, file string, answer func(*question) error) error {
	if len(f.formats) > 0 && !slices.Contains(f.formats, f.format) {
		return fmt.Errorf("unknown format %q; there is %s", f.format, strings.Join(f.formats, ", "))
	}
	out, err := w.destination(f.output)
	if err != nil {
		return err
	}
	a, err := w.load(ctx, file)
	if err != nil {
		return err
	}
	for _, failure := range a.Failures {
		warn("%s could not be analysed: %s", failure.File, failure.Reason)
	}
	for _, failure := range a.PartlyRead {
		warn("%s was read only in part: %s", failure.File, failure.Reason)
	}
	if len(a.Program.Units) == 0 {
		return errors.New("no file could be analysed")
	}
	q := &question{Program: query.New(a, w.options.Library, w.project.Root), workspace: w, out: out, partial: len(a.Failures)+len(a.PartlyRead) > 0}
	done := make(chan error, 1)
	go func() { done <- answer(q) }()
	select {
	case err = <-done:
	case <-ctx.Done(): // a long step of the analysis is not waited for
		err = ctx.Err()
	}
	if err == nil && q.partial && !f.allowPartial {
		warn("not all the code was analysed; fix the cause, leave the file out with --exclude, or accept it with --allow-partial")
		return exitPartial
	}
	return err
}

// An answer can be printed as text and as JSON, and perhaps drawn.
type answer interface {
	Table(report.Terminal) ([]byte, error)
}

func (q *question) print(ctx context.Context, format string, a answer) error {
	var text []byte
	var err error
	switch picture, draws := a.(interface{ DOT() []byte }); {
	case format == "json":
		text, err = report.JSON(a)
	case format == "dot" && draws:
		text = picture.DOT()
	case q.out.isStdout():
		text, err = a.Table(terminalOf(os.Stdout))
	default:
		text, err = a.Table(report.Terminal{})
	}
	if err != nil {
		return err
	}
	return q.out.write(ctx, text)
}

// askAt answers a question about the line that the first argument names.
func (f *questionFlags) askAt(cmd *cobra.Command, args []string, at func(q *question, file string, line int, rest []string) (answer, error)) error {
	own, compilerFlags := splitArgs(cmd, args)
	file, line, err := parsePlace(own[0])
	if err != nil {
		return err
	}
	w, err := f.openAround(file, compilerFlags)
	if err != nil {
		return err
	}
	return f.ask(cmd.Context(), w, file, func(q *question) error {
		a, err := at(q, file, line, own[1:])
		if err != nil {
			return err
		}
		return q.print(cmd.Context(), f.format, a)
	})
}
