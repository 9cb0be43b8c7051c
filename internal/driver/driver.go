// Package driver runs a check: it loads the files, links them, analyses the
// functions callees first and in parallel, and gathers the findings.
//
// The result depends only on the program and the options. Each function sees a
// fixed set of summaries whatever the schedule, and budgets count work, not time.
package driver

import (
	"context"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/saturnish/saturnish/checkers"
	"github.com/saturnish/saturnish/internal/cache"
	"github.com/saturnish/saturnish/internal/frontend/toolchain"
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
	s := NewSession(p, opts)
	defer s.Close()
	return s.Check(ctx)
}

// Load reads and links a project, and plans its analysis.
func Load(ctx context.Context, p *project.Project, opts Options) (*Analysis, error) {
	s := NewSession(p, opts)
	loader, err := s.newLoader(nil)
	if err != nil {
		return nil, err
	}
	return s.load(ctx, loader, s.sources)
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
