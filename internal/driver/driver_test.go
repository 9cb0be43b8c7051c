package driver

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/saturnish/saturnish/checkers"
	"github.com/saturnish/saturnish/internal/cache"
	"github.com/saturnish/saturnish/internal/ctest"
	"github.com/saturnish/saturnish/internal/report/finding"
)

const header = `#include "all.h"
`

// sample has findings that cross files, a cycle of calls, an indirect call, and
// findings that wait for a caller.
var sample = ctest.Files{
	"all.h": `void *malloc(unsigned long), free(void *), consume(const char *);
extern int keep;
char *make(int n), *wrap(int n);
void drop(char *p);
int even(char *p, int n), odd(char *p, int n), size(int n);
static inline int first(char *p) { return *p; }
`,
	"config.c": "int keep = 0;\n",
	"lib.c": header + `char *make(int n) { return malloc(n); }
void drop(char *p) { free(p); }
int size(int n) { return n + 1; }
int even(char *p, int n) { if (n == 0) { free(p); return 1; } return odd(p, n - 1); }
`,
	"mid.c": header + `char *wrap(int n) { return make(n); }
int odd(char *p, int n) { return n == 0 ? 0 : even(p, n - 1); }
static void (*const hooks[])(char *) = {drop};
void twice(char *p) { hooks[0](p); free(p); }
static int pick(char *p, int use) { char *q = 0; if (use) q = p; return *q; }
int confirms(char *p) { return pick(p, 0); }
static int spare(char *p, int use) { char *q = 0; if (use) q = p; return *q; }
int refutes(char *p) { return spare(p, 1); }
`,
	"use.c": header + `int leaks(int n) { char *p = wrap(n); if (n > 4) return size(n); free(p); return 0; }
void tidy(void) { drop(make(1)); }
void by_flag(void) { char *p = malloc(1); if (!keep) free(p); }
void by_model(void) { char *p = malloc(1); consume(p); free(p); }
int dangling(char *p) { even(p, 0); return first(p); }
`,
}

var sampleFindings = []string{"twice double-free", "pick null-deref", "leaks leak", "dangling use-after-free"}

// A checkout is a project that is edited and checked again.
type checkout struct {
	*testing.T
	root   string
	files  ctest.Files
	store  *cache.Store
	models map[string]string
	extra  func(*checkers.Pass)
}

func newCheckout(t *testing.T) *checkout {
	t.Helper()
	ctest.HideCompiler(t)
	store, err := cache.Open(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = store.Close() })
	return &checkout{T: t, root: sample.Write(t, t.TempDir()), files: maps.Clone(sample), store: store}
}

func (c *checkout) edit(file, old, replacement string) {
	c.Helper()
	if !strings.Contains(c.files[file], old) {
		c.Fatalf("%s has no %q", file, old)
	}
	c.files[file] = strings.Replace(c.files[file], old, replacement, 1)
	c.files.Write(c, c.root)
}

// options adds a checker that tells seen of each function that is really analysed.
func (c *checkout) options(jobs int, store *cache.Store, seen func(function string)) Options {
	spy := &checkers.Checker{Name: "spy", Run: func(p *checkers.Pass) {
		if seen(p.Function()); c.extra != nil {
			c.extra(p)
		}
	}}
	return Options{Checkers: append(checkers.All(), spy), Library: ctest.Library(c, c.models), Unroll: 3, Jobs: jobs, Cache: store}
}

func (c *checkout) check(jobs int, store *cache.Store) (r *finding.Report, analysed []string) {
	c.Helper()
	var mu sync.Mutex
	r, err := Check(c.Context(), ctest.Project(c, c.root), c.options(jobs, store, func(function string) {
		mu.Lock()
		defer mu.Unlock()
		analysed = append(analysed, function)
	}))
	if err != nil || len(r.Failures) > 0 {
		c.Fatalf("%v %+v", err, r)
	}
	slices.Sort(analysed)
	return r, slices.Compact(analysed)
}

// recheck checks with the cache, and requires the report that it would give without.
func (c *checkout) recheck() (findings, analysed []string) {
	c.Helper()
	got, analysed := c.check(8, c.store)
	want, _ := c.check(1, nil)
	c.same(got, want)
	return brief(got), analysed
}

func (c *checkout) same(got, want *finding.Report) {
	c.Helper()
	if got.Measures, want.Measures = nil, nil; !reflect.DeepEqual(got, want) {
		c.Errorf("the reports differ:\n got %+v\nwant %+v", got, want)
	}
}

