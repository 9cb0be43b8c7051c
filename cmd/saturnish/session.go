package main

import (
	"cmp"
	"context"
	"time"

	"github.com/saturnish/saturnish/internal/driver"
	"github.com/saturnish/saturnish/internal/project"
	"github.com/saturnish/saturnish/internal/report/finding"
)

// stopWithin is how long an interrupted analysis has to end its child processes.
const stopWithin = 300 * time.Millisecond

// analyse checks a project, which is w's own or an older revision of it.
func (w *workspace) analyse(ctx context.Context, p *project.Project, label string) (*finding.Report, error) {
	s := w.newSession(p, label)
	defer s.close()
	return s.check(ctx)
}

// A session is the analysis of one project. On a terminal, it shows its progress.
type session struct {
	*driver.Session
	bar *progress
}

func (w *workspace) newSession(p *project.Project, label string) session {
	bar, options := newProgress(label), w.options
	options.Progress = bar.update
	return session{driver.NewSession(p, options), bar}
}

func (s session) close() {
	s.bar.close()
	s.Close()
}

func (s session) check(ctx context.Context) (*finding.Report, error) {
	var result *finding.Report
	if err := s.do(ctx, func() (err error) {
		result, err = s.Check(ctx)
		return err
	}); err != nil {
		return nil, err
	}
	return result, nil
}

// do runs some of the session's work. After an interrupt it does not wait for a long step to end.
func (s session) do(ctx context.Context, work func() error) error {
	defer s.bar.pause()
	var err error
	done := make(chan struct{})
	go func() {
		defer close(done)
		err = work()
	}()
	select {
	case <-done:
		return cmp.Or(ctx.Err(), err)
	case <-ctx.Done():
	}
	select {
	case <-done:
	case <-time.After(stopWithin):
	}
	s.bar.close()
	return ctx.Err()
}
