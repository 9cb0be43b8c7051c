package mend

import (
	"context"
	"iter"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/saturnish/saturnish/internal/driver"
	"github.com/saturnish/saturnish/internal/frontend/cpp"
	"github.com/saturnish/saturnish/internal/frontend/lexer"
	"github.com/saturnish/saturnish/internal/project"
	"github.com/saturnish/saturnish/internal/project/textfile"
	"github.com/saturnish/saturnish/internal/report/finding"
)

const (
	// thoroughRounds bounds the rounds of proof that bring new patches.
	thoroughRounds = 12
	// maxPasses bounds how often the patched program is searched for what has become possible.
	maxPasses = 5
)

// A Mender patches one project, in memory.
type Mender struct {
	project *project.Project
	session *driver.Session
	report  *finding.Report // of the program with the changes so far
	known   map[findingKey]findingCount
	certain int // how many of its findings have high confidence
	// misreleasing has the callees on the paths to findings about released memory.
	misreleasing []finding.Function
	sources      map[string]*source // nil for a file that cannot be read
	changes      map[string]Change
}

// A Change is a file's contents as they were read, and as they are to be.
type Change struct {
	File          string // as findings name it
	Before, After []byte
}

// New returns a mender for a project that a session has checked. The report must have all its findings.
func New(p *project.Project, session *driver.Session, report *finding.Report) *Mender {
	m := &Mender{project: p, session: session, sources: map[string]*source{}, changes: map[string]Change{}}
	m.setReport(report)
	return m
}

func (m *Mender) setReport(r *finding.Report) {
	m.report = &finding.Report{Stats: r.Stats, Incomplete: slices.Clone(r.Incomplete), Failures: slices.Clone(r.Failures), PartlyRead: slices.Clone(r.PartlyRead)}
	m.known, m.misreleasing, m.certain = countFindings(r.Findings), nil, 0
	for _, f := range r.Findings {
		if f.Confidence == finding.High {
			m.certain++
		}
		if slices.Contains([]string{"double-free", "use-after-free", "invalid-free"}, f.Checker) {
			m.misreleasing = append(m.misreleasing, f.RestsOn...)
		}
	}
}

// CanMend reports whether a finding is of a kind that patches are made for.
func CanMend(f finding.Finding) bool {
	return f.Confidence == finding.High && f.Loss.How != finding.Elsewhere && f.Loss.Subject != ""
}

// Mend gives the findings their fixes, and returns the changed files. It also reports which findings those do away with.
// It goes on until there is nothing more to mend, so that a second run would change nothing.
func (m *Mender) Mend(ctx context.Context, findings []finding.Finding) (changes []Change, mended []bool, err error) {
	mended = make([]bool, len(findings))
	open := findings
	for pass := 0; pass < maxPasses && len(open) > 0; pass++ {
		p := m.newProof(open)
		if err := p.run(ctx, thoroughRounds, true); err != nil {
			return nil, nil, err
		}
		if p.attach(); !m.commit(p.proven()) {
			break
		}
		trial, err := m.session.Try(ctx, m.contents(), nil)
		if err != nil {
			return nil, nil, err
		}
		m.setReport(trial.Report)
		open = survivors(findings, trial.Report.Findings, mended)
	}
	for _, name := range slices.Sorted(maps.Keys(m.changes)) {
		changes = append(changes, m.changes[name])
	}
	return changes, mended, nil
}

// survivors returns today's form of the findings that remain, and marks the others as mended.
func survivors(findings, now []finding.Finding, mended []bool) (open []finding.Finding) {
	now = slices.Clone(now)
	order := make([]int, len(findings))
	for i := range order {
		order[i] = i
	}
	// Of findings that read alike, those without a fix are the ones to remain.
	slices.SortStableFunc(order, func(i, j int) int { return min(len(findings[i].Fix), 1) - min(len(findings[j].Fix), 1) })
	for _, i := range order {
		old := &findings[i]
		at := slices.IndexFunc(now, func(f finding.Finding) bool {
			return f.File == old.File && f.Function == old.Function && f.Checker == old.Checker && f.Identity == old.Identity
		})
		if mended[i] = at < 0 && old.IsLeak(); at >= 0 {
			open, now = append(open, now[at]), slices.Delete(now, at, at+1)
		}
	}
	return open
}

