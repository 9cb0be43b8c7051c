package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"

	"github.com/spf13/cobra"

	"github.com/saturnish/saturnish/internal/cache"
	"github.com/saturnish/saturnish/internal/driver"
	"github.com/saturnish/saturnish/internal/frontend/toolchain"
	"github.com/saturnish/saturnish/internal/gate"
	"github.com/saturnish/saturnish/internal/gate/git"
	"github.com/saturnish/saturnish/internal/project"
	"github.com/saturnish/saturnish/internal/project/config"
	"github.com/saturnish/saturnish/internal/report/outfile"
	"github.com/saturnish/saturnish/summaries"
)

const (
	defaultUnroll = 3
	maxUnroll     = 100
)

// projectFlags are the flags of every command that analyses a project.
type projectFlags struct {
	database, cc             string
	include, define, exclude []string
	unroll, jobs             int
	noCache                  bool
}

func (f *projectFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVarP(&f.database, "compile-commands", "p", "", "take files and flags from the compile database at `PATH`")
	flags.StringArrayVarP(&f.include, "include-dir", "I", nil, "search `DIR` for headers")
	flags.StringArrayVarP(&f.define, "define", "D", nil, "define a macro, as `NAME[=VALUE]`")
	flags.StringArrayVar(&f.exclude, "exclude", nil, "leave out the files that match `GLOB`")
	flags.StringVar(&f.cc, "cc", "", "take macros, system headers and type sizes from `COMPILER`")
	flags.IntVar(&f.unroll, "unroll", defaultUnroll, "follow `K` rounds of each loop exactly")
	flags.IntVarP(&f.jobs, "jobs", "j", 0, "do `N` things at once (default: one for each processor)")
	flags.BoolVar(&f.noCache, "no-cache", false, "neither read nor write the cache")
}

// splitArgs returns the arguments before "--", and the compiler flags after it.
func splitArgs(cmd *cobra.Command, args []string) (own, compilerFlags []string) {
	if dash := cmd.ArgsLenAtDash(); dash >= 0 {
		return args[:dash], args[dash:]
	}
	return args, nil
}

// A workspace is a project with all that is needed to analyse it.
type workspace struct {
	project *project.Project
	config  *config.Config
	exclude []string
	options driver.Options // without checkers
	top     string         // of the repository, or else the project's root
	// isDirectory is set unless the user has named files.
	isDirectory  bool
	inRepository bool
	revision     *gate.Revision // what it is compared with, if that is one
}

// open finds the project at paths: one directory, or files.
func (f *projectFlags) open(paths, compilerFlags []string) (*workspace, error) {
	switch {
	case f.unroll < 1 || f.unroll > maxUnroll:
		return nil, fmt.Errorf("--unroll must be from 1 to %d", maxUnroll)
	case f.jobs < 0:
		return nil, errors.New("--jobs must not be negative")
	}
	prepareHeap()
	if i := slices.IndexFunc(compilerFlags, isStrayFile); i >= 0 && len(paths) == 0 {
		warn("%s comes after --, where compiler flags go, so the whole directory is checked", compilerFlags[i])
	}
	root, err := project.Root(paths)
	if err != nil {
		return nil, err
	}
	w := &workspace{top: root, isDirectory: len(paths) == 0 || len(paths) == 1 && isDir(paths[0])}
	if top, ok := git.Top(root); ok {
		w.top, w.inRepository = top, true
	}
	w.config, err = config.Load(root, config.Vocabulary{Checker: checkCheckerName, Preset: checkPreset, Model: summaries.CheckModel})
	if err != nil {
		return nil, err
	}
	w.exclude = slices.Concat(w.config.Exclude, f.exclude)
	flags := slices.Concat(prefixed("-I", f.include), w.config.Flags, prefixed("-D", f.define), compilerFlags)
	w.project, err = project.Find(project.Options{Paths: paths, Database: f.database, Flags: flags, Exclude: w.exclude})
	if err != nil {
		return nil, err
	}
	compiler, _ := toolchain.Find(f.cc) // the analysis reports one that is missing
	f.warnAbout(w.project, compiler)

	w.options = driver.Options{Unroll: f.unroll, Jobs: f.jobs, CC: f.cc, Compiler: compiler}
	if f.jobs == 0 {
		w.options.Jobs = runtime.GOMAXPROCS(0)
	}
	if w.options.Library, err = summaries.NewLibrary(w.config.Presets, w.config.Models); err != nil {
		return nil, err
	}
	if !f.noCache {
		if w.options.Cache, err = openCache(w.top); err != nil {
			warn("going on without the cache: %v", err)
		}
	}
	return w, nil
}

// fromWorkingDir returns the project's root as the user would write it.
func (w *workspace) fromWorkingDir() string {
	cwd, _ := os.Getwd()
	if rel, ok := project.Within(cwd, w.project.Root); ok {
		return rel
	}
	return w.project.Root
}

func isDir(name string) bool {
	info, err := os.Stat(name)
	return err == nil && info.IsDir()
}

func isStrayFile(word string) bool { return filepath.Ext(word) == ".c" }

func checkPreset(name string) error {
	_, err := summaries.NewLibrary([]string{name}, nil)
	return err
}

// prefixed puts an option before each value, as a word of its own.
func prefixed(option string, values []string) []string {
	var words []string
	for _, value := range values {
		words = append(words, option, value)
	}
	return words
}

func openCache(top string) (*cache.Store, error) {
	dir := os.Getenv("SATURNISH_CACHE")
	if dir == "" {
		base, err := os.UserCacheDir()
		if err != nil {
			return nil, err
		}
		return cache.Open(filepath.Join(base, "saturnish"))
	}
	if outfile.Escapes(dir, top) {
		return nil, errors.New(dir + " is not a directory of the project, but a file or a symbolic link out of it")
	}
	return cache.Open(dir)
}
