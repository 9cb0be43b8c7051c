// Bench measures the accuracy and speed of saturnish, beside gcc and clang, on
// checkouts that the user names. README.md says how to run it.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"
)

const usage = `usage: go run ./bench MODE [flags] ARGUMENTS

  pairs DIR               programs with one bug under -DBUG, and none without
  juliet CHECKOUT         NIST's Juliet test suite
  fixes CHECKOUT TABLE    undo the fix commits in a table, one at a time
  planted CHECKOUT        delete calls that release something, one at a time
  speed CHECKOUT          time and memory beside the compiler
  scale                   time and memory on generated programs of two sizes

Flags come before the arguments; "MODE -h" lists them`

// A bench holds the flags of one run.
type bench struct {
	out     io.Writer
	scratch string // a temporary directory

	tools, binary, gcc, clang, repo string
	jobs, every, functions, blocks  int
	count                           int
	seed                            uint64
	timeout                         time.Duration
	verbose                         bool
}

type mode struct {
	name      string
	arguments int
	run       func(b *bench, ctx context.Context, tools []tool, args []string) error
}

var modes = []mode{
	{"pairs", 1, (*bench).pairs},
	{"juliet", 1, (*bench).juliet},
	{"fixes", 2, (*bench).fixes},
	{"planted", 1, (*bench).planted},
	{"speed", 1, (*bench).speed},
	{"scale", 0, (*bench).scale},
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, os.Stdout, os.Args[1:])
	if stop(); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, out io.Writer, args []string) error {
	i := slices.IndexFunc(modes, func(m mode) bool { return len(args) > 0 && m.name == args[0] })
	if i < 0 {
		return errors.New(usage)
	}
	m, b := modes[i], &bench{out: out}
	flags := b.flags(m.name)
	if err := flags.Parse(args[1:]); err != nil {
		return err
	}
	if flags.NArg() != m.arguments {
		return errors.New(usage)
	}
	if min(b.jobs, b.every, b.count, b.functions, b.blocks) < 1 {
		return errors.New("-j, -every, -count, -functions and -blocks must be at least 1")
	}
	var err error
	paths := flags.Args()
	for i := range paths {
		if paths[i], err = filepath.Abs(paths[i]); err != nil {
			return err
		}
	}
	if b.scratch, err = os.MkdirTemp("", "saturnish-bench"); err != nil {
		return err
	}
	tools, err := b.findTools(ctx, strings.Split(b.tools, ","))
	if err == nil {
		err = m.run(b, ctx, tools, paths)
	}
	return errors.Join(err, os.RemoveAll(b.scratch))
}

func (b *bench) flags(mode string) *flag.FlagSet {
	flags := flag.NewFlagSet(mode, flag.ContinueOnError)
	flags.StringVar(&b.tools, "tools", "saturnish", "measure these, of saturnish, gcc and clang, separated by commas")
	flags.StringVar(&b.binary, "saturnish", "", "the saturnish `program` (default: build it from this module)")
	flags.StringVar(&b.gcc, "gcc", "gcc", "the gcc `program`")
	flags.StringVar(&b.clang, "clang", "clang", "the clang `program`")
	flags.DurationVar(&b.timeout, "timeout", 15*time.Minute, "the time that one process may take")
	flags.IntVar(&b.jobs, "j", runtime.GOMAXPROCS(0), "pairs, juliet: cases at once; speed, scale: saturnish's --jobs")
	flags.BoolVar(&b.verbose, "v", false, "pairs, juliet, fixes, planted: name each case that is not right")
	flags.IntVar(&b.every, "every", 1, "juliet: take every `N`th case of each weakness")
	flags.StringVar(&b.repo, "repo", "", "fixes: the git `directory` that holds the commits (default: the checkout)")
	flags.IntVar(&b.count, "count", 40, "planted: how many calls to delete")
	flags.Uint64Var(&b.seed, "seed", 1, "planted: decides which calls")
	flags.IntVar(&b.functions, "functions", 1000, "scale: the functions of the smaller wide program")
	flags.IntVar(&b.blocks, "blocks", 100, "scale: the blocks of the smaller long function")
	return flags
}
