package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/saturnish/saturnish/checkers"
	"github.com/saturnish/saturnish/internal/project/config"
	"github.com/saturnish/saturnish/internal/report"
)

// everyChecker stands for all of them in a list of names.
const everyChecker = "all"

// checkerFlags choose the checkers that run.
type checkerFlags struct{ enable, disable []string }

func (f *checkerFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringSliceVar(&f.enable, "enable", nil, "also run these `CHECKERS`, or all")
	cmd.Flags().StringSliceVar(&f.disable, "disable", nil, "do not run these `CHECKERS`, or all but those enabled")
	completeWith(cmd, "enable", append(names(checkers.All()), everyChecker))
	completeWith(cmd, "disable", append(names(checkers.All()), everyChecker))
}

// choose lets the command line override the configuration, and in each of them a
// checker's own name override "all".
func (f *checkerFlags) choose(c *config.Config) ([]*checkers.Checker, error) {
	for _, name := range slices.Concat(f.enable, f.disable) {
		if err := checkCheckerName(name); err != nil {
			return nil, err
		}
	}
	var chosen []*checkers.Checker
	for _, checker := range checkers.All() {
		on := !checker.OptIn
		for _, layer := range []checkerFlags{{c.Enable, c.Disable}, *f} {
			for _, name := range []string{everyChecker, checker.Name} {
				on = on && !slices.Contains(layer.disable, name) || slices.Contains(layer.enable, name)
			}
		}
		if on {
			chosen = append(chosen, checker)
		}
	}
	if len(chosen) == 0 {
		return nil, errors.New("every checker is disabled")
	}
	return chosen, nil
}

func checkCheckerName(name string) error {
	if name == everyChecker {
		return nil
	}
	_, err := lookUpChecker(name)
	return err
}

func lookUpChecker(name string) (*checkers.Checker, error) {
	for _, c := range checkers.All() {
		if c.Name == name {
			return c, nil
		}
	}
	return nil, fmt.Errorf("unknown checker %q; the checkers are %s", name, strings.Join(names(checkers.All()), ", "))
}

func names(list []*checkers.Checker) []string {
	var all []string
	for _, c := range list {
		all = append(all, c.Name)
	}
	return all
}

func rules(list ...*checkers.Checker) []report.Rule {
	var all []report.Rule
	for _, c := range list {
		all = append(all, report.Rule{
			Name: c.Name, Summary: c.Summary, Doc: c.Doc, Example: c.Example, Fix: c.Fix, CWE: c.CWE, OptIn: c.OptIn,
		})
	}
	return all
}

// completeWith lists the values that a shell offers for a flag.
func completeWith(cmd *cobra.Command, flag string, values []string) {
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(values, cobra.ShellCompDirectiveNoFileComp)))
}
