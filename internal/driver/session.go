package driver

import (
	"context"
	"errors"
	"runtime"

	"github.com/saturnish/saturnish/internal/cache"
	"github.com/saturnish/saturnish/internal/frontend"
	"github.com/saturnish/saturnish/internal/link"
	"github.com/saturnish/saturnish/internal/project"
	"github.com/saturnish/saturnish/internal/report/finding"
)

// A Session checks a project, and then variants of it that share most of the work. It must be closed.
type Session struct {
	project *project.Project
	opts    Options
	spool   *link.Spool
	sources []source // parallel to the project's files

	checked   *Analysis           // until a variant is tried; nil if the report came from the cache
	earlier   map[digest][]stored // the results of all that has been analysed since, by identity
	summaries map[taskKey]*result // of the project as it is, from then on
	key       *cache.Key          // of the report, if it has one
}

// A source is what reading one file has given. With neither it has not been read.
type source struct {
	unit *link.Unit
	err  error
}

// NewSession returns a session that has done nothing yet.
func NewSession(p *project.Project, opts Options) *Session {
	if opts.Jobs <= 0 {
		opts.Jobs = runtime.GOMAXPROCS(0)
	}
	return &Session{project: p, opts: opts, sources: make([]source, len(p.Files))}
}

// Close removes the session's temporary file.
func (s *Session) Close() {
	if s.spool != nil {
		s.spool.Close()
	}
}

// Check analyses the project as it is.
func (s *Session) Check(ctx context.Context) (*finding.Report, error) {
	loader, err := s.newLoader(nil)
	if err != nil {
		return nil, err
	}
	if s.key = reportKey(loader, s.project, s.opts); s.key != nil {
		if r := recallReport(s.opts.Cache, *s.key); r != nil {
			return r, nil
		}
	}
	if err := s.analyse(ctx, loader); err != nil {
		return nil, err
	}
	r := s.checked.report()
	s.checked.storeResults()
	if s.key != nil {
		storeReport(s.opts.Cache, *s.key, r)
	}
	return r, nil
}

// Recall returns what was kept under a name for this very project, after a check with a cache.
func (s *Session) Recall(name []byte) ([]byte, bool) {
	if s.key == nil {
		return nil, false
	}
	return s.opts.Cache.Get(s.opts.key("kept", s.key[:], name))
}

// Keep is the other half of Recall.
func (s *Session) Keep(name, data []byte) {
	if s.key != nil {
		s.opts.Cache.Put(s.opts.key("kept", s.key[:], name), data)
	}
}

func (s *Session) analyse(ctx context.Context, loader *frontend.Loader) (err error) {
	if len(s.project.Files) > maxResidentFiles {
		s.spool, _ = link.NewSpool() // without one, the program stays in memory
	}
	if s.checked, err = s.load(ctx, loader, s.sources); err != nil {
		return err
	}
	s.key = reportKey(loader, s.project, s.opts) // now, so that the headers that the loader holds can go
	return s.checked.run(ctx)
}

// newLoader returns one for the files on disk, or for a variant, which is kept out of the cache.
func (s *Session) newLoader(overlay map[string][]byte) (*frontend.Loader, error) {
	opts := frontend.Options{Root: s.project.Root, CC: s.opts.CC, Compiler: s.opts.Compiler, Redirect: s.project.Redirect, Overlay: overlay}
	if overlay == nil {
		opts.Cache = s.opts.Cache
	}
	return frontend.New(opts)
}

// load reads the sources that have not been read, links them all, and plans their analysis.
func (s *Session) load(ctx context.Context, loader *frontend.Loader, sources []source) (*Analysis, error) {
	p := s.project
	a := &Analysis{opts: s.opts, files: len(p.Files), earlier: s.earlier, summaries: s.summaries}
	defer a.clock.phase("plan")()
	stop := a.clock.phase("read")
	err := a.parallel(ctx, "reading", len(p.Files), func(i int) {
		if sources[i].unit != nil || sources[i].err != nil {
			return
		}
		unit, err := loader.Load(ctx, p.Files[i])
		if sources[i].err = err; err == nil {
			if sources[i].unit = link.NewUnit(unit); s.spool != nil {
				sources[i].unit.Page(s.spool)
			}
		}
	})
	stop()
	if err != nil {
		return nil, err
	}
	var loaded []*link.Unit
	for i, read := range sources {
		name := relative(p.Root, p.Files[i].Path)
		if read.unit != nil {
			if loaded = append(loaded, read.unit); read.unit.Missing != "" {
				a.PartlyRead = append(a.PartlyRead, finding.Failure{File: name, Reason: read.unit.Missing, Hint: loader.MissingHint(p.Files[i])})
			}
			continue
		}
		failure := finding.Failure{File: name, Reason: read.err.Error()}
		if cause, ok := errors.AsType[*frontend.Error](read.err); ok {
			failure.Reason, failure.Hint = cause.Reason, cause.Hint
		}
		a.Failures = append(a.Failures, failure)
	}
	a.Program = link.Link(loaded)
	a.resolveCalls()
	a.plan()
	return a, nil
}