func (m *Mender) newProof(findings []finding.Finding) *proof {
	p := &proof{Mender: m}
	byFunction := map[*function][]*leak{}
	for i := range findings {
		if l := m.locate(&findings[i]); l != nil {
			p.attempts, byFunction[l.function] = append(p.attempts, &attempt{leak: l}), append(byFunction[l.function], l)
		}
	}
	for _, a := range p.attempts {
		a.others = slices.DeleteFunc(slices.Clone(byFunction[a.function]), func(l *leak) bool { return l == a.leak })
	}
	for _, a := range p.attempts {
		a.left = a.propose()
	}
	return p
}

// locate returns nil unless a finding is at a token of a function that may be edited.
func (m *Mender) locate(f *finding.Finding) *leak {
	if !CanMend(*f) || !m.mayEdit(f.File) || m.open(f.File) == nil {
		return nil
	}
	// A caller that hands over a bad pointer has its finding already, which would hide one more release of that.
	if f.Loss.InMember && slices.Contains(m.misreleasing, finding.Function{File: f.File, Name: f.Function}) {
		return nil
	}
	s := m.open(f.File)
	token, ok := s.tokenAt(f.Line, f.Column)
	if !ok {
		return nil
	}
	in := s.functionAround(token, f.Function)
	if in == nil {
		return nil
	}
	return &leak{Finding: f, function: in, at: in.statementOf(token), open: m.open}
}

// mayEdit leaves out what is no C of the project's own: a file outside it, behind a link, or made by its build.
func (m *Mender) mayEdit(name string) bool {
	path := filepath.Join(m.project.Root, filepath.FromSlash(name))
	root, _ := filepath.EvalSymlinks(m.project.Root)
	if resolved, _ := filepath.EvalSymlinks(path); !filepath.IsLocal(name) || resolved != filepath.Join(root, filepath.FromSlash(name)) {
		return false
	}
	build := filepath.Dir(m.project.Database)
	if _, err := os.Stat(filepath.Join(build, "CMakeCache.txt")); err != nil {
		if _, err = os.Stat(filepath.Join(build, "build.ninja")); err != nil {
			return true
		}
	}
	_, built := project.Within(build, path)
	_, inTree := project.Within(build, m.project.Root)
	return !built || inTree
}

func (m *Mender) open(name string) *source {
	s, ok := m.sources[name]
	if !ok {
		if data, err := m.read(name); err == nil {
			s = newSource(name, data)
		}
		m.sources[name] = s
	}
	return s
}

func (m *Mender) read(name string) ([]byte, error) {
	if change, ok := m.changes[name]; ok {
		return change.After, nil
	}
	if name = filepath.FromSlash(name); !filepath.IsAbs(name) {
		name = filepath.Join(m.project.Root, name)
	}
	return textfile.Read(name, cpp.MaxFileSize)
}

// contents returns the files that have been changed so far.
func (m *Mender) contents() map[string][]byte {
	files := map[string][]byte{}
	for name, change := range m.changes {
		files[name] = change.After
	}
	return files
}

// commit makes some patches part of the program, and reports whether that has changed it.
func (m *Mender) commit(proven []*attempt) (changed bool) {
	for s, here := range bySource(proven) {
		text, ok := laidOut(s, patchesOf(here))
		if !ok {
			continue
		}
		change, ok := m.changes[s.name]
		if !ok {
			change = Change{File: s.name, Before: s.Save(s.Text)}
		}
		change.After, changed = s.Save(text), true
		m.changes[s.name] = change
		delete(m.sources, s.name)
	}
	return changed
}

// laidOut returns a file's text with some patches, if that has the very tokens of the flat form, which is what was proven.
func laidOut(s *source, patches []*patch) (string, bool) {
	text := apply(s.Text, render(patches, false))
	shown, _ := tokensOf(text)
	proven, _ := tokensOf(apply(s.Text, render(patches, true)))
	return text, slices.EqualFunc(shown, proven, func(a, b lexer.Token) bool { return a.Text == b.Text })
}

// bySource groups attempts by their file, in order.
func bySource(attempts []*attempt) iter.Seq2[*source, []*attempt] {
	return func(yield func(*source, []*attempt) bool) {
		for rest := slices.Clone(attempts); len(rest) > 0; {
			s := rest[0].source
			if !yield(s, slices.DeleteFunc(slices.Clone(rest), func(a *attempt) bool { return a.source != s })) {
				return
			}
			rest = slices.DeleteFunc(rest, func(a *attempt) bool { return a.source == s })
		}
	}
}

func patchesOf(attempts []*attempt) (patches []*patch) {
	for _, a := range attempts {
		patches = append(patches, a.patch())
	}
	return patches
}
