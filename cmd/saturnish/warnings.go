package main

import (
	"cmp"
	"slices"
	"strings"

	"github.com/saturnish/saturnish/internal/frontend/toolchain"
	"github.com/saturnish/saturnish/internal/project"
	"github.com/saturnish/saturnish/internal/report"
)

// warnAbout says what of a project is left out, or is not read as its build reads it. This
// is no part of the analysis, which the cache may skip and --since does twice.
func (f *projectFlags) warnAbout(p *project.Project, compiler *toolchain.Compiler) {
	if n := p.Skipped; n > 0 && p.Database != "" {
		warn("skipped %s of the compile database: not C", report.Count(n, "file"))
	} else if n > 0 {
		warn("skipped %s: C++, not C", report.Count(n, "file"))
	}
	if n := p.Stale; n > 0 {
		warn("skipped %s of the compile database: no longer there, so the database may be out of date", report.Count(n, "file"))
	}
	var ignored []string
	for _, file := range p.Files {
		ignored = append(ignored, file.Ignored...)
	}
	if slices.Sort(ignored); len(ignored) > 0 {
		warn("ignored %s: not supported, so the code may be read differently than it is built", strings.Join(slices.Compact(ignored), ", "))
	}
	f.warnAboutCompiler(p, compiler)
}

// warnAboutCompiler leaves a compiler that is missing or broken for the analysis to report.
func (f *projectFlags) warnAboutCompiler(p *project.Project, compiler *toolchain.Compiler) {
	if compiler == nil {
		return
	}
	ctx, stop := interruptible()
	defer stop()
	m, err := compiler.Mismatches(ctx, p.Files)
	if err != nil {
		return
	}
	if flags := strings.Join(m.Flags, ", "); flags != "" && compiler.Builtin() {
		warn("ignored %s: no C compiler was found; install one, or name one with --cc", flags)
	} else if flags != "" {
		warn("ignored %s: rejected by %s, so other #if branches and type sizes may be checked than are built; name the build's compiler with --cc",
			flags, compiler.Name())
	}
	if f.cc != "" {
		return // the user has chosen
	}
	for _, name := range m.Compilers {
		advice := "add --cc " + name
		if !toolchain.CanImitate(name) {
			advice = "name a gcc or clang for the same target with --cc"
		}
		warn("the compile database names %s, but the code is read for %s; to check that compiler's #if branches and type sizes, %s",
			name, cmp.Or(m.Target, "64-bit Linux"), advice)
	}
}
