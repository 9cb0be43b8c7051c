package gate

import (
	"context"
	"path"
	"path/filepath"

	"github.com/saturnish/saturnish/internal/gate/git"
	"github.com/saturnish/saturnish/internal/project"
	"github.com/saturnish/saturnish/internal/report/finding"
)

// An Analyser checks a project.
type Analyser func(context.Context, *project.Project) (*finding.Report, error)

// A Revision is the code at the last commit that a working tree shares with some ref. It must be closed.
type Revision struct {
	ref string
	projectMapper
}

// Since opens the revision that p is to be compared with.
func Since(ctx context.Context, ref string, p *project.Project) (*Revision, error) {
	repo, err := git.Open(p.Root)
	if err != nil {
		return nil, err
	}
	commit, err := repo.MergeBase(ctx, ref)
	if err != nil {
		return nil, err
	}
	realRoot, err := filepath.EvalSymlinks(p.Root)
	if err != nil {
		return nil, err
	}
	s, err := newBaseTree(repo.Top)
	if err != nil {
		return nil, err
	}
	r := &Revision{ref, projectMapper{baseTree: s, now: p}}
	r.prefix, _ = project.Within(s.top, realRoot)
	if err := s.list(ctx, repo, commit, ""); err != nil {
		r.Close()
		return nil, err
	}
	database, _ := r.fromTop(p.Database)
	s.markBuildProducts(database)
	return r, nil
}

// Close removes the revision's copy.
func (r *Revision) Close() { r.remove() }

// Has reports whether a file of the working tree was there already, or is no part of the work.
func (r *Revision) Has(file string) bool {
	rel, inside := r.fromTop(file)
	it, ok := r.files[rel]
	return !inside || ok && it.origin != added
}

// Baseline checks the old code with today's flags. Exclude is what the project was found with.
func (r *Revision) Baseline(ctx context.Context, exclude []string, analyse Analyser) (*Baseline, error) {
	old, err := r.projectAtBase(ctx, exclude)
	if err != nil {
		return nil, err
	}
	report := &finding.Report{}
	if len(old.Files) > 0 {
		if report, err = analyse(ctx, old); err != nil {
			return nil, err
		}
	}
	// Findings that comments covered are recorded too: one whose comment is lost
	// or displaced is not a new bug.
	sources := settle(old, r.path("."), report, exclude)
	bodies := newBodyIndex(func(file string) string {
		// The copy has new files too, in case a generated one includes them.
		if r.files[path.Join(r.prefix, file)].origin == added {
			return ""
		}
		return sources(file)
	})
	b := newBaseline(report.Findings, report, bodies)
	b.Label, b.sameAnalysis, b.bodies, b.findings = r.ref, true, bodies, report.Findings
	return b, nil
}
