package main

import (
	"github.com/saturnish/saturnish/internal/project"
	"github.com/saturnish/saturnish/internal/report"
)

// warnAbout says what of a project is left out.
func (f *projectFlags) warnAbout(p *project.Project) {
	if n := p.Skipped; n > 0 {
		warn("skipped %s of the compile database: not C", report.Count(n, "file"))
	}
	if n := p.Stale; n > 0 {
		warn("skipped %s of the compile database: no longer there, so the database may be out of date", report.Count(n, "file"))
	}
}
