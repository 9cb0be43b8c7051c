// Package driver runs a check: it loads the files, links them, analyses the
// functions callees first and in parallel, and gathers the findings.
//
// The result depends only on the program and the options. Each function sees a
// fixed set of summaries whatever the schedule, and budgets count work, not time.
package driver

import (
	"context"
	"errors"
	"runtime"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/saturnish/saturnish/checkers"
	"github.com/saturnish/saturnish/internal/cache"
	"github.com/saturnish/saturnish/internal/frontend"
	"github.com/saturnish/saturnish/internal/frontend/toolchain"
	"github.com/saturnish/saturnish/internal/link"
	"github.com/saturnish/saturnish/internal/project"
	"github.com/saturnish/saturnish/internal/report/finding"
	"github.com/saturnish/saturnish/summaries"
)

// Options says how to check.
type Options struct {
	Checkers []*checkers.Checker
	Library  *summaries.Library
	Unroll   int
	Jobs     int // 0 means one for each processor
	CC       string
	Compiler *toolchain.Compiler // if CC has been looked up already
	Cache    *cache.Store
	// Progress, if set, is called from one goroutine at a time.
	Progress func(phase string, done, total int)
}

// maxResidentFiles is the largest program whose IR all stays in memory: a few hundred megabytes.
const maxResidentFiles = 400

// Check analyses a project. A file or function that cannot be analysed is part of the report, not an error.
func Check(ctx context.Context, p *project.Project, opts Options) (*finding.Report, error) {
	loader, err := newLoader(p, opts)
	if err != nil {
		return nil, err
	}
	if key, ok := reportKey(loader, p, opts); ok {
		if r := recallReport(opts.Cache, key); r != nil {
			return r, nil
		}
	}
	var spool *link.Spool
	if len(p.Files) > maxResidentFiles {
		if spool, err = link.NewSpool(); err == nil { // without one, the program stays in memory
			defer spool.Close()
		}
	}
	a, err := load(ctx, loader, spool, p, opts)
	if err != nil {
		return nil, err
	}
	key, hasKey := reportKey(loader, p, opts) // now, so that the headers that the loader holds can go
	if err := a.run(ctx); err != nil {
		return nil, err
	}
	r := a.report()
	a.storeResults()
	if hasKey {
		storeReport(opts.Cache, key, r)
	}
	return r, nil
}

func newLoader(p *project.Project, opts Options) (*frontend.Loader, error) {
	return frontend.New(frontend.Options{Root: p.Root, CC: opts.CC, Compiler: opts.Compiler, Cache: opts.Cache, Redirect: p.Redirect})
}

// Load reads and links a project, and plans its analysis.
func Load(ctx context.Context, p *project.Project, opts Options) (*Analysis, error) {
	loader, err := newLoader(p, opts)
	if err != nil {
		return nil, err
	}
	return load(ctx, loader, nil, p, opts)
}

func load(ctx context.Context, loader *frontend.Loader, spool *link.Spool, p *project.Project, opts Options) (*Analysis, error) {
	if opts.Jobs <= 0 {
		opts.Jobs = runtime.GOMAXPROCS(0)
	}
	a := &Analysis{opts: opts, files: len(p.Files)}
	defer a.clock.phase("plan")()
	units, errs := make([]*link.Unit, len(p.Files)), make([]error, len(p.Files))
	stop := a.clock.phase("read")
	err := a.parallel(ctx, "reading", len(p.Files), func(i int) {
		unit, err := loader.Load(ctx, p.Files[i])
		if errs[i] = err; err == nil {
			if units[i] = link.NewUnit(unit); spool != nil {
				units[i].Page(spool)
			}
		}
	})
	stop()
	if err != nil {
		return nil, err
	}
	var loaded []*link.Unit
	for i, unit := range units {
		if unit != nil {
			if loaded = append(loaded, unit); unit.Missing != "" {
				a.PartlyRead = append(a.PartlyRead, finding.Failure{File: relative(p.Root, p.Files[i].Path), Reason: unit.Missing, Hint: loader.MissingHint(p.Files[i])})
			}
			continue
		}
		failure := finding.Failure{File: relative(p.Root, p.Files[i].Path), Reason: errs[i].Error()}
		if cause, ok := errors.AsType[*frontend.Error](errs[i]); ok {
			failure.Reason, failure.Hint = cause.Reason, cause.Hint
		}
		a.Failures = append(a.Failures, failure)
	}
	a.Program = link.Link(loaded)
	a.resolveCalls()
	a.plan()
	return a, nil
}

// parallel calls work for 0 to n-1, starting them in that order.
func (a *Analysis) parallel(ctx context.Context, phase string, n int, work func(i int)) error {
	var mu sync.Mutex
	started, done := 0, -a.opts.Jobs
	next := func() int {
		mu.Lock()
		defer mu.Unlock()
		if done++; a.opts.Progress != nil && done > 0 {
			a.opts.Progress(phase, done, n)
		}
		started++
		return started - 1
	}
	var workers errgroup.Group
	for range a.opts.Jobs {
		workers.Go(func() error {
			for i := next(); i < n && ctx.Err() == nil; i = next() {
				work(i)
			}
			return ctx.Err()
		})
	}
	return workers.Wait()
}
