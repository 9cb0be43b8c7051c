package main

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/saturnish/saturnish/checkers"
	"github.com/saturnish/saturnish/internal/gate"
	"github.com/saturnish/saturnish/internal/project"
	"github.com/saturnish/saturnish/internal/project/config"
	"github.com/saturnish/saturnish/internal/report/finding"
)

// policyFlags say what counts, in the commands that list or record findings.
type policyFlags struct {
	hide         []string
	allowPartial bool
}

func (f *policyFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringArrayVar(&f.hide, "hide", nil, "analyse the files that match `GLOB`, but report no finding in them")
	cmd.Flags().BoolVar(&f.allowPartial, "allow-partial", false, "exit 0 although some code could not be analysed")
}

func (f *policyFlags) policy(w *workspace) (gate.Policy, error) {
	for _, glob := range f.hide {
		if err := config.CheckGlob(glob); err != nil {
			return gate.Policy{}, fmt.Errorf("--hide: %w", err)
		}
	}
	return gate.Policy{
		Known: names(checkers.All()), Enabled: names(w.options.Checkers),
		Hide: slices.Concat(w.config.Hide, f.hide), AllowPartial: f.allowPartial, Version: buildVersion(),
	}, nil
}

// baselineOf returns what a check is compared with: a file, a revision, or nil if both names
// are empty. That also shows which files are new, so it adds those that the compile database lacks.
func (w *workspace) baselineOf(ctx context.Context, file, ref string) (*gate.Baseline, error) {
	switch {
	case ref != "":
		revision, err := gate.Since(ctx, ref, w.project)
		if err != nil {
			return nil, err
		}
		w.revision = revision
		w.adopt(func(file string) bool { return !revision.Has(file) })
		return revision.Baseline(ctx, w.exclude, func(ctx context.Context, old *project.Project) (*finding.Report, error) {
			return w.analyse(ctx, old, ref+": ")
		})
	case file != "":
		b, err := gate.ReadBaseline(file)
		if err != nil {
			return nil, err
		}
		isNew := w.project.NewByTheClock(0)
		if b.Unlisted() != nil {
			isNew = func(file string) bool { return !w.project.WasUnlisted(file, b.Unlisted()) }
		}
		w.adopt(isNew)
		return b, nil
	}
	w.adoptRecent()
	return nil, nil
}

// close removes the copy of a revision, whose sources are read until the check has been judged.
func (w *workspace) close() {
	if w.revision != nil {
		w.revision.Close()
	}
}

// adoptRecent is for a check without a base. Files that are written in one go with the database do not make it stale.
func (w *workspace) adoptRecent() { w.adopt(w.project.NewByTheClock(time.Second)) }

func (w *workspace) adopt(isNew func(file string) bool) {
	if !w.isDirectory {
		return
	}
	for _, a := range w.project.Adopt(w.exclude, isNew) {
		if a.Like == "" {
			warn("%s is new and is not checked, since the compile database has no file of its directory", a.File)
		} else {
			warn("%s is new and not in the compile database, so it is checked with the flags of %s", a.File, a.Like)
		}
	}
}

func exitFor(v *gate.Verdict) error {
	switch {
	case v.Status == gate.Fail:
		return exitFindings
	case v.Status == gate.Pass:
		return nil
	case v.SawNothing():
		warn("no file could be analysed")
	default:
		warn("not all the code was analysed; fix the cause, leave the file out with --exclude, or accept it with --allow-partial")
	}
	return exitPartial
}