func (c *checkout) expect(what string, got []string, want ...string) {
	c.Helper()
	if !slices.Equal(slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want))) {
		c.Errorf("%s: got %q, want %q", what, got, want)
	}
}

func brief(r *finding.Report) []string {
	var findings []string
	for _, f := range r.Findings {
		findings = append(findings, f.Function+" "+f.Checker)
	}
	return findings
}

func TestTheReportIsTheSameForAnyJobsAndDirectory(t *testing.T) {
	c := newCheckout(t)
	want, _ := c.check(1, nil)
	c.expect("findings", brief(want), sampleFindings...)
	for range 5 {
		got, _ := newCheckout(t).check(8, nil)
		c.same(got, want)
	}
}

func TestAWarmCacheAnalysesNothing(t *testing.T) {
	c := newCheckout(t)
	_, all := c.check(1, nil)
	_, analysed := c.recheck()
	c.expect("cold", analysed, all...)
	_, analysed = c.recheck()
	c.expect("warm", analysed)
}

func TestAnEditCostsOnlyWhatDependsOnIt(t *testing.T) {
	for name, e := range map[string]struct {
		file, old, replacement string
		analysed, added        []string
	}{
		"lines above":  {"lib.c", header, header + "\n/* moved */\n", nil, nil},
		"same summary": {"lib.c", "return n + 1;", "int m = n; return m + 1;", []string{"size"}, nil},
		"a caller":     {"use.c", "drop(make(1));", "make(1);", []string{"tidy"}, []string{"tidy leak"}},
		"a callee":     {"lib.c", "n + 1", "n + 2", []string{"size", "leaks"}, nil},
		"a constant":   {"config.c", "= 0", "= 1", []string{"by_flag"}, []string{"by_flag leak"}},
		"no longer constant": {
			"config.c", ";", "; void set(int v) { keep = v; }", []string{"by_flag", "set"}, []string{"by_flag leak"},
		},
		"a caller that confirms": {"mid.c", "spare(p, 1)", "spare(p, 0)", []string{"refutes"}, []string{"spare null-deref"}},
	} {
		t.Run(name, func(t *testing.T) {
			c := newCheckout(t)
			c.check(1, c.store)
			c.edit(e.file, e.old, e.replacement)
			findings, analysed := c.recheck()
			c.expect("analysed", analysed, e.analysed...)
			c.expect("findings", findings, slices.Concat(sampleFindings, e.added)...)

			// As when going back from a branch to its base.
			c.edit(e.file, c.files[e.file], sample[e.file]+"\n")
			findings, analysed = c.recheck()
			c.expect("analysed after undoing", analysed)
			c.expect("findings after undoing", findings, sampleFindings...)
		})
	}
}

func TestAChangeReachesCallersOfCallers(t *testing.T) {
	c := newCheckout(t)
	c.check(1, c.store)
	c.edit("lib.c", "return malloc(n);", "return 0;")
	findings, analysed := c.recheck()
	c.expect("analysed", analysed, "make", "wrap", "leaks", "tidy")
	c.expect("findings", findings, "twice double-free", "pick null-deref", "dangling use-after-free")
}

func TestAChangedModelInvalidatesItsCallers(t *testing.T) {
	c := newCheckout(t)
	c.check(1, c.store)
	for _, step := range []struct {
		description string
		added       []string
	}{{"releases 1", []string{"by_model double-free"}}, {"may read 1", nil}} {
		c.models = map[string]string{"consume": step.description}
		findings, analysed := c.recheck()
		c.expect("analysed", analysed, "by_model")
		c.expect("findings", findings, slices.Concat(sampleFindings, step.added)...)
	}
}

func TestOtherCheckersOrUnrollingShareNoResults(t *testing.T) {
	c := newCheckout(t)
	_, all := c.check(1, c.store)
	for name, change := range map[string]func(*Options){
		"checkers": func(o *Options) { o.Checkers = o.Checkers[1:] },
		"unroll":   func(o *Options) { o.Unroll++ },
	} {
		analysed := map[string]bool{}
		opts := c.options(1, c.store, func(function string) { analysed[function] = true })
		change(&opts)
		if _, err := Check(t.Context(), ctest.Project(t, c.root), opts); err != nil {
			t.Fatal(err)
		}
		c.expect(name, slices.Collect(maps.Keys(analysed)), all...)
	}
}

