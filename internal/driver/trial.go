package driver

import (
	"context"
	"path/filepath"
	"slices"

	"github.com/saturnish/saturnish/internal/engine/confirm"
	"github.com/saturnish/saturnish/internal/link"
	"github.com/saturnish/saturnish/internal/report/finding"
)

// An Audit is one of the releases in a function.
type Audit struct {
	In finding.Function
	confirm.Audit
}

// A Trial is the check of a variant. It is valid until the next.
type Trial struct {
	Report *finding.Report
	Safety []confirm.Safety // parallel to the audits

	analysis  *Analysis
	functions map[finding.Function][]*function
}

// A stored is a result as the cache would keep it.
type stored struct {
	data     []byte
	original bool // it is from the project as it is
}

// Try checks the project with other contents for some files, which are named as findings name them. It writes nothing.
func (s *Session) Try(ctx context.Context, files map[string][]byte, audits []Audit) (*Trial, error) {
	if err := s.keepResults(ctx); err != nil {
		return nil, err
	}
	overlay, sources := map[string][]byte{}, slices.Clone(s.sources)
	for name, data := range files {
		overlay[filepath.Join(s.project.Root, filepath.FromSlash(name))] = data
	}
	for i, read := range sources {
		if read.unit != nil && slices.ContainsFunc(read.unit.Files, func(name string) bool { return files[name] != nil }) {
			sources[i] = source{}
		}
	}
	loader, err := s.newLoader(overlay)
	if err != nil {
		return nil, err
	}
	a, err := s.load(ctx, loader, sources)
	if err != nil {
		return nil, err
	}
	t := &Trial{analysis: a, functions: map[finding.Function][]*function{}}
	for _, f := range a.Program.Funcs {
		t.functions[nameOf(f)] = append(t.functions[nameOf(f)], a.functions[f.ID])
	}
	for _, audit := range audits {
		for _, f := range t.functions[audit.In] {
			f.audits = append(f.audits, audit.Audit)
		}
	}
	if err := a.run(ctx); err != nil {
		return nil, err
	}
	t.Report = a.report()
	for _, audit := range audits {
		t.Safety = append(t.Safety, t.safetyOf(audit))
	}
	s.remember(a, false)
	return t, nil
}

// keepResults puts the results of the project itself in a form that outlives its linking.
func (s *Session) keepResults(ctx context.Context) error {
	if s.earlier != nil {
		return nil
	}
	if s.checked == nil {
		loader, err := s.newLoader(nil)
		if err == nil {
			err = s.analyse(ctx, loader)
		}
		if err != nil {
			return err
		}
	}
	s.earlier = map[digest][]stored{}
	s.remember(s.checked, true)
	s.summaries = map[taskKey]*result{}
	for _, t := range s.checked.tasks {
		s.summaries[taskKey{t.Key, t.pass}] = &result{encoded: t.result.encoded, digest: t.result.digest, outline: t.result.outline}
	}
	s.checked = nil
	return nil
}

func (s *Session) remember(a *Analysis, original bool) {
	tasks := slices.DeleteFunc(slices.Clone(a.allTasks()), func(t *task) bool { return t.result == nil })
	for _, t := range tasks { // first, since a result is stored with the digests of its callees' summaries
		t.result.encode()
	}
	for _, t := range tasks {
		a.seal(t, t.result)
		if id := a.identity(t); !slices.ContainsFunc(s.earlier[id], func(e stored) bool { return &e.data[0] == &t.result.stored[0] }) {
			s.earlier[id] = append(s.earlier[id], stored{t.result.stored, original})
		}
	}
}

type taskKey struct {
	function string
	pass     int
}

// spareCallers leaves a function its old summary if a patch only releases blocks that are the function's alone.
// Its callers cannot see that, but a new abstraction would differ in some detail, and have them all analysed again.
func (a *Analysis) spareCallers(t *task, r *result) {
	old := a.summaries[taskKey{t.Key, t.pass}]
	if old != nil && t.question == nil && len(t.audits) > 0 && !slices.ContainsFunc(t.audits, func(audit confirm.Audit) bool { return audit.Owner > confirm.OwnsGiven }) {
		r.decoded, r.encoded, r.digest, r.outline = nil, old.encoded, old.digest, old.outline
	}
}

// safetyOf returns the worst outcome, since a function of a header may be compiled in several ways.
func (t *Trial) safetyOf(audit Audit) confirm.Safety {
	var outcomes []confirm.Safety
	for _, f := range t.functions[audit.In] {
		outcome, all := confirm.Unsafe, f.last().result.safety
		if i := slices.Index(f.audits, audit.Audit); i < len(all) {
			outcome = all[i]
		}
		outcomes = append(outcomes, outcome)
	}
	if len(outcomes) == 0 {
		return confirm.Unsafe
	}
	return slices.Min(outcomes)
}

// Below returns the functions under f, itself among them, whose results are not those of the project as it is.
func (t *Trial) Below(f finding.Function) (changed []finding.Function) {
	seen := map[*function]bool{}
	var visit func(f *function)
	visit = func(f *function) {
		if seen[f] || f.last().result.original {
			return
		}
		seen[f], changed = true, append(changed, nameOf(f.Symbol))
		for _, callee := range f.callees {
			visit(callee)
		}
		for _, call := range t.analysis.indirect[f.Symbol] {
			for _, target := range call.Targets {
				if callee := t.analysis.functions[target.ID]; callee != nil {
					visit(callee)
				}
			}
		}
	}
	for _, each := range t.functions[f] {
		visit(each)
	}
	return changed
}

func nameOf(s *link.Symbol) finding.Function {
	f := finding.Function{Name: s.Name()}
	if s.HasBody() && !s.System {
		f.File = s.Unit.Files[s.Start.File]
	}
	return f
}