// The store's checksum catches damage on disk. This is damage that comes with a good checksum.
func TestADamagedCacheEntryIsRebuilt(t *testing.T) {
	for name, damage := range map[string]func([]byte) []byte{
		"empty":     func([]byte) []byte { return nil },
		"cut short": func(data []byte) []byte { return data[:len(data)/2] },
		"too long":  func(data []byte) []byte { return append(data, 0) },
		"foreign":   func([]byte) []byte { return []byte("not a fileCache") },
	} {
		t.Run(name, func(t *testing.T) {
			c := newCheckout(t)
			c.check(1, c.store)
			opts := c.options(1, c.store, nil)
			key := opts.key("results", []byte("lib.c"))
			data, ok := c.store.Get(key)
			if !ok {
				t.Fatal("no fileCache was stored")
			}
			c.store.Put(key, damage(data))
			for round, want := range [][]string{{"make", "drop", "size", "even"}, nil} {
				c.models = map[string]string{fmt.Sprint("unused", round): "harmless"} // or the whole report is recalled
				_, analysed := c.recheck()
				c.expect("analysed", analysed, want...)
			}
		})
	}
}

func TestAPanickingCheckerCostsOneFunction(t *testing.T) {
	c := newCheckout(t)
	c.extra = func(p *checkers.Pass) {
		if p.Function() == "twice" {
			panic("out of order")
		}
	}
	r, _ := c.check(1, c.store)
	c.expect("findings", brief(r), sampleFindings[1:]...)
	if len(r.Incomplete) != 1 || r.Incomplete[0].Function != "twice" || r.Incomplete[0].Reason != internalError+"out of order" || r.Stats.FunctionsIncomplete != 1 {
		t.Errorf("incomplete: %+v, %+v", r.Incomplete, r.Stats)
	}
	if !slices.ContainsFunc(r.Measures, func(m finding.Measure) bool { return strings.HasSuffix(m.Value, " 1 panicked") }) {
		t.Errorf("the panic is not counted: %v", r.Measures)
	}
	c.recheck() // the cache must not make it look complete
}

func TestAVerdictFollowsTheCallerThatItRestsOn(t *testing.T) {
	c := newCheckout(t)
	c.recheck()
	c.edit("mid.c", "spare(p, 1)", "spare(p, 0)")
	findings, analysed := c.recheck()
	c.expect("findings", findings, append(slices.Clone(sampleFindings), "spare null-deref")...)
	c.expect("analysed", analysed, "refutes")
}

// The callee is too large for its summary to say when it gives NULL, so the edit leaves that as it was.
func TestAVerdictFollowsTheBodyThatItOpened(t *testing.T) {
	var padding strings.Builder
	for i := range 30 {
		fmt.Fprintf(&padding, "out[%d] = in[%d] * 3 + in[%d] * 5 + in[%d] * 7 + in[%d];\n", i, i, i+30, i+60, i+90)
	}
	c := newCheckout(t)
	c.files["large.c"] = "static int value;\nint *large(int *out, const int *in, int a, int b) {\n" + padding.String() +
		"return ((a * 3 + b) * 5 + (a ^ b) * 7 + (a | 8) * 9 + (b & 12) * 11) == 1000 ? 0 : &value; }\n"
	c.files["small.c"] = "int *large(int *, const int *, int, int);\nint small(int *out, const int *in) { return *large(out, in, 0, 0); }\n"
	c.files.Write(c, c.root)
	findings, _ := c.recheck()
	c.expect("findings", findings, sampleFindings...)
	c.edit("large.c", "== 1000", "== 72")
	findings, _ = c.recheck()
	c.expect("findings", findings, append(slices.Clone(sampleFindings), "small null-deref")...)
}

// The destructor does not call the setter, so only what is believed of the member ties them together.
func TestAVerdictFollowsTheOwnershipThatItRestsOn(t *testing.T) {
	c := newCheckout(t)
	const job = header + "struct job { char *name; };\n"
	c.files["end.c"] = job + "void job_free(struct job *j) { free(j); }\n"
	c.files["set.c"] = job + "void job_name(struct job *j, char *name) { j->name = name; }\n"
	c.files.Write(t, c.root)
	findings, _ := c.recheck()
	c.expect("findings", findings, sampleFindings...)

	c.edit("set.c", "= name;", "= make(8);")
	findings, analysed := c.recheck()
	c.expect("findings", findings, append(slices.Clone(sampleFindings), "job_free leak")...)
	c.expect("analysed", analysed, "job_name", "job_free")

	c.edit("set.c", "void job_name", "\n\nvoid job_name")
	_, analysed = c.recheck()
	c.expect("analysed once the evidence has moved", analysed)
}
